//! [`Error`], which holds the diagnostics of a rejected program.

use std::fmt;
use std::sync::Arc;

use super::{Code, Diagnostic, Renderer, Severity};
use crate::observe::TypeTable;

/// The reason why a program was rejected. It holds one diagnostic for each mistake.
///
/// `Display` prints it as the `hm` command does, with the source lines under each message. `Debug`
/// prints the same, so the output is readable after `unwrap`, or when `main` returns the error.
#[derive(Clone)]
pub struct Error {
    /// The diagnostics, of which at least one is an error.
    pub(crate) diagnostics: Vec<Diagnostic>,
    source: Option<Arc<str>>,
    pub(crate) types: Option<Box<TypeTable>>,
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

    /// Returns the types in a [tree](crate::tree) that was rejected, so that an editor can still
    /// show them. Each node has the type that inference gave it without the unifications that
    /// failed, and an unknown name has the type that it is used at.
    ///
    /// Returns `None` for a source text, and for a tree that is malformed or exceeds a limit.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut tree = hm::tree::Builder::new();
    /// let (not, typo) = (tree.variable("not", 0..3), tree.variable("Tru", 4..7));
    /// let call = tree.apply(not, &[typo], 0..7);
    /// let error = hm::Env::prelude().analyze_tree(&tree, call).unwrap_err();
    /// assert_eq!(error.types().unwrap().of_expr(call).unwrap().to_string(), "Bool");
    /// ```
    pub fn types(&self) -> Option<&TypeTable> {
        self.types.as_deref()
    }

    pub(crate) fn with_types(self, types: TypeTable) -> Error {
        Error { types: (!types.entries.is_empty()).then(|| Box::new(types)), ..self }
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
            types: None,
        }
    }
}

/// Errors are equal if their diagnostics and their source texts are. Their types are ignored.
impl PartialEq for Error {
    fn eq(&self, other: &Error) -> bool {
        self.diagnostics == other.diagnostics && self.source == other.source
    }
}

impl Eq for Error {}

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
