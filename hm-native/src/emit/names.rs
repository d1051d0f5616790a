//! Turns hm's names into distinct Rust identifiers.

use rustc_hash::FxHashMap;

use crate::boundary::{is_keyword, snake_case};

/// A longer name is cut short, so that the size of the text does not depend on it.
const MAX_NAME_BYTES: usize = 40;

/// The words for the characters of operators.
const SYMBOLS: [(char, &str); 18] = [
    ('!', "bang"),
    ('#', "hash"),
    ('$', "dollar"),
    ('%', "percent"),
    ('&', "and"),
    ('*', "times"),
    ('+', "plus"),
    ('-', "minus"),
    ('.', "dot"),
    ('/', "slash"),
    (':', "colon"),
    ('<', "less"),
    ('=', "equal"),
    ('>', "greater"),
    ('?', "question"),
    ('\\', "backslash"),
    ('^', "caret"),
    ('|', "or"),
];

/// The names that are taken in one scope, each with the last number that was added to it.
#[derive(Default)]
pub struct Names(FxHashMap<String, usize>);

impl Names {
    pub fn reserve(&mut self, name: &str) {
        self.0.insert(name.to_owned(), 1);
    }

    /// Returns a new name for a function.
    pub fn lower(&mut self, name: &str) -> String {
        self.local(name, &Names::default())
    }

    /// Returns a new name for a variable, which hides none of `items`.
    pub fn local(&mut self, name: &str, items: &Names) -> String {
        self.unique(words(name).join("_"), "_", items)
    }

    /// Returns a new name for a type or a variant.
    pub fn upper(&mut self, name: &str) -> String {
        let capitalised = words(name).into_iter().map(|word| word[..1].to_uppercase() + &word[1..]);
        self.unique(capitalised.collect(), "", &Names::default())
    }

    fn unique(&mut self, base: String, separator: &str, others: &Names) -> String {
        let mut name = base.clone();
        while self.0.contains_key(&name) || others.0.contains_key(&name) || is_keyword(&name) {
            let number = self.0.entry(base.clone()).or_insert(1);
            *number += 1;
            name = format!("{base}{separator}{number}");
        }
        self.reserve(&name);
        name
    }
}

/// Splits a name into words of ASCII letters and digits, of which the first starts with a letter.
fn words(name: &str) -> Vec<String> {
    let mut spelt = String::new();
    for character in name.chars().take(MAX_NAME_BYTES) {
        match SYMBOLS.iter().find(|entry| entry.0 == character) {
            Some((_, word)) => spelt += &format!("_{word}_"),
            None => spelt.push(if character.is_ascii_alphanumeric() { character } else { '_' }),
        }
    }
    let mut words = Vec::from_iter(
        snake_case(&spelt).split('_').filter(|word| !word.is_empty()).map(str::to_owned),
    );
    if words.first().is_none_or(|first| first.starts_with(|first: char| first.is_ascii_digit())) {
        words.insert(0, "value".to_owned());
    }
    words
}

#[cfg(test)]
mod tests {
    use super::Names;

    #[test]
    fn names_are_plain_and_distinct() {
        let mut names = Names::default();
        let given = ["x", "x'", "x_2", "fn", ">>=", "_1", "größe", "foldM_", ""];
        let expected = [
            "x",
            "x_2",
            "x_2_2",
            "fn_2",
            "greater_greater_equal",
            "value_1",
            "gr_e",
            "fold_m",
            "value",
        ];
        assert_eq!(given.map(|name| names.lower(name)), expected);
        assert_eq!(
            [":+", "Self", "myTree"].map(|name| names.upper(name)),
            ["ColonPlus", "Self2", "MyTree"]
        );
    }
}
