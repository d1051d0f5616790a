//! Random strings, and how Haskell writes them.

use fastrand::Rng;

use super::Choose;

/// These have every width in UTF-8, spaces that are not ASCII, and letters whose other case has
/// another width. GHC 9.0's Unicode has all of them.
const UNUSUAL: &str = "\0\t\x0B\x7F\"\\\u{85}\u{A0}éÉßİıǅȺΣς٣\u{2003}\u{2028}K\u{3000}\u{FFFF}𐐀🦀";

const ALPHABETS: [&str; 5] = ["aaabbZot  ,\n", "a", "0123456789,,\n -", "abAB", "aé 🦀€\n"];

/// Most texts are short, and the others end near the edge of a block.
const SHORTEST_LENGTHS: [usize; 12] = [0, 0, 0, 0, 4, 12, 30, 100, 250, 506, 1020, 4092];

/// A text over one alphabet, with a few unusual characters anywhere in it.
pub(super) fn text(choose: Choose<'_>) -> String {
    let length = SHORTEST_LENGTHS[choose(SHORTEST_LENGTHS.len())] + choose(12);
    let alphabet = Vec::from_iter(ALPHABETS[choose(ALPHABETS.len())].chars());
    // One choice decides the bulk of the text, so a fuzzer's input stays short.
    let mut rng = Rng::with_seed(choose(256) as u64);
    let mut characters = Vec::from_iter((0..length).map(|_| alphabet[rng.usize(..alphabet.len())]));
    let unusual = Vec::from_iter(UNUSUAL.chars());
    for _ in 0..choose(4) {
        let position = if rng.bool() { characters.len() } else { rng.usize(..=characters.len()) };
        characters.insert(position, unusual[choose(unusual.len())]);
    }
    characters.into_iter().collect()
}

/// There are few words, so that two are often equal or one starts the other. UTF-16 would put the
/// last two in the other order.
pub(super) fn word(choose: Choose<'_>) -> String {
    const WORDS: [&str; 12] =
        ["a", "", "b", "ab", "AB", "aa", "a\0", "é", "abababab", "ababababa", "\u{FFFF}", "🦀"];
    WORDS[choose(WORDS.len())].to_owned()
}

/// A string literal that hm and GHC read alike. It has none of the markers of the grammar.
pub fn literal(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        ' '..='~' if !"\"\\@#".contains(c) => c.to_string(),
        _ => format!("\\{}\\&", u32::from(c)),
    });
    format!("\"{}\"", String::from_iter(escaped))
}
