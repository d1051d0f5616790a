//! A text to check, with the way back from its offsets to what rustc can point at.

use std::ops::Range;

use hm_core::{Diagnostic, Severity};
use proc_macro2::Span;
use syn::LitStr;

use crate::drawing;
use crate::emit::Message;
use crate::source::SourceFile;

pub struct Fragment<'a> {
    pub text: String,
    origin: Origin<'a>,
}

enum Origin<'a> {
    /// Stable Rust cannot point inside a literal, so only the drawing shows the place.
    Literal {
        span: Span,
        has_escapes: bool,
    },
    Tokens(Vec<(Range<usize>, Span)>),
    /// The text is `padding` blanks, which keep its columns, and then the file from `start` on.
    File {
        file: &'a SourceFile,
        start: usize,
        padding: usize,
    },
}

impl<'a> Fragment<'a> {
    pub fn of_literal(literal: &LitStr) -> Fragment<'a> {
        let written = literal.token().to_string();
        let mut escapes = written.split("\\\\").flat_map(|part| part.split('\\').skip(1));
        let has_escapes = written.starts_with('"')
            && escapes.any(|after| after.starts_with(['n', 'r', 't', 'x', '0']));
        Fragment {
            text: literal.value(),
            origin: Origin::Literal { span: literal.span(), has_escapes },
        }
    }

    pub fn of_tokens(text: String, tokens: Vec<(Range<usize>, Span)>) -> Fragment<'a> {
        Fragment { text, origin: Origin::Tokens(tokens) }
    }

    pub fn of_file(file: &'a SourceFile, range: Range<usize>) -> Fragment<'a> {
        let part = &file.text[range.clone()];
        let mut text = String::new();
        if part.contains(['\n', '\r']) {
            let before = file.text[..range.start].rsplit(['\n', '\r']).next().unwrap_or_default();
            text.extend(
                before
                    .trim_start_matches('\u{feff}')
                    .chars()
                    .map(|c| if c == '\t' { c } else { ' ' }),
            );
        }
        let origin = Origin::File { file, start: range.start, padding: text.len() };
        Fragment { text: text + part, origin }
    }

    pub fn of_whole_file(file: &'a SourceFile) -> Fragment<'a> {
        Fragment::of_file(file, 0..file.text.len())
    }

    /// One message for each diagnostic about this text.
    pub fn report(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Message> {
        let mut messages = drawing::take_imported(&mut diagnostics, self.spans(0..0)[0]);
        let (file_name, source) = match self.origin {
            Origin::File { file, start, padding } if !diagnostics.is_empty() => {
                Diagnostic::__relocate(&mut diagnostics, &file.text, |offset| {
                    start + offset.saturating_sub(padding)
                });
                (Some(&*file.name), &file.text)
            }
            _ => (None, &self.text),
        };
        let message = |mut diagnostic: Diagnostic| {
            let is_warning = diagnostic.severity() == Severity::Warning;
            if matches!(self.origin, Origin::Literal { has_escapes: true, .. }) && !is_warning {
                diagnostic.__add_help("Rust reads `\\n`, `\\t` and the like as escapes: if a lambda was meant, write a raw string, `r\"…\"`");
            }
            if let (Origin::Tokens(_), Some(name)) =
                (&self.origin, diagnostic.__name_after_misread_dot())
            {
                diagnostic.__add_help(&format!(
                    "spaces do not count among Rust's tokens, so bracket the name: `. ({name})`"
                ));
            }
            let text = drawing::draw(&diagnostic, source, file_name);
            Message { spans: self.spans(diagnostic.primary_label().range()), text, is_warning }
        };
        messages.extend(diagnostics.into_iter().map(message));
        messages
    }

    /// An error about this text as a whole.
    pub fn reject(&self, text: &str) -> Message {
        let text = match self.origin {
            Origin::File { file, start, padding } => {
                let blanks = self.text[padding..].len() - self.text[padding..].trim_start().len();
                format!("{}: {text}", file.place(start + blanks))
            }
            _ => text.to_owned(),
        };
        Message { spans: self.spans(0..self.text.len()), text, is_warning: false }
    }

    /// The first and the last token of a range.
    fn spans(&self, range: Range<usize>) -> [Span; 2] {
        match &self.origin {
            Origin::Literal { span, .. } => [*span; 2],
            Origin::File { file, .. } => [file.span; 2],
            Origin::Tokens(tokens) => {
                // An empty range, where something is missing, gets the token before it.
                let last =
                    tokens.partition_point(|(token, _)| token.start < range.end).saturating_sub(1);
                let first = tokens.partition_point(|(token, _)| token.end <= range.start).min(last);
                [first, last]
                    .map(|index| tokens.get(index).map_or_else(Span::call_site, |&(_, span)| span))
            }
        }
    }
}
