//! [`Error`], which holds the diagnostics of a rejected program.

use std::fmt;
use std::sync::Arc;

use super::{Code, Diagnostic, Renderer, Severity};

/// The reason why a program was rejected. It holds one diagnostic for each mistake.
///
/// `Display` prints it as the `hm` command does, with the source lines under each message. `Debug`
/// prints the same, so the output is readable after `unwrap`, or when `main` returns the error.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    /// The diagnostics, of which at least one is an error.
    pub(crate) diagnostics: Vec<Diagnostic>,
    source: Option<Arc<str>>,
}

impl Error {
    /// Returns the errors and any warnings, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Returns the code of the first error.
    pub fn code(&self) -> Code {
        self.diagnostics
            .iter()
            .find(|diagnostic| diagnostic.severity() == Severity::Error)
            .unwrap_or(&self.diagnostics[0])
            .code()
    }

    /// Returns the source text that the labels refer to, if there is one.
    ///
    /// If evaluation fails inside a definition that was loaded earlier, this is the source text
    /// that contains that definition. For an error in an imported module, it is the source text of
    /// the first diagnostic's [module](Diagnostic::module).
    ///
    /// ```
    /// # use hm_core as hm;
    /// let error = hm::infer("1 + True").unwrap_err();
    /// let blamed = error.diagnostics()[0].primary_label().range();
    /// assert_eq!(error.text().map(|text| &text[blamed]), Some("True"));
    /// ```
    pub fn text(&self) -> Option<&str> {
        self.source.as_deref()
    }

    pub(crate) fn new(diagnostics: Vec<Diagnostic>, source: Option<&str>) -> Error {
        // The source is not copied if it exceeds a limit as a whole, since no label points into it
        // and it may be huge.
        let is_shown = diagnostics.iter().any(|diagnostic| {
            diagnostic.code() != Code::Limit || diagnostic.primary_label().range() != (0..0)
        });
        let imported = diagnostics
            .first()
            .and_then(|diagnostic| diagnostic.module.as_ref())
            .map(|module| module.text.clone());
        Error {
            diagnostics,
            source: imported.or_else(|| source.filter(|_| is_shown).map(Arc::from)),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { "\n\n" })?;
            f.write_str(&Renderer::new().render(diagnostic, self.text().unwrap_or_default()))?;
        }
        Ok(())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
