//! Kinds, which are the types of types. They are interned, so equal kinds have equal numbers.

use rustc_hash::FxHashMap;

use super::{Constructor, Numeric};

/// An interned kind. A value below `HIGHER_ORDER` is the number of arguments of kind `*` that a
/// type takes: 0 is `*`, and 1 is `* -> *`. Any other value refers to an entry of a [`KindTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(u32);

/// The offset that is added to an index into a [`KindTable`] to make a [`Kind`].
const HIGHER_ORDER: u32 = 1 << 31;

/// The number of arrows in a row that are printed before the rest of a kind becomes `…`.
const MAX_PRINTED_ARROWS: usize = 8;

impl Kind {
    pub const STAR: Kind = Kind(0);

    /// Returns the kind of a constructor that takes this many arguments of kind `*`.
    pub const fn taking(arguments: usize) -> Kind {
        Kind(arguments as u32)
    }
}

/// The higher-order kinds, such as `(* -> *) -> *`, that have been interned. Few programs have any.
#[derive(Clone, Default)]
pub struct KindTable {
    arrows: Vec<(Kind, Kind)>,
    numbers: FxHashMap<(Kind, Kind), Kind>,
}

impl KindTable {
    /// Returns the kind `parameter -> result`, or `None` if it first has to be added to the table.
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

    /// Returns the parameter and result of an arrow kind, or `None` for `*`.
    pub fn split(&self, kind: Kind) -> Option<(Kind, Kind)> {
        match kind.0 {
            0 => None,
            arguments @ ..HIGHER_ORDER => Some((Kind::STAR, Kind(arguments - 1))),
            number => Some(self.arrows[(number - HIGHER_ORDER) as usize]),
        }
    }

    pub fn print(&self, kind: Kind) -> String {
        print_kind(kind, &mut |kind| self.split(kind))
    }
}

/// What unification needs to know about type constructors. For example, it keeps `f a` from
/// matching `Fix Maybe` when `f` has the kind `* -> *`.
pub trait Kinds {
    fn of_constructor(&self, constructor: Constructor) -> Kind;
    fn table(&self) -> &KindTable;
    /// Returns whether the constructor has an instance of each of these classes.
    fn is_in_classes(&self, constructor: Constructor, numeric: Numeric) -> bool;
}

/// Prints a kind, as in `(* -> *) -> *`. The kind can have any representation: `split` returns its
/// parameter and result, or `None` for `*`.
pub fn print_kind<K>(kind: K, split: &mut dyn FnMut(K) -> Option<(K, K)>) -> String {
    fn print<K>(kind: K, split: &mut dyn FnMut(K) -> Option<(K, K)>, arrows_left: usize) -> String {
        match split(kind) {
            None => "*".to_owned(),
            Some(_) if arrows_left == 0 => "…".to_owned(),
            Some((parameter, result)) => match print(parameter, split, arrows_left / 2) {
                plain if !plain.contains("->") => {
                    format!("{plain} -> {}", print(result, split, arrows_left - 1))
                }
                arrow => format!("({arrow}) -> {}", print(result, split, arrows_left - 1)),
            },
        }
    }
    print(kind, split, MAX_PRINTED_ARROWS)
}
