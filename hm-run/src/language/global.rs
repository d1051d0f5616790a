//! What code refers to outside itself: other definitions, and places in the source.

use std::ops::Range;
use std::sync::Arc;

use hm_core::typed::GlobalName;

/// Something that has a definition at the top level.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Global {
    Value(GlobalName),
    /// The tuple of all that a group of bindings defines, by the first of its names.
    Group(GlobalName),
    /// An instance's dictionary. It takes the dictionaries of the instance's context.
    Instance {
        class: GlobalName,
        ty: GlobalName,
    },
    /// A method in an instance. It takes those too.
    Method {
        class: GlobalName,
        ty: GlobalName,
        name: Arc<str>,
    },
    /// A method's default. It takes the dictionary of its class.
    Default {
        class: GlobalName,
        name: Arc<str>,
    },
    /// The function that reads a field, which is the dictionary of a field constraint.
    Field {
        ty: GlobalName,
        name: Arc<str>,
    },
    /// A large dictionary, by the position of its text and the number of its evidence. It takes the
    /// dictionaries of the givens that it is built from.
    Dictionary {
        source: usize,
        number: usize,
    },
}

impl Global {
    /// The name of the method or the field that it defines.
    pub fn member(&self) -> Option<&str> {
        match self {
            Global::Method { name, .. }
            | Global::Default { name, .. }
            | Global::Field { name, .. } => Some(name),
            _ => None,
        }
    }
}

/// A place in a dictionary.
pub struct Slot {
    pub position: usize,
    /// The method, or the superclass.
    pub name: Arc<str>,
}

impl Slot {
    /// A dictionary of the prelude's `Ord` ends with one of `Show`, after its superclass and its
    /// seven methods. A failure can so show a key, although no type asks for `Show`.
    pub fn show_of_ord() -> Arc<Slot> {
        Arc::new(Slot { position: 8, name: "Show".into() })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DefinitionId(pub usize);

/// The piece of a user's source that a failure is blamed on.
///
/// The prelude's code and derived code have none. They get that of the call when they are inlined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    source: u32,
    start: u32,
    end: u32,
}

impl Site {
    pub const NONE: Site = Site { source: u32::MAX, start: 0, end: 0 };

    /// `source` is the text's position among those of a session.
    pub fn new(source: usize, range: Range<usize>) -> Site {
        Site { source: source as u32, start: range.start as u32, end: range.end as u32 }
    }

    pub fn or(self, other: Site) -> Site {
        if self == Site::NONE { other } else { self }
    }

    pub fn place(self) -> Option<(usize, Range<usize>)> {
        (self != Site::NONE)
            .then_some((self.source as usize, self.start as usize..self.end as usize))
    }
}
