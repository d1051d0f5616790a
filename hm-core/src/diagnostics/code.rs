//! The stable names of what can go wrong.

use std::fmt;

/// Whether a diagnostic rejects the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The program is rejected.
    Error,
    /// The program is accepted, but may not do what was meant.
    Warning,
}

/// The kind of a diagnostic. It prints as its stable name, such as `infinite-type`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    /// The text does not follow the grammar.
    Syntax,
    /// A name is not in scope, or a module cannot be found.
    Unbound,
    /// Something is declared twice.
    Duplicate,
    /// A pattern or a clause has the wrong number of arguments.
    Arity,
    /// Two types that must be equal differ.
    Mismatch,
    /// A type would have to contain itself.
    InfiniteType,
    /// A signature's variable is forced to be some type, or escapes.
    TooGeneral,
    /// A written type or an instance is not well formed.
    Kind,
    /// Synonyms or classes are defined in terms of themselves, or modules import each other.
    Cycle,
    /// A class constraint does not hold.
    NoInstance,
    /// Nothing decides the type of something overloaded, whose field is meant, or which import.
    Ambiguous,
    /// An expression is left as `_`.
    Hole,
    /// The input is past one of the [`Limits`](crate::Limits).
    Limit,
    /// The bytes are not UTF-8, UTF-16 or UTF-32.
    Encoding,
    /// Warning: some values may match no clause.
    NonExhaustive,
    /// Warning: no value reaches a clause or a guard.
    Redundant,
    /// Warning: an instance leaves out a method that has no default to fall back on.
    MissingMethod,
    /// Warning: a type variable or the rest of a list is named like a primitive type, such as `i64`.
    PrimitiveName,
    /// A type or a constructor has no field of some name.
    NoField,
    /// A construction leaves a field out. It is a warning, unless the field is strict or a host's.
    MissingField,
    /// Warning: a literal is out of the range of `Int`, or of `Char`.
    Overflow,
    /// While running: `error` was called, no clause matched, or a function had no answer.
    Failed,
    /// While running: an `Int` overflowed, or was divided by zero.
    Arithmetic,
    /// While running: a value needs itself.
    Loop,
    /// A run took more steps than it was given.
    OutOfFuel,
    /// A run kept more data than it was allowed.
    OutOfMemory,
    /// A run was stopped from outside.
    Interrupted,
    /// A host's function has failed, or a value cannot pass between the host and a program.
    Host,
    /// Warning: a function in a plain `let` calls an outer function where it seems to call itself.
    NotRecursive,
    /// Warning: `f !x = …` defines the operator `!`.
    BangPattern,
}

impl Code {
    /// The stable name.
    pub fn as_str(self) -> &'static str {
        match self {
            Code::Syntax => "syntax",
            Code::Unbound => "unbound",
            Code::Duplicate => "duplicate",
            Code::Arity => "arity",
            Code::Mismatch => "mismatch",
            Code::InfiniteType => "infinite-type",
            Code::TooGeneral => "too-general",
            Code::Kind => "kind",
            Code::Cycle => "cycle",
            Code::NoInstance => "no-instance",
            Code::NoField => "no-field",
            Code::Ambiguous => "ambiguous",
            Code::Hole => "hole",
            Code::Limit => "limit",
            Code::Encoding => "encoding",
            Code::NonExhaustive => "non-exhaustive",
            Code::Redundant => "redundant",
            Code::MissingMethod => "missing-method",
            Code::MissingField => "missing-field",
            Code::PrimitiveName => "primitive-name",
            Code::Overflow => "overflow",
            Code::NotRecursive => "not-recursive",
            Code::BangPattern => "bang-pattern",
            Code::Failed => "failed",
            Code::Arithmetic => "arithmetic",
            Code::Loop => "loop",
            Code::OutOfFuel => "out-of-fuel",
            Code::OutOfMemory => "out-of-memory",
            Code::Interrupted => "interrupted",
            Code::Host => "host",
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// Prints `error` or `warning`.
impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        })
    }
}
