//! The `LANGUAGE` pragmas that may start a program. Any other pragma is a comment.

use super::{Dialect, SyntaxError};
use crate::source::Span;

const KEYWORD: &str = "LANGUAGE";

/// These are always on, or ask for nothing that could differ here.
const WITHOUT_EFFECT: [&str; 19] = [
    "DisambiguateRecordFields",
    "DoAndIfThenElse",
    "DuplicateRecordFields",
    "EmptyDataDecls",
    "ExplicitForAll",
    "Haskell2010",
    "Haskell98",
    "ImplicitPrelude",
    "ImportQualifiedPost",
    "NamedFieldPuns",
    "NoMonoLocalBinds",
    "NoMonomorphismRestriction",
    "NoNPlusKPatterns",
    "PatternGuards",
    "RelaxedPolyRec",
    "Safe",
    "TraditionalRecordSyntax",
    "Trustworthy",
    "UnicodeSyntax",
];

/// A dialect with what the pragmas have asked for so far.
pub struct Pragmas {
    pub dialect: Dialect,
    pub errors: Vec<(Span, SyntaxError)>,
}

/// Whether `text` starts with a `LANGUAGE` pragma.
#[cold]
pub fn is_language(text: &str) -> bool {
    extensions(text).is_some()
}

/// What follows the keyword.
fn extensions(text: &str) -> Option<&str> {
    let (keyword, rest) = text.strip_prefix("{-#")?.trim_start().split_at_checked(KEYWORD.len())?;
    (keyword.eq_ignore_ascii_case(KEYWORD) && rest.starts_with(char::is_whitespace)).then_some(rest)
}

impl Pragmas {
    /// If a `LANGUAGE` pragma starts at `start`, gives its end.
    pub fn read(&mut self, source: &str, start: usize) -> Option<usize> {
        let rest = extensions(&source[start..])?;
        let ((list, after), mut offset) = (rest.split_once("#-}")?, source.len() - rest.len());
        for item in list.split(',') {
            let first = offset + item.len() - item.trim_start().len();
            self.extension(item.trim(), Span::new(first, first + item.trim().len()));
            offset += item.len() + 1;
        }
        Some(source.len() - after.len())
    }

    fn extension(&mut self, name: &str, span: Span) {
        match name {
            "OverloadedRecordDot" => self.dialect.has_record_dot = true,
            "NoImplicitPrelude" => self.dialect.has_implicit_prelude = false,
            _ if WITHOUT_EFFECT.contains(&name) => {}
            _ => self.errors.push((span, SyntaxError::UnknownExtension)),
        }
    }
}
