//! A problem in words, with the places that it is about.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::{Code, Fix, Severity, harmless};
use crate::problem::ProblemKind;
use crate::source::{ModuleText, Position, Span, positions};
use crate::syntax::abbreviated;

/// One error or warning. Its texts hold no control characters, and their wording may improve
/// between releases. [`Renderer`](crate::Renderer) draws it with its source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    code: Code,
    severity: Severity,
    pub(crate) is_type_error: bool,
    message: String,
    /// The primary label comes first.
    labels: Vec<Label>,
    pub(crate) help: Vec<String>,
    fixes: Vec<Fix>,
    /// The help says to put spaces around the dot before this name.
    pub(crate) name_after_misread_dot: Option<Box<str>>,
    pub(crate) module: Option<Arc<ModuleText>>,
}

/// A remark about one place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    is_primary: bool,
    range: Range<usize>,
    pub(super) position: Option<Position>,
    message: String,
}

impl Diagnostic {
    /// Whether this rejects the program.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The kind of problem.
    pub fn code(&self) -> Code {
        self.code
    }

    /// The problem in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The place that most likely has to change.
    pub fn primary_label(&self) -> &Label {
        &self.labels[0]
    }

    /// The primary label, and then the other places that take part.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Advice on what to change.
    pub fn help(&self) -> &[String] {
        &self.help
    }

    /// The rewrites in the help as edits, likeliest first. Each is enough by itself. [`Fix`] shows
    /// how to apply one.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }

    /// The imported module that it is in, if that is not the text which was given. Its labels and
    /// fixes then refer to that module's text, and a [`Renderer`](crate::Renderer) draws it there.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut env = hm::Env::prelude();
    /// env.add_module("Rules", "limit = not 1")?;
    /// let error = env.infer("import Rules; limit").unwrap_err();
    /// assert_eq!(error.diagnostics()[0].module(), Some("Rules"));
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn module(&self) -> Option<&str> {
        self.module.as_ref().map(|it| &*it.name)
    }

    pub(crate) fn map_ranges(
        diagnostics: &mut [Diagnostic],
        map: impl Fn(Range<usize>) -> Range<usize>,
    ) {
        for Diagnostic { labels, fixes, .. } in diagnostics {
            for label in labels {
                label.range = map(label.range());
            }
            for fix in fixes {
                fix.edits.iter_mut().for_each(|edit| edit.range = map(edit.range()));
            }
        }
    }

    pub(crate) fn locate_all(diagnostics: &mut [Diagnostic], source: &str) {
        let mut starts = Vec::new();
        for diagnostic in &*diagnostics {
            starts.extend(diagnostic.labels.iter().map(|label| label.range.start));
        }
        let mut positions = positions(source, &starts).into_iter();
        for diagnostic in diagnostics {
            for label in &mut diagnostic.labels {
                label.position = positions.next();
            }
        }
    }

    pub(crate) fn new(
        code: Code,
        span: Span,
        message: impl AsRef<str>,
        label: impl AsRef<str>,
    ) -> Diagnostic {
        let primary = Label {
            is_primary: true,
            range: span.range(),
            position: None,
            message: harmless(label.as_ref()),
        };
        Diagnostic {
            code,
            severity: Severity::Error,
            is_type_error: false,
            name_after_misread_dot: None,
            module: None,
            message: harmless(message.as_ref()),
            labels: vec![primary],
            help: Vec::new(),
            fixes: Vec::new(),
        }
    }

    /// A place gets one label: the first.
    pub(super) fn with_label(
        mut self,
        span: impl Into<Option<Span>>,
        message: impl AsRef<str>,
    ) -> Diagnostic {
        if let Some(range) = span
            .into()
            .map(Span::range)
            .filter(|range| self.labels.iter().all(|it| it.range != *range))
        {
            self.labels.push(Label {
                is_primary: false,
                range,
                position: None,
                message: harmless(message.as_ref()),
            });
        }
        self
    }

    pub(super) fn with_help(mut self, help: impl AsRef<str>) -> Diagnostic {
        self.help.push(harmless(help.as_ref()));
        self
    }

    pub(super) fn with_any_fix(mut self, fix: Option<Fix>) -> Diagnostic {
        self.fixes.extend(fix);
        self
    }

    pub(super) fn classified_as(self, kind: &ProblemKind) -> Diagnostic {
        let severity = if kind.is_warning() { Severity::Warning } else { Severity::Error };
        Diagnostic { severity, is_type_error: kind.is_type_error(), ..self }
    }

    /// Cuts each text short, and drops each fix that has a long one, since names can be of any length.
    pub(super) fn abbreviate(&mut self) {
        let labels = self.labels.iter_mut().map(|label| &mut label.message);
        for text in labels.chain(&mut self.help).chain([&mut self.message]) {
            *text = abbreviated(text).into_owned();
        }
        let is_short = |text: &str| abbreviated(text) == text;
        self.fixes.retain(|fix| {
            is_short(fix.message()) && fix.edits.iter().all(|edit| is_short(edit.replacement()))
        });
    }

    pub(super) fn without_help(self) -> Diagnostic {
        Diagnostic { help: Vec::new(), fixes: Vec::new(), ..self }
    }

    pub(super) fn with_name_after_misread_dot(self, name: Option<&str>) -> Diagnostic {
        Diagnostic { name_after_misread_dot: name.map(Box::from), ..self }
    }

    pub(crate) fn with_any_help(self, help: impl IntoIterator<Item = String>) -> Diagnostic {
        help.into_iter().fold(self, Diagnostic::with_help)
    }
}

impl Label {
    /// Whether this is the place that most likely has to change.
    pub fn is_primary(&self) -> bool {
        self.is_primary
    }

    /// UTF-8 byte offsets into the source, or the host's own span for a tree that it built.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The line of the start, counted from 1. There is none without a source text.
    pub fn line(&self) -> Option<usize> {
        Some(self.position?.line)
    }

    /// The column of the start in characters, counted from 1. There is none without a source text.
    pub fn column(&self) -> Option<usize> {
        Some(self.position?.column)
    }

    /// The remark.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// Prints the first line, such as ``error[unbound]: cannot find `x` ``.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]: {}", self.severity(), self.code, self.message)
    }
}
