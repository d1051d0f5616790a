//! The library's one error type.

use std::fmt;
use std::sync::Arc;

use super::{Code, Diagnostic, Renderer, Severity};

/// Why a program was rejected: one diagnostic for each mistake.
///
/// It prints as the command line does, with the source drawn under each message. `Debug` prints
/// the same, so that `unwrap` and a `main` that returns it are readable.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    /// At least one is an error.
    pub(crate) diagnostics: Vec<Diagnostic>,
    source: Option<Arc<str>>,
}

impl Error {
    /// The errors, and any warnings, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The code of the first error.
    pub fn code(&self) -> Code {
        self.diagnostics
            .iter()
            .find(|it| it.severity() == Severity::Error)
            .unwrap_or(&self.diagnostics[0])
            .code()
    }

    /// The text that the labels point into, if there is one. When a run fails inside a definition that
    /// was loaded earlier, it is the text of that. For an error in an imported module, it is the text of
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
        // A source that is rejected for its size is not worth a copy.
        let is_shown = diagnostics
            .iter()
            .any(|it| it.code() != Code::Limit || it.primary_label().range() != (0..0));
        let imported =
            diagnostics.first().and_then(|it| it.module.as_ref()).map(|it| it.text.clone());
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
