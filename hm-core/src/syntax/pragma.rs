//! The `LANGUAGE` and `EDITION` pragmas that may start a program. Any other pragma is a comment,
//! and so is an `EDITION` pragma below the start.

use super::scan::{line_length, skip_blank_until};
use super::{Dialect, Edition, SyntaxError, edition_named};
use crate::source::Span;

const LANGUAGE: &str = "LANGUAGE";
const EDITION: &str = "EDITION";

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

/// What the pragmas at the start of a text say.
pub struct Pragmas {
    /// The caller's dialect, with what the pragmas and the edition imply.
    pub dialect: Dialect,
    pub errors: Vec<(Span, SyntaxError)>,
    /// The offset after the last pragma, or after a first line that is for the shell.
    pub end: usize,
}

/// Returns the dialect that the pragmas of `source` give it, if its edition is otherwise `edition`.
pub fn dialect_of(source: &str, edition: Edition) -> Dialect {
    Pragmas::of(source, Dialect { edition, ..Dialect::PLAIN }).dialect
}

/// Whether `text` starts with a `LANGUAGE` pragma.
#[cold]
pub fn is_language(text: &str) -> bool {
    after_keyword(text, LANGUAGE).is_some()
}

/// Returns the text after `{-# KEYWORD`, or `None` if `text` does not start that way.
fn after_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    let (word, rest) = text.strip_prefix("{-#")?.trim_start().split_at_checked(keyword.len())?;
    (word.eq_ignore_ascii_case(keyword) && rest.starts_with(char::is_whitespace)).then_some(rest)
}

impl Pragmas {
    /// Reads the pragmas at the start of `source`, and applies them to `dialect`.
    pub fn of(source: &str, dialect: Dialect) -> Pragmas {
        // A first line such as `#!/usr/bin/env runghc` is for the shell.
        let is_script = source.trim_start_matches('\u{feff}').starts_with("#!");
        let end = if is_script { line_length(source) } else { 0 };
        let mut pragmas = Pragmas { dialect, errors: Vec::new(), end };
        let is_pragma = |text: &str| is_language(text) || after_keyword(text, EDITION).is_some();
        while let (start, _) = skip_blank_until(source, pragmas.end, is_pragma)
            && let Some(end) = pragmas.read(source, start)
        {
            pragmas.end = end;
        }
        Pragmas { dialect: pragmas.dialect.with_rules_of_edition(), ..pragmas }
    }

    /// Applies the pragma at `start` and returns its end, or returns `None` if there is none.
    fn read(&mut self, source: &str, start: usize) -> Option<usize> {
        let extensions = after_keyword(&source[start..], LANGUAGE);
        let rest = extensions.or_else(|| after_keyword(&source[start..], EDITION))?;
        let ((list, after), mut offset) = (rest.split_once("#-}")?, source.len() - rest.len());
        for item in list.split(|c| c == ',' && extensions.is_some()) {
            let first = offset + item.len() - item.trim_start().len();
            let (word, span) = (item.trim(), Span::new(first, first + item.trim().len()));
            match (extensions, edition_named(word)) {
                (Some(_), _) => self.extension(word, span),
                (None, Some(edition)) => self.dialect.edition = edition,
                (None, None) => self.errors.push((span, SyntaxError::UnknownEdition)),
            }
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
