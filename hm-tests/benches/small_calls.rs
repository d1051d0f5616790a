//! The cost of a small call, in process, as more and more names are in scope.

use std::hint::black_box;
use std::time::Instant;

use hm::Env;

const RUNS: usize = 20;

fn main() {
    const CALLS: u32 = 2000;
    const SNIPPETS: [&str; 2] = [r"\f x -> f (f x)", r"\r -> age r < 18 && name r /= []"];
    println!("| Extra names in scope | `{}` | `{}` |\n|---|---|---|", SNIPPETS[0], SNIPPETS[1]);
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
