//! A seeded, type-directed generator of terms. It treats every `let` as polymorphic, so a term is
//! well typed without the value restriction, apart from a few deliberate mistakes.

use fastrand::Rng;

use super::{MlType, Term};

/// One subterm in this many is made at the wrong type.
const MISTAKE_ODDS: usize = 150;

struct TermGenerator {
    rng: Rng,
    /// Each name in scope, with its type and the variable that its `let` quantifies.
    scope: Vec<(String, MlType, Option<usize>)>,
    next_number: usize,
}

impl Term {
    /// Returns the program with this seed.
    pub fn from_seed(seed: u64) -> Term {
        let mut generator =
            TermGenerator { rng: Rng::with_seed(seed), scope: Vec::new(), next_number: 0 };
        let ty = generator.ty(2, None);
        if generator.rng.usize(..5) == 0 {
            generator.term(&ty, 3)
        } else {
            generator.binding(&ty, 3)
        }
    }
}

fn named<const N: usize>(name: &'static str, arguments: [MlType; N]) -> MlType {
    MlType::Named(name, arguments.into())
}

impl TermGenerator {
    fn number(&mut self) -> usize {
        self.next_number += 1;
        self.next_number
    }

    /// Returns a type whose leaves are mostly `variable`, if there is one.
    fn ty(&mut self, depth: usize, variable: Option<usize>) -> MlType {
        let part = |this: &mut Self| this.ty(depth - 1, variable);
        match (if depth == 0 { 0 } else { self.rng.usize(..8) }, variable) {
            (0, Some(variable)) if self.rng.usize(..5) > 0 => MlType::Variable(variable),
            (0, _) => named(if self.rng.bool() { "int" } else { "bool" }, []),
            (1 | 2, _) => named("ref", [part(self)]),
            (3 | 4, _) => named("list", [part(self)]),
            (5, _) => named("option", [part(self)]),
            (6, _) => named("(,)", [part(self), part(self)]),
            _ => named("->", [part(self), part(self)]),
        }
    }

    fn term(&mut self, ty: &MlType, depth: usize) -> Term {
        if self.rng.usize(..MISTAKE_ODDS) == 0 {
            let other = self.ty(1, None);
            return self.introduction(&other, 0);
        }
        let (other, inner) = (self.ty(1, None), depth.saturating_sub(1));
        match self.rng.usize(..if depth == 0 { 9 } else { 16 }) {
            0..4 => self.variable(ty).unwrap_or_else(|| self.introduction(ty, inner)),
            4..9 => self.introduction(ty, inner),
            9 => self.binding(ty, inner),
            10 => Term::call("id", [self.term(ty, inner)]),
            11 => Term::call("get", [self.term(&named("ref", [ty.clone()]), inner)]),
            12 => Term::Apply(
                [
                    self.term(&named("->", [other.clone(), ty.clone()]), inner),
                    self.term(&other, inner),
                ]
                .into(),
            ),
            13 => Term::If(
                [self.term(&named("bool", []), inner), self.term(ty, inner), self.term(ty, inner)]
                    .into(),
            ),
            14 => Term::Constrain(self.term(ty, inner).into(), ty.clone()),
            _ => {
                let (option, none) =
                    (self.term(&named("option", [other.clone()]), inner), self.term(ty, inner));
                let (name, some) = self.with_parameter(&other, |this| this.term(ty, inner));
                Term::Match(name, [option, none, some].into())
            }
        }
    }

    /// Returns a term whose outermost form makes a value of the type.
    fn introduction(&mut self, ty: &MlType, depth: usize) -> Term {
        let MlType::Named(name, arguments) = ty else {
            return self.variable(ty).unwrap_or_else(|| Term::call("fail", [Term::Number]));
        };
        let is_empty = self.rng.usize(..3) > 0;
        match (*name, &arguments[..]) {
            ("int", _) => Term::Number,
            ("bool", _) => Term::Construct("true", Vec::new()),
            ("list", _) if is_empty => Term::Construct("[]", Vec::new()),
            ("list", [item]) => {
                Term::Construct("::", vec![self.term(item, depth), self.term(ty, depth)])
            }
            ("option", _) if is_empty => Term::Construct("None", Vec::new()),
            ("option", [item]) => Term::Construct("Some", vec![self.term(item, depth)]),
            ("ref", [item]) => Term::call("ref", [self.term(item, depth)]),
            ("->", [parameter, result]) => {
                let lambda = |this: &mut Self| {
                    let (name, body) =
                        this.with_parameter(parameter, |this| this.term(result, depth));
                    Term::Lambda(vec![name], body.into())
                };
                if self.rng.usize(..4) > 0 {
                    return lambda(self);
                }
                let (name, function) = self.with_parameter(ty, lambda);
                Term::Recursive(name, function.into())
            }
            _ => {
                Term::Construct(name, arguments.iter().map(|part| self.term(part, depth)).collect())
            }
        }
    }

    /// Returns a `let` whose names are used at up to three types before its body.
    fn binding(&mut self, ty: &MlType, depth: usize) -> Term {
        let variable = self.number();
        let own = self.ty(2, Some(variable));
        let (value, outer) = (self.term(&own, depth.min(2)), self.scope.len());
        let parts = match own {
            MlType::Named("(,)", components) => components,
            _ => vec![own],
        };
        let names = Vec::from_iter(parts.iter().map(|_| format!("x{}", self.number())));
        self.scope.extend(
            names
                .iter()
                .zip(&parts)
                .map(|(name, part)| (name.clone(), part.clone(), Some(variable))),
        );
        let mut body = self.term(ty, depth);
        for _ in 0..self.rng.usize(..4) {
            let (at, size) = (self.rng.usize(..parts.len()), self.rng.usize(..2));
            let instance = substitute(&parts[at], variable, &self.ty(size, None));
            let used = Term::Variable(names[at].clone());
            let statement = match &instance {
                MlType::Named("ref", item) => Term::call("set", [used, self.term(&item[0], 0)]),
                MlType::Named("->", sides) => Term::Apply([used, self.term(&sides[0], 0)].into()),
                _ => Term::call("same", [used, self.introduction(&instance, 0)]),
            };
            body = Term::call("before", [statement, body]);
        }
        self.scope.truncate(outer);
        Term::Let(names, [value, body].into())
    }

    fn with_parameter(
        &mut self,
        ty: &MlType,
        body: impl FnOnce(&mut Self) -> Term,
    ) -> (String, Term) {
        let name = format!("x{}", self.number());
        self.scope.push((name.clone(), ty.clone(), None));
        let body = body(self);
        self.scope.pop();
        (name, body)
    }

    /// Returns a name in scope that can be used at the type.
    fn variable(&mut self, ty: &MlType) -> Option<Term> {
        let fitting = Vec::from_iter(
            self.scope.iter().filter(|(_, own, variable)| matches(own, ty, *variable, &mut None)),
        );
        self.rng.choice(fitting).map(|entry| Term::Variable(entry.0.clone()))
    }
}

fn substitute(ty: &MlType, variable: usize, by: &MlType) -> MlType {
    match ty {
        MlType::Variable(own) => if *own == variable { by } else { ty }.clone(),
        MlType::Named(name, parts) => {
            MlType::Named(name, parts.iter().map(|part| substitute(part, variable, by)).collect())
        }
    }
}

/// Returns whether `general` is `ty` if one type, which `chosen` records, replaces `variable`.
fn matches<'t>(
    general: &MlType,
    ty: &'t MlType,
    variable: Option<usize>,
    chosen: &mut Option<&'t MlType>,
) -> bool {
    match (general, ty) {
        (MlType::Variable(own), _) if Some(*own) == variable => *chosen.get_or_insert(ty) == ty,
        (MlType::Named(name, parts), MlType::Named(other, others)) => {
            name == other
                && parts
                    .iter()
                    .zip(others)
                    .all(|(part, other)| matches(part, other, variable, chosen))
        }
        _ => general == ty,
    }
}
