//! Turns a suggested rewrite or import into text edits that an editor can apply.

use std::ops::Range;

use super::sanitize;
use crate::problem::RewritePiece;
use crate::source::{Span, is_line_break};
use crate::syntax::{may_join, preserves_layout};

/// A change to the source that removes the error of its [`Diagnostic`](crate::Diagnostic). The
/// changed code has been type-checked, unless the change adds an import.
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

/// One text replacement within a [`Fix`]. The example there shows how to apply edits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub(super) range: Range<usize>,
    replacement: String,
}

impl Fix {
    /// Returns a description of the fix, which is one of the diagnostic's help messages.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Returns the edits, in source order. They neither overlap nor touch. All their ranges refer
    /// to the original source, so apply them from last to first.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// Builds a fix that replaces the code at `span` with `pieces`. Returns `None` if the fix would
    /// lose a comment, or would move the column on which a block's layout depends.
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
        for Replacement { old, new, is_spacing } in replacements(source, span, pieces)? {
            // If only the spacing differs, the user's spacing is kept, with its line breaks and
            // comments.
            let original = &source[old.clone()];
            let is_same = is_spacing
                && without_spacing(original) == without_spacing(&new)
                && !original.is_empty();
            replace(old, if is_same { original } else { &new });
        }
        edits.iter_mut().for_each(|edit| edit.separate_tokens(source));

        let mut new = source[span.range()].to_owned();
        for Edit { range, replacement } in edits.iter().rev() {
            let start = span.range().start;
            new.replace_range(range.start - start..range.end - start, replacement);
        }
        let comments = |text: &str| text.matches("--").count() + text.matches("{-").count();
        let sets_columns = pieces.iter().any(|piece| matches!(piece, RewritePiece::Indentation(_)));
        let is_safe = comments(&new) == comments(&source[span.range()])
            && (sets_columns || preserves_layout(source, span, edits.first()?.range.start));
        is_safe.then(|| Fix { message: sanitize(message), edits })
    }

    /// Builds a fix that inserts `import` before the program's first item, which starts at `first`.
    /// Returns `None` if that could change the layout.
    pub(super) fn importing(message: &str, source: &str, first: Span, import: &str) -> Option<Fix> {
        let (offset, replacement) = insertion(source, first.range().start, import);
        // Inserting a whole line does not move any column.
        let is_safe = replacement.contains(is_line_break)
            || preserves_layout(source, Span::new(offset, offset), offset);
        let edits = vec![Edit { range: offset..offset, replacement }];
        is_safe.then(|| Fix { message: sanitize(message), edits })
    }

    /// Builds a fix that replaces each span with the text beside it. The spans must be in source
    /// order, and the caller must have checked the changed code. Returns `None` if the fix could
    /// change the layout.
    pub(super) fn replacing(message: &str, source: &str, changes: &[(Span, &str)]) -> Option<Fix> {
        let mut edits = Vec::new();
        for &(span, new) in changes {
            preserves_layout(source, span, span.range().start).then_some(())?;
            edits.push(Edit { range: span.range(), replacement: new.to_owned() });
        }
        Some(Fix { message: sanitize(message), edits })
    }
}

impl Edit {
    /// Returns the UTF-8 byte range of the code to replace. The range is empty for an insertion.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// Returns the new code. It can include parts of the original source, with their line breaks.
    pub fn replacement(&self) -> &str {
        &self.replacement
    }

    /// Adds a space where the new code would otherwise merge with a neighbouring token.
    fn separate_tokens(&mut self, source: &str) {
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

/// A range of the old code, and the text that replaces it.
struct Replacement {
    old: Range<usize>,
    new: String,
    /// Whether this is the text around the pieces of code that are kept, and its white space does
    /// not matter.
    is_spacing: bool,
}

/// Divides `span` into consecutive replacements that turn it into `pieces`.
///
/// The ranges of the code that is kept are refilled with that code in its new order. The text
/// between those ranges is replaced by the text between the pieces. Returns `None` if the ranges
/// overlap or lie outside `span`.
fn replacements(source: &str, span: Span, pieces: &[RewritePiece]) -> Option<Vec<Replacement>> {
    let mut kept: Vec<Span> = pieces
        .iter()
        .filter_map(|piece| if let RewritePiece::Code(span) = piece { Some(*span) } else { None })
        .collect();
    kept.sort_by_cached_key(|span| span.start as usize);
    let (mut kept, mut replacements, mut start) =
        (kept.into_iter(), Vec::new(), span.range().start);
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
                replacements.push(Replacement {
                    old: start..old.start,
                    new: std::mem::take(&mut text),
                    is_spacing,
                });
                (start, is_spacing) = (old.end, true);
                replacements.push(Replacement {
                    old,
                    new: source.get(code.range())?.to_owned(),
                    is_spacing: false,
                });
            }
        }
    }
    source.get(start..span.range().end)?;
    replacements.push(Replacement { old: start..span.range().end, new: text, is_spacing });
    Some(replacements)
}

/// Returns `text` without its white space and line comments.
fn without_spacing(text: &str) -> String {
    let mut stripped = String::new();
    for line in text.lines() {
        let code = line.split_once("-- ").map_or(line, |(code, _)| code);
        stripped.extend(code.split_whitespace());
    }
    stripped
}

/// Returns the offset at which to insert `import`, and the text to insert there. The program's
/// first item starts at `start`. The import goes above any comment lines that directly precede that
/// item.
fn insertion(source: &str, start: usize, import: &str) -> (usize, String) {
    let first = source.len() - source.trim_start_matches('\u{feff}').len();
    let line_start = |end: usize| source[..end].rfind(is_line_break).map_or(first, |at| at + 1);
    let (mut offset, indentation) = (line_start(start), &source[line_start(start)..start]);
    if !indentation.trim().is_empty() || source[..offset].trim_end().ends_with('{') {
        return (start, format!("{import}; "));
    }
    while let Some(above) =
        source[..offset].strip_suffix('\n').map(|text| text.trim_end_matches('\r'))
        && let comment = &above[line_start(above.len())..]
        && comment.trim_start().starts_with("--")
        && !comment.contains("-}")
    {
        offset = above.len() - comment.len();
    }
    let ending = if source.contains("\r\n") { "\r\n" } else { "\n" };
    (offset, [indentation, import, ending].concat())
}
