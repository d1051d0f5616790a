//! Interns static values. A static value is a definition applied to zero or more static
//! dictionaries, and equal values have the same id.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::language::Global;

/// The deepest nesting of dictionaries that a function is specialised to. A [`Global::Dictionary`]
/// counts as being this deep already.
pub const MAX_DICTIONARY_DEPTH: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StaticId(usize);

/// The definition that a static value applies to its dictionaries.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Head {
    Global(Arc<Global>),
    /// A local binding, as the index of its template. It is never a dictionary.
    Local(usize),
}

struct Static {
    head: Head,
    /// The value without its last dictionary, and that dictionary, or `None` for a bare head.
    parts: Option<(StaticId, StaticId)>,
    /// How deeply dictionaries are nested in the value.
    depth: u32,
}

#[derive(Default)]
pub struct Statics {
    all: Vec<Static>,
    heads: FxHashMap<Head, StaticId>,
    applications: FxHashMap<(StaticId, StaticId), StaticId>,
}

impl Statics {
    pub fn head(&mut self, head: Head) -> StaticId {
        *self.heads.entry(head).or_insert_with_key(|head| {
            let is_large =
                matches!(head, Head::Global(global) if matches!(**global, Global::Dictionary { .. }));
            let depth = if is_large { MAX_DICTIONARY_DEPTH } else { 0 };
            self.all.push(Static { head: head.clone(), parts: None, depth });
            StaticId(self.all.len() - 1)
        })
    }

    pub fn dict_apply(&mut self, function: StaticId, dictionary: StaticId) -> StaticId {
        let depth = self.depth(function).max(self.depth(dictionary) + 1);
        *self.applications.entry((function, dictionary)).or_insert_with(|| {
            let head = self.all[function.0].head.clone();
            self.all.push(Static { head, parts: Some((function, dictionary)), depth });
            StaticId(self.all.len() - 1)
        })
    }

    pub fn head_of(&self, id: StaticId) -> &Head {
        &self.all[id.0].head
    }

    pub fn parts(&self, id: StaticId) -> Option<(StaticId, StaticId)> {
        self.all[id.0].parts
    }

    pub fn depth(&self, id: StaticId) -> u32 {
        self.all[id.0].depth
    }

    /// Returns the head of a static value, and all its dictionaries in order.
    pub fn spine(&self, id: StaticId) -> (Head, Vec<StaticId>) {
        let steps = std::iter::successors(self.parts(id), |&(function, _)| self.parts(function));
        let mut dictionaries: Vec<StaticId> = steps.map(|(_, dictionary)| dictionary).collect();
        dictionaries.reverse();
        (self.head_of(id).clone(), dictionaries)
    }
}
