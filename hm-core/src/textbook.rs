//! Algorithm W as the papers give it (Milner 1978; Damas and Milner 1982), for reading.
//!
//! Types are trees and substitutions are maps that get composed. That is slow, and the functions
//! recurse as deep as their terms and types are nested, so use this module only on terms small
//! enough to work out on paper. The crate's real checker gives the same answers, which a property
//! test checks.
//!
//! Start at [`infer`], which has one case for each form of [`Term`]. It is built from [`unify`],
//! [`instantiate`] and [`generalize`].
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

/// A term of the lambda calculus with literals and `let`.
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
    /// `let x = value in body`, where `x` is not in scope in `value`.
    Let(String, Box<Term>, Box<Term>),
}

/// A type variable, which prints as `t0`, `t1` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub usize);

/// A monotype, τ: a type without quantifiers.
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

/// A type scheme, σ = ∀ quantified. ty: a type that is polymorphic in some of its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme {
    /// The variables that each use of the scheme replaces with fresh ones.
    pub quantified: BTreeSet<Variable>,
    /// The type under the quantifier. Its variables that are not quantified are called free.
    pub ty: Type,
}

/// The environment Γ, which maps each term variable in scope to its scheme.
pub type Environment = BTreeMap<String, Scheme>;

/// A substitution, S: a map from type variables to types. A variable that is not in the map stands
/// for itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Substitution(pub BTreeMap<Variable, Type>);

/// A source of fresh type variables. It holds the number of the next one.
#[derive(Clone, Debug, Default)]
pub struct Supply(pub usize);

/// The reason why a term has no type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeError {
    /// The variable is not in the environment.
    Unbound(String),
    /// No substitution makes these types equal.
    Mismatch(Type, Type),
    /// The variable would have to equal a type that contains it, so the occurs check fails.
    Infinite(Variable, Type),
}

/// Infers the type of `term` by Algorithm W.
///
/// Returns the most general S and τ such that SΓ ⊢ term : τ, where Γ is `environment`. The
/// substitution S holds the solutions found so far, including those for the free type variables of
/// Γ.
pub fn infer(
    environment: &Environment,
    term: &Term,
    supply: &mut Supply,
) -> Result<(Substitution, Type), TypeError> {
    match term {
        Term::Int(_) => Ok((Substitution::default(), Type::Int)),
        Term::Bool(_) => Ok((Substitution::default(), Type::Bool)),

        // Each use of a variable instantiates its scheme afresh, so two uses can have different
        // types.
        Term::Variable(name) => {
            let scheme = environment.get(name).ok_or_else(|| TypeError::Unbound(name.clone()))?;
            Ok((Substitution::default(), instantiate(scheme, supply)))
        }

        // The parameter's type starts as a fresh variable, which inferring the body may solve. It
        // is not quantified, so the parameter has the same type at all its uses.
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

        // Application is the only rule that unifies. The type of the function must equal the type
        // `argument -> result`. Each substitution is applied before the next step, so that step
        // builds on what has been solved.
        Term::Apply(function, argument) => {
            let (s1, function) = infer(environment, function, supply)?;
            let (s2, argument) = infer(&s1.apply_to_environment(environment), argument, supply)?;
            let result = supply.fresh();
            let s3 = unify(&s2.apply(&function), &Type::function(argument, result.clone()))?;
            Ok((s3.compose(&s2).compose(&s1), s3.apply(&result)))
        }

        // `let` is the only rule that generalises, so it is where polymorphism comes from.
        Term::Let(name, value, body) => {
            let (s1, value) = infer(environment, value, supply)?;
            let mut inner = s1.apply_to_environment(environment);
            inner.insert(name.clone(), generalize(&inner, &value));
            let (s2, body) = infer(&inner, body, supply)?;
            Ok((s2.compose(&s1), body))
        }
    }
}

/// Returns the most general substitution that makes two types equal, by Robinson's unification
/// algorithm.
pub fn unify(left: &Type, right: &Type) -> Result<Substitution, TypeError> {
    match (left, right) {
        _ if left == right => Ok(Substitution::default()),
        (Type::Variable(variable), ty) | (ty, Type::Variable(variable)) => {
            // This is the occurs check: an equation such as `t0 = t0 -> Int` has no finite
            // solution.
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

/// Returns the type of `scheme`, with each quantified variable replaced by a fresh one.
pub fn instantiate(scheme: &Scheme, supply: &mut Supply) -> Type {
    let mut s = Substitution::default();
    for &variable in &scheme.quantified {
        s.0.insert(variable, supply.fresh());
    }
    s.apply(&scheme.ty)
}

/// Turns `ty` into a scheme by quantifying its variables, except those that are free in the
/// environment. Those belong to the enclosing terms, where a later unification may still solve
/// them.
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
    /// Returns Sτ: `ty`, with each variable replaced by the type that this substitution maps it to.
    pub fn apply(&self, ty: &Type) -> Type {
        match ty {
            Type::Int | Type::Bool => ty.clone(),
            Type::Variable(variable) => self.0.get(variable).unwrap_or(ty).clone(),
            Type::Function(parameter, result) => {
                Type::function(self.apply(parameter), self.apply(result))
            }
        }
    }

    /// Returns the substitution that applies `earlier` and then `self`.
    #[must_use]
    pub fn compose(&self, earlier: &Substitution) -> Substitution {
        let mut both = self.0.clone();
        for (&variable, ty) in &earlier.0 {
            both.insert(variable, self.apply(ty));
        }
        Substitution(both)
    }

    /// Returns SΓ: the environment with this substitution applied to each scheme. Quantified
    /// variables are bound by their scheme, so they are not replaced.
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
    /// Returns a type variable that this supply has not returned before.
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

    /// Returns the variables in this type from left to right, with repeats.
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

/// Prints the term as hm source code, with every compound part in brackets.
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
