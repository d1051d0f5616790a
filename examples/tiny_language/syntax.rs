//! The host's own syntax tree and parser, which know nothing of types.

use std::iter::Peekable;
use std::ops::Range;
use std::vec::IntoIter;

/// An S-expression, with its place in the source.
pub struct Sexp<'a> {
    pub form: Form<'a>,
    pub span: Range<usize>,
}

pub enum Form<'a> {
    Number(i64),
    Word(&'a str),
    List(Vec<Sexp<'a>>),
}

type Tokens<'a> = Peekable<IntoIter<(&'a str, Range<usize>)>>;

pub fn parse(source: &str) -> Result<Sexp<'_>, String> {
    let mut tokens = tokenize(source).into_iter().peekable();
    let sexp = parse_one(&mut tokens)?;
    tokens.next().map_or(Ok(sexp), |(text, _)| Err(format!("unexpected `{text}`")))
}

fn parse_one<'a>(tokens: &mut Tokens<'a>) -> Result<Sexp<'a>, String> {
    match tokens.next().ok_or("unexpected end")? {
        ("(", open) => {
            let mut items = Vec::new();
            loop {
                match tokens.next_if(|(text, _)| *text == ")") {
                    Some((_, close)) => {
                        return Ok(Sexp { form: Form::List(items), span: open.start..close.end });
                    }
                    None => items.push(parse_one(tokens)?),
                }
            }
        }
        (")", _) => Err("unexpected `)`".to_owned()),
        (text, span) => {
            Ok(Sexp { form: text.parse().map_or(Form::Word(text), Form::Number), span })
        }
    }
}

fn tokenize(source: &str) -> Vec<(&str, Range<usize>)> {
    let (mut tokens, mut rest) = (Vec::new(), source.trim_start());
    while !rest.is_empty() {
        let length = rest
            .find(|c: char| c.is_whitespace() || c == '(' || c == ')')
            .unwrap_or(rest.len())
            .max(1);
        let start = source.len() - rest.len();
        tokens.push((&rest[..length], start..start + length));
        rest = rest[length..].trim_start();
    }
    tokens
}
