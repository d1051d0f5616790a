//! What a type checker says about a program, and when two of them disagree.

use std::collections::BTreeMap;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A verdict on a file of declarations.
#[derive(Clone, Debug)]
pub enum Answer {
    /// The scheme of each top-level definition, by its name without parentheses.
    Accepted(BTreeMap<String, hm::Scheme>),
    /// The error messages.
    Rejected(String),
    /// A panic, or output that makes no sense. It agrees with nothing.
    Broken(String),
}

impl Answer {
    /// What `hm` says with the prelude in scope.
    pub fn of_hm(source: &str) -> Answer {
        Answer::of_hm_in(&hm::Env::prelude(), source)
    }

    /// What `hm` says in an environment.
    pub fn of_hm_in(env: &hm::Env, source: &str) -> Answer {
        match catch_unwind(AssertUnwindSafe(|| env.clone().load(source))) {
            Ok(Ok(module)) => {
                let definitions = module.definitions().iter();
                Answer::Accepted(
                    definitions.map(|it| (bare(it.name()), it.scheme().clone())).collect(),
                )
            }
            Ok(Err(error)) => Answer::Rejected(error.to_string()),
            Err(_) => Answer::Broken("a panic".to_owned()),
        }
    }

    /// The first answer that is no acceptance, or else all their schemes. It is `None` if a module
    /// that matters has none.
    pub(super) fn of_modules(answers: impl Iterator<Item = Option<Answer>>) -> Option<Answer> {
        let mut all = BTreeMap::new();
        for answer in answers {
            match answer? {
                Answer::Accepted(schemes) => all.extend(schemes),
                other => return Some(other),
            }
        }
        Some(Answer::Accepted(all))
    }

    /// Takes these qualifiers off the names of types and classes, which GHC prints with none.
    pub(super) fn without(mut self, qualifiers: &[&str]) -> Answer {
        if let Answer::Accepted(schemes) = &mut self {
            for scheme in schemes.values_mut() {
                let strip = |text: String, it: &&str| text.replace(&format!("{it}."), "");
                let plain = qualifiers.iter().fold(scheme.to_string(), strip);
                *scheme = plain.parse().expect("a printed scheme parses");
            }
        }
        self
    }

    /// Whether both reject, or both accept with the same definitions at the same schemes.
    pub fn agrees_with(&self, other: &Answer) -> bool {
        match (self, other) {
            (Answer::Accepted(ours), Answer::Accepted(theirs)) => ours == theirs,
            (Answer::Rejected(_), Answer::Rejected(_)) => true,
            _ => false,
        }
    }

    /// Whether the verdict is the same, with no kind of `hm` error that `other` lacks.
    pub fn is_like(&self, other: &Answer) -> bool {
        match (self, other) {
            (Answer::Rejected(ours), Answer::Rejected(theirs)) => {
                let headings = ours.lines().filter(|it| it.starts_with("error["));
                headings.filter_map(|it| it.split(':').next()).all(|code| theirs.contains(code))
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    /// Whether the program is well typed.
    pub fn is_accepted(&self) -> bool {
        matches!(self, Answer::Accepted(_))
    }
}

pub(super) fn bare(name: &str) -> String {
    name.trim_matches(['(', ')']).to_owned()
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Answer::Accepted(schemes) => {
                f.write_str("accepted")?;
                schemes.iter().try_for_each(|(name, scheme)| write!(f, "\n{name} :: {scheme}"))
            }
            Answer::Rejected(errors) => write!(f, "rejected\n{}", errors.trim_end()),
            Answer::Broken(why) => write!(f, "no answer: {why}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Answer;

    #[test]
    fn only_the_same_answer_agrees() {
        let answer = Answer::of_hm("f x = x == x");
        assert!(answer.agrees_with(&Answer::of_hm("f y = y /= y")));
        for wrong in
            ["f x = x < x", "f x = True", "g x = x == x", "f x = x x", "f x = x == x\ng = 1"]
        {
            assert!(!answer.agrees_with(&Answer::of_hm(wrong)), "{wrong}");
        }
    }
}
