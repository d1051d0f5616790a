//! Help that says what to write instead of other languages' operators and idioms, where no single
//! name is a replacement.

use crate::problem::ForeignIdiom;

pub const DOUBLE_COLON: &str =
    "a list is built and matched with one colon, `first : rest`; `::` gives a type";
pub const NEGATION: &str = "a condition is negated with `not`, as in `not done` or `not (a < b)`";

/// Returns the help for an unbound name from another language. Each of these names means different
/// things in different languages, or resembles a name here that means something else.
pub fn name(text: &str) -> Option<&'static str> {
    Some(match text {
        "<>" => "to join two lists or texts, use `++`; for \"not equal\", use `/=`",
        "??" | "?:" => "for a default, write `fromMaybe fallback value`, after `import Data.Maybe`",
        "?" => "a conditional is written `if condition then a else b`",
        "=~" => "there are no regular expressions: `Data.List` has `isInfixOf` and `isPrefixOf`",
        "%" => "a remainder is a `rem` b, with the sign of `a`, or a `mod` b, with the sign of `b`",
        "&" => {
            "two conditions are joined with `&&`; to pass a value to a function, import `&` from `Data.Function`"
        }
        "xor" => "that exactly one of two conditions holds is written `a /= b`",
        "!" => NEGATION,
        "+=" | "-=" | "*=" | ":=" => "a value never changes: give the new one a name with `let`",
        "nil" => "the empty list is `[]`, and an absent value is `Nothing`",
        "split" => "to split a text, use `words`, `lines` or `break`",
        _ => return None,
    })
}

/// Returns the help for an idiom that is valid syntax here, but causes a type error.
pub fn idiom_help(idiom: ForeignIdiom) -> &'static str {
    match idiom {
        ForeignIdiom::Index => {
            "square brackets make a list: an item of a list is `xs !! 0`, and a map is read with `Map.lookup key m`"
        }
        ForeignIdiom::Null => {
            "`null` is the function that tests for an empty list, as in `null xs`; an absent value is `Nothing`"
        }
        ForeignIdiom::MinusSection => {
            "`(- 1)` is a negative number: the function is `(subtract 1)`"
        }
        ForeignIdiom::PlusOnLists => {
            "`+` adds numbers: to join texts or lists, use `++` at each place"
        }
        ForeignIdiom::DoubleColonCons => DOUBLE_COLON,
        ForeignIdiom::MixedNumbers => {
            "an `Int` and a `Double` do not mix: widen the `Int` with `fromIntegral`, and if the result has to be whole, apply `round` or `floor` to all of it"
        }
        ForeignIdiom::Optional => {
            "a `Maybe` may be `Nothing`: say what happens then, with `case` or with `maybe fallback function value`"
        }
    }
}

/// Returns the help for a number with underscores, a `0b` prefix or a type suffix such as `i64`.
pub fn number(text: Option<&str>, has_separators: bool) -> String {
    let plain = text.unwrap_or_default().replace('_', "");
    let binary = plain.strip_prefix("0b").and_then(|digits| i64::from_str_radix(digits, 2).ok());
    let is_hexadecimal = plain.starts_with("0x");
    let digits = plain.split(|c| "iuz".contains(c) || (c == 'f' && !is_hexadecimal)).next();
    let rule = match has_separators {
        true => "a number has `_` only between digits, and has no `0b` and no suffix",
        false => "a number has no `_`, no `0b` and no suffix",
    };
    match binary.map(|value| value.to_string()).or(digits.map(str::to_owned)) {
        Some(literal) if text.is_some() && !literal.starts_with("0b") => {
            format!("{rule}: write `{literal}`")
        }
        _ => rule.to_owned(),
    }
}
