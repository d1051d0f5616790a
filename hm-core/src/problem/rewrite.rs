//! Changes to the code that are suggested as fixes. Each has been type-checked, and removes an
//! error.

use crate::source::Span;

/// A replacement of the code at `span` by the concatenation of `pieces`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewrite {
    pub change: Change,
    /// The code to replace.
    pub span: Span,
    pub pieces: Vec<RewritePiece>,
}

/// A part of the new code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RewritePiece {
    /// A range of the original code, which is copied.
    Code(Span),
    Text(String),
    /// This many spaces at the start of a line.
    Indentation(usize),
}

/// The kind of change that a rewrite makes. In the examples, "`x` for `y`" means that the user
/// wrote `x` and meant `y`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    // These changes apply to calls.
    ReorderArguments {
        is_swap: bool,
    },
    /// `f (a, b)` for `f a b`
    Curry,
    /// `f a b` for `f (a, b)`
    Uncurry,
    /// `f g x` for `f (g x)`
    BracketCall,
    /// An argument is missing at this position, counted from 1.
    InsertArgument(usize),
    /// The argument at this position, counted from 1, is one too many.
    DropArgument(usize),
    /// `a mod b` for ``a `mod` b``
    Infix,
    /// A word is meant as this operator, but stands among other operators. The rewrite's brackets
    /// could impose a grouping that the user did not mean, as they would by turning `a or b && c`
    /// into `(a || b) && c`.
    AmongOperators(String),
    /// `return x` for `x`
    Unwrap(String),

    // These changes apply to operators.
    Operator {
        written: String,
        better: String,
    },
    SwapOperands,
    /// `a / b` for `fromIntegral a / fromIntegral b`
    WidenOperands,
    /// The same, where literals are overloaded and need no conversion.
    DivideFractions,
    /// `f a + b` for `f (a + b)`
    BracketOperation,
    /// `f -1` for `f (-1)`
    NegativeArgument,
    /// `list : item` for `list ++ [item]`
    Append,
    /// `f . g . h x` for `f . g $ h x`
    ApplyComposition,

    // These changes apply to values and patterns.
    DecimalPoint,
    /// `'a'` for `"a"`, or the other way round.
    Quotes,
    /// The value needs a call of this function around it.
    Convert(&'static str),
    /// `1` for `fromInteger 1`, which is what the literal means in Haskell.
    FromInteger,
    /// A `Double` becomes a result or a part of one, where an `Int` is expected.
    Round,
    Singleton,
    ReorderComponents,
    ReorderParameters,

    // These changes apply to statements.
    /// `let x = action` for `x <- action`
    RunAction,
    /// `x <- value` for `let x = value`
    NameValue,
    AddDo,
    /// A statement is indented further than the one before.
    Align,
}

impl Change {
    pub fn converts_whole_number(&self) -> bool {
        matches!(self, Change::Convert("fromIntegral") | Change::DivideFractions)
    }

    /// Returns whether the change type-checks but may not do what the user wants, as when it drops
    /// an argument or a fraction. Such a change is offered in the message, but not as a fix that an
    /// editor could apply.
    pub fn needs_decision(&self) -> bool {
        match self {
            Change::InsertArgument(_) | Change::DropArgument(_) | Change::Round => true,
            Change::AmongOperators(_) => true,
            Change::Operator { written, better } => {
                matches!(
                    (&**written, &**better),
                    ("/", "div") | ("div", "/") | ("++", "+") | ("**", "^")
                )
            }
            _ => false,
        }
    }

    /// Returns whether the change can be described without Haskell's syntax or its prelude.
    pub fn fits_any_syntax(&self) -> bool {
        use Change::*;
        matches!(
            self,
            ReorderArguments { .. }
                | Curry
                | Uncurry
                | InsertArgument(_)
                | DropArgument(_)
                | Singleton
        )
    }

    /// Returns whether the change only wraps a value in a conversion. That type-checks whenever the
    /// types allow it, so it says little about what the user meant.
    pub fn only_wraps(&self) -> bool {
        matches!(self, Change::Convert(_) | Change::FromInteger | Change::Round | Change::Singleton)
    }
}
