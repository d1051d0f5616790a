//! A rewrite or an import as data, for an editor to apply.

use std::ops::Range;

use super::harmless;
use crate::problem::RewritePiece;
use crate::source::{Span, is_line_break};
use crate::syntax::{layout_is_kept, may_join};

/// A change to the source that mends its [`Diagnostic`](crate::Diagnostic). It has been type-checked,
/// unless it adds an import.
///
/// ```
/// # use hm_core as hm;
/// let mut source = String::from("map [1, 2] even");
/// let error = hm::infer(&source).unwrap_err();
/// for edit in error.diagnostics()[0].fixes()[0].edits().iter().rev() {
///     source.replace_range(edit.range(), edit.replacement());
/// }
/// assert_eq!(source, "map even [1, 2]");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    message: String,
    pub(super) edits: Vec<Edit>,
}

/// One part of a [`Fix`], whose example applies them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub(super) range: Range<usize>,
    replacement: String,
}

impl Fix {
    /// What it does, in the words of the diagnostic's help.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// In source order. They do not touch, and all refer to the source before any is made.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// Puts `pieces` in place of the code at `span`. There is no fix that would lose a comment, or
    /// move the column on which a block's layout depends.
    pub(super) fn new(
        message: &str,
        source: &str,
        span: Span,
        pieces: &[RewritePiece],
    ) -> Option<Fix> {
        let mut edits: Vec<Edit> = Vec::new();
        let mut replace = |range: Range<usize>, new: &str| match edits.last_mut() {
            _ if source[range.clone()] == *new => {}
            Some(last) if last.range.end == range.start => {
                last.range.end = range.end;
                last.replacement += new;
            }
            _ => edits.push(Edit { range, replacement: new.to_owned() }),
        };
        for Replacement { old, new, is_spacing } in places(source, span, pieces)? {
            // The user's own spacing stays, with its line breaks and comments.
            let written = &source[old.clone()];
            let is_same = is_spacing && words(written) == words(&new) && !written.is_empty();
            replace(old, if is_same { written } else { &new });
        }
        edits.iter_mut().for_each(|edit| edit.keep_apart(source));

        let mut new = source[span.range()].to_owned();
        for Edit { range, replacement } in edits.iter().rev() {
            let start = span.range().start;
            new.replace_range(range.start - start..range.end - start, replacement);
        }
        let comments = |text: &str| text.matches("--").count() + text.matches("{-").count();
        let sets_columns = pieces.iter().any(|it| matches!(it, RewritePiece::Indentation(_)));
        let is_safe = comments(&new) == comments(&source[span.range()])
            && (sets_columns || layout_is_kept(source, span, edits.first()?.range.start));
        is_safe.then(|| Fix { message: harmless(message), edits })
    }

    /// Puts `import` before the program's first item, which starts at `first`.
    pub(super) fn importing(message: &str, source: &str, first: Span, import: &str) -> Option<Fix> {
        let (place, replacement) = insertion(source, first.range().start, import);
        // A whole line moves no column.
        let is_safe = replacement.contains(is_line_break)
            || layout_is_kept(source, Span::new(place, place), place);
        let edits = vec![Edit { range: place..place, replacement }];
        is_safe.then(|| Fix { message: harmless(message), edits })
    }

    /// Puts each text in place of the code at its span. The spans are in source order.
    pub(super) fn replacing(message: &str, source: &str, changes: &[(Span, &str)]) -> Option<Fix> {
        let mut edits = Vec::new();
        for &(span, new) in changes {
            layout_is_kept(source, span, span.range().start).then_some(())?;
            edits.push(Edit { range: span.range(), replacement: new.to_owned() });
        }
        Some(Fix { message: harmless(message), edits })
    }
}

impl Edit {
    /// The UTF-8 byte offsets of the code to replace. It is empty for an insertion.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The new code. It can hold any of the user's own, with its line breaks.
    pub fn replacement(&self) -> &str {
        &self.replacement
    }

    /// Adds a space where the new code would run into a token beside it.
    fn keep_apart(&mut self, source: &str) {
        let (before, after) = (
            source[..self.range.start].chars().next_back(),
            source[self.range.end..].chars().next(),
        );
        if may_join(self.replacement.chars().next_back().or(before), after) {
            self.replacement.push(' ');
        }
        if may_join(before, self.replacement.chars().next()) {
            self.replacement.insert(0, ' ');
        }
    }
}

/// A stretch of the old code, and what stands there in the new.
struct Replacement {
    old: Range<usize>,
    new: String,
    /// It lies between two pieces of code that are kept, and its white space does not matter.
    is_spacing: bool,
}

/// The places that the kept code had are filled with it in its new order, and the text between
/// them is replaced by the text between the pieces.
fn places(source: &str, span: Span, pieces: &[RewritePiece]) -> Option<Vec<Replacement>> {
    let mut kept: Vec<Span> = pieces
        .iter()
        .filter_map(|piece| if let RewritePiece::Code(span) = piece { Some(*span) } else { None })
        .collect();
    kept.sort_by_cached_key(|span| span.start as usize);
    let (mut kept, mut places, mut start) = (kept.into_iter(), Vec::new(), span.range().start);
    let (mut text, mut is_spacing) = (String::new(), true);
    for piece in pieces {
        match piece {
            RewritePiece::Text(more) => text += more,
            RewritePiece::Indentation(width) => {
                (text, is_spacing) = (text + &" ".repeat(*width), false)
            }
            RewritePiece::Code(code) => {
                let old = kept.next()?.range();
                source.get(start..old.start)?;
                places.push(Replacement {
                    old: start..old.start,
                    new: std::mem::take(&mut text),
                    is_spacing,
                });
                (start, is_spacing) = (old.end, true);
                places.push(Replacement {
                    old,
                    new: source.get(code.range())?.to_owned(),
                    is_spacing: false,
                });
            }
        }
    }
    source.get(start..span.range().end)?;
    places.push(Replacement { old: start..span.range().end, new: text, is_spacing });
    Some(places)
}

/// The text without its white space and line comments.
fn words(text: &str) -> String {
    let mut words = String::new();
    for line in text.lines() {
        let code = line.split_once("-- ").map_or(line, |(code, _)| code);
        words.extend(code.split_whitespace());
    }
    words
}

/// Where `import` goes and with what around it, if the first item starts at `start`. The comment
/// lines right above that item stay with it.
fn insertion(source: &str, start: usize, import: &str) -> (usize, String) {
    let first = source.len() - source.trim_start_matches('\u{feff}').len();
    let line_start = |end: usize| source[..end].rfind(is_line_break).map_or(first, |at| at + 1);
    let (mut place, indentation) = (line_start(start), &source[line_start(start)..start]);
    if !indentation.trim().is_empty() || source[..place].trim_end().ends_with('{') {
        return (start, format!("{import}; "));
    }
    while let Some(above) = source[..place].strip_suffix('\n').map(|it| it.trim_end_matches('\r'))
        && let comment = &above[line_start(above.len())..]
        && comment.trim_start().starts_with("--")
        && !comment.contains("-}")
    {
        place = above.len() - comment.len();
    }
    let ending = if source.contains("\r\n") { "\r\n" } else { "\n" };
    (place, [indentation, import, ending].concat())
}
