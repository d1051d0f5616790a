//! In-process benchmarks: each phase on each shape, and the cost of a small call.

use std::hint::black_box;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use hm::Env;
use hm_tests::workload::{Language, SHAPES};

const PHASES: [&str; 6] = ["parse", "declare", "resolve", "infer", "coverage", "export"];
const RUNS: usize = 20;

static ENDS: Mutex<Vec<(&str, Instant)>> = Mutex::new(Vec::new());

fn main() {
    phases();
    small_calls();
}

fn phases() {
    let rule = "---|".repeat(PHASES.len() + 3);
    println!("| Shape (ms) | {} | Lexer alone | All ÷ lexer |\n|{rule}", PHASES.join(" | "));
    for shape in &SHAPES {
        let size = shape.compared_at.unwrap_or(10_000);
        let (program, mut fastest) =
            (shape.program(size, Language::Hm), [Duration::MAX; PHASES.len()]);
        let (mut lexer, mut whole) = (Duration::MAX, Duration::MAX);
        for _ in 0..RUNS {
            let start = Instant::now();
            black_box(hm_core::__private::count_tokens(black_box(&program)));
            lexer = start.elapsed().min(lexer);
            let start = Instant::now();
            let mut previous = start;
            let is_accepted = Env::prelude().__check_in_phases(&program, |phase| {
                ENDS.lock().unwrap().push((phase, Instant::now()))
            });
            whole = start.elapsed().min(whole);
            assert_eq!(is_accepted, shape.mistakes == 0, "{}", shape.name);
            for ((phase, end), (best, expected)) in
                ENDS.lock().unwrap().drain(..).zip(fastest.iter_mut().zip(PHASES))
            {
                assert_eq!(phase, expected);
                *best = (end - previous).min(*best);
                previous = end;
            }
        }
        let milliseconds = |time: Duration| format!("{:.2}", time.as_secs_f64() * 1e3);
        println!(
            "| {} {size} | {} | {} | {:.1}× |",
            shape.name,
            fastest.map(milliseconds).join(" | "),
            milliseconds(lexer),
            whole.div_duration_f64(lexer)
        );
    }
}

fn small_calls() {
    const CALLS: u32 = 2000;
    const SNIPPETS: [&str; 2] = [r"\f x -> f (f x)", r"\r -> age r < 18 && name r /= []"];
    println!("\n| Extra names in scope | `{}` | `{}` |\n|---|---|---|", SNIPPETS[0], SNIPPETS[1]);
    for extra in [0, 1000, 100_000] {
        let mut env = Env::prelude();
        let externs: String =
            (0..extra).map(|n| format!("extern column{n} :: Row -> Int\n")).collect();
        env.load(&format!(
            "data Row\nextern age :: Row -> Int\nextern name :: Row -> String\n{externs}"
        ))
        .unwrap();
        let times = SNIPPETS.map(|snippet| {
            let batch = |_| {
                let start = Instant::now();
                (0..CALLS).for_each(|_| drop(black_box(env.infer(black_box(snippet)).unwrap())));
                start.elapsed() / CALLS
            };
            format!("{:.1} µs", (0..RUNS).map(batch).min().unwrap().as_secs_f64() * 1e6)
        });
        println!("| {extra} | {} |", times.join(" | "));
    }
}
