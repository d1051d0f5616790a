//! The core language: what is left of a program once classes are dictionaries, patterns are simple
//! and all sugar is gone. It is lazy and has no types.
//!
//! Invariant: after linking, no variable is bound twice within a definition.

mod bounds;
mod build;
mod expr;
mod free;
mod global;
mod primitive;
pub mod print;

use std::sync::Arc;

pub use bounds::{Bounds, Stop, nodes_for_text};
pub use expr::{Expr, with_stack};
pub use free::FreeVariables;
pub use global::{DefinitionId, Global, Site, Slot};
pub use primitive::{Number, Primitive};

/// An expression. Operands are evaluated only when they are needed, unless a form says otherwise.
pub enum Kind {
    Variable(Var),
    Literal(Literal),
    /// `\x y -> body`
    Lambda(Vec<Var>, Expr),
    /// `f a b`
    Apply(Expr, Vec<Expr>, Site),
    /// `C a b`, with all its fields.
    Construct(Constructor, Vec<Expr>),
    /// An operation of the machine, which evaluates its operands.
    Primitive(Primitive, Vec<Expr>, Site),
    /// `let x = value in body`
    Let(Var, Expr, Expr),
    /// `let rec { x = value; … } in body`
    LetRec(Vec<(Var, Expr)>, Expr),
    /// `let !x = value in body`, which evaluates `value` first.
    Force(Var, Expr, Expr),
    /// `case value of { arms; _ -> default }`, which evaluates `value`. The arms are in order of their keys.
    Case(Expr, Vec<Arm>, Option<Expr>),
    /// `join label x y = handler in body`: a continuation that several branches of `body` share.
    Join(Var, Vec<Var>, Expr, Expr),
    /// `jump label a b`, which stands only in tail position of its `join`.
    Jump(Var, Vec<Expr>),
    /// Ends the run, with a message.
    Fail(Cause, Expr, Site),

    // Elaboration makes these.
    /// A definition, by what it defines.
    Global(Arc<Global>, Site),
    /// `\{d} -> body`, which takes the dictionary of a constraint.
    Abstract(Var, Expr),
    /// `f {d}`, which gives one.
    Supply(Expr, Expr),
    /// A method of a dictionary, or the dictionary of a superclass.
    Select(Expr, Arc<Slot>, Site),

    // Linking leaves this in their place.
    /// A definition of the linked program.
    Linked(DefinitionId, Site),
}

/// A variable, or the label of a `join`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

#[derive(Clone)]
pub enum Literal {
    Int(i64),
    Double(f64),
    /// Linking makes it the `Int` of its code.
    Char(char),
    /// A list of characters. Linking makes an empty one `[]`.
    Text(Arc<str>),
}

#[derive(Clone)]
pub struct Constructor {
    pub name: Arc<str>,
    /// Its position among the constructors of its type.
    pub tag: u32,
    /// How many those are.
    pub siblings: u32,
    /// Whether its type is the host's, so that its fields may be in the host's memory.
    pub is_extern: bool,
}

/// `pattern -> body`
#[derive(Clone)]
pub struct Arm {
    pub pattern: Pattern,
    /// The fields that it names, by position, in ascending order.
    pub fields: Vec<(u32, Var)>,
    pub body: Expr,
}

#[derive(Clone)]
pub enum Pattern {
    Constructor(Constructor),
    /// An `Int` or a `Char`.
    Literal(Literal),
}

/// Why a program ends itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// `error` was called.
    Error,
    /// A function of the library cannot take its argument, which ends the message.
    Argument,
    /// No clause matches, or a field or a method is absent.
    NoMatch,
    /// A number is out of range.
    Overflow,
    /// Some sugar needs a method that a class lacks.
    Unbound,
}

/// A whole program, in which definitions refer to each other by position. The first is its root,
/// which is called once.
pub struct Linked {
    pub definitions: Vec<Expr>,
    /// The library's strict left fold, if the program uses it.
    pub fold: Option<DefinitionId>,
    pub variables: Variables,
}

/// The source of new variables.
#[derive(Default)]
pub struct Variables(u32);

impl Variables {
    pub fn fresh(&mut self) -> Var {
        self.0 += 1;
        Var(self.0 - 1)
    }
}
