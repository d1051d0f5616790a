//! The severities of diagnostics, and the stable codes that identify their kinds.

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
    /// The source does not follow the grammar, or a name or a tree given to the API is malformed.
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
    /// A signature is more general than its definition: one of its type variables would have to be
    /// a particular type, or would escape its scope. Under the value restriction, this is also a
    /// definition whose variables cannot be generalised.
    TooGeneral,
    /// A type in the source, or an instance declaration, is not well formed.
    Kind,
    /// Type synonyms or classes are defined in terms of themselves, or modules import each other.
    Cycle,
    /// A class constraint does not hold.
    NoInstance,
    /// Nothing determines the type of an overloaded expression, which type a field belongs to, or
    /// which import a name refers to.
    Ambiguous,
    /// An expression is left as the hole `_`.
    Hole,
    /// The input exceeds one of the [`Limits`](crate::Limits).
    Limit,
    /// The bytes are not UTF-8, UTF-16 or UTF-32.
    Encoding,
    /// Warning: some values may match no clause, or may lack a field that is read.
    NonExhaustive,
    /// Warning: a clause or a guard is unreachable.
    Redundant,
    /// Warning: an instance leaves out a method that has no default, or methods whose defaults only
    /// call each other.
    MissingMethod,
    /// Warning: a type variable is named like another language's primitive type, such as `i64`.
    /// This also covers a parameter such as `x: i64`, which is read as a list pattern.
    PrimitiveName,
    /// A type or a constructor does not have the field that the code names.
    NoField,
    /// A record construction leaves out a field. This is a warning, unless the field is strict or
    /// belongs to an `extern data` type.
    MissingField,
    /// Warning: a literal is out of the range of `Int`, or of `Char`.
    Overflow,
    /// At run time: `error` was called, no clause matched, or a partial function failed, as in
    /// `head []`.
    Failed,
    /// At run time: an `Int` overflowed, or was divided by zero.
    Arithmetic,
    /// At run time: the evaluation of a value depends on that value itself.
    Loop,
    /// At run time: evaluation took more steps than its fuel allows.
    OutOfFuel,
    /// At run time: evaluation needed more memory than its limit allows.
    OutOfMemory,
    /// The host interrupted checking, compilation or evaluation.
    Interrupted,
    /// A function of the host has failed, or a value cannot be converted between the host and the
    /// program.
    Host,
    /// Warning: a function in a non-recursive `let` seems to call itself, but calls an outer
    /// function of the same name.
    NotRecursive,
    /// Warning: `f !x = …` looks like a bang pattern, but defines the operator `!`.
    BangPattern,
    /// A well-typed snippet cannot become a Rust function: a signature cannot say its type, or it
    /// can only work lazily.
    Native,
}

impl Code {
    /// Returns the stable name of the code, such as `infinite-type`.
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
            Code::Native => "native",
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
