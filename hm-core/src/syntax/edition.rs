//! [`Edition`]: the version of the language that a text is written in.

use std::fmt;

/// A version of the language. Texts of different editions share their types, classes and
/// instances, and can import each other.
///
/// A pragma such as `{-# EDITION 2 #-}` at the start of a text chooses its edition. A text without
/// one takes the edition of its [`Env`](crate::Env).
///
/// ```
/// # use hm_core as hm;
/// let env = hm::Env::prelude().with_edition(hm::Edition::Two);
/// assert_eq!(env.infer(r"\x -> x / 2")?.to_string(), "forall a. Fractional a => a -> a");
/// assert_eq!(env.infer(r"{-# EDITION 1 #-} \x -> x + 1")?.to_string(), "Int -> Int");
/// # Ok::<(), hm::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Edition {
    /// The language of the papers, in which `1` is an `Int` and `1.0` a `Double`.
    #[default]
    One,
    /// The language for programs that compute, in which literals are overloaded as in Haskell.
    Two,
}

/// Every edition, oldest first.
pub const EDITIONS: [Edition; 2] = [Edition::One, Edition::Two];

/// The qualifier that names the first edition's prelude, whatever the edition of a text is.
pub const FIRST_PRELUDE: &str = "Edition1";
/// The qualifier that names what the second edition adds to the prelude.
pub const SECOND_PRELUDE: &str = "Edition2";

/// Returns the edition with this number, as a pragma, a flag or a macro's option writes it.
pub fn edition_named(number: &str) -> Option<Edition> {
    EDITIONS.into_iter().find(|edition| edition.number() == number)
}

impl Edition {
    fn number(self) -> &'static str {
        match self {
            Edition::One => "1",
            Edition::Two => "2",
        }
    }
}

/// Writes the edition's number.
impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.number())
    }
}
