//! The pragmas that may start a program.

use super::{LexError, SyntaxError};
use crate::source::Span;

/// What the pragmas ask for.
#[derive(Default)]
pub struct Pragmas {
    pub has_record_dot: bool,
    pub errors: Vec<(Span, SyntaxError)>,
}

impl Pragmas {
    /// If a pragma starts at `start`, gives its end.
    pub fn read(&mut self, source: &str, start: usize) -> Option<usize> {
        let (inside, after) = source[start..].strip_prefix("{-#")?.split_once("#-}")?;
        let end = source.len() - after.len();
        match inside.trim_start().split_once(char::is_whitespace) {
            Some((keyword, list)) if keyword.eq_ignore_ascii_case("LANGUAGE") => {
                let mut offset = end - "#-}".len() - list.len();
                for item in list.split(',') {
                    let first = offset + item.len() - item.trim_start().len();
                    self.extension(item.trim(), Span::new(first, first + item.trim().len()));
                    offset += item.len() + 1;
                }
            }
            _ => self.errors.push((Span::new(start, end), SyntaxError::Lexical(LexError::Pragma))),
        }
        Some(end)
    }

    fn extension(&mut self, name: &str, span: Span) {
        match name {
            "OverloadedRecordDot" => self.has_record_dot = true,
            // These are always on.
            "NamedFieldPuns" | "DuplicateRecordFields" => {}
            _ => self.errors.push((span, SyntaxError::UnknownExtension)),
        }
    }
}
