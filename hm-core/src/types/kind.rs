//! Kinds, the types of types. Equal kinds have equal numbers.

use rustc_hash::FxHashMap;

use super::Constructor;

/// Below `HIGHER_ORDER`, the number of plain types that a constructor takes: 0 is `*`, 1 is
/// `* -> *`. Any other kind is an entry of a [`KindTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(u32);

const HIGHER_ORDER: u32 = 1 << 31;

/// The arrows of a kind that are printed.
const SHOWN_ARROWS: usize = 8;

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

    pub fn print(&self, kind: Kind) -> String {
        print_kind(kind, &mut |kind| self.split(kind))
    }
}

/// What unification must know to keep `f a` from matching `Fix Maybe`.
pub trait Kinds {
    fn of_constructor(&self, constructor: Constructor) -> Kind;
    fn table(&self) -> &KindTable;
}

/// `(* -> *) -> *`, for a kind in any form that can be `split` into its parameter and its result.
pub fn print_kind<K>(kind: K, split: &mut dyn FnMut(K) -> Option<(K, K)>) -> String {
    fn print<K>(kind: K, split: &mut dyn FnMut(K) -> Option<(K, K)>, room: usize) -> String {
        match split(kind) {
            None => "*".to_owned(),
            Some(_) if room == 0 => "…".to_owned(),
            Some((parameter, result)) => match print(parameter, split, room / 2) {
                plain if !plain.contains("->") => {
                    format!("{plain} -> {}", print(result, split, room - 1))
                }
                arrow => format!("({arrow}) -> {}", print(result, split, room - 1)),
            },
        }
    }
    print(kind, split, SHOWN_ARROWS)
}
