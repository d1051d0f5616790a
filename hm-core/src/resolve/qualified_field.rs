//! Finds the type that a field belongs to when several modules have a field of that name. The
//! field's name is looked up as a selector function, whose type says which record is meant.

use super::Resolver;
use crate::problem::Namespace;
use crate::scope::ValueId;
use crate::support::Id;
use crate::syntax::SymbolId;
use crate::syntax::ast::Name;
use crate::types::Constructor;

impl Resolver<'_> {
    /// Returns the whole name `M.x` of a field that is written with a qualifier.
    pub(super) fn qualified_field(&self, field: Name) -> Option<Name> {
        let symbol = *self.ast.qualified_fields.get(&field.span)?;
        Some(Name { symbol, ..field })
    }

    /// Reports the qualified fields that are not in scope, and returns `true` if there are none.
    pub(super) fn check_qualifiers(&mut self, fields: &[Name]) -> bool {
        let mut are_known = true;
        for &field in fields {
            let Some(whole) = self.qualified_field(field) else { continue };
            // The fields of `extern data` have no selectors.
            let is_extern = |of| self.scope.record(of).is_some_and(|record| record.is_extern);
            let may_be_extern = self.scope.types_with_field(&self.ast[field.symbol]).any(is_extern);
            if !may_be_extern && self.global(whole.symbol).is_none() {
                self.report_unbound(whole, Namespace::Value, false);
                are_known = false;
            }
        }
        are_known
    }

    /// Returns the type that a qualified field belongs to.
    pub(super) fn qualified_owner(&mut self, field: Name) -> Option<Constructor> {
        let selector = self.global(self.qualified_field(field)?.symbol)?;
        self.selected_from(selector, field.symbol)
    }

    /// Returns the imported type that an unqualified field belongs to, if only one import provides
    /// its name without a qualifier.
    pub(super) fn imported_owner(&mut self, field: Name) -> Option<Constructor> {
        let selector = self.global(field.symbol)?;
        let of = self.selected_from(selector, field.symbol)?;
        self.scope.types.declaring_module(Id::new(of.number())).map(|_| of)
    }

    /// Returns the type whose `field` this value selects, or `None` if the value is not that
    /// field's selector or its name is shared.
    fn selected_from(&self, selector: ValueId, field: SymbolId) -> Option<Constructor> {
        let polytype = self.scope.values[selector].polytype.as_deref()?;
        let of = polytype.head_of(polytype.parameters().next()?)?;
        let is_its_own = self.scope.field_named(of, &self.ast[field])?.selector == Some(selector);
        (is_its_own && !self.scope.is_shared_selector(selector)).then_some(of)
    }
}
