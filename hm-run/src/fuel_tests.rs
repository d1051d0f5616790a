//! Tests that one step of fuel allows only a bounded amount of work, whatever the shape of the
//! program.

use crate::bytecode::WORK_PER_STEP;
use crate::machine::counters;
use crate::{Budget, Engine, Tuning};

const FUEL: usize = 5_000;
/// The work before a call and the work after it can each fall just short of being charged a step,
/// hence the factor of two.
const INSTRUCTIONS_PER_STEP: usize = 2 * WORK_PER_STEP as usize;
/// The largest object that counts as one unit of work is a pair, which has three words.
const WORDS_PER_STEP: usize = 3 * INSTRUCTIONS_PER_STEP;
/// The number of fields, constructors, parameters or nested terms in the generated programs.
const WIDTH: usize = 700;
/// A run has to execute at least one instruction for this many steps, or the test proves nothing.
const MAX_STEPS_PER_INSTRUCTION: usize = 100;
/// The number of bytes of an expression that a failed assertion prints.
const MAX_SHOWN_BYTES: usize = 80;
/// The number of random programs that are tested.
const RANDOM_PROGRAMS: usize = 12;
/// The number of forms that are nested in each random program.
const NESTED_FORMS: usize = 4;

/// Repeats `template` `count` times. In each copy, `#` becomes the copy's number, counted from 1,
/// and `@` becomes the number before that.
fn repeated(count: usize, template: &str, separator: &str) -> String {
    let one = |n: usize| template.replace('#', &n.to_string()).replace('@', &(n - 1).to_string());
    Vec::from_iter((1..=count).map(one)).join(separator)
}

fn declarations() -> String {
    let (fields, tags) = (repeated(WIDTH, "f# :: T", ", "), repeated(WIDTH, "K#", " | "));
    let parameters = repeated(WIDTH, "a#", " ");
    format!(
        "data T = L Int | N T | P T T | S [T] | M (Maybe T) | F (T -> T) | W {{ {fields} }}
data K = {tags} deriving Enum
wide {parameters} = if isLeaf a1 then wide {parameters} else W {parameters}
held = wide {}
isLeaf (L _) = True
isLeaf _ = False",
        repeated(WIDTH - 2, "(N (L #))", " ")
    )
}

/// Returns expressions of type `T` that contain `inner`, each of them large in a different way.
/// They may use the variables `n :: Int` and `x :: T`.
fn forms(size: usize, inner: &str) -> Vec<String> {
    let times = |template, separator| repeated(size, template, separator);
    let closing = ")".repeat(size);
    vec![
        format!("S [{}, {inner}]", times("x", ", ")),
        format!("S ({} : [{inner}])", times("x", " : ")),
        format!("{}{inner}{closing}", times("N (", "")),
        format!("{}{inner}{closing}{closing}", times("M (Just (", "")),
        format!("{}{inner}{}", times("P (", ""), times(") x", "")),
        format!("W ({inner}) {}", repeated(WIDTH - 1, "x", " ")),
        format!("(W {}) {{ f1 = {inner} }}", repeated(WIDTH, "x", " ")),
        format!("let v0 = {inner} in {} v{size}", times("let v# = P v@ v@ in", " ")),
        format!("let rec {{ v0 = P v{size} ({inner}); {} }} in N v0", times("v# = N v@", "; ")),
        format!("{} {inner}", times("if n == -# then x else", " ")),
        format!("seq (n + {}) ({inner})", times("n * #", " + ")),
        format!("case toEnum 0 of {{ {}; _ -> {inner} }}", times("K# | n < -# -> x", "; ")),
        format!("{}{inner}{closing}", times("seq (held x) (", "")),
        format!("seq ({}x{closing}) ({inner})", times("id (", "")),
        format!(
            "let v0 = x in {} F (\\_ -> S [{}, {inner}])",
            times("let v# = N v@ in", " "),
            times("v#", ", ")
        ),
    ]
}

fn assert_bounded(engine: &Engine, expression: &str) {
    let snippet = format!(
        "g n x = {expression}\nlength [() | n <- [1 ..], let y = g n (L n), seq y False, seq (g n y) True]"
    );
    for skips_optimiser in [false, true] {
        let engine = Tuning { skips_optimiser, collects_always: false }.applied_to(engine);
        let function = engine.compile::<fn() -> i64>(&snippet).unwrap();
        counters::take();
        assert_eq!(function.call().unwrap_err().code(), hm_core::Code::OutOfFuel);
        let (instructions, words) = counters::take();
        let start = &expression[..expression.len().min(MAX_SHOWN_BYTES)];
        assert!(
            instructions >= FUEL / MAX_STEPS_PER_INSTRUCTION,
            "{instructions} instructions: {start}"
        );
        assert!(
            instructions <= FUEL * INSTRUCTIONS_PER_STEP,
            "{instructions} instructions: {start}"
        );
        assert!(words <= FUEL * WORDS_PER_STEP, "{words} words: {start}");
    }
}

#[test]
fn a_step_buys_a_bounded_number_of_instructions_and_words() {
    let mut engine = Engine::new().with_budget(Budget::default().with_fuel(FUEL as u64));
    engine.load(&declarations()).unwrap();
    forms(WIDTH, "N x").iter().for_each(|form| assert_bounded(&engine, form));

    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..RANDOM_PROGRAMS {
        let nested = (0..NESTED_FORMS).fold("x".to_owned(), |inner, _| {
            let size = random.usize(1..WIDTH / 2);
            random.choice(forms(size, &format!("({inner})"))).unwrap()
        });
        assert_bounded(&engine, &nested);
    }
}
