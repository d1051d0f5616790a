//! Interns static values. A static value is a definition applied to zero or more static
//! dictionaries, and equal values have the same id.

use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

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

/// A global at static dictionaries. Unlike a [`StaticId`], it means the same outside one program.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Specialisation {
    global: Arc<Global>,
    dictionaries: Vec<Specialisation>,
}

impl Specialisation {
    /// Returns whether `holds` is true of the global, and of each global in the dictionaries.
    pub fn all_globals(&self, holds: &impl Fn(&Global) -> bool) -> bool {
        holds(&self.global) && self.dictionaries.iter().all(|part| part.all_globals(holds))
    }
}

struct Static {
    head: Head,
    /// The value without its last dictionary, and that dictionary, or `None` for a bare head.
    parts: Option<(StaticId, StaticId)>,
    /// How deeply dictionaries are nested in the value.
    depth: u32,
    /// How many heads the value has, when it is written as a tree.
    size: usize,
}

pub struct Statics {
    all: Vec<Static>,
    heads: FxHashMap<Head, StaticId>,
    applications: FxHashMap<(StaticId, StaticId), StaticId>,
}

impl Statics {
    pub fn with_capacity(capacity: usize) -> Statics {
        Statics {
            all: Vec::with_capacity(capacity),
            heads: FxHashMap::with_capacity_and_hasher(capacity, FxBuildHasher),
            applications: FxHashMap::default(),
        }
    }

    pub fn head(&mut self, head: Head) -> StaticId {
        *self.heads.entry(head).or_insert_with_key(|head| {
            let is_large =
                matches!(head, Head::Global(global) if matches!(**global, Global::Dictionary { .. }));
            let depth = if is_large { MAX_DICTIONARY_DEPTH } else { 0 };
            self.all.push(Static { head: head.clone(), parts: None, depth, size: 1 });
            StaticId(self.all.len() - 1)
        })
    }

    pub fn dict_apply(&mut self, function: StaticId, dictionary: StaticId) -> StaticId {
        let depth = self.depth(function).max(self.depth(dictionary) + 1);
        *self.applications.entry((function, dictionary)).or_insert_with(|| {
            let head = self.all[function.0].head.clone();
            let size = self.all[function.0].size.saturating_add(self.all[dictionary.0].size);
            self.all.push(Static { head, parts: Some((function, dictionary)), depth, size });
            StaticId(self.all.len() - 1)
        })
    }

    pub fn intern(&mut self, Specialisation { global, dictionaries }: &Specialisation) -> StaticId {
        dictionaries.iter().fold(self.head(Head::Global(global.clone())), |function, dictionary| {
            let dictionary = self.intern(dictionary);
            self.dict_apply(function, dictionary)
        })
    }

    /// Returns a static value as a tree. Returns `None` for a local binding, and for a value that
    /// is too deep to be specialised or has more than `max_size` heads.
    pub fn specialisation(&self, id: StaticId, max_size: usize) -> Option<Specialisation> {
        let Static { head: Head::Global(global), parts, depth, size } = &self.all[id.0] else {
            return None;
        };
        if *size > max_size || *depth > MAX_DICTIONARY_DEPTH {
            return None;
        }
        let Some((function, dictionary)) = *parts else {
            return Some(Specialisation { global: global.clone(), dictionaries: Vec::new() });
        };
        let mut applied = self.specialisation(function, max_size)?;
        applied.dictionaries.push(self.specialisation(dictionary, max_size)?);
        Some(applied)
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
