//! Turns evidence, which is the checker's proof of a constraint, into dictionary arguments and
//! dictionary parameters.
//!
//! A few lines of source can have a type with thousands of nested parts, and its dictionary has as
//! many. So a large dictionary becomes a top-level definition, which keeps each use of it small.

use std::sync::Arc;

use hm_core::tooling::abbreviated;
use hm_core::typed::ast::ExprId;
use hm_core::typed::{ConstraintOwner, Evidence, EvidenceId};

use super::Elaborator;
use crate::language::{Expr, Global, Kind, Site, Slot, Var};

/// A dictionary of up to this many nodes is written out at each use.
const MAX_INLINE_DICTIONARY_SIZE: usize = 64;

impl Elaborator<'_> {
    pub(super) fn dictionary(&mut self, id: EvidenceId) -> Expr {
        while self.dictionaries.len() <= id {
            let dictionary = self.next_dictionary();
            let dictionary = self.shared_if_large(dictionary);
            self.dictionaries.push(dictionary);
        }
        self.dictionaries[id].clone()
    }

    pub(super) fn dictionaries(&mut self, evidence: &[EvidenceId]) -> Vec<Expr> {
        evidence.iter().map(|&id| self.dictionary(id)).collect()
    }

    /// Returns the dictionaries that the use `expr` passes, one for each constraint that it wants.
    pub(super) fn wanted(&mut self, expr: ExprId) -> Vec<Expr> {
        self.dictionaries(self.program.evidence_for(ConstraintOwner::Use(expr)))
    }

    /// Returns the dictionary parameter of each given constraint.
    pub(super) fn parameters(&mut self, givens: &[EvidenceId]) -> Vec<Var> {
        self.dictionaries(givens).iter().filter_map(as_variable).collect()
    }

    pub(super) fn given(&mut self, owner: ConstraintOwner) -> Vec<Var> {
        self.parameters(self.program.evidence_for(owner))
    }

    /// Builds the dictionary for the next evidence id. Evidence refers only to earlier evidence,
    /// whose dictionaries exist already.
    fn next_dictionary(&mut self) -> Expr {
        let earlier = |id: &EvidenceId| self.dictionaries[*id].clone();
        match self.program.evidence(self.dictionaries.len()) {
            Evidence::Superclass { of, class, slot } => {
                let slot = Arc::new(Slot { position: slot, name: class.name });
                Kind::DictSelect(earlier(&of), slot, Site::NONE).into()
            }
            Evidence::Instance { class, ty, context } => {
                Expr::global(Global::Instance { class, ty }, Site::NONE)
                    .dict_apply(context.iter().map(earlier))
            }
            Evidence::Field(ty, name) => Expr::global(Global::Field { ty, name }, Site::NONE),
            Evidence::Given(name) => {
                Expr::variable(self.named(&format!("d{}", abbreviated(&name))))
            }
            Evidence::Unproved => Expr::library("undefined", Site::NONE),
        }
    }

    /// Moves a large dictionary into a top-level definition, and returns a reference to it. Library
    /// code is exempt: it has no source index to name the definition by, and no large dictionaries.
    fn shared_if_large(&mut self, dictionary: Expr) -> Expr {
        let Some(source) = self.source.filter(|_| dictionary.size() > MAX_INLINE_DICTIONARY_SIZE)
        else {
            return dictionary;
        };
        if !self.try_add_nodes(dictionary.size()) {
            return Expr::nil();
        }
        let mut givens = Vec::new();
        dictionary.walk(|part| givens.extend(as_variable(part)));
        givens.sort_unstable();
        givens.dedup();
        let global = Global::Dictionary { source, number: self.dictionaries.len() };
        self.define(global.clone(), Expr::dict_lambda(&givens, dictionary), Some(0));
        Expr::global(global, Site::NONE).dict_apply(Expr::variables(&givens))
    }
}

fn as_variable(expr: &Expr) -> Option<Var> {
    if let Kind::Variable(variable) = expr.kind() { Some(*variable) } else { None }
}
