//! From evidence to the dictionaries that uses pass and that bindings take.
//!
//! A few lines can have a type with thousands of nested parts, and its dictionary has as many. So a
//! large dictionary becomes a definition, and each use of it is small.

use std::sync::Arc;

use hm_core::tooling::abbreviated;
use hm_core::typed::ast::ExprId;
use hm_core::typed::{Evidence, EvidenceId, Holder};

use super::Elaborator;
use crate::language::{Expr, Global, Kind, Site, Slot, Var};

/// A dictionary of up to this many nodes is written out at each use.
const LARGEST_IN_PLACE: usize = 64;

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

    /// The dictionaries that a use passes.
    pub(super) fn wanted(&mut self, expr: ExprId) -> Vec<Expr> {
        self.dictionaries(self.program.held_by(Holder::Use(expr)))
    }

    /// The parameters for some givens.
    pub(super) fn parameters(&mut self, givens: &[EvidenceId]) -> Vec<Var> {
        self.dictionaries(givens).iter().filter_map(as_variable).collect()
    }

    pub(super) fn given(&mut self, holder: Holder) -> Vec<Var> {
        self.parameters(self.program.held_by(holder))
    }

    fn next_dictionary(&mut self) -> Expr {
        let earlier = |it: &EvidenceId| self.dictionaries[*it].clone();
        match self.program.evidence(self.dictionaries.len()) {
            Evidence::Superclass { of, class, slot } => {
                let slot = Arc::new(Slot { position: slot, name: class.name });
                Kind::Select(earlier(&of), slot, Site::NONE).into()
            }
            Evidence::Instance { class, ty, context } => {
                Expr::global(Global::Instance { class, ty }, Site::NONE)
                    .supply(context.iter().map(earlier))
            }
            Evidence::Field(ty, name) => Expr::global(Global::Field { ty, name }, Site::NONE),
            Evidence::Given(name) => {
                Expr::variable(self.named(&format!("d{}", abbreviated(&name))))
            }
            Evidence::Unproved => Expr::library("undefined", Site::NONE),
        }
    }

    /// The library has no source to name a definition by, and no large dictionary.
    fn shared_if_large(&mut self, dictionary: Expr) -> Expr {
        let Some(source) = self.source.filter(|_| dictionary.size() > LARGEST_IN_PLACE) else {
            return dictionary;
        };
        if !self.has_room_for(dictionary.size()) {
            return Expr::nil();
        }
        let mut givens = Vec::new();
        dictionary.walk(|part| givens.extend(as_variable(part)));
        givens.sort_unstable();
        givens.dedup();
        let global = Global::Dictionary { source, number: self.dictionaries.len() };
        self.define(global.clone(), Expr::abstracted(&givens, dictionary), Some(0));
        Expr::global(global, Site::NONE).supply(Expr::variables(&givens))
    }
}

fn as_variable(expr: &Expr) -> Option<Var> {
    if let Kind::Variable(variable) = expr.kind() { Some(*variable) } else { None }
}
