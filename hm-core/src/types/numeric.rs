//! The numeric classes that an unknown has to be in.
//!
//! With overloaded literals, `not 1` would unify without a conflict, and fail only later, for want
//! of an instance `Num Bool`. So an unknown carries the numeric classes that are wanted of it, and
//! unification refuses a type that is not in them. The constraints are still wanted and solved like
//! any others. These sets only make a program fail earlier, and never reject one that would check.

/// A set of the prelude's numeric classes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Numeric(u8);

/// The name of each numeric class, with the set that has only that class.
pub const NUMERIC_CLASSES: [(&str, Numeric); 7] = [
    ("Num", Numeric::NUM),
    ("Real", Numeric::REAL),
    ("Integral", Numeric::INTEGRAL),
    ("Fractional", Numeric::FRACTIONAL),
    ("Floating", Numeric(1 << 4)),
    ("RealFrac", Numeric(1 << 5)),
    ("RealFloat", Numeric(1 << 6)),
];

/// What a set of numeric classes says of a type, in the words of a message.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NumberKind {
    Any,
    Whole,
    Fractional,
}

impl Numeric {
    pub const NONE: Numeric = Numeric(0);
    pub const NUM: Numeric = Numeric(1);
    const REAL: Numeric = Numeric(1 << 1);
    pub const INTEGRAL: Numeric = Numeric(1 << 2);
    pub const FRACTIONAL: Numeric = Numeric(1 << 3);
    /// The classes that the prelude puts `Int` in.
    pub(super) const OF_INT: Numeric = Numeric::NUM.and(Numeric::REAL).and(Numeric::INTEGRAL);

    #[inline(always)]
    pub const fn and(self, other: Numeric) -> Numeric {
        Numeric(self.0 | other.0)
    }

    /// Returns whether this set has every class of `other`.
    #[inline(always)]
    pub fn has(self, other: Numeric) -> bool {
        self.0 & other.0 == other.0
    }

    /// Returns the position in [`NUMERIC_CLASSES`] of the set's first class.
    #[inline(always)]
    pub fn first_position(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    /// Returns whether one of the sets is of whole numbers, and the other of fractional ones.
    pub fn contradicts(self, other: Numeric) -> bool {
        use NumberKind::{Fractional, Whole};
        matches!(
            (self.kind(), other.kind()),
            (Some(Whole), Some(Fractional)) | (Some(Fractional), Some(Whole))
        )
    }

    /// Returns `None` for the empty set.
    pub fn kind(self) -> Option<NumberKind> {
        Some(match self {
            Numeric::NONE => return None,
            _ if !Numeric::OF_INT.has(self) => NumberKind::Fractional,
            _ if self.has(Numeric::INTEGRAL) => NumberKind::Whole,
            _ => NumberKind::Any,
        })
    }
}
