//! Kinds, the types of types. Equal kinds have equal numbers.

use rustc_hash::FxHashMap;

use super::Constructor;

/// Below `HIGHER_ORDER`, the number of plain types that a constructor takes: 0 is `*`, 1 is
/// `* -> *`. Any other kind is an entry of a [`KindTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(u32);

const HIGHER_ORDER: u32 = 1 << 31;

impl Kind {
    pub const STAR: Kind = Kind(0);

    pub const fn taking(arguments: usize) -> Kind {
        Kind(arguments as u32)
    }
}

/// The higher-order kinds met so far. Few programs have any.
#[derive(Clone, Default)]
pub struct KindTable {
    arrows: Vec<(Kind, Kind)>,
    numbers: FxHashMap<(Kind, Kind), Kind>,
}

impl KindTable {
    /// The kind `parameter -> result`, if it needs no entry or has one.
    pub fn find_arrow(&self, parameter: Kind, result: Kind) -> Option<Kind> {
        if parameter == Kind::STAR && result.0 < HIGHER_ORDER {
            return Some(Kind(result.0 + 1));
        }
        self.numbers.get(&(parameter, result)).copied()
    }

    pub fn add_arrow(&mut self, parameter: Kind, result: Kind) -> Kind {
        let kind = Kind(HIGHER_ORDER + self.arrows.len() as u32);
        self.arrows.push((parameter, result));
        self.numbers.insert((parameter, result), kind);
        kind
    }

    /// The parameter and result of any kind but `*`.
    pub fn split(&self, kind: Kind) -> Option<(Kind, Kind)> {
        match kind.0 {
            0 => None,
            arguments @ ..HIGHER_ORDER => Some((Kind::STAR, Kind(arguments - 1))),
            number => Some(self.arrows[(number - HIGHER_ORDER) as usize]),
        }
    }
}

/// What unification must know to keep `f a` from matching `Fix Maybe`.
pub trait Kinds {
    fn of_constructor(&self, constructor: Constructor) -> Kind;
    fn table(&self) -> &KindTable;
}
