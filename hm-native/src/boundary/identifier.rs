//! The Rust names of the host's items.

use hm_core::tooling::{field_after_dot, is_constructor_name};

use crate::refusal::{Reason, Result, Site};

/// Converts a name such as `parseHTTPHeader` to `parse_http_header`.
pub fn snake_case(name: &str) -> String {
    let (letters, mut result) = (Vec::from_iter(name.chars()), String::new());
    for (index, letter) in letters.iter().enumerate() {
        let before =
            index.checked_sub(1).map(|before| letters[before]).filter(|&before| before != '_');
        let ends_acronym = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
        if letter.is_uppercase()
            && before.is_some_and(|before| !before.is_uppercase() || ends_acronym)
        {
            result.push('_');
        }
        result.extend(letter.to_lowercase());
    }
    result
}

/// Returns the Rust identifier for a host's item. `written` is its name in hm.
pub fn rust_name(name: &str, written: &str, site: Site) -> Result<String> {
    // A field can have any text as its name, and only a word may reach the generated code.
    let is_word = field_after_dot(name) == name || is_constructor_name(name);
    let is_identifier = is_word && !name.contains('\'');
    match name {
        "_" | "self" | "Self" | "super" | "crate" => {}
        _ if is_keyword(name) => return Ok(format!("r#{name}")),
        _ if is_identifier => return Ok(name.to_owned()),
        _ => {}
    }
    Err(site.refuse(Reason::Name(written.to_owned())))
}

pub fn is_keyword(name: &str) -> bool {
    const KEYWORDS: &str = "_ Self abstract as async await become box break const continue crate do dyn \
        else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
        priv pub ref return self static struct super trait true try type typeof unsafe unsized use \
        virtual where while yield";
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

#[cfg(test)]
mod tests {
    #[test]
    fn snake_case_splits_words_and_acronyms() {
        let names = ["digit", "sepBy1", "parseHTTPHeader", "toURL", "a_B", "utf8Name"];
        let expected = ["digit", "sep_by1", "parse_http_header", "to_url", "a_b", "utf8_name"];
        assert_eq!(names.map(super::snake_case), expected);
    }
}
