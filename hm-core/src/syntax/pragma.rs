//! The `LANGUAGE` pragmas that may start a program. Any other pragma is a comment.

use super::{Dialect, SyntaxError};
use crate::source::Span;

const KEYWORD: &str = "LANGUAGE";

/// The extensions that are accepted and ignored, because they are always on or make no difference
/// in this language.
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

/// The dialect as the pragmas read so far have changed it, and the errors in those pragmas.
pub struct Pragmas {
    pub dialect: Dialect,
    pub errors: Vec<(Span, SyntaxError)>,
}

/// Whether `text` starts with a `LANGUAGE` pragma.
#[cold]
pub fn is_language(text: &str) -> bool {
    extensions(text).is_some()
}

/// Returns the text after `{-# LANGUAGE`, or `None` if `text` does not start that way.
fn extensions(text: &str) -> Option<&str> {
    let (keyword, rest) = text.strip_prefix("{-#")?.trim_start().split_at_checked(KEYWORD.len())?;
    (keyword.eq_ignore_ascii_case(KEYWORD) && rest.starts_with(char::is_whitespace)).then_some(rest)
}

impl Pragmas {
    /// Applies the `LANGUAGE` pragma at `start` and returns its end, or returns `None` if there is
    /// no such pragma.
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
