//! Describes a typed hole: its type, and the names in scope that would fit.

use super::FailureExplainer;
use super::constraint::may_hold;
use crate::infer::{BinderType, Context};
use crate::problem::ProblemKind;
use crate::syntax::ast::{BinderId, ExprId};
use crate::types::TypeId;

/// The number of fitting names that are listed for one hole.
const MAX_FITS: usize = 6;

impl FailureExplainer<'_> {
    pub(super) fn hole(&mut self, hole: ExprId, ty: TypeId) -> ProblemKind {
        let (text, ast) = (self.print(ty), self.context.ast);
        let mut fits = Vec::new();
        for &binder in self.context.resolution.hole_scopes.get(&hole).map_or(&[][..], Vec::as_slice)
        {
            if fits.len() < MAX_FITS
                && let Some(own) = self.fit(binder, ty)
            {
                fits.push((ast[ast[binder].symbol].to_owned(), own));
            }
        }
        ProblemKind::Hole { ty: text, fits }
    }

    /// Returns the printed type of `binder`, if it could be used at the type `ty`.
    fn fit(&mut self, binder: BinderId, ty: TypeId) -> Option<String> {
        let Context { resolution, declaration_info, scope, .. } = self.context;
        let polytype = match (resolution.signature(binder), &self.binders[binder.index()]) {
            (Some(signature), _) => &declaration_info.scheme(signature)?.polytype,
            (None, BinderType::Polymorphic(polytype)) => polytype,
            (None, &BinderType::Monomorphic(own)) => {
                return self.store.can_unify(own, ty, scope).then(|| self.print(own));
            }
            (None, BinderType::Broken | BinderType::Tainted(_)) => return None,
        };
        let copy = self.instantiate_if_small(polytype)?;
        let holds = self.store.with_unified(copy.of(polytype.root), ty, scope, |store| {
            let mut constraints =
                polytype.constraints.iter().map(|constraint| constraint.map(|part| copy.of(part)));
            constraints.all(|constraint| may_hold(self.context, store, constraint))
        })?;
        holds.then(|| self.print(copy.of(polytype.root)))
    }
}
