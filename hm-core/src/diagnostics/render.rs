//! Renders a diagnostic in the style of rustc, with the `annotate-snippets` crate.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Snippet};

use super::excerpt::{excerpts, sanitize};
use super::{Diagnostic, Severity};
use crate::source::{Position, positions};

/// The terminal width given to `annotate-snippets`. It is so large that an excerpt, which is
/// already trimmed, is never trimmed again.
const TERMINAL_WIDTH: usize = 4096;

/// A placeholder path that marks the heading of each excerpt in the rendered text. Sanitised text
/// never contains this character.
const HEADING_MARKER: &str = "\u{200e}";

/// Renders diagnostics as text, together with the source lines that they refer to.
///
/// ```
/// # use hm_core as hm;
/// let source = "not 1";
/// let error = hm::infer(source).unwrap_err();
/// let text = hm::Renderer::new().with_file_name("rule.hm").render(&error.diagnostics()[0], source);
/// assert!(text.contains("rule.hm:1:5"));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Renderer {
    file_name: Option<String>,
    has_color: bool,
}

impl Renderer {
    /// Creates a renderer with no file name and no colour.
    pub fn new() -> Renderer {
        Renderer::default()
    }

    /// Sets the file name, which is shown with the line and column under each message.
    #[must_use]
    pub fn with_file_name(self, name: &str) -> Renderer {
        Renderer { file_name: Some(sanitize(name)), ..self }
    }

    /// Turns ANSI colours on or off.
    #[must_use]
    pub fn with_color(self, has_color: bool) -> Renderer {
        Renderer { has_color, ..self }
    }

    /// Renders `diagnostic`, whose labels must be byte ranges of `source`. The result does not end
    /// in a newline.
    ///
    /// If `source` is empty, the labels are listed instead of being shown in the source. A
    /// diagnostic in an imported module is shown in that module's source text, under the module's
    /// path or name.
    pub fn render(&self, diagnostic: &Diagnostic, source: &str) -> String {
        match &diagnostic.module {
            Some(module) => {
                self.clone().with_file_name(module.title()).draw(diagnostic, &module.text)
            }
            None => self.draw(diagnostic, source),
        }
    }

    fn draw(&self, diagnostic: &Diagnostic, source: &str) -> String {
        let labels = diagnostic.labels();
        let level =
            if diagnostic.severity() == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(
            level.primary_title(diagnostic.message()).id(diagnostic.code().as_str()),
        );
        let label_positions = label_positions(diagnostic, source);
        if source.is_empty() {
            if let Some(name) = &self.file_name {
                group = group.element(Origin::path(name));
            }
            for label in labels {
                let (range, message) = (label.range(), label.message());
                if !message.is_empty() && range != (0..0) {
                    group = group.element(Level::NOTE.message(format!("at {range:?}: {message}")));
                }
            }
        } else {
            let ranges: Vec<_> = labels
                .iter()
                .zip(&label_positions)
                .map(|(label, position)| (label.range(), position.line))
                .collect();
            for excerpt in excerpts(source, &ranges) {
                let mut snippet = Snippet::source(excerpt.text)
                    .path(HEADING_MARKER)
                    .line_start(excerpt.first_line)
                    .fold(false);
                for (index, range) in excerpt.labels {
                    let kind =
                        if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                    let message = Some(labels[index].message()).filter(|text| !text.is_empty());
                    snippet = snippet.annotation(kind.span(range).label(message));
                }
                group = group.element(snippet);
            }
        }
        for help in diagnostic.help() {
            group = group.element(Level::HELP.message(help));
        }
        let renderer = if self.has_color {
            annotate_snippets::Renderer::styled()
        } else {
            annotate_snippets::Renderer::plain()
        };
        self.with_headings(
            &renderer.term_width(TERMINAL_WIDTH).render(&[group]),
            label_positions[0],
        )
    }

    /// Rewrites the heading of each excerpt. `annotate-snippets` computes a heading's position from
    /// the excerpt, which may have been trimmed. So the first heading gets the true position, or is
    /// dropped if there is no file name, and the others become `...`.
    fn with_headings(&self, drawn: &str, Position { line, column, .. }: Position) -> String {
        let mut is_first = true;
        let lines = drawn.lines().filter_map(|text| match text.split_once(HEADING_MARKER) {
            None => Some(text.to_owned()),
            Some((arrow, _)) if std::mem::take(&mut is_first) => {
                Some(format!("{arrow}{}:{line}:{column}", self.file_name.as_ref()?))
            }
            Some(_) => Some("...".to_owned()),
        });
        lines.collect::<Vec<_>>().join("\n")
    }
}

/// Returns the line and column of each label. The labels of a tree that a host built have no stored
/// positions, so theirs are computed from `source`.
fn label_positions(diagnostic: &Diagnostic, source: &str) -> Vec<Position> {
    let (mut known, mut starts) = (Vec::new(), Vec::new());
    for label in diagnostic.labels() {
        known.extend(label.position);
        starts.push(label.range().start);
    }
    if known.len() == starts.len() { known } else { positions(source, &starts) }
}
