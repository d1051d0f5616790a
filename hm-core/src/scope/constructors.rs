//! Constructors that are named through their type, as in `Tier.Gold`, and those whose name several
//! types share.

use super::{Scope, ValueId};
use crate::problem::MAX_LISTED_NAMES;
use crate::support::{Id, List};
use crate::syntax::split_qualified;
use crate::types::Constructor;

impl Scope {
    /// Returns the constructor `C` of the type `T`, given the name `T.C`. A module's constructor
    /// has to be imported, so that an abstract type stays abstract.
    pub fn qualified_constructor(&self, whole: &str) -> Option<ValueId> {
        let (ty, name) = split_qualified(whole)?;
        let of = Constructor::declared(self.types.lookup(ty)?.index());
        let constructor = self.values.lookup_among(name, self.constructors(of))?;
        (!self.values.is_unimported(constructor)).then_some(constructor)
    }

    /// Returns the names `T.C` that the type `T` has, or none if they are too many to list.
    pub fn qualified_constructors(&self, ty: &str) -> Vec<String> {
        let of = self.types.lookup(ty).map(|id| Constructor::declared(id.index()));
        let all = of.map(|of| self.constructors(of)).filter(|all| all.len() <= MAX_LISTED_NAMES);
        let visible =
            all.into_iter().flat_map(List::ids).filter(|&id| !self.values.is_unimported(id));
        visible.map(|id| format!("{ty}.{}", self.values.name(id))).collect()
    }

    /// Returns the first few `extern data` in scope that have a constructor called `name`, latest
    /// first. A constructor of any other type hides those before it.
    pub fn extern_types_with(&self, name: &str) -> Vec<Constructor> {
        let imported = self.values.imported(name);
        let is_own = self.values.newest_first(name).next().is_some_and(|id| self.values.is_new(id));
        let declared = self.values.newest_first(name).take_while(|_| is_own || imported.is_empty());
        let all = declared.chain(imported.iter().copied().filter(|_| !is_own));
        let types = all.map_while(|constructor| self.extern_type_built_by(constructor));
        let is_visible = |of: &Constructor| {
            let id = Id::new(of.number());
            self.types.declaring_module(id).is_some()
                || self.types.lookup(self.types.name(id)) == Some(id)
        };
        types.take(MAX_LISTED_NAMES + 1).filter(is_visible).collect()
    }

    /// Returns the type that a constructor builds, if that is an `extern data`.
    pub fn extern_type_built_by(&self, constructor: ValueId) -> Option<Constructor> {
        let of = self.type_built_by(constructor)?;
        self.data_type(of)?.is_extern.then_some(of)
    }
}
