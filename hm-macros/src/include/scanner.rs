//! Finds each `name!< … >` in the text of a Rust file. It knows just enough of Rust to skip
//! comments and literals, and just enough of the snippets' language to find where one ends.

use std::ops::Range;

/// The maximum number of ends that are tried for one snippet in its code, and again in its
/// comments.
const MAX_CANDIDATE_ENDS: usize = 8;

/// One call, with byte offsets into the file.
#[derive(Debug, PartialEq)]
pub struct Call {
    /// From the start of the macro's path to the closing `>`.
    pub whole: Range<usize>,
    pub name: Range<usize>,
    /// The text between the angle brackets.
    pub inside: Range<usize>,
    /// The offsets of the commas that are outside brackets and literals.
    pub commas: Vec<usize>,
    /// Whether the call has a closing `>`. If not, it is taken to end at its first `;` or line
    /// break.
    pub is_closed: bool,
}

/// Finds the calls in `text`, in order. `kind` returns `None` for a name that is not one of our
/// macros, and otherwise whether the macro is an item, which another item may follow. Where the end
/// of a snippet is ambiguous, `parses` decides it. `has_raw_strings` is given the part of a call
/// before its first `r"`, and says whether the call's edition has raw strings.
pub fn scan(
    text: &str,
    kind: impl Fn(&str) -> Option<bool>,
    parses: impl Fn(&Call) -> bool,
    has_raw_strings: impl Fn(&Call) -> bool,
) -> Vec<Call> {
    let (mut calls, mut position) = (Vec::new(), 0);
    // This is the start of the path that leads up to the next name.
    let mut path_start = None;
    while let Some(first) = text[position..].chars().next() {
        let rest = &text[position..];
        let length = rust_token_length(rest, first);
        let start = path_start.unwrap_or(position);
        let opener = rest[length..]
            .trim_start()
            .strip_prefix('!')
            .and_then(|after| after.trim_start().strip_prefix('<'));
        if let (Some(is_item), Some(after)) =
            (is_word(first).then(|| kind(&rest[..length])).flatten(), opener)
        {
            let (name, inside) = (position..position + length, text.len() - after.len());
            let is_raw = |end: usize, commas: &[usize]| {
                let (name, commas) = (name.clone(), commas.to_vec());
                has_raw_strings(&Call {
                    whole: start..end,
                    name,
                    inside: inside..end,
                    commas,
                    is_closed: false,
                })
            };
            let ends = find_ends(text, inside, is_item, &|word| kind(word).is_some(), &is_raw);
            let call = ends.choose(text, (start, name, inside), &parses);
            (position, path_start) = (call.whole.end, None);
            calls.push(call);
            continue;
        }
        let continues_path = rest.starts_with("::")
            || (is_word(first) && rest[length..].starts_with("::"))
            || rest.starts_with("$crate");
        path_start = continues_path.then_some(start);
        position += length;
    }
    calls
}

/// Splits Rust into comments, literals, words, white space and punctuation.
pub fn rust_tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (token, rest) = text.split_at(rust_token_length(text, text.chars().next()?));
        text = rest;
        Some(token)
    })
}

/// The offsets where a snippet could end.
#[derive(Default)]
struct Ends {
    /// Each `>` after which Rust could continue. One inside brackets counts only if `;` follows it
    /// directly, or if the snippet has no other end in code.
    in_code: Vec<usize>,
    /// The possible ends inside `--` comments. Only a comment on the snippet's last line can end
    /// it.
    in_comments: Vec<usize>,
    /// The first `>` outside brackets that can only be an operator or a part of one.
    first_operator: Option<usize>,
    /// The commas that are outside brackets and literals.
    commas: Vec<usize>,
    /// The offset where the search stopped.
    stop: usize,
}

impl Ends {
    /// Chooses the end of the call. A snippet ends at the first `>` in code that leaves it well
    /// formed, or else in the last comment that does. An end that lies past an operator with `>` in
    /// it is tried after the ends that do not.
    fn choose(
        self,
        text: &str,
        (start, name, inside): (usize, Range<usize>, usize),
        parses: impl Fn(&Call) -> bool,
    ) -> Call {
        let ending_at = |end: usize| Call {
            whole: start..end + 1,
            name: name.clone(),
            inside: inside..end,
            commas: self.commas.iter().copied().take_while(|&comma| comma < end).collect(),
            is_closed: true,
        };
        let (first, later) = self.in_code.split_at(self.in_code.len().min(1));
        let is_past_operator =
            |&end: &usize| self.first_operator.is_some_and(|operator| operator < end);
        let mut ends = Vec::from_iter(
            first.iter().chain(self.in_comments.iter().rev().take(MAX_CANDIDATE_ENDS)).copied(),
        );
        ends.sort_by_key(is_past_operator);
        let likeliest = ends.first().copied();
        ends.extend(later);
        if ends.len() > 1
            && let Some(call) = ends.into_iter().map(ending_at).find(parses)
        {
            return call;
        }
        likeliest.map(ending_at).unwrap_or_else(|| {
            let rest = &text[inside..self.stop];
            let end = inside + rest.find([';', '\n']).unwrap_or(rest.len());
            Call { whole: start..end, is_closed: false, ..ending_at(end) }
        })
    }
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Returns the length of the comment, literal, word or other token that `text` starts with.
fn rust_token_length(text: &str, first: char) -> usize {
    let word_length = || text.find(|next| !is_word(next)).unwrap_or(text.len());
    match first {
        '/' if text.starts_with("//") => text.find('\n').unwrap_or(text.len()),
        '/' if text.starts_with("/*") => nested_comment_length(text, b"/*", b"*/"),
        ':' if text.starts_with("::") => 2,
        '"' => quoted_length(text, false).unwrap_or(text.len()),
        // Anything else that starts with a quote is a lifetime or a label.
        '\'' => char_literal_length(text).unwrap_or(1),
        _ if first.is_whitespace() => text.len() - text.trim_start().len(),
        _ if is_word(first) => {
            let (word, rest) = text.split_at(word_length());
            word.len() + if matches!(word, "r" | "br" | "cr") { raw_string_length(rest) } else { 0 }
        }
        _ => first.len_utf8(),
    }
}

/// Returns the length of a raw string's `#"…"#` after its `r`, or 0 if `text` does not start with
/// one.
fn raw_string_length(text: &str) -> usize {
    let hashes = text.len() - text.trim_start_matches('#').len();
    let Some(body) = text[hashes..].strip_prefix('"') else { return 0 };
    body.find(&format!("\"{}", &text[..hashes])).map_or(text.len(), |end| end + 2 * hashes + 2)
}

fn nested_comment_length(text: &str, open: &[u8; 2], close: &[u8; 2]) -> usize {
    let (mut depth, mut position) = (0, 0);
    while let Some(pair) = text.as_bytes().get(position..position + 2) {
        position += if pair == open || pair == close { 2 } else { 1 };
        depth += i64::from(pair == open) - i64::from(pair == close);
        if depth == 0 {
            return position;
        }
    }
    text.len()
}

/// Returns the length of the quoted literal that `text` starts with, or `None` if it is not closed.
fn quoted_length(text: &str, ends_with_line: bool) -> Option<usize> {
    let (bytes, mut position) = (text.as_bytes(), 1);
    loop {
        match *bytes.get(position)? {
            b'\n' if ends_with_line => return None,
            b'\\' => position += 2,
            byte if byte == bytes[0] => return Some(position + 1),
            _ => position += 1,
        }
    }
}

fn char_literal_length(text: &str) -> Option<usize> {
    /// How many characters are searched for the closing quote of a literal with an escape.
    const MAX_LENGTH: usize = 16;
    let mut chars = text[1..].chars();
    match chars.next()? {
        '\\' => quoted_length(
            &text[..text.char_indices().nth(MAX_LENGTH).map_or(text.len(), |(at, _)| at)],
            true,
        ),
        character => (chars.next() == Some('\'')).then(|| character.len_utf8() + 2),
    }
}

/// Scans the snippet that starts at `inside` for its possible ends. The `>` of `->`, `=>` and `>=`
/// is never an end. `is_raw` takes the offset of an `r"` and the commas before it.
fn find_ends(
    text: &str,
    inside: usize,
    is_item: bool,
    is_macro: &dyn Fn(&str) -> bool,
    is_raw: &dyn Fn(usize, &[usize]) -> bool,
) -> Ends {
    let (mut ends, mut position, mut depth) = (Ends::default(), inside, 0_usize);
    // The snippet ends here if its own brackets do not balance, which the parser will report.
    let (mut likely_end, mut has_raw_strings) = (None, None);
    while let Some(first) = text[position..].chars().next() {
        let rest = &text[position..];
        position += match first {
            '-' | '=' if rest[1..].starts_with('>') => 2,
            '>' if rest.starts_with(">=") => 2,
            '>' if rest.starts_with(">;")
                || (depth == 0 && can_follow_call(&rest[1..], is_item)) =>
            {
                ends.in_code.push(position);
                if !may_be_operator(&rest[1..]) || ends.in_code.len() == MAX_CANDIDATE_ENDS {
                    break;
                }
                1
            }
            '>' if depth == 0 => {
                ends.first_operator.get_or_insert(position);
                1
            }
            '>' => {
                likely_end = likely_end.or(can_follow_call(&rest[1..], false).then_some(position));
                1
            }
            '-' if rest.starts_with("--")
                && !rest.trim_start_matches('-').starts_with(is_symbol)
                && !text[..position].ends_with(is_symbol) =>
            {
                let line = &rest[..rest.find('\n').unwrap_or(rest.len())];
                let end = end_in_comment(line).filter(|_| ends.in_code.is_empty());
                ends.in_comments.extend(end.map(|at| position + at));
                line.len()
            }
            '{' if rest.starts_with("{-") => nested_comment_length(rest, b"{-", b"-}"),
            '(' | '[' | '{' => {
                depth += 1;
                1
            }
            ')' | ']' | '}' => {
                depth = depth.saturating_sub(1);
                1
            }
            ',' if depth == 0 => {
                ends.commas.push(position);
                1
            }
            '"' => string_length(rest),
            'r' if rest.starts_with("r\"")
                && *has_raw_strings.get_or_insert_with(|| is_raw(position, &ends.commas)) =>
            {
                snippet_raw_string_length(rest)
            }
            '\'' => char_literal_length(rest).unwrap_or(1),
            _ if is_word(first) => {
                let length = rest.find(|next| !is_word(next) && next != '\'').unwrap_or(rest.len());
                // The next call shows that this one has ended, or was never closed.
                if rest[length..].starts_with("!<") && is_macro(&rest[..length]) {
                    break;
                }
                length
            }
            _ => first.len_utf8(),
        };
    }
    if ends.in_code.is_empty() {
        ends.in_code.extend(likely_end);
    }
    Ends { stop: position, ..ends }
}

/// Whether the snippet could continue after a `>` that could also end the call, as in `f <$> as`.
fn may_be_operator(after: &str) -> bool {
    !after.trim_start().starts_with([';', ',', ')', ']', '}'])
}

fn is_symbol(character: char) -> bool {
    "!#$%&*+./<=>?@\\^|-~:".contains(character)
}

/// Returns the length of a string in a snippet. An unclosed string counts as its quote alone, so
/// that it does not hide the end of the call. The parser reports it.
fn string_length(text: &str) -> usize {
    quoted_length(text, true).unwrap_or(1)
}

/// Like [`string_length`], for a raw string with its `r`.
fn snippet_raw_string_length(text: &str) -> usize {
    let (opener, rest) = text.split_at("r\"".len());
    let closer = rest.find(['"', '\n']).filter(|&end| rest[end..].starts_with('"'));
    opener.len() + closer.map_or(0, |end| end + 1)
}

/// Returns where the call would end if this comment were on the snippet's last line: at a ` >` that
/// is followed by Rust punctuation, and preferably outside the comment's own brackets.
fn end_in_comment(line: &str) -> Option<usize> {
    let (mut depth, mut bracketed) = (0_usize, None);
    for (at, character) in line.char_indices() {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            '>' if line[..at].ends_with(' ')
                && line[at + 1..].trim_start().starts_with([';', ',', ')', '}', '.']) =>
            {
                if depth == 0 {
                    return Some(at);
                }
                bracketed.get_or_insert(at);
            }
            _ => {}
        }
    }
    bracketed
}

/// Whether `rest` is something that can follow a macro call in Rust.
fn can_follow_call(rest: &str, is_item: bool) -> bool {
    let next = rest.trim_start();
    let starts_line = rest[..rest.len() - next.len()].contains('\n');
    let after_keyword = |word: &str| {
        next.strip_prefix(word).filter(|after| !after.starts_with(is_word)).map(str::trim_start)
    };
    next.is_empty()
        || (is_item && starts_line)
        || (next.starts_with([';', ',', ')', ']', '{', '}', '.', '?']) && !next.starts_with("{- "))
        || ["==", "!=", "&&", "||", "=>", "//", "/*"].iter().any(|token| next.starts_with(token))
        || after_keyword("else").is_some()
        || after_keyword("as")
            .is_some_and(|ty| ty.starts_with(|first| is_word(first) || "(:<$".contains(first)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn calls(text: &str) -> Vec<Call> {
        use hm_core::tooling::{Goal, Outline, dialect_of};
        let kind = |name: &str| {
            ["hm", "assert_scheme"].iter().position(|known| *known == name).map(|index| index == 1)
        };
        let inside = |call: &Call| &text[call.inside.clone()];
        scan(
            text,
            kind,
            |call| Outline::of(inside(call), Goal::Snippet).errors.is_empty(),
            |start| dialect_of(inside(start), Default::default()).has_raw_strings,
        )
    }

    fn snippets(text: &str) -> Vec<&str> {
        calls(text)
            .into_iter()
            .inspect(|call| assert!(call.is_closed))
            .map(|call| text[call.inside].trim())
            .collect()
    }

    #[test]
    fn rusts_comments_and_literals_are_skipped() {
        let text = r####"
            // hm!< a >
            /* /* hm!< b > */ hm!< c > */
            fn f<'a>(x: &'a str) -> char { g("\" hm!< d >", r#"" hm!< e >"#, '"', b'\'', hm!< 1 >) }
            const X: S = ohm!< f >;
        "####;
        assert_eq!(snippets(text), ["1"]);
    }

    #[test]
    fn a_snippet_ends_at_the_first_angle_bracket_that_leaves_it_whole() {
        for snippet in [
            r"\x -> x >= 1",
            r"\x -> x > 0",
            "f <$> x <*> y >>= g >> h >=> k",
            "f <$> as",
            "f <$> as ++ bs",
            "1 > as",
            "a > {- b -} c",
            "m >>\n  n",
            "x!<2",
            "a > b -- c > d",
            "(x > 1, '>', \">\")",
            "f :: Eq a => a; f'",
            r"x' '\'' y'",
            "1 {- > -}",
            "1 -- it's (\n + 2",
            r#"r"\" >;""#,
            r#"{-# EDITION 2 #-} r"\" ++ r" >;" ++ var"\" >;""#,
            "1 -- one",
            "1 -- <a>, b > c\n + 2",
            "1 -- holds when (x >);\n  + 2",
            "1 -- a >;\n  + 2 -- b >,\n  + 3 -- three",
            "1 -- holds when (x >);",
        ] {
            assert_eq!(
                snippets(&format!("const A: S = hm!< {snippet} >; const B: S = hm!<2>;")),
                [snippet, "2"]
            );
        }
    }

    #[test]
    fn the_rust_after_a_last_comment_is_not_part_of_the_snippet() {
        let text = "const A: S = hm!< 1 -- one >;\nfn f() -> Vec<u8> { g(hm!< 2 -- two >, a > b) }";
        assert_eq!(snippets(text), ["1 -- one", "2 -- two"]);
    }

    #[test]
    fn the_macros_path_is_part_of_the_call() {
        let text = "let x = ::renamed::hm!< 1 >.clone();";
        assert_eq!(&text[calls(text)[0].whole.clone()], "::renamed::hm!< 1 >");
    }

    #[test]
    fn an_error_affects_one_call_only() {
        let are_closed =
            Vec::from_iter(calls("a = hm!< 1;\nb = hm!< 2 >;").iter().map(|call| call.is_closed));
        assert_eq!(are_closed, [false, true]);
        assert_eq!(snippets("a = hm!< 1 + >.ty(); c = x > y; b = hm!< 2 >;"), ["1 +", "2"]);
        assert_eq!(snippets("a = hm!< (1 >; b = hm!< 2 >;"), ["(1", "2"]);
    }
}
