//! Splits the source into tokens. A token is its text, and the empty text is the end.

use std::ops::Range;

const KEYWORDS: &str = "let rec in fun match with if then else type of external _";
const SYMBOLS: &str = "+-*/<>=:@^|&";

/// The parser recurses, so it refuses deeper nesting than this.
const MAX_DEPTH: usize = 100;

pub struct SyntaxError {
    pub span: Range<usize>,
    pub expected: String,
}

pub type Parsed<T> = Result<T, SyntaxError>;

pub struct Tokens<'a> {
    source: &'a str,
    /// The next token.
    span: Range<usize>,
    previous_end: usize,
    depth: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a str) -> Tokens<'a> {
        let mut tokens = Tokens { source, span: 0..0, previous_end: 0, depth: 0 };
        tokens.advance();
        tokens
    }

    pub fn peek(&self) -> &'a str {
        &self.source[self.span.clone()]
    }

    pub fn start(&self) -> usize {
        self.span.start
    }

    /// Returns the span from `start` to the end of the last token that was taken.
    pub fn since(&self, start: usize) -> Range<usize> {
        start..self.previous_end
    }

    pub fn advance(&mut self) -> &'a str {
        let (taken, mut rest) = (self.peek(), self.source[self.span.end..].trim_start());
        while let Some((_, after)) = rest.strip_prefix("(*").and_then(|text| text.split_once("*)"))
        {
            rest = after.trim_start();
        }
        let start = self.source.len() - rest.len();
        (self.previous_end, self.span) = (self.span.end, start..start + token_length(rest));
        taken
    }

    pub fn eat(&mut self, token: &str) -> bool {
        (self.peek() == token).then(|| self.advance()).is_some()
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.error(token)) }
    }

    /// Takes a token that satisfies `is_wanted`.
    pub fn take(&mut self, is_wanted: fn(&str) -> bool, what: &str) -> Parsed<&'a str> {
        if is_wanted(self.peek()) { Ok(self.advance()) } else { Err(self.error(what)) }
    }

    pub fn error(&self, expected: &str) -> SyntaxError {
        SyntaxError { span: self.span.clone(), expected: expected.to_owned() }
    }

    /// Goes one level deeper, until the matching `leave`.
    pub fn enter(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { Err(self.error("less nesting")) } else { Ok(()) }
    }

    pub fn leave<T>(&mut self, result: T) -> Parsed<T> {
        self.depth -= 1;
        Ok(result)
    }

    pub fn skip_phrase(&mut self) {
        self.depth = 0;
        while !matches!(self.advance(), ";;" | "") {}
    }
}

fn token_length(text: &str) -> usize {
    let run = |is_part: fn(char) -> bool| text.find(|c| !is_part(c)).unwrap_or(text.len());
    match text.chars().next() {
        None => 0,
        Some('"') => text[1..].find('"').map_or(1, |end| end + 2),
        Some(';') if text.starts_with(";;") => 2,
        Some(c) if SYMBOLS.contains(c) => run(|c| SYMBOLS.contains(c)),
        Some(c) => run(|c| c.is_alphanumeric() || "_'.".contains(c)).max(c.len_utf8()),
    }
}

/// Returns whether a token is a name such as `x` or `String.length`.
pub fn is_name(token: &str) -> bool {
    token
        .rsplit('.')
        .next()
        .is_some_and(|last| last.starts_with(|c: char| c.is_lowercase() || c == '_'))
        && !token.starts_with(['"', '\''])
        && !KEYWORDS.split(' ').any(|keyword| keyword == token)
        && !is_constructor(token)
}

pub fn is_constructor(token: &str) -> bool {
    matches!(token, "true" | "false")
        || (token.starts_with(char::is_uppercase) && !token.contains('.'))
}

/// Returns the name of a literal's type, if the token is a literal.
pub fn literal_type(token: &str) -> Option<&'static str> {
    let is_string = token.len() > 1 && token.starts_with('"');
    token.parse::<u64>().map(|_| "int").ok().or(is_string.then_some("string"))
}
