//! Finds each `name!< … >` in the text of a Rust file. It knows just enough of Rust to skip
//! comments and literals, and just enough of the snippets' language to find where one ends.

use std::ops::Range;

/// How many comments are tried as the end of one snippet.
const MOST_READINGS: usize = 8;

/// One call, with byte offsets into the file.
#[derive(Debug, PartialEq)]
pub struct Call {
    /// From the start of the macro's path to the closing `>`.
    pub whole: Range<usize>,
    pub name: Range<usize>,
    /// Between the angle brackets.
    pub inside: Range<usize>,
    /// The commas that are outside brackets and literals.
    pub commas: Vec<usize>,
    pub fault: Option<Fault>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// Nothing closes the call. It is taken to end with its statement.
    Unclosed,
    /// The `>` at this offset ends the call, but was meant as part of the snippet.
    EndsEarly(usize),
}

/// The calls of the macros that `kind` knows. It says of each name whether the macro is an item,
/// which another item may follow. `parses` settles where a snippet ends if a comment leaves that open.
pub fn scan(
    text: &str,
    kind: impl Fn(&str) -> Option<bool>,
    parses: impl Fn(&Call) -> bool,
) -> Vec<Call> {
    let (mut calls, mut position) = (Vec::new(), 0);
    // Where the path that leads up to the next name began.
    let mut path_start = None;
    while let Some(first) = text[position..].chars().next() {
        let rest = &text[position..];
        let length = rust_token_length(rest, first);
        let start = path_start.unwrap_or(position);
        let opener = rest[length..]
            .trim_start()
            .strip_prefix('!')
            .and_then(|it| it.trim_start().strip_prefix('<'));
        if let (Some(is_item), Some(after)) =
            (is_word(first).then(|| kind(&rest[..length])).flatten(), opener)
        {
            let readings = scan_snippet(
                text,
                start,
                position..position + length,
                text.len() - after.len(),
                is_item,
            );
            let call = choose(readings, &parses);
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

/// Splits Rust into comments, literals, words, white space and single marks.
pub fn rust_tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (token, rest) = text.split_at(rust_token_length(text, text.chars().next()?));
        text = rest;
        Some(token)
    })
}

/// The ways to read a call: as ending in one of its comments, or with all comments skipped.
struct Readings {
    in_comments: Vec<Call>,
    whole: Call,
}

/// Only a comment on the snippet's last line can end it, and that line is the last that leaves the
/// snippet well formed.
fn choose(Readings { mut in_comments, whole }: Readings, parses: impl Fn(&Call) -> bool) -> Call {
    let is_closed = whole.fault.is_none();
    if in_comments.is_empty() || (is_closed && parses(&whole)) {
        return whole;
    }
    match in_comments.iter().rposition(parses) {
        Some(last) => in_comments.swap_remove(last),
        None if is_closed => whole,
        None => in_comments.pop().unwrap_or(whole),
    }
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the comment, literal, word or other token that `text` starts with.
fn rust_token_length(text: &str, first: char) -> usize {
    let word_length = || text.find(|c| !is_word(c)).unwrap_or(text.len());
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

/// The length of `#"…"#` after its `r`, or 0 if that is not what follows.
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

/// The length of the literal that `text` starts with, up to the same quote.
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
    const LONGEST: usize = 16;
    let mut chars = text[1..].chars();
    match chars.next()? {
        '\\' => quoted_length(
            &text[..text.char_indices().nth(LONGEST).map_or(text.len(), |(at, _)| at)],
            true,
        ),
        c => (chars.next() == Some('\'')).then(|| c.len_utf8() + 2),
    }
}

/// A snippet ends at the first `>` that is outside brackets and literals, and is no part of `->`,
/// `=>` or `>=`.
fn scan_snippet(
    text: &str,
    start: usize,
    name: Range<usize>,
    inside: usize,
    is_item: bool,
) -> Readings {
    let (mut position, mut depth, mut commas, mut fault) = (inside, 0_usize, Vec::new(), None);
    // Where to end if the snippet's own brackets do not balance, which the parser will report.
    let (mut likely_end, mut ends_in_comments) = (None, Vec::new());
    let end = loop {
        let rest = &text[position..];
        let Some(first) = rest.chars().next() else { break likely_end };
        position += match first {
            '-' | '=' if rest[1..].starts_with('>') => 2,
            '>' if rest.starts_with(">=") => 2,
            '>' if depth == 0 && can_follow_call(&rest[1..], is_item) => break Some(position),
            '>' if depth == 0 => {
                fault.get_or_insert(Fault::EndsEarly(position));
                1
            }
            '>' if rest.starts_with(">;") => break Some(position),
            '>' => {
                likely_end = likely_end.or(can_follow_call(&rest[1..], false).then_some(position));
                1
            }
            '-' if rest.starts_with("--")
                && !rest.trim_start_matches('-').starts_with(is_symbol)
                && !text[..position].ends_with(is_symbol) =>
            {
                let line = &rest[..rest.find('\n').unwrap_or(rest.len())];
                ends_in_comments.extend(end_in_comment(line).map(|at| position + at));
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
                commas.push(position);
                1
            }
            // The next call shows that this one was never closed.
            '!' if rest.starts_with("!<") && text[..position].ends_with(is_word) => {
                break likely_end;
            }
            '"' => string_length(rest),
            '\'' => char_literal_length(rest).unwrap_or(1),
            _ if is_word(first) => rest.find(|c| !is_word(c) && c != '\'').unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
    };
    let ending_at = |end: usize| Call {
        whole: start..end + 1,
        name: name.clone(),
        inside: inside..end,
        commas: commas.iter().copied().take_while(|&comma| comma < end).collect(),
        fault: fault.filter(|it| matches!(*it, Fault::EndsEarly(at) if at < end)),
    };
    let whole = end.map(ending_at).unwrap_or_else(|| {
        let end = inside + text[inside..position].find([';', '\n']).unwrap_or(position - inside);
        Call {
            whole: start..end,
            commas: Vec::new(),
            fault: Some(Fault::Unclosed),
            ..ending_at(end)
        }
    });
    let last_few = &ends_in_comments[ends_in_comments.len().saturating_sub(MOST_READINGS)..];
    Readings { in_comments: last_few.iter().copied().map(ending_at).collect(), whole }
}

fn is_symbol(c: char) -> bool {
    "!#$%&*+./<=>?@\\^|-~:".contains(c)
}

/// An unclosed string is the parser's to report, and must not hide the end of the call.
fn string_length(text: &str) -> usize {
    quoted_length(text, true).unwrap_or(1)
}

/// Where a comment would end if it were on the snippet's last line: at a ` >` that Rust's
/// punctuation follows, and best at one outside the comment's own brackets.
fn end_in_comment(line: &str) -> Option<usize> {
    let (mut depth, mut bracketed) = (0_usize, None);
    for (at, c) in line.char_indices() {
        match c {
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

/// Whether Rust could go on like this after a macro call.
fn can_follow_call(rest: &str, is_item: bool) -> bool {
    let next = rest.trim_start();
    let starts_line = rest[..rest.len() - next.len()].contains('\n');
    let is_keyword =
        |word: &str| next.strip_prefix(word).is_some_and(|after| !after.starts_with(is_word));
    next.is_empty()
        || (is_item && starts_line)
        || next.starts_with([';', ',', ')', ']', '{', '}', '.', '?'])
        || ["==", "!=", "&&", "||", "=>", "//", "/*"].iter().any(|it| next.starts_with(it))
        || is_keyword("as")
        || is_keyword("else")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn calls(text: &str) -> Vec<Call> {
        use hm_core::__private::{Goal, Outline};
        let kind = |name: &str| {
            ["hm", "assert_scheme"].iter().position(|it| *it == name).map(|index| index == 1)
        };
        scan(text, kind, |call| {
            Outline::of(&text[call.inside.clone()], Goal::Snippet).errors.is_empty()
        })
    }

    fn snippets(text: &str) -> Vec<&str> {
        calls(text)
            .into_iter()
            .inspect(|call| assert_eq!(call.fault, None))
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
    fn a_snippet_ends_at_its_first_free_angle_bracket() {
        for snippet in [
            r"\x -> x >= 1",
            "(x > 1, '>', \">\")",
            "f :: Eq a => a; f'",
            r"x' '\'' y'",
            "1 {- > -}",
            "1 -- it's (\n + 2",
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
    fn faults_spoil_one_call_only() {
        let faults = |text| calls(text).into_iter().map(|call| call.fault).collect::<Vec<_>>();
        assert_eq!(faults("a = hm!< m >>= f >; b = hm!< 2 >;"), [Some(Fault::EndsEarly(11)), None]);
        assert_eq!(faults("a = hm!< 1;\nb = hm!< 2 >;"), [Some(Fault::Unclosed), None]);
        assert_eq!(snippets("a = hm!< (1 >; b = hm!< 2 >;"), ["(1", "2"]);
    }
}
