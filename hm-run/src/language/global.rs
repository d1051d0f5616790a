//! What core code refers to outside itself: top-level definitions, slots of dictionaries, and
//! locations in the source.

use std::ops::Range;
use std::sync::Arc;

use hm_core::typed::GlobalName;

/// The name of a top-level definition, before linking.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Global {
    Value(GlobalName),
    /// The tuple of all the values that a group of bindings defines. The group is identified by its
    /// first name.
    Group(GlobalName),
    /// An instance's dictionary. It takes the dictionaries of the instance's context.
    Instance {
        class: GlobalName,
        ty: GlobalName,
    },
    /// A method of an instance. It takes the dictionaries of the instance's context.
    Method {
        class: GlobalName,
        ty: GlobalName,
        name: Arc<str>,
    },
    /// A method's default implementation. It takes the dictionary of its class.
    Default {
        class: GlobalName,
        name: Arc<str>,
    },
    /// The getter of a field, which serves as the dictionary of a field constraint.
    Field {
        ty: GlobalName,
        name: Arc<str>,
    },
    /// A dictionary that is too large to repeat at each use. `source` is the index of its source
    /// text in the session, and `number` is the id of its evidence. It takes the dictionaries of
    /// the givens that it is built from.
    Dictionary {
        source: usize,
        number: usize,
    },
}

impl Global {
    /// Returns the name of the method or the field that this defines, if it defines one.
    pub fn member(&self) -> Option<&str> {
        match self {
            Global::Method { name, .. }
            | Global::Default { name, .. }
            | Global::Field { name, .. } => Some(name),
            _ => None,
        }
    }
}

/// One entry of a dictionary.
pub struct Slot {
    pub position: usize,
    /// The name of the method or of the superclass.
    pub name: Arc<str>,
}

/// The position of [`Slot::show_of_ord`], after the superclass and the seven methods of `Ord`.
const SHOW_OF_ORD_POSITION: usize = 8;

/// The position of [`Slot::large_literal_of_num`], after the seven methods of `Num`.
const LARGE_LITERAL_OF_NUM_POSITION: usize = 7;

impl Slot {
    /// Returns the extra slot at the end of each dictionary of the prelude's `Num`. Its function
    /// has the type of `fromDigits`, and converts a whole literal that is too large for
    /// `fromInteger`. The class was released without such a method.
    pub fn large_literal_of_num() -> Arc<Slot> {
        Arc::new(Slot { position: LARGE_LITERAL_OF_NUM_POSITION, name: "fromDigits".into() })
    }

    /// Returns the slot of the only superclass of `Fractional`.
    pub fn num_of_fractional() -> Arc<Slot> {
        Arc::new(Slot { position: 0, name: "Num".into() })
    }

    /// Returns the extra slot at the end of each dictionary of the prelude's `Ord`, which holds a
    /// `Show` dictionary. It lets a failure print a key, although no signature requires `Show`.
    pub fn show_of_ord() -> Arc<Slot> {
        Arc::new(Slot { position: SHOW_OF_ORD_POSITION, name: "Show".into() })
    }
}

/// An index into the definitions of a linked program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DefinitionId(pub usize);

/// The range of a user's source that is reported when an expression fails at run time.
///
/// Library code and derived code have [`Site::NONE`], and take the site of the call when they are
/// inlined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    source: u32,
    start: u32,
    end: u32,
}

impl Site {
    pub const NONE: Site = Site { source: u32::MAX, start: 0, end: 0 };

    /// Creates a site. `source` is the index of the source text in its session.
    pub fn new(source: usize, range: Range<usize>) -> Site {
        Site { source: source as u32, start: range.start as u32, end: range.end as u32 }
    }

    pub fn or(self, other: Site) -> Site {
        if self == Site::NONE { other } else { self }
    }

    /// Returns the index of the source text and the byte range, or `None` for [`Site::NONE`].
    pub fn location(self) -> Option<(usize, Range<usize>)> {
        (self != Site::NONE)
            .then_some((self.source as usize, self.start as usize..self.end as usize))
    }
}
