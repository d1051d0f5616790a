//! A source text to check, with a map from its offsets to the spans that rustc can point at.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use hm_core::tooling::diagnostic::{add_help, name_after_misread_dot, relocate};
use hm_core::tooling::{abbreviated, dots_after_constructors, sanitize};
use hm_core::{Code, Diagnostic, Env, Severity};
use proc_macro2::Span;
use syn::LitStr;

use crate::emit::Message;
use crate::render;
use crate::source::SourceFile;

/// A snippet, a type or a whole file, as the text that `hm_core` parses.
pub struct Fragment<'a> {
    pub text: String,
    origin: Origin<'a>,
}

enum Origin<'a> {
    /// A string literal. Stable Rust cannot point inside a literal, so only the excerpt in the
    /// message shows the position. `has_escapes` is set if it has an escape such as `\n`, which may
    /// have been meant as a lambda.
    Literal { span: Span, has_escapes: bool },
    /// Rust tokens, each with its range in the text.
    Tokens(Vec<(Range<usize>, Span)>),
    /// A part of a file. The text is `padding` blanks, which preserve the columns of its first
    /// line, and then the file from `start` on.
    File { file: &'a SourceFile, start: usize, padding: usize },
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
                    .map(|character| if character == '\t' { character } else { ' ' }),
            );
        }
        let origin = Origin::File { file, start: range.start, padding: text.len() };
        Fragment { text: text + part, origin }
    }

    pub fn of_whole_file(file: &'a SourceFile) -> Fragment<'a> {
        Fragment::of_file(file, 0..file.text.len())
    }

    /// Restores the spaces around dots that follow constructors. Among tokens, `L . f` has been
    /// printed as `L.f`, which is its only meaning unless `L` is a constructor as well as a
    /// qualifier. In that case the dot gets back the spaces that it was written with, or a warning
    /// is returned if those are not known.
    pub fn separate_constructors(&mut self, env: &Env) -> Vec<Message> {
        let Origin::Tokens(tokens) = &mut self.origin else { return Vec::new() };
        // This holds the dots that are joined to a name in the text, but may not have been in the
        // Rust source. It maps the offset of each to its token index and whether it is known to
        // have had a space.
        let mut ambiguous = BTreeMap::new();
        for (position, window) in (1..).zip(tokens.windows(3)) {
            let [(name, before), (dot, middle), (_, after)] = window else { continue };
            let gaps = || [is_spaced(*before, *middle), is_spaced(*middle, *after)];
            if &self.text[dot.clone()] == "."
                && name.end == dot.start
                && self.text[name.clone()].starts_with(char::is_uppercase)
                && gaps() != [Some(false); 2]
            {
                ambiguous.insert(dot.start, (position, gaps().contains(&Some(true))));
            }
        }
        if ambiguous.is_empty() {
            return Vec::new();
        }
        let (mut warnings, mut spaced) = (Vec::new(), BTreeSet::new());
        for (offset, is_composition) in dots_after_constructors(env, &self.text) {
            match ambiguous.remove(&offset) {
                Some((position, has_space)) if has_space || is_composition => {
                    spaced.insert(position);
                }
                Some((position, _)) => {
                    let name = sanitize(&abbreviated(&self.text[tokens[position - 1].0.clone()]));
                    let text = format!(
                        "`{name}` is both a constructor and a qualifier, and the spaces among these tokens are not known, so it is taken as the qualifier; \
                         to compose, write `({name}) . …`, and otherwise give the import another alias"
                    );
                    warnings.push(Message {
                        is_warning: true,
                        ..Message::at(tokens[position].1, &text)
                    });
                }
                None => {}
            }
        }
        let (old, mut copied) = (std::mem::take(&mut self.text), 0);
        for (position, (range, _)) in tokens.iter_mut().enumerate() {
            self.text += &old[copied..range.start];
            // An operator such as `.!` stays whole.
            let follows_dot = position > 0
                && spaced.contains(&(position - 1))
                && old[range.clone()]
                    .starts_with(|first: char| first.is_alphabetic() || first == '_');
            if spaced.contains(&position) || follows_dot {
                self.text.push(' ');
            }
            let start = self.text.len();
            self.text += &old[range.clone()];
            (copied, *range) = (range.end, start..self.text.len());
        }
        warnings
    }

    /// Converts each diagnostic about this text into a message for rustc.
    pub fn report(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Message> {
        let mut messages = render::take_imported(&mut diagnostics, self.spans(0..0)[0]);
        let (file_name, source) = match self.origin {
            Origin::File { file, start, padding } if !diagnostics.is_empty() => {
                relocate(&mut diagnostics, &file.text, |offset| {
                    start + offset.saturating_sub(padding)
                });
                (Some(&*file.name), &file.text)
            }
            _ => (None, &self.text),
        };
        let message = |mut diagnostic: Diagnostic| {
            let is_warning = diagnostic.severity() == Severity::Warning;
            if matches!(self.origin, Origin::Literal { has_escapes: true, .. }) && !is_warning {
                add_help(
                    &mut diagnostic,
                    "Rust reads `\\n`, `\\t` and the like as escapes: if a lambda was meant, write a raw string, `r\"…\"`",
                );
            }
            if let (Origin::Tokens(_), Some(name)) =
                (&self.origin, name_after_misread_dot(&diagnostic).map(str::to_owned))
            {
                add_help(
                    &mut diagnostic,
                    &format!(
                        "spaces do not count among Rust's tokens, so bracket the name: `. ({name})`"
                    ),
                );
            }
            if matches!(self.origin, Origin::Tokens(_))
                && diagnostic.code() == Code::Unbound
                && diagnostic.help().is_empty()
                && self.text[diagnostic.primary_label().range().start..]
                    .starts_with(char::is_uppercase)
                && self.text[diagnostic.primary_label().range().end..].starts_with(" ..")
            {
                add_help(
                    &mut diagnostic,
                    "among Rust's tokens, `..` between square brackets is a range, so put a qualified `M..` inside parentheses",
                );
            }
            let text = render::render(&diagnostic, source, file_name);
            Message { spans: self.spans(diagnostic.primary_label().range()), text, is_warning }
        };
        messages.extend(diagnostics.into_iter().map(message));
        messages
    }

    /// Returns an error about this text as a whole.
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

    /// Returns the spans of the first and the last token in a range of the text.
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

/// Whether the Rust source has a space between two tokens. Returns `None` if that is not known, as
/// for tokens that a macro has put together or that come from an included file.
pub fn is_spaced(left: Span, right: Span) -> Option<bool> {
    /// The widest gap that counts as a space, in columns. Tokens that are further apart on one line
    /// may come from a macro and from its call.
    const MAX_GAP: usize = 4;
    let (end, start) = (left.end(), right.start());
    let gap = start
        .column
        .checked_sub(end.column)
        .filter(|_| end.line == start.line && end != left.start())?;
    (gap <= MAX_GAP).then_some(gap > 0)
}
