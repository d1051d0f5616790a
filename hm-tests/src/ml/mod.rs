//! Small ML programs with references, for testing the value restriction against OCaml.
//!
//! `generate.rs` makes a [`Term`], `translate.rs` gives it to hm as a tree and to OCaml as text,
//! and this file says which terms are values, independently of the checker.

mod generate;
mod translate;

pub use translate::{OCAML_PRELUDE, environment};

/// A type. A variable is identified by the `let` that is meant to generalise it.
#[derive(Clone, Debug, PartialEq)]
pub enum MlType {
    /// A type variable.
    Variable(usize),
    /// A named type with its arguments. Functions are `->`, and pairs are `(,)`.
    Named(&'static str, Vec<MlType>),
}

/// An expression.
#[derive(Clone, Debug)]
pub enum Term {
    /// An integer literal.
    Number,
    /// A variable.
    Variable(String),
    /// A constructor with its arguments. Pairs are `(,)`.
    Construct(&'static str, Vec<Term>),
    /// A function of one variable or of a pair of them.
    Lambda(Vec<String>, Box<Term>),
    /// A function and its argument.
    Apply(Box<[Term; 2]>),
    /// A `let` of one variable or of a pair of them, with its value and its body.
    Let(Vec<String>, Box<[Term; 2]>),
    /// `let rec f = function in f`
    Recursive(String, Box<Term>),
    /// A condition and two branches.
    If(Box<[Term; 3]>),
    /// `match option with None -> a | Some x -> b`
    Match(String, Box<[Term; 3]>),
    /// A type constraint, in which each variable is a new unknown.
    Constrain(Box<Term>, MlType),
}

/// What a `let` whose right-hand side is not a value is turned into.
#[derive(Clone, Copy, PartialEq)]
pub enum Expansive {
    /// `let x = id e in b`, where OCaml generalises only the variables in covariant positions.
    Call,
    /// `(fun x -> b) e`, which generalises nothing in any dialect.
    Parameter,
}

impl Term {
    /// Applies a named function to arguments.
    pub fn call(function: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
        let function = Term::Variable(function.to_owned());
        arguments
            .into_iter()
            .fold(function, |function, argument| Term::Apply([function, argument].into()))
    }

    /// Returns whether this is a value in Standard ML.
    pub fn is_value(&self) -> bool {
        match self {
            Term::Number | Term::Variable(_) | Term::Lambda(..) | Term::Recursive(..) => true,
            Term::Construct(_, arguments) => arguments.iter().all(Term::is_value),
            Term::Constrain(inner, _) => inner.is_value(),
            Term::Apply(_) | Term::Let(..) | Term::If(_) | Term::Match(..) => false,
        }
    }

    /// Rewrites each `let` that the value restriction applies to.
    pub fn with_expansive_as(&self, form: Expansive) -> Term {
        let one = |term: &Term| term.with_expansive_as(form);
        match self {
            Term::Number | Term::Variable(_) => self.clone(),
            Term::Construct(name, arguments) => {
                Term::Construct(name, arguments.iter().map(one).collect())
            }
            Term::Lambda(names, body) => Term::Lambda(names.clone(), one(body).into()),
            Term::Apply(parts) => Term::Apply(parts.each_ref().map(one).into()),
            Term::Recursive(name, function) => Term::Recursive(name.clone(), one(function).into()),
            Term::If(parts) => Term::If(parts.each_ref().map(one).into()),
            Term::Constrain(inner, ty) => Term::Constrain(one(inner).into(), ty.clone()),
            // OCaml generalises the scrutinee of a match, unless that is a function's parameter.
            Term::Match(name, parts) => {
                let [scrutinee, none, some] = parts.each_ref().map(one);
                let parameter = format!("{name}_option");
                let body = Term::Match(
                    name.clone(),
                    [Term::Variable(parameter.clone()), none, some].into(),
                );
                Term::Apply([Term::Lambda(vec![parameter], body.into()), scrutinee].into())
            }
            Term::Let(names, parts) => {
                let ([value, body], names) = (parts.each_ref().map(one), names.clone());
                match form {
                    _ if parts[0].is_value() => Term::Let(names, [value, body].into()),
                    Expansive::Call => Term::Let(names, [Term::call("id", [value]), body].into()),
                    Expansive::Parameter => {
                        Term::Apply([Term::Lambda(names, body.into()), value].into())
                    }
                }
            }
        }
    }
}
