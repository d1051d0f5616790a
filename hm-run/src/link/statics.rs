//! Static values: a definition, given some static dictionaries. Equal ones have one number.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::language::Global;

/// The deepest nesting of instances that a copy is made for. A large dictionary counts as this deep.
pub const DEEPEST: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StaticId(usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Head {
    Global(Arc<Global>),
    /// A local binding, by the number of its template. It is never a dictionary.
    Local(usize),
}

struct Static {
    head: Head,
    /// The same without its last dictionary, and that dictionary.
    parts: Option<(StaticId, StaticId)>,
    /// How deep dictionaries nest in it.
    depth: u32,
}

#[derive(Default)]
pub struct Statics {
    all: Vec<Static>,
    heads: FxHashMap<Head, StaticId>,
    supplied: FxHashMap<(StaticId, StaticId), StaticId>,
}

impl Statics {
    pub fn head(&mut self, head: Head) -> StaticId {
        *self.heads.entry(head).or_insert_with_key(|head| {
            let is_large =
                matches!(head, Head::Global(it) if matches!(**it, Global::Dictionary { .. }));
            let depth = if is_large { DEEPEST } else { 0 };
            self.all.push(Static { head: head.clone(), parts: None, depth });
            StaticId(self.all.len() - 1)
        })
    }

    pub fn supply(&mut self, function: StaticId, dictionary: StaticId) -> StaticId {
        let depth = self.depth(function).max(self.depth(dictionary) + 1);
        *self.supplied.entry((function, dictionary)).or_insert_with(|| {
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

    /// Its head, and all its dictionaries.
    pub fn spine(&self, id: StaticId) -> (Head, Vec<StaticId>) {
        let steps = std::iter::successors(self.parts(id), |&(function, _)| self.parts(function));
        let mut dictionaries: Vec<StaticId> = steps.map(|(_, dictionary)| dictionary).collect();
        dictionaries.reverse();
        (self.head_of(id).clone(), dictionaries)
    }
}
