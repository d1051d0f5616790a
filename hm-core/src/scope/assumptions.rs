//! The environment Γ that an exercise starts from, as `--assume` gives it.

use rustc_hash::FxHashSet;

use super::{Scope, Value};
use crate::support::List;
use crate::types::{Kind, TypeId};

/// Values whose types may share unknowns.
///
/// Inference starts each store with these unknowns, in this order. So an assumed value's polytype
/// refers to an unknown as to any other node of the store, although it outlives every store.
#[derive(Clone)]
pub struct Assumptions {
    pub values: List<Value>,
    /// The name and the kind of each unknown.
    pub unknowns: Vec<(String, Kind)>,
    /// The names of the unknowns, which no other variable may be given.
    pub names: FxHashSet<String>,
}

impl Default for Assumptions {
    fn default() -> Assumptions {
        Assumptions { values: List::EMPTY, unknowns: Vec::new(), names: FxHashSet::default() }
    }
}

impl Assumptions {
    /// Returns the name of a node of inference's store, if the node is an assumed unknown.
    pub fn name_of(&self, unknown: TypeId) -> Option<&str> {
        Some(&self.unknowns.get(unknown.index())?.0)
    }
}

/// Returns whether a variable is named as the steps name an unknown, like `u3`.
pub fn is_numbered_unknown(name: &str) -> bool {
    name.strip_prefix('u').is_some_and(|number| number.parse::<u64>().is_ok())
}

impl Scope {
    pub fn assumptions(&self) -> &Assumptions {
        &self.base.assumptions
    }
}
