//! Comparing the ending of a call with the machine's.

use hm::Code;
use hm_run::{Budget, Tuning};

use super::Exit;
use crate::evaluate::{Evaluation, evaluate};
use crate::generate::native::TwinCall;

/// Ample for nearly every call that ends, and soon used up by one that does not.
const USUAL_FUEL: u64 = 2_000_000;

/// For a second try when the function has returned.
const LARGE_FUEL: u64 = 200_000_000;

const MEMORY: usize = 256 << 20;

/// What the two endings of a call come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The function returns the machine's value.
    SameValue,
    /// The function panics with the machine's message.
    SameFailure,
    /// Neither gives a value, but they say different things.
    OtherFailure,
    /// The machine reaches its limit, and the function does not return.
    NoEnd,
    /// Only the machine gives a value, which strictness may explain. This says what the function does.
    Stricter(&'static str),
    /// A fault of this kind.
    Wrong(&'static str),
}

/// A verdict with its evidence.
pub struct Judgement {
    /// What the endings come to.
    pub verdict: Verdict,
    /// Both endings, on a line each.
    pub endings: String,
}

/// Runs the call on the machine, and compares that with what the function did.
pub fn judge(call: &TwinCall, exit: &Exit) -> Judgement {
    let mut machine = run(&call.hm, USUAL_FUEL);
    let is_limit = |it: &Evaluation| matches!(it.code(), Some(Code::OutOfFuel | Code::OutOfMemory));
    let mut returned = None;
    if let Exit::Returned(expression) = exit {
        if is_limit(&machine) {
            machine = run(&call.hm, LARGE_FUEL);
        }
        returned = Some(run(&format!("{expression} :: {}", call.ty), LARGE_FUEL));
    }
    let has_run = is_limit(&machine)
        || matches!(machine.code(), None | Some(Code::Failed | Code::Arithmetic | Code::Loop));
    let verdict = match (exit, &machine.failure) {
        _ if !has_run => Verdict::Wrong("the machine cannot run the call"),
        (Exit::Crashed(_), _) => Verdict::Wrong("the function crashes"),
        (Exit::Returned(_), Some(_)) => Verdict::Wrong("only the function gives a value"),
        (Exit::Returned(_), None) => match returned.as_ref().map(|it| &it.value) {
            Some(value) if *value == machine.value => Verdict::SameValue,
            Some(Some(_)) => Verdict::Wrong("the values differ"),
            _ => Verdict::Wrong("the function's result cannot be read"),
        },
        (Exit::Panicked(_), None) => Verdict::Stricter("panics"),
        (Exit::OutOfStack, None) => Verdict::Stricter("overflows its stack"),
        (Exit::OutOfMemory, None) => Verdict::Stricter("runs out of memory"),
        (Exit::OutOfTime, None) => Verdict::Stricter("runs too long"),
        _ if is_limit(&machine) => Verdict::NoEnd,
        (Exit::Panicked(message), Some(failure)) if message == failure.message() => {
            Verdict::SameFailure
        }
        _ => Verdict::OtherFailure,
    };
    let function = returned.map_or_else(|| format!("{exit:?}"), |it| describe(&it));
    let endings = format!("--- machine: {}\n--- function: {function}", describe(&machine));
    Judgement { verdict, endings }
}

fn run(snippet: &str, fuel: u64) -> Evaluation {
    evaluate(snippet, Budget::default().with_fuel(fuel).with_memory(MEMORY), Tuning::default())
}

fn describe(evaluation: &Evaluation) -> String {
    match &evaluation.failure {
        Some(failure) => format!("{}({:?})", failure.code().as_str(), failure.message()),
        None => evaluation.value.clone().unwrap_or_default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(hm: &str, exit: Exit) -> Verdict {
        judge(&TwinCall { rust: String::new(), hm: hm.into(), ty: "Int".into() }, &exit).verdict
    }

    #[test]
    fn a_function_may_return_only_the_value_of_the_machine() {
        let two = || Exit::Returned("(2)".into());
        assert_eq!(verdict("1 + 1", two()), Verdict::SameValue);
        assert!(matches!(verdict("1 + 2", two()), Verdict::Wrong(_)));
        assert!(matches!(verdict("div 1 0", two()), Verdict::Wrong(_)));
    }

    #[test]
    fn failures_are_told_apart() {
        let panic = |message: &str| Exit::Panicked(message.into());
        assert_eq!(verdict("1", panic("no")), Verdict::Stricter("panics"));
        assert_eq!(verdict("1 + error \"no\"", panic("no")), Verdict::SameFailure);
        assert_eq!(verdict("1 + error \"no\"", panic("other")), Verdict::OtherFailure);
        assert!(matches!(verdict("not 1", panic("no")), Verdict::Wrong(_)));
    }
}
