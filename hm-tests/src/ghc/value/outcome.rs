//! What a run of a program comes to, and when two of them agree.

use std::fmt;

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The shown value, or `None` for an `IO ()`.
    Value(Option<String>),
    /// Any failure but the next two.
    Failed,
    /// A value was found to need itself.
    Loop,
    /// The run reached one of its limits.
    OutOfLimit,
    /// A rejection, a crash, or a report that makes no sense. It agrees with nothing.
    Broken(String),
}

/// How a run ended, and what it wrote until then.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// How it ended.
    pub ending: Ending,
    /// What it wrote.
    pub output: String,
}

/// What two runs that agree have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    /// The same value and output.
    SameValue,
    /// Any two failures, after the same output.
    BothFail,
    /// Neither ends, and one's output starts with the other's.
    BothOutOfLimit,
}

impl Ending {
    /// For the code of a failure of `hm`'s, if a program of the comparison may have it.
    pub(crate) fn of_code(code: &str) -> Option<Ending> {
        match code {
            "failed" | "arithmetic" => Some(Ending::Failed),
            "loop" => Some(Ending::Loop),
            "out-of-fuel" | "out-of-memory" => Some(Ending::OutOfLimit),
            _ => None,
        }
    }

    /// For the word that GHC's side writes after a run that shows no value.
    pub(super) fn of_word(word: &str) -> Option<Ending> {
        match word {
            "done" => Some(Ending::Value(None)),
            "failed" => Some(Ending::Failed),
            "loop" => Some(Ending::Loop),
            "limit" => Some(Ending::OutOfLimit),
            _ => None,
        }
    }
}

impl Outcome {
    pub(crate) fn broken(why: impl Into<String>) -> Outcome {
        Outcome { ending: Ending::Broken(why.into()), output: String::new() }
    }

    /// How the two agree, if they do. Whether a loop is noticed is up to the implementation.
    pub fn agreement(&self, other: &Outcome) -> Option<Agreement> {
        use Ending::{Failed, Loop, OutOfLimit, Value};
        let is_same = self.output == other.output;
        let is_start =
            self.output.starts_with(&other.output) || other.output.starts_with(&self.output);
        match (&self.ending, &other.ending) {
            (Value(ours), Value(theirs)) if ours == theirs && is_same => Some(Agreement::SameValue),
            (Failed | Loop, Failed | Loop) if is_same => Some(Agreement::BothFail),
            (OutOfLimit | Loop, OutOfLimit) | (OutOfLimit, Loop) if is_start => {
                Some(Agreement::BothOutOfLimit)
            }
            _ => None,
        }
    }

    /// Whether the two ended in the same way, whatever their values and output.
    pub fn is_like(&self, other: &Outcome) -> bool {
        std::mem::discriminant(&self.ending) == std::mem::discriminant(&other.ending)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.ending {
            Ending::Value(Some(text)) => write!(f, "value {text}")?,
            Ending::Value(None) => f.write_str("done")?,
            Ending::Failed => f.write_str("failed")?,
            Ending::Loop => f.write_str("a value needs itself")?,
            Ending::OutOfLimit => f.write_str("out of its limit")?,
            Ending::Broken(why) => write!(f, "no answer: {}", why.trim_end())?,
        }
        if self.output.is_empty() { Ok(()) } else { write!(f, "\noutput {:?}", self.output) }
    }
}

#[cfg(test)]
mod tests {
    use super::Ending::{Broken, Failed, Loop, OutOfLimit, Value};
    use super::*;

    fn agreement(ours: (Ending, &str), theirs: (Ending, &str)) -> Option<Agreement> {
        let outcome = |(ending, output): (Ending, &str)| Outcome { ending, output: output.into() };
        outcome(ours).agreement(&outcome(theirs))
    }

    #[test]
    fn values_and_output_have_to_be_equal() {
        let value = |text: &str| Value(Some(text.to_owned()));
        assert_eq!(agreement((value("1"), "a"), (value("1"), "a")), Some(Agreement::SameValue));
        assert_eq!(agreement((value("1"), "a"), (value("2"), "a")), None);
        assert_eq!(agreement((value("1"), "a"), (value("1"), "ab")), None);
        assert_eq!(agreement((Failed, "a"), (Loop, "a")), Some(Agreement::BothFail));
        assert_eq!(agreement((Failed, "a"), (Failed, "ab")), None);
        assert_eq!(agreement((Broken(String::new()), ""), (Broken(String::new()), "")), None);
    }

    #[test]
    fn a_limit_agrees_only_with_a_run_that_does_not_end() {
        assert_eq!(agreement((OutOfLimit, "a"), (Loop, "ab")), Some(Agreement::BothOutOfLimit));
        assert_eq!(agreement((OutOfLimit, "a"), (OutOfLimit, "b")), None);
        assert_eq!(agreement((OutOfLimit, ""), (Failed, "")), None);
        assert_eq!(agreement((OutOfLimit, ""), (Value(None), "")), None);
    }
}
