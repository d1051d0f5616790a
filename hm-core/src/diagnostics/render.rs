//! Draws a diagnostic with `annotate-snippets`, as rustc does.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Snippet};

use super::excerpt::{excerpts, harmless};
use super::{Diagnostic, Severity};
use crate::source::{Position, positions};

/// Wide enough that the renderer never trims an excerpt a second time.
const WIDTH: usize = 4096;

/// Marks the headings. No text that has been made harmless contains it.
const HEADING: &str = "\u{200e}";

/// Draws diagnostics with the lines that they are about.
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
    /// A renderer with no file name and no colour.
    pub fn new() -> Renderer {
        Renderer::default()
    }

    /// Names the file, with the line and column, under each message.
    #[must_use]
    pub fn with_file_name(self, name: &str) -> Renderer {
        Renderer { file_name: Some(harmless(name)), ..self }
    }

    /// Turns ANSI colours on or off.
    #[must_use]
    pub fn with_color(self, has_color: bool) -> Renderer {
        Renderer { has_color, ..self }
    }

    /// Draws `diagnostic`, whose labels are byte ranges of `source`. With an empty source, the
    /// labels are listed instead. One in an imported module is drawn in that, under its name. The
    /// text does not end in a newline.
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
        let places = places(diagnostic, source);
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
                .zip(&places)
                .map(|(label, place)| (label.range(), place.line))
                .collect();
            for excerpt in excerpts(source, &ranges) {
                let mut snippet = Snippet::source(excerpt.text)
                    .path(HEADING)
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
        self.with_headings(&renderer.term_width(WIDTH).render(&[group]), places[0])
    }

    /// The renderer heads each excerpt with a place that it counts in the excerpt, which may be
    /// trimmed. The first heading gets the true place instead, and the others show a gap.
    fn with_headings(&self, drawn: &str, Position { line, column, .. }: Position) -> String {
        let mut is_first = true;
        let lines = drawn.lines().filter_map(|text| match text.split_once(HEADING) {
            None => Some(text.to_owned()),
            Some((arrow, _)) if std::mem::take(&mut is_first) => {
                Some(format!("{arrow}{}:{line}:{column}", self.file_name.as_ref()?))
            }
            Some(_) => Some("...".to_owned()),
        });
        lines.collect::<Vec<_>>().join("\n")
    }
}

/// Each label's line and column. A host's labels have none until it shows us its source.
fn places(diagnostic: &Diagnostic, source: &str) -> Vec<Position> {
    let (mut known, mut starts) = (Vec::new(), Vec::new());
    for label in diagnostic.labels() {
        known.extend(label.position);
        starts.push(label.range().start);
    }
    if known.len() == starts.len() { known } else { positions(source, &starts) }
}
