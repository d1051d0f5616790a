//! Checks that the machine's fast paths give what its slow paths give.

use std::sync::LazyLock;

use hm::run::{Budget, Engine};
use hm::{Code, Error};
use hm_run::Tuning;

use crate::generate::text::{ECHO, Example, Host, SUPPORT};
use crate::ghc::value::{Ending, Outcome, hm_call};

const SLOW: Tuning = Tuning { skips_optimiser: true, collects_always: false };
const FAST: Tuning = Tuning { skips_optimiser: false, collects_always: false };
const STRESSED: Tuning = Tuning { skips_optimiser: false, collects_always: true };

/// The fuel of the slow paths, whose result is the reference.
const FUEL: u64 = 400_000;

/// A collection at every allocation takes quadratic time, so such a run may stop early.
const STRESSED_FUEL: u64 = 10_000;

static ENGINE: LazyLock<Engine> = LazyLock::new(|| {
    let mut engine = Engine::new();
    engine.register_type::<Host>().expect("the type is sound");
    engine.register("echo", |text: String| text).expect("the name is free");
    engine.load(SUPPORT).expect("the support is well typed");
    engine
});

/// Runs the example as a program and as a rule, in each tuning. It gives the program's outcome on
/// the slow paths, or a report of the first disagreement.
pub fn check(example: &Example) -> Result<Outcome, String> {
    let (call, preamble) = (example.program(), [SUPPORT, ECHO].concat());
    let program = in_each_tuning(|tuning, budget| hm_call(&preamble, &call, budget, tuning))
        .map_err(|report| format!("{report}\n--- input: {:?}\n{}", call.input, call.action))?;

    let describe = |report: String| {
        format!("{report}\n--- {:?}\n{}\n{}", example.host, example.constants(), example.rule())
    };
    let mut engine = ENGINE.clone();
    engine.load(&example.constants()).map_err(|error| describe(error.to_string()))?;
    let rule = in_each_tuning(|tuning, budget| {
        call_rule(&tuning.applied_to(&engine).with_budget(budget), example)
    })
    .map_err(describe)?;

    // A program writes a surrogate as U+FFFD, where a rule that returns one fails.
    let is_comparable = ends(&program) && ends(&rule) && !program.output.contains('\u{FFFD}');
    let has_value = matches!(rule.ending, Ending::Value(_));
    if is_comparable && (!rule.is_like(&program) || has_value && rule != program) {
        return Err(describe(format!("--- as a program: {program}\n--- as a rule: {rule}")));
    }
    Ok(program)
}

fn in_each_tuning(run: impl Fn(Tuning, Budget) -> Outcome) -> Result<Outcome, String> {
    let with_fuel = |fuel| Budget::default().with_fuel(fuel);
    let slow = run(SLOW, with_fuel(FUEL));
    // With ample fuel, a fast path that reaches the limit has evaluated too much of an endless
    // text.
    let ample = if ends(&slow) { 10 * FUEL } else { FUEL };
    for (tuning, fuel) in [(FAST, ample), (STRESSED, STRESSED_FUEL)] {
        let fast = run(tuning, with_fuel(fuel));
        let is_cut_short = !ends(&slow) || (!ends(&fast) && tuning.collects_always);
        let agrees = if is_cut_short {
            let as_cut = |outcome: &Outcome| match outcome.ending {
                Ending::Broken(_) => outcome.clone(),
                _ => Outcome { ending: Ending::OutOfLimit, ..outcome.clone() },
            };
            as_cut(&slow).agreement(&as_cut(&fast))
        } else {
            slow.agreement(&fast)
        };
        if agrees.is_none() {
            return Err(format!("--- on the slow paths: {slow}\n--- with {tuning:?}: {fast}"));
        }
    }
    Ok(slow)
}

fn ends(outcome: &Outcome) -> bool {
    outcome.ending != Ending::OutOfLimit
}

/// Calls the rule twice, with another call in between that must leave no trace in its constants.
fn call_rule(engine: &Engine, example: &Example) -> Outcome {
    let rule = match engine.compile::<fn(Host) -> String>(&example.rule()) {
        Ok(rule) => rule,
        Err(error) => return Outcome::broken(error.to_string()),
    };
    let [first, _, again] =
        [&example.host, &Host::default(), &example.host].map(|host| rule.call(host));
    match first {
        _ if first != again => Outcome::broken(format!("{first:?} was followed by {again:?}")),
        Ok(output) => Outcome { ending: Ending::Value(None), output },
        Err(error) => Outcome { ending: ending(&error), output: String::new() },
    }
}

fn ending(error: &Error) -> Ending {
    let of_host = (error.code() == Code::Host).then_some(Ending::Failed);
    let ending = of_host.or_else(|| Ending::of_code(error.code().as_str()));
    ending.unwrap_or_else(|| Ending::Broken(error.to_string()))
}
