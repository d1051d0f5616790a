//! How a run can end without a value, as data. `failure` has the words.

use std::sync::Arc;

use crate::language::Cause;

/// Why a run has ended without a value.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each is named for what it is")]
pub enum Fault {
    /// The program has said so. Its message is the machine's current value.
    Failed(Cause),
    Overflow,
    DivisionByZero,
    Loop,
    OutOfFuel,
    OutOfMemory,
    Interrupted,
    /// The input cannot be read, for this reason.
    Unreadable(Box<str>),
    Host(Box<HostFault>),
}

/// What went wrong between a program and its host.
#[derive(Clone, Debug)]
pub struct HostFault {
    pub(crate) misfit: ConversionError,
    pub(crate) place: Place,
    /// The host function that the place is in. Without one, it is in the snippet's own signature.
    pub(crate) function: Option<Arc<str>>,
}

/// Why a value cannot pass between them.
#[derive(Clone, Debug)]
pub enum ConversionError {
    /// The function has returned this error.
    Refused(String),
    /// This Rust integer is no `Int`.
    NoInt(String),
    /// This value is outside that Rust type.
    OutOfRange(String, &'static str),
    /// An opaque value is not of this Rust type.
    OtherType(&'static str),
    /// Two keys that Rust tells apart are one to hm, or the other way round.
    EqualInHm,
    EqualInRust,
    NanKey,
    TooDeep,
    /// More than so many calls of the host are open on this thread.
    Reentered(usize),
    Unbuildable,
}

impl ConversionError {
    #[cold]
    pub fn at(self, place: Place) -> Fault {
        Fault::Host(Box::new(HostFault { misfit: self, place, function: None }))
    }
}

/// A constructor, and the name or the number of one of its fields.
#[derive(Debug)]
pub struct FieldName(pub &'static str, pub &'static str);

/// Where a value is, as far as a message has to say.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    /// In an argument, counted from zero.
    Argument(usize),
    Result,
    Field(&'static FieldName),
}
