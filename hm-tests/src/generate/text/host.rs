//! The data that a rule gets from its host, and the same data for a program.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::Choose;
use super::strings::{self, literal};

/// The argument of a rule, with text and every kind of table.
#[derive(hm::run::Data, Debug, Default)]
pub struct Host {
    line: String,
    word: String,
    text: String,
    letter: char,
    words: Vec<String>,
    headers: HashMap<String, String>,
    hashed: HashMap<String, i64>,
    ordered: BTreeMap<String, i64>,
    numbered: HashMap<i64, i64>,
    lettered: BTreeMap<char, i64>,
    names: HashSet<String>,
    tags: BTreeSet<String>,
    numbers: BTreeSet<i64>,
    letters: HashSet<char>,
}

impl Host {
    pub(super) fn generate(choose: Choose<'_>) -> Host {
        let words = Vec::from_iter((0..choose(12)).map(|_| strings::word(choose)));
        let letters = Vec::from_iter(words.concat().chars());
        let numbers = [3, i64::MIN, 0, -7, 1, i64::MAX, 40, 2].into_iter().take(words.len());
        let line = strings::text(choose).replace('\n', " ");
        Host {
            word: strings::word(choose),
            text: strings::text(choose) + "\n",
            letter: letters.last().copied().unwrap_or(','),
            headers: words.iter().map(|word| (word.clone(), format!("{word}{line}"))).collect(),
            hashed: words.iter().cloned().zip(0..).collect(),
            ordered: words.iter().cloned().zip(0..).collect(),
            numbered: numbers.clone().zip(0..).collect(),
            lettered: letters.iter().copied().zip(0..).collect(),
            names: words.iter().cloned().collect(),
            tags: words.iter().cloned().collect(),
            numbers: numbers.collect(),
            letters: letters.into_iter().collect(),
            line,
            words,
        }
    }

    /// The input from which [`Host::statements`] reads the texts. A line that the expression does
    /// not use is left empty, since reading it would take fuel.
    pub(super) fn input(&self, expression: &str) -> String {
        let line = if expression.contains("@line") { self.line.as_str() } else { "" };
        format!("{line}\n{}\n{}", self.word, self.text)
    }

    /// Statements that bind `host'name` for each field that the expression marks as `@name`.
    pub(super) fn statements(&self, expression: &str) -> String {
        let fields = [
            ("letter", self.letter.written()),
            ("words", list(self.words.iter().map(Written::written)) + " :: [String]"),
            ("headers", map(&self.headers)),
            ("hashed", map(&self.hashed)),
            ("ordered", map(&self.ordered)),
            ("numbered", map(&self.numbered)),
            ("lettered", map(&self.lettered)),
            ("names", set(&self.names)),
            ("tags", set(&self.tags)),
            ("numbers", set(&self.numbers)),
            ("letters", set(&self.letters)),
        ];
        let used = fields.iter().filter(|(name, _)| expression.contains(&format!("@{name}")));
        let lets = used.map(|(name, value)| format!("let {{ host'{name} = {value} }}; "));
        let reads = "host'line <- getLine; host'word <- getLine; host'text <- getContents; ";
        reads.to_owned() + &String::from_iter(lets)
    }
}

/// A value that can be written in Haskell.
trait Written: Ord {
    const TYPE: &str;

    fn written(&self) -> String;
}

impl Written for String {
    const TYPE: &str = "String";

    fn written(&self) -> String {
        literal(self)
    }
}

impl Written for char {
    const TYPE: &str = "Char";

    fn written(&self) -> String {
        format!("'\\{}'", u32::from(*self))
    }
}

impl Written for i64 {
    const TYPE: &str = "Int";

    fn written(&self) -> String {
        if *self == i64::MIN { "minBound".to_owned() } else { self.to_string() }
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

/// The entries are sorted, so that a seed gives one text whatever the order of a hash table.
fn map<'a, K: Written + 'a, V: Written + 'a>(
    entries: impl IntoIterator<Item = (&'a K, &'a V)>,
) -> String {
    let entries = BTreeMap::from_iter(entries).into_iter();
    let pairs = entries.map(|(key, value)| format!("({}, {})", key.written(), value.written()));
    format!("Map.fromList {} :: Map.Map {} {}", list(pairs), K::TYPE, V::TYPE)
}

fn set<'a, K: Written + 'a>(keys: impl IntoIterator<Item = &'a K>) -> String {
    let keys = BTreeSet::from_iter(keys).into_iter().map(Written::written);
    format!("Set.fromList {} :: Set.Set {}", list(keys), K::TYPE)
}
