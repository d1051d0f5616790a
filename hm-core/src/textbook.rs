//! Algorithm W as the papers give it (Milner 1978; Damas and Milner 1982), for reading.
//!
//! Types are trees and substitutions are maps that get composed. That is slow, and it recurses as
//! deep as its terms and types are, so keep it to the sizes that one works on paper. The real
//! engine gives the same answers, which a property test checks.
//!
//! ```
//! # use hm_core as hm;
//! use hm::textbook::{Environment, Supply, Term, generalize, infer};
//!
//! // \f x -> f (f x)
//! let call = |argument| Term::apply(Term::variable("f"), argument);
//! let twice = Term::lambda("f", Term::lambda("x", call(call(Term::variable("x")))));
//!
//! let environment = Environment::new();
//! let (_, ty) = infer(&environment, &twice, &mut Supply::default())?;
//! assert_eq!(ty.to_string(), "(t3 -> t3) -> t3 -> t3");
//! assert_eq!(generalize(&environment, &ty).to_string(), "forall t3. (t3 -> t3) -> t3 -> t3");
//! # Ok::<(), hm::textbook::TypeError>(())
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// The lambda calculus with literals and `let`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    /// `1`
    Int(i64),
    /// `True`
    Bool(bool),
    /// `x`
    Variable(String),
    /// `\x -> body`
    Lambda(String, Box<Term>),
    /// `function argument`
    Apply(Box<Term>, Box<Term>),
    /// `let x = value in body`
    Let(String, Box<Term>, Box<Term>),
}

/// A type variable, which prints as `t0`, `t1` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub usize);

/// A monotype, τ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// `Int`
    Int,
    /// `Bool`
    Bool,
    /// `t0`
    Variable(Variable),
    /// `parameter -> result`
    Function(Box<Type>, Box<Type>),
}

/// A type scheme, σ = ∀ quantified. ty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme {
    /// The variables that each use may choose afresh.
    pub quantified: BTreeSet<Variable>,
    /// The type.
    pub ty: Type,
}

/// The schemes of the variables in scope, Γ.
pub type Environment = BTreeMap<String, Scheme>;

/// A map from type variables to types, S. Any other variable maps to itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Substitution(pub BTreeMap<Variable, Type>);

/// A source of type variables that have not been used yet, starting from this number.
#[derive(Clone, Debug, Default)]
pub struct Supply(pub usize);

/// Why a term has no type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeError {
    /// The variable is not in the environment.
    Unbound(String),
    /// No substitution makes these types equal.
    Mismatch(Type, Type),
    /// The variable would have to equal a type that contains it.
    Infinite(Variable, Type),
}

/// Algorithm W: the most general S and τ such that SΓ ⊢ term : τ.
pub fn infer(
    environment: &Environment,
    term: &Term,
    supply: &mut Supply,
) -> Result<(Substitution, Type), TypeError> {
    match term {
        Term::Int(_) => Ok((Substitution::default(), Type::Int)),
        Term::Bool(_) => Ok((Substitution::default(), Type::Bool)),

        // Each use of a variable gets its own copy of the scheme.
        Term::Variable(name) => {
            let scheme = environment.get(name).ok_or_else(|| TypeError::Unbound(name.clone()))?;
            Ok((Substitution::default(), instantiate(scheme, supply)))
        }

        // The parameter starts as an unknown, and the body shows what it has to be.
        Term::Lambda(name, body) => {
            let parameter = supply.fresh();
            let mut inner = environment.clone();
            inner.insert(
                name.clone(),
                Scheme { quantified: BTreeSet::new(), ty: parameter.clone() },
            );
            let (s, result) = infer(&inner, body, supply)?;
            let ty = Type::function(s.apply(&parameter), result);
            Ok((s, ty))
        }

        // The only rule that unifies: the function must accept the argument.
        Term::Apply(function, argument) => {
            let (s1, function) = infer(environment, function, supply)?;
            let (s2, argument) = infer(&s1.apply_to_environment(environment), argument, supply)?;
            let result = supply.fresh();
            let s3 = unify(&s2.apply(&function), &Type::function(argument, result.clone()))?;
            Ok((s3.compose(&s2).compose(&s1), s3.apply(&result)))
        }

        // The only rule that generalises: this is where polymorphism comes from.
        Term::Let(name, value, body) => {
            let (s1, value) = infer(environment, value, supply)?;
            let mut inner = s1.apply_to_environment(environment);
            inner.insert(name.clone(), generalize(&inner, &value));
            let (s2, body) = infer(&inner, body, supply)?;
            Ok((s2.compose(&s1), body))
        }
    }
}

/// Robinson's unification: the most general substitution that makes two types equal.
pub fn unify(left: &Type, right: &Type) -> Result<Substitution, TypeError> {
    match (left, right) {
        _ if left == right => Ok(Substitution::default()),
        (Type::Variable(variable), ty) | (ty, Type::Variable(variable)) => {
            // The occurs check: `t0 = t0 -> Int` has no finite solution.
            if ty.variables().contains(variable) {
                return Err(TypeError::Infinite(*variable, ty.clone()));
            }
            let mut s = Substitution::default();
            s.0.insert(*variable, ty.clone());
            Ok(s)
        }
        (Type::Function(parameter1, result1), Type::Function(parameter2, result2)) => {
            let s1 = unify(parameter1, parameter2)?;
            let s2 = unify(&s1.apply(result1), &s1.apply(result2))?;
            Ok(s2.compose(&s1))
        }
        _ => Err(TypeError::Mismatch(left.clone(), right.clone())),
    }
}

/// Replaces each quantified variable by a fresh one.
pub fn instantiate(scheme: &Scheme, supply: &mut Supply) -> Type {
    let mut s = Substitution::default();
    for &variable in &scheme.quantified {
        s.0.insert(variable, supply.fresh());
    }
    s.apply(&scheme.ty)
}

/// Quantifies the variables of `ty`, except those free in the environment: more may yet be learnt
/// about those.
pub fn generalize(environment: &Environment, ty: &Type) -> Scheme {
    let mut quantified = BTreeSet::new();
    for variable in ty.variables() {
        if !environment.values().any(|scheme| scheme.has_free(variable)) {
            quantified.insert(variable);
        }
    }
    Scheme { quantified, ty: ty.clone() }
}

impl Substitution {
    /// Sτ
    pub fn apply(&self, ty: &Type) -> Type {
        match ty {
            Type::Int | Type::Bool => ty.clone(),
            Type::Variable(variable) => self.0.get(variable).unwrap_or(ty).clone(),
            Type::Function(parameter, result) => {
                Type::function(self.apply(parameter), self.apply(result))
            }
        }
    }

    /// The substitution that applies `earlier` and then `self`.
    #[must_use]
    pub fn compose(&self, earlier: &Substitution) -> Substitution {
        let mut both = self.0.clone();
        for (&variable, ty) in &earlier.0 {
            both.insert(variable, self.apply(ty));
        }
        Substitution(both)
    }

    /// SΓ. Quantified variables are bound, so they stay as they are.
    fn apply_to_environment(&self, environment: &Environment) -> Environment {
        let mut applied = environment.clone();
        for scheme in applied.values_mut() {
            let mut on_free = self.clone();
            for &variable in &scheme.quantified {
                on_free.0.insert(variable, Type::Variable(variable));
            }
            scheme.ty = on_free.apply(&scheme.ty);
        }
        applied
    }
}

impl Supply {
    /// A type variable that this supply has not given before.
    pub fn fresh(&mut self) -> Type {
        self.0 += 1;
        Type::Variable(Variable(self.0 - 1))
    }
}

impl Term {
    /// `name`
    pub fn variable(name: &str) -> Term {
        Term::Variable(name.to_owned())
    }

    /// `\name -> body`
    pub fn lambda(name: &str, body: Term) -> Term {
        Term::Lambda(name.to_owned(), Box::new(body))
    }

    /// `function argument`
    pub fn apply(function: Term, argument: Term) -> Term {
        Term::Apply(Box::new(function), Box::new(argument))
    }

    /// `let name = value in body`
    pub fn let_in(name: &str, value: Term, body: Term) -> Term {
        Term::Let(name.to_owned(), Box::new(value), Box::new(body))
    }
}

impl Type {
    /// `parameter -> result`
    pub fn function(parameter: Type, result: Type) -> Type {
        Type::Function(Box::new(parameter), Box::new(result))
    }

    fn variables(&self) -> Vec<Variable> {
        match self {
            Type::Int | Type::Bool => Vec::new(),
            Type::Variable(variable) => vec![*variable],
            Type::Function(parameter, result) => {
                [parameter.variables(), result.variables()].concat()
            }
        }
    }
}

impl Scheme {
    fn has_free(&self, variable: Variable) -> bool {
        self.ty.variables().contains(&variable) && !self.quantified.contains(&variable)
    }
}

/// Prints the term as a snippet, with every compound part in brackets.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Int(value @ ..0) => write!(f, "({value})"),
            Term::Int(value) => write!(f, "{value}"),
            Term::Bool(value) => f.write_str(if *value { "True" } else { "False" }),
            Term::Variable(name) => f.write_str(name),
            Term::Lambda(name, body) => write!(f, "(\\{name} -> {body})"),
            Term::Apply(function, argument) => write!(f, "({function} {argument})"),
            Term::Let(name, value, body) => write!(f, "(let {name} = {value} in {body})"),
        }
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "t{}", self.0)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Int => f.write_str("Int"),
            Type::Bool => f.write_str("Bool"),
            Type::Variable(variable) => variable.fmt(f),
            Type::Function(parameter, result) if matches!(**parameter, Type::Function(..)) => {
                write!(f, "({parameter}) -> {result}")
            }
            Type::Function(parameter, result) => write!(f, "{parameter} -> {result}"),
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.quantified.is_empty() {
            let names: Vec<String> = self.quantified.iter().map(Variable::to_string).collect();
            write!(f, "forall {}. ", names.join(" "))?;
        }
        self.ty.fmt(f)
    }
}

impl fmt::Display for TypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            TypeError::Unbound(name) => write!(f, "`{name}` is not in scope"),
            TypeError::Mismatch(left, right) => write!(f, "cannot unify `{left}` with `{right}`"),
            TypeError::Infinite(variable, ty) => write!(f, "`{variable}` occurs in `{ty}`"),
        }
    }
}

impl std::error::Error for TypeError {}
