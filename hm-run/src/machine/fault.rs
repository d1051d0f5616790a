//! The ways in which a run can end without a value, as data. The `failure` module turns them into
//! messages.

use std::sync::Arc;

use crate::language::Cause;

/// Why a run has ended without a value.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each is named for what it is")]
pub enum Fault {
    /// The program executed a `Fail` instruction, as `error` does. The machine still holds the
    /// unevaluated message.
    Failed(Cause),
    Overflow,
    DivisionByZero,
    Loop,
    OutOfFuel,
    OutOfMemory,
    Interrupted,
    /// The input cannot be read. The text is the I/O error's message.
    Unreadable(Box<str>),
    Host(Box<HostFault>),
}

/// An error at the boundary between a program and its host.
#[derive(Clone, Debug)]
pub struct HostFault {
    pub(crate) error: ConversionError,
    pub(crate) location: ValueLocation,
    /// The host function whose call failed, or `None` if the value is an argument or the result of
    /// the snippet itself.
    pub(crate) function: Option<Arc<str>>,
}

/// Why a value cannot pass between a program and its host.
#[derive(Clone, Debug)]
pub enum ConversionError {
    /// The host function returned an `Err` with this message.
    FunctionFailed(String),
    /// This Rust integer does not fit an `Int`.
    TooLargeForInt(String),
    /// The value, as printed, is outside the range of the named Rust type.
    OutOfRange(String, &'static str),
    /// An opaque value is not of this Rust type.
    WrongOpaqueType(&'static str),
    /// Two keys of a map or a set differ in Rust but are equal in hm.
    EqualInHm,
    /// Two keys of a map or a set differ in hm but are equal in Rust.
    EqualInRust,
    NanKey,
    TooDeep,
    /// A host function was called while this many other host calls were in progress on the thread.
    Reentered(usize),
    Unbuildable,
}

impl ConversionError {
    #[cold]
    pub fn at(self, location: ValueLocation) -> Fault {
        Fault::Host(Box::new(HostFault { error: self, location, function: None }))
    }
}

/// The name of a constructor, and the name or the number of one of its fields.
#[derive(Debug)]
pub struct FieldName(pub &'static str, pub &'static str);

/// Where a value that failed to convert is, in as much detail as an error message gives.
#[derive(Clone, Copy, Debug)]
pub enum ValueLocation {
    /// The argument with this index, counted from zero.
    Argument(usize),
    Result,
    Field(&'static FieldName),
}
