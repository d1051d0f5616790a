//! Measures whether overloaded literals make errors worse, on programs with one known mistake.

use hm::{Diagnostic, Edition, Env, Severity};

use crate::generate::Mistake;
use crate::generate::types::Type;
use crate::ghc::NUMERIC_CLASSES;

/// A mistake that both editions reject, in a program that both accepted without it.
pub struct Trial {
    /// The mistake.
    pub mistake: Mistake,
    /// What editions 1 and 2 say of it.
    pub errors: [hm::Error; 2],
}

impl Trial {
    /// The trials that a seed's program gives.
    pub fn all_from_seed(seed: u64) -> Vec<Trial> {
        let check = |source: &str| {
            [Edition::One, Edition::Two]
                .map(|edition| Env::prelude().with_edition(edition).load(source).err())
        };
        let mistakes = Mistake::all_from_seed(seed);
        if mistakes.first().is_some_and(|first| check(&first.original).iter().any(Option::is_some))
        {
            return Vec::new();
        }
        let trial = |mistake: Mistake| {
            let [one, two] = check(&mistake.source);
            Some(Trial { mistake, errors: [one?, two?] })
        };
        mistakes.into_iter().filter_map(trial).collect()
    }

    /// For each edition, whether the primary label of the first error lies within the mistake.
    pub fn hits(&self) -> [bool; 2] {
        self.errors.each_ref().map(|error| {
            let mut diagnostics = error.diagnostics().iter();
            let first = diagnostics.find(|diagnostic| diagnostic.severity() == Severity::Error);
            let label = first.expect("a rejection has an error").primary_label().range();
            self.mistake.place.start <= label.start && label.end <= self.mistake.place.end
        })
    }

    /// Whether a message of edition 2 has the like of `Num Bool`.
    pub fn has_class_of_non_number(&self) -> bool {
        self.errors[1].diagnostics().iter().flat_map(texts).any(mentions_class_of_non_number)
    }
}

fn texts(diagnostic: &Diagnostic) -> impl Iterator<Item = &str> {
    let labels = diagnostic.labels().iter().map(hm::Label::message);
    labels.chain(diagnostic.help().iter().map(String::as_str)).chain([diagnostic.message()])
}

fn mentions_class_of_non_number(text: &str) -> bool {
    let mentions = NUMERIC_CLASSES.iter().flat_map(|class| text.match_indices(class));
    let mut mentions =
        mentions.filter(|(start, _)| !text[..*start].ends_with(char::is_alphanumeric));
    mentions.any(|(start, class)| {
        let argument = text[start + class.len()..].strip_prefix(' ').and_then(Type::read_atom);
        argument.is_some_and(|ty| {
            let head = ty.spine().0;
            !head.starts_with(char::is_lowercase) && !matches!(head, "Int" | "Double")
        })
    })
}

#[cfg(test)]
mod tests {
    use super::mentions_class_of_non_number;

    #[test]
    fn only_a_concrete_type_that_is_no_number_is_noticed() {
        for text in ["no `Num Bool`", "`Integral [Char]`", "(Eq a, RealFrac (a -> b))", "Num ()"] {
            assert!(mentions_class_of_non_number(text), "{text}");
        }
        for text in ["`Num a`", "`Fractional Int`", "Num (m a)", "`Num` has", "`fromIntegral True`"]
        {
            assert!(!mentions_class_of_non_number(text), "{text}");
        }
    }
}
