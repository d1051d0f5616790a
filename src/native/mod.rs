//! What the signature of a [`function!`](crate::function) can mention, beyond Rust's own types.

// Only the numeric traits are public. The rest is documented by the declarations of the primitives.
#![allow(missing_docs)]

mod boundary;
mod classes;
mod closure;
mod list;
mod number;
mod range;
mod stream;

pub use self::classes::{Floating, Fractional, Integral, Num, Real, RealFloat, RealFrac};

/// The items that generated functions call, under the name `hm`. The primitives among them are
/// declared in the two `primitives.hm` files, and have those names in snake case.
#[doc(hidden)]
pub mod runtime {
    pub use std::clone::Clone;
    pub use std::cmp::{Ordering, PartialEq, PartialOrd};
    pub use std::marker::Copy;
    pub use std::ops::Fn;
    pub use std::option::Option::{self, None, Some};
    pub use std::primitive::{bool, char, f64, i64, str};
    pub use std::result::Result::{self, Err, Ok};
    pub use std::{boxed::Box, rc::Rc, string::String, vec::Vec};

    pub use super::boundary::*;
    pub use super::classes::*;
    pub use super::closure::*;
    pub use super::list::*;
    pub use super::number::*;
    pub use super::range::{number_range, number_steps};
    pub use super::stream::*;

    /// Copies a value. Unlike a method call, this cannot mean a `clone` of the user's.
    #[inline]
    pub fn clone<T: Clone>(value: &T) -> T {
        value.clone()
    }

    /// Panics with a message. The result is not `!`, so rustc finds no unreachable code after it.
    #[cold]
    #[track_caller]
    pub fn fail<T>(message: &str) -> T {
        panic!("{}", if message.is_empty() { "`error` was called" } else { message })
    }
}
