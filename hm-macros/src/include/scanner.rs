//! Finds each `name!< … >` in the text of a Rust file. It knows just enough of Rust to skip
//! comments and literals, and just enough of the snippets' language to find where one ends.

use std::ops::Range;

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

#[derive(Debug, PartialEq)]
pub enum Fault {
    /// Nothing closes the call. It is taken to end with its statement.
    Unclosed,
    /// The `>` at this offset ends the call, but was meant as part of the snippet.
    EndsEarly(usize),
}

/// The calls of the macros that `kind` knows. It says of each name whether the macro is an item,
/// which another item may follow.
pub fn scan(text: &str, kind: impl Fn(&str) -> Option<bool>) -> Vec<Call> {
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
            let call = scan_snippet(
                text,
                start,
                position..position + length,
                text.len() - after.len(),
                is_item,
            );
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

/// The first bracket in the Rust around `calls` that has no partner.
pub fn unmatched_bracket(text: &str, calls: &[Call]) -> Option<usize> {
    let (mut calls, mut open, mut position) = (calls.iter().peekable(), Vec::new(), 0);
    while let Some(first) = text[position..].chars().next() {
        if let Some(call) = calls.next_if(|call| call.whole.start <= position) {
            position = call.whole.end;
            continue;
        }
        match ["([{", ")]}"].map(|brackets| brackets.find(first)) {
            [Some(kind), _] => open.push((kind, position)),
            [_, Some(kind)] if open.pop_if(|(opened, _)| *opened == kind).is_none() => {
                return Some(position);
            }
            _ => {}
        }
        position += rust_token_length(&text[position..], first);
    }
    open.pop().map(|(_, position)| position)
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
) -> Call {
    let (mut position, mut depth, mut commas, mut fault) = (inside, 0_usize, Vec::new(), None);
    // Where to end if the snippet's own brackets do not balance, which the parser will report.
    let mut likely_end = None;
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
                line_comment_length(rest)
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
    match end {
        Some(end) => {
            commas.retain(|&comma| comma < end);
            Call { whole: start..end + 1, name, inside: inside..end, commas, fault }
        }
        None => {
            let end =
                inside + text[inside..position].find([';', '\n']).unwrap_or(position - inside);
            Call {
                whole: start..end,
                name,
                inside: inside..end,
                commas: Vec::new(),
                fault: Some(Fault::Unclosed),
            }
        }
    }
}

fn is_symbol(c: char) -> bool {
    "!#$%&*+./<=>?@\\^|-~:".contains(c)
}

/// An unclosed string is the parser's to report, and must not hide the end of the call.
fn string_length(text: &str) -> usize {
    quoted_length(text, true).unwrap_or(1)
}

/// A comment on the snippet's last line ends at the call's `>`.
fn line_comment_length(text: &str) -> usize {
    let line = &text[..text.find('\n').unwrap_or(text.len())];
    let closes = |&(at, _): &(usize, &str)| {
        line[..at].ends_with(' ')
            && line[at + 1..].trim_start().starts_with([';', ',', ')', '}', '.'])
    };
    line.match_indices('>').find(closes).map_or(line.len(), |(at, _)| at)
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
        scan(text, |name| {
            ["hm", "assert_scheme"].iter().position(|it| *it == name).map(|index| index == 1)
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
        ] {
            assert_eq!(
                snippets(&format!("const A: S = hm!< {snippet} >; const B: S = hm!<2>;")),
                [snippet, "2"]
            );
        }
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
