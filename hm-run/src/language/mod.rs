//! The core language, which is like GHC's Core without types. It is lazy, classes have become
//! dictionaries, patterns are one level deep, and there is no syntactic sugar.
//!
//! `elaborate` produces it from a typed program, `link` and `optimise` rewrite it, and `compile`
//! turns it into instructions. After linking, no variable is bound twice within a definition, and
//! dictionaries are ordinary tuples and arguments.
//!
//! | File | Contents |
//! |---|---|
//! | `expr.rs` | how expressions are stored and traversed |
//! | `build.rs` | helpers that build expressions |
//! | `global.rs` | top-level names, dictionary slots and source locations |
//! | `primitive.rs` | the primitive operations |
//! | `builtin.rs`, `char_table.rs` | the functions that the machine has in Rust |
//! | `free.rs` | free-variable analysis |
//! | `limits.rs` | the limits on compiling |
//! | `print.rs` | the pretty-printer |

mod build;
mod builtin;
mod char_table;
mod expr;
mod free;
mod global;
mod limits;
mod primitive;
pub mod print;

use std::sync::Arc;

pub use builtin::{Builtin, KeyType};
pub use char_table::{CharTable, Translated};
pub use expr::{Expr, with_stack};
pub use free::FreeVariables;
pub use global::{DefinitionId, Global, Site, Slot};
pub use limits::{CompileLimits, StopReason, nodes_for_text};
pub use primitive::{Number, Primitive};

/// The forms of an expression. Subexpressions are evaluated lazily, unless a form says otherwise. A
/// [`Site`] is the source location to report if the expression fails.
pub enum Kind {
    Variable(Var),
    Literal(Literal),
    /// `\x y -> body`
    Lambda(Vec<Var>, Expr),
    /// `f a b`
    Apply(Expr, Vec<Expr>, Site),
    /// `C a b`: a saturated constructor application.
    Construct(Constructor, Vec<Expr>),
    /// A primitive operation, which evaluates its operands.
    Primitive(Primitive, Vec<Expr>, Site),
    /// A saturated call of a builtin.
    Builtin(Builtin, Vec<Expr>, Site),
    /// `let x = value in body`
    Let(Var, Expr, Expr),
    /// `let rec { x = value; … } in body`
    LetRec(Vec<(Var, Expr)>, Expr),
    /// `let !x = value in body`, which evaluates `value` first.
    Force(Var, Expr, Expr),
    /// `case value of { arms; _ -> default }`, which evaluates `value`. The arms are sorted by
    /// [`Pattern::key`].
    Case(Expr, Vec<Arm>, Option<Expr>),
    /// `join label x y = rhs in body`: a join point, which is a continuation that several branches
    /// of `body` share.
    Join(Var, Vec<Var>, Expr, Expr),
    /// `jump label a b`, which appears only in a tail position of its `join`.
    Jump(Var, Vec<Expr>),
    /// Ends the run with a failure. The expression is the message.
    Fail(Cause, Expr, Site),

    // The next four forms exist only between elaboration and linking.
    /// A reference to a top-level definition, by name.
    Global(Arc<Global>, Site),
    /// `\{d} -> body`: a function that takes the dictionary of a constraint.
    DictLambda(Var, Expr),
    /// `f {d}`: an application to a dictionary.
    DictApply(Expr, Expr),
    /// Selects a method, or the dictionary of a superclass, from a dictionary.
    DictSelect(Expr, Arc<Slot>, Site),

    // The last form exists only after linking.
    /// A reference to a definition of the linked program.
    Linked(DefinitionId, Site),
}

/// A variable, or the label of a join point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

#[derive(Clone)]
pub enum Literal {
    Int(i64),
    Double(f64),
    /// A character. Linking replaces it with its code point, as an `Int`.
    Char(char),
    /// A string, which is a list of characters. Linking replaces an empty string with `[]`.
    Text(Arc<str>),
}

#[derive(Clone)]
pub struct Constructor {
    pub name: Arc<str>,
    /// The constructor's index among the constructors of its type.
    pub tag: u32,
    /// How many constructors the type has.
    pub family_size: u32,
    /// Whether the host declares the type, in which case the fields may be in the host's memory.
    pub is_extern: bool,
}

/// `pattern -> body`
#[derive(Clone)]
pub struct Arm {
    pub pattern: Pattern,
    /// The position and the variable of each field that the arm binds, sorted by position.
    pub fields: Vec<(u32, Var)>,
    pub body: Expr,
}

#[derive(Clone)]
pub enum Pattern {
    Constructor(Constructor),
    /// An `Int` or a `Char`.
    Literal(Literal),
    /// Matches a dictionary that the linker knows to be an instance for one of the prelude's types,
    /// such as `["[]", "Char"]` for `String`. With no names, it matches whenever the linker
    /// specialises. The linker resolves every `case` on such patterns.
    Instance(&'static [&'static str]),
}

/// Why a [`Kind::Fail`] ends the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// `error` was called.
    Error,
    /// A library function was given an invalid argument, which is shown at the end of the message.
    Argument,
    /// No clause matches, or a field or a method is missing.
    NoMatch,
    /// A number is out of range.
    Overflow,
    /// Syntactic sugar, such as `do`, needs a method that the class does not have.
    Unbound,
}

/// A whole program after linking. The first definition is the root, which is called once.
pub struct LinkedProgram {
    /// The definitions, indexed by [`DefinitionId`].
    pub definitions: Vec<Expr>,
    /// Whether each definition was simplified before it was linked.
    pub is_simplified: Vec<bool>,
    /// The library's strict left fold, which fusion looks for, or `None` if the program does not
    /// use it.
    pub fold: Option<DefinitionId>,
    pub variables: Variables,
}

impl LinkedProgram {
    /// Returns whether constants are evaluated in advance. A program without parameters is closed
    /// as a whole, and nothing in it is worth sharing.
    pub fn shares_constants(&self) -> bool {
        !self.definitions[0].parameters().is_empty()
    }
}

/// A supply of fresh variables.
#[derive(Default)]
pub struct Variables(u32);

impl Variables {
    pub fn fresh(&mut self) -> Var {
        self.0 += 1;
        Var(self.0 - 1)
    }
}
