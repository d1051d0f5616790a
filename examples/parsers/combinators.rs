//! A small library of parser combinators. It is ordinary Rust, and `combinators.hm` declares it to hm.

use std::fmt;
use std::rc::Rc;

/// Reads an `A` from the start of a text. hm copies parsers, so a copy shares the function.
#[derive(Clone)]
pub struct Parser<A>(Rc<Step<A>>);

/// Returns a value and the rest of the text, or records what it expected and returns `None`.
type Step<A> = dyn for<'t> Fn(&'t str, &mut Furthest) -> Option<(A, &'t str)>;

/// Succeeds with `value`, and reads nothing.
pub fn succeed<A: Clone + 'static>(value: A) -> Parser<A> {
    Parser(Rc::new(move |text, _| Some((value.clone(), text))))
}

/// Reads one character that passes `test`. An error calls it `label`, or omits it if that is empty.
pub fn satisfy(label: &str, test: impl Fn(char) -> bool + 'static) -> Parser<char> {
    let label = label.to_owned();
    Parser(Rc::new(move |text, furthest| match text.chars().next() {
        Some(next) if test(next) => Some((next, &text[next.len_utf8()..])),
        _ => furthest.expect(&label, text),
    }))
}

/// Runs `first`, and then the parser that `next` makes from its value.
pub fn bind<A: 'static, B>(first: Parser<A>, next: impl Fn(A) -> Parser<B> + 'static) -> Parser<B> {
    Parser(Rc::new(move |text, furthest| {
        let (value, rest) = first.0(text, furthest)?;
        next(value).0(rest, furthest)
    }))
}

/// Runs `second` from the same place if `first` fails.
pub fn or_else<A: 'static>(first: Parser<A>, second: Parser<A>) -> Parser<A> {
    Parser(Rc::new(move |text, furthest| {
        first.0(text, furthest).or_else(|| second.0(text, furthest))
    }))
}

/// Runs `item` until it fails or reads nothing.
pub fn repeated<A: 'static>(item: Parser<A>) -> Parser<Vec<A>> {
    Parser(Rc::new(move |mut text, furthest| {
        let mut values = Vec::new();
        while let Some((value, rest)) = item.0(text, furthest)
            && rest.len() < text.len()
        {
            values.push(value);
            text = rest;
        }
        Some((values, text))
    }))
}

impl<A> Parser<A> {
    /// Reads the whole of `text`.
    pub fn parse(&self, text: &str) -> Result<A, ParseError> {
        let mut furthest = Furthest { unread: text.len(), expected: Vec::new() };
        let value = self.0(text, &mut furthest).and_then(|(value, rest)| {
            if rest.is_empty() { Some(value) } else { furthest.expect("the end", rest) }
        });
        value.ok_or_else(|| ParseError {
            column: text[..text.len() - furthest.unread].chars().count() + 1,
            expected: furthest.expected,
        })
    }
}

/// The failures that got furthest into the text, which are the best guess at the mistake.
struct Furthest {
    /// The number of bytes that they left unread.
    unread: usize,
    expected: Vec<String>,
}

impl Furthest {
    /// Records that `rest` does not start with a `label`, and fails.
    fn expect<T>(&mut self, label: &str, rest: &str) -> Option<T> {
        if rest.len() < self.unread {
            *self = Furthest { unread: rest.len(), expected: Vec::new() };
        }
        let is_new = !label.is_empty() && !self.expected.iter().any(|known| known == label);
        if rest.len() == self.unread && is_new {
            self.expected.push(label.to_owned());
        }
        None
    }
}

/// Says where a text stops making sense, and what could have come there.
#[derive(Debug, PartialEq)]
pub struct ParseError {
    column: usize,
    expected: Vec<String>,
}

impl fmt::Display for ParseError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "column {}: expected {}", self.column, self.expected.join(" or "))
    }
}
