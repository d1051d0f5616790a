//! Units: library code that is already linked and simplified, and that the linker only has to copy.
//!
//! A unit holds one definition of the library at some static dictionaries, with everything that the
//! definition reaches. So it means the same in every program. Where two units hold the same
//! definition, a program takes the first copy that it needs, and shares it.

use std::sync::Arc;

use super::statics::{Specialisation, StaticId};
use super::{LinkError, Linker, Lookup, Request};
use crate::language::{CompileLimits, DefinitionId, Expr, Kind, LinkedProgram, Site};

/// The most globals that the name of a unit may have. The library has no polymorphic recursion, so
/// this also bounds the size of a unit.
const MAX_NAME_SIZE: usize = 12;

pub struct Unit {
    /// The definitions, indexed by the [`DefinitionId`]s in them. The first is the one that the
    /// unit is for.
    pub definitions: Vec<Expr>,
    /// What each definition is a copy of.
    pub names: Vec<Specialisation>,
}

/// Returns the unit for a static value, or `None` if the value has to be linked from its source.
pub type Units<'a> = &'a dyn Fn(&Specialisation) -> Option<Arc<Unit>>;

/// Links the program of a unit, and also returns what each of its definitions is a copy of.
pub fn link_unit(
    name: &Specialisation,
    lookup: Lookup<'_>,
    limits: &CompileLimits<'_>,
) -> Result<(LinkedProgram, Vec<Specialisation>), LinkError> {
    let mut linker = Linker::new(lookup, Some(&|_| None), limits);
    let known = linker.statics.intern(name);
    linker.reference(known, Site::NONE);
    let program = linker.finish()?;
    let copies = linker.copies.iter();
    let mut names = Vec::from_iter(copies.filter_map(|(&known, &index)| {
        Some((index, linker.statics.specialisation(known, usize::MAX)?))
    }));
    names.sort_unstable_by_key(|entry| entry.0);
    Ok((program, names.into_iter().map(|entry| entry.1).collect()))
}

impl Linker<'_> {
    /// Requests the copy for a static value from its unit, if it has a unit.
    pub(super) fn request_from_unit(&mut self, known: StaticId) -> Option<usize> {
        let unit = (self.units?)(&self.statics.specialisation(known, MAX_NAME_SIZE)?)?;
        Some(self.request(Request::Unit(unit, DefinitionId(0))))
    }

    pub(super) fn copy_from_unit(&mut self, unit: Arc<Unit>, id: DefinitionId) -> Expr {
        let definition = unit.definitions[id.0].clone();
        self.current_unit = Some(unit);
        self.translate(&definition)
    }

    /// Translates a reference between two definitions of the unit that is being copied.
    pub(super) fn reference_in_unit(&mut self, id: DefinitionId, site: Site) -> Expr {
        let unit = self.current_unit.clone().expect("only the code of a unit is linked already");
        let known = self.statics.intern(&unit.names[id.0]);
        let index = match self.copies.get(&known) {
            Some(&index) => index,
            None => self.request(Request::Unit(unit, id)),
        };
        self.copies.insert(known, index);
        Kind::Linked(DefinitionId(index), site).into()
    }
}
