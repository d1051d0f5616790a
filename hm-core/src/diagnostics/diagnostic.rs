//! [`Diagnostic`] and [`Label`]: the message for one problem, and the places in the source that it
//! refers to.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::detail::StoredDetail;
use super::{Code, Detail, Fix, Severity, sanitize};
use crate::problem::ProblemKind;
use crate::source::{ModuleText, Position, Span, positions};
use crate::syntax::abbreviated;

/// One error or warning.
///
/// Its messages contain no control characters, and their wording may change between releases.
/// [`Renderer`](crate::Renderer) renders it together with the source lines that it refers to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    code: Code,
    severity: Severity,
    /// Whether the problem is with types, rather than with a name, a declaration's form or a limit.
    pub(crate) is_type_error: bool,
    message: String,
    /// The primary label comes first.
    labels: Vec<Label>,
    pub(crate) help: Vec<String>,
    fixes: Vec<Fix>,
    detail: Option<Box<StoredDetail>>,
    /// The name after a dot that was read as field access, if the help says to put spaces around
    /// that dot.
    pub(crate) name_after_misread_dot: Option<Box<str>>,
    /// The imported module that the labels refer to, or `None` for the source text that was given.
    pub(crate) module: Option<Arc<ModuleText>>,
}

/// A message attached to one range of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    is_primary: bool,
    range: Range<usize>,
    pub(super) position: Option<Position>,
    message: String,
}

impl Diagnostic {
    /// Returns whether this is an error, which rejects the program, or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// Returns the code that identifies the kind of problem.
    pub fn code(&self) -> Code {
        self.code
    }

    /// Returns the main message, which describes the problem in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Returns the problem as data, from which you can write a message of your own.
    pub fn detail(&self) -> Detail<'_> {
        self.detail.as_deref().map_or(Detail::Other, StoredDetail::view)
    }

    /// Returns the label of the code that most likely has to change.
    pub fn primary_label(&self) -> &Label {
        &self.labels[0]
    }

    /// Returns all labels: the primary one first, and then those of the other code that is
    /// involved.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Returns the help messages, which suggest what to change.
    pub fn help(&self) -> &[String] {
        &self.help
    }

    /// Returns the changes that the help suggests, as edits to the source, with the likeliest
    /// first. They are alternatives, so apply only one. [`Fix`] shows how.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }

    /// Returns the name of the imported module that contains the problem, or `None` if the problem
    /// is in the source text that was given.
    ///
    /// For an imported module, the labels and fixes refer to that module's source text, and a
    /// [`Renderer`](crate::Renderer) shows that text.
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
        self.module.as_ref().map(|module| &*module.name)
    }

    /// Maps the range of every label and every edit through `map`.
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

    /// Computes the line and column of every label.
    pub(crate) fn compute_positions(diagnostics: &mut [Diagnostic], source: &str) {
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
            message: sanitize(label.as_ref()),
        };
        Diagnostic {
            code,
            severity: Severity::Error,
            is_type_error: false,
            name_after_misread_dot: None,
            module: None,
            message: sanitize(message.as_ref()),
            labels: vec![primary],
            help: Vec::new(),
            fixes: Vec::new(),
            detail: None,
        }
    }

    /// Adds a secondary label, unless `span` is `None` or already has a label.
    pub(super) fn with_label(
        mut self,
        span: impl Into<Option<Span>>,
        message: impl AsRef<str>,
    ) -> Diagnostic {
        if let Some(range) = span
            .into()
            .map(Span::range)
            .filter(|range| self.labels.iter().all(|label| label.range != *range))
        {
            self.labels.push(Label {
                is_primary: false,
                range,
                position: None,
                message: sanitize(message.as_ref()),
            });
        }
        self
    }

    pub(super) fn with_help(mut self, help: impl AsRef<str>) -> Diagnostic {
        self.help.push(sanitize(help.as_ref()));
        self
    }

    pub(super) fn with_any_fix(mut self, fix: Option<Fix>) -> Diagnostic {
        self.fixes.extend(fix);
        self
    }

    /// Sets the severity, the detail and `is_type_error` according to the kind of problem.
    pub(super) fn classified_as(self, kind: ProblemKind) -> Diagnostic {
        let severity = if kind.is_warning() { Severity::Warning } else { Severity::Error };
        let is_type_error = kind.is_type_error();
        Diagnostic { severity, is_type_error, detail: StoredDetail::of(kind).map(Box::new), ..self }
    }

    /// Truncates long messages, and drops each fix that has a long message or replacement. Both can
    /// contain names, which can be of any length.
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
    /// Returns whether this label marks the code that most likely has to change.
    pub fn is_primary(&self) -> bool {
        self.is_primary
    }

    /// Returns the range of UTF-8 byte offsets in the source. For a [`tree`](crate::tree), this is
    /// the span that the host gave the node.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// Returns the line on which the range starts, counted from 1, or `None` if there is no source
    /// text.
    pub fn line(&self) -> Option<usize> {
        Some(self.position?.line)
    }

    /// Returns the column at which the range starts, in characters and counted from 1, or `None` if
    /// there is no source text.
    pub fn column(&self) -> Option<usize> {
        Some(self.position?.column)
    }

    /// Returns the label's message, which can be empty.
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
