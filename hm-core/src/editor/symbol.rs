//! [`Symbol`] and [`Place`], which describe a named declaration to an editor.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::source::{ModuleText, Span};

/// Something that has a name, from [`Inspection::name_at`](super::Inspection::name_at), a
/// completion or an [`Item`](super::Item).
///
/// ```
/// # use hm_core as hm;
/// let (_, symbol) = hm::Env::prelude().inspect("twice f = f . f; twice not").name_at(17).unwrap();
/// assert_eq!((symbol.name(), symbol.kind()), ("twice", hm::editor::SymbolKind::Function));
/// assert_eq!(symbol.ty(), Some("forall a. (a -> a) -> a -> a"));
/// assert_eq!(symbol.place().unwrap().range(), 0..5);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub(super) name: String,
    pub(super) kind: SymbolKind,
    pub(super) ty: Option<String>,
    pub(super) is_doubtful: bool,
    pub(super) owner: Option<String>,
    pub(super) place: Option<Place>,
}

/// The kind of a symbol, as in [`Symbol`]'s example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SymbolKind {
    /// A value that is not known to be a function.
    Variable,
    /// A value that has a function type.
    Function,
    /// A constructor of a data type.
    Constructor,
    /// A field of a record.
    Field,
    /// A method of a class.
    Method,
    /// A data type or a synonym.
    Type,
    /// A class.
    Class,
    /// An instance, which is named by its head.
    Instance,
    /// A module, or the alias of one.
    Module,
}

/// A range of bytes, in the inspected text or in another.
///
/// ```
/// # use hm_core as hm;
/// let mut env = hm::Env::prelude();
/// env.add_module("Tax", "rate = 0.2")?;
/// let (_, rate) = env.inspect("import Tax; rate").name_at(12).unwrap();
/// let place = rate.place().unwrap();
/// assert_eq!((place.source(), place.range()), (Some(("Tax", "rate = 0.2")), 0..4));
/// # Ok::<(), hm::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Place {
    pub(super) span: Span,
    pub(super) text: Option<Arc<ModuleText>>,
}

impl Symbol {
    /// The name, without a qualifier. An operator has no brackets. A field has quotes only in a
    /// completion, and only if it needs them.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The kind of declaration that the name refers to.
    pub fn kind(&self) -> SymbolKind {
        self.kind
    }

    /// The printed scheme of a value, type of a field, or kind of a type, or `None` if an error
    /// hides it. The text is cut short with `…` at [the limit](crate::Limits::with_printed_bytes),
    /// and a huge scheme is printed as `…` alone.
    ///
    /// The scheme of a local name can have variables that its `forall` does not list. They have the
    /// same names as in [`Inspection::types_around`](super::Inspection::types_around).
    pub fn ty(&self) -> Option<&str> {
        self.ty.as_deref()
    }

    /// Whether its scheme was inferred in spite of an error, and so may be too general.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let (_, f) = hm::Env::prelude().inspect("f x = unknown x").name_at(0).unwrap();
    /// assert_eq!((f.ty(), f.is_doubtful()), (Some("forall a b. a -> b"), true));
    /// ```
    pub fn is_doubtful(&self) -> bool {
        self.is_doubtful
    }

    /// The type that has this field, such as `Pair a b`, or the class that has this method.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let (_, show) = hm::Env::prelude().inspect("show 1").name_at(0).unwrap();
    /// assert_eq!(show.owner(), Some("Show"));
    /// ```
    pub fn owner(&self) -> Option<&str> {
        self.owner.as_deref()
    }

    /// Where its name is declared. The prelude's names have no place, nor have those from
    /// [`Env::load`](crate::Env::load) and [`Env::declare`](crate::Env::declare).
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    pub(super) fn new(name: &str, kind: SymbolKind) -> Symbol {
        Symbol {
            name: name.to_owned(),
            kind,
            ty: None,
            is_doubtful: false,
            owner: None,
            place: None,
        }
    }
}

impl Place {
    /// UTF-8 byte offsets into the text.
    pub fn range(&self) -> Range<usize> {
        self.span.range()
    }

    /// The name and the contents of the text that the place is in, or `None` if it is in the
    /// inspected text. The name is a module's name or file name, or the name given to
    /// [`Env::load_for_editing`](crate::Env::load_for_editing).
    pub fn source(&self) -> Option<(&str, &str)> {
        self.text.as_ref().map(|module| (module.title(), &*module.text))
    }

    pub(super) fn here(span: Span) -> Place {
        Place { span, text: None }
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.source() {
            Some((name, _)) => write!(f, "Place({:?} in {name})", self.range()),
            None => write!(f, "Place({:?})", self.range()),
        }
    }
}
