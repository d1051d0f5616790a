//! A change to the code that has been checked, and that mends an error.

use crate::source::Span;

#[derive(Clone)]
pub struct Rewrite {
    pub change: Change,
    /// The code to replace.
    pub span: Span,
    pub pieces: Vec<RewritePiece>,
}

/// A part of the new code.
#[derive(Clone)]
pub enum RewritePiece {
    /// Some of the old code.
    Code(Span),
    Text(String),
    /// The spaces that start a line.
    Indentation(usize),
}

#[derive(Clone, PartialEq, Debug)]
pub enum Change {
    // Calls.
    ReorderArguments {
        is_swap: bool,
    },
    /// `f (a, b)` for `f a b`
    Curry,
    /// `f a b` for `f (a, b)`
    Uncurry,
    /// `f g x` for `f (g x)`
    BracketCall,
    /// Counted from 1.
    InsertArgument(usize),
    DropArgument(usize),
    /// `a mod b` for ``a `mod` b``
    Infix,
    /// A word is meant as this operator, but among others. New brackets would fix a grouping that
    /// the user did not mean, as in `(a || b) && c` for `a or b && c`.
    AmongOperators(String),
    /// `return x` for `x`
    Unwrap(String),

    // Operators.
    Operator {
        written: String,
        better: String,
    },
    SwapOperands,
    /// `a / b` for `fromIntegral a / fromIntegral b`
    WidenOperands,
    /// `f a + b` for `f (a + b)`
    BracketOperation,
    /// `f -1` for `f (-1)`
    NegativeArgument,
    /// `list : item` for `list ++ [item]`
    Append,
    /// `f . g . h x` for `f . g $ h x`
    ApplyComposition,

    // Values and patterns.
    DecimalPoint,
    /// `'a'` for `"a"`, or the other way round.
    Quotes,
    /// The value needs a call of this function around it.
    Convert(&'static str),
    /// `1` for `fromInteger 1`, which is what Haskell means by it.
    FromInteger,
    /// A `Double` is the whole of a result that has to be an `Int`.
    Round,
    Singleton,
    ReorderComponents,
    ReorderParameters,

    // Statements.
    /// `let x = action` for `x <- action`
    RunAction,
    /// `x <- value` for `let x = value`
    NameValue,
    AddDo,
    /// A statement is indented further than the one before.
    Align,
}

impl Change {
    /// Such a change checks, but only the user knows whether it may lose what it does. It is put to
    /// them as a question, and is no fix that an editor could apply.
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

    /// Wrapping a value checks whenever the types allow it, so it says little of what was meant.
    pub fn only_wraps(&self) -> bool {
        matches!(self, Change::Convert(_) | Change::FromInteger | Change::Round | Change::Singleton)
    }
}
