//! Substitutions, which turn the types that the checker has recorded into monomorphic ones.

use hm_core::typed::{TermConstraint, TermId, TypeTerm};
use rustc_hash::FxHashMap;

use super::{Head, Type, Types};
use crate::source::Module;

/// An index into the table of substitutions.
#[derive(Clone, Copy)]
pub struct SubstitutionId(usize);

/// The types that the [`TypeTerm`]s of one specialisation stand for. A local definition inherits
/// those of the code around it.
pub(super) struct Substitution<'a> {
    module: &'a Module,
    outer: Option<SubstitutionId>,
    known: FxHashMap<TermId, Type>,
}

impl<'a> Types<'a> {
    /// Starts an empty substitution for the terms of `module`.
    pub fn substitution(
        &mut self,
        module: &'a Module,
        outer: Option<SubstitutionId>,
    ) -> SubstitutionId {
        self.substitutions.push(Substitution { module, outer, known: FxHashMap::default() });
        SubstitutionId(self.substitutions.len() - 1)
    }

    /// Returns the type that a term stands for.
    pub fn resolve(&mut self, id: SubstitutionId, term: TermId) -> Type {
        if let Some(known) = self.lookup(id, term) {
            return known;
        }
        let ty = match &self.substitutions[id.0].module.types.terms[term] {
            TypeTerm::Constructor(name) => self.make(Head::of(name), &[]),
            // The result is not kept, since an annotation may yet bind the variable.
            TypeTerm::Variable => return self.make(Head::Undetermined, &[]),
            &TypeTerm::Apply(function, argument) => {
                let (function, argument) = (self.resolve(id, function), self.resolve(id, argument));
                let arguments = [&self.arguments(function)[..], &[argument]].concat();
                self.make(self.head(function).clone(), &arguments)
            }
        };
        self.substitutions[id.0].known.insert(term, ty);
        ty
    }

    /// Extends a substitution so that `term` stands for `ty`, which must be an instance of it.
    pub fn bind(&mut self, id: SubstitutionId, term: TermId, ty: Type) {
        if self.lookup(id, term).is_some() {
            return;
        }
        self.substitutions[id.0].known.insert(term, ty);
        if let TypeTerm::Apply(function, argument) =
            self.substitutions[id.0].module.types.terms[term]
            && let Some(parts) = self.split(ty)
        {
            self.bind(id, function, parts.0);
            self.bind(id, argument, parts.1);
        }
    }

    /// Binds the variables that only field constraints determine, as `b` in
    /// `(a.x :: b) => a -> Int`.
    pub fn bind_fields(&mut self, id: SubstitutionId, constraints: &[TermConstraint]) {
        let mut waiting = Vec::from_iter(constraints);
        loop {
            let before = waiting.len();
            waiting.retain(|constraint| {
                let TermConstraint::Field(record, name, term) = constraint else { return false };
                let record = self.resolve(id, *record);
                self.field(record, name).map(|ty| self.bind(id, *term, ty)).is_none()
            });
            if waiting.len() == before {
                return;
            }
        }
    }

    /// Returns what is known of a term. Only variables are inherited, because an outer substitution
    /// may have resolved a larger term before its inner variables were bound.
    pub fn lookup(&self, id: SubstitutionId, term: TermId) -> Option<Type> {
        let mut current = &self.substitutions[id.0];
        let is_variable = matches!(current.module.types.terms[term], TypeTerm::Variable);
        loop {
            if let Some(&known) = current.known.get(&term) {
                return Some(known);
            }
            current = &self.substitutions[current.outer.filter(|_| is_variable)?.0];
        }
    }
}
