//! The storage behind every type that leaves the engine.

use rustc_hash::FxHashMap;

use super::Type;
use super::packed::PackedNode;
use crate::syntax::is_constructor_name;

pub const ARROW: &str = "->";
pub const LIST: &str = "[]";
pub const CHAR: &str = "Char";

/// `()`, `(,)`, `(,,)` and so on.
pub fn tuple_name(size: usize) -> String {
    format!("({})", ",".repeat(size.saturating_sub(1)))
}

/// The inverse of [`tuple_name`].
pub fn tuple_size(name: &str) -> Option<usize> {
    let commas = name.strip_prefix('(')?.strip_suffix(')')?;
    commas.bytes().all(|b| b == b',').then_some(if commas.is_empty() {
        0
    } else {
        commas.len() + 1
    })
}

/// `Eq`, or the like of `Prelude.Eq` for one that is not in scope by that name.
pub fn is_class_name(name: &str) -> bool {
    name.split('.').all(is_constructor_name)
}

pub fn is_type_name(name: &str) -> bool {
    name == ARROW || name == LIST || tuple_size(name).is_some() || is_class_name(name)
}

/// One node of a type. `a -> b` is the constructor `->` applied to `a` and then to `b`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum SchemeNode {
    /// A type variable, with its name.
    Variable(NameRange),
    /// A type constructor, with its name.
    Constructor(NameRange),
    /// Two earlier nodes, by index.
    Apply(u32, u32),
}

/// The start and end of a name in its graph's text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NameRange(pub u32, pub u32);

impl NameRange {
    #[inline(always)]
    pub(crate) fn within(self, text: &str) -> &str {
        &text[self.0 as usize..self.1 as usize]
    }

    pub(super) fn len(self) -> usize {
        (self.1 - self.0) as usize
    }
}

/// Types under construction. Equal types are one node.
#[derive(Clone, Default)]
pub struct SchemeGraph {
    pub(super) nodes: Vec<PackedNode>,
    pub text: String,
    applications: FxHashMap<(u32, u32), u32>,
    constructors: FxHashMap<Box<str>, u32>,
}

/// Up to this many nodes, searching them beats hashing.
const SMALL: usize = 32;

impl SchemeGraph {
    pub fn with_capacity(nodes: usize) -> SchemeGraph {
        SchemeGraph {
            nodes: Vec::with_capacity(nodes),
            text: String::with_capacity(32),
            ..SchemeGraph::default()
        }
    }

    /// Adds a variable that differs from all others, whatever its name.
    pub fn variable(&mut self, name: &str) -> u32 {
        let name = self.add_text(name);
        self.push(SchemeNode::Variable(name))
    }

    pub fn constructor(&mut self, name: &str) -> u32 {
        let is_it = |node: &PackedNode| matches!(SchemeNode::unpack(node), SchemeNode::Constructor(it) if it.len() == name.len() && it.within(&self.text) == name);
        let late = || self.constructors.get(name).copied();
        if let Some(index) = self.find_early(0, is_it).or_else(late) {
            return index;
        }
        if self.nodes.len() >= SMALL {
            self.constructors.insert(name.into(), self.nodes.len() as u32);
        }
        let name = self.add_text(name);
        self.push(SchemeNode::Constructor(name))
    }

    pub fn apply(&mut self, function: u32, argument: u32) -> u32 {
        let (node, next) = (SchemeNode::Apply(function, argument), self.nodes.len() as u32);
        // A node comes after its parts, which are mostly the last ones.
        let index = match self.find_early(function.max(argument) + 1, |it| *it == node.pack()) {
            Some(early) => early,
            None if self.nodes.len() < SMALL => next,
            None => *self.applications.entry((function, argument)).or_insert(next),
        };
        if index == next { self.push(node) } else { index }
    }

    pub fn add_text(&mut self, name: &str) -> NameRange {
        let start = self.text.len() as u32;
        self.text.push_str(name);
        NameRange(start, self.text.len() as u32)
    }

    pub fn ty(&self, index: u32) -> Type<'_> {
        Type::new(&self.nodes, &self.text, index)
    }

    pub(super) fn node(&self, index: usize) -> SchemeNode {
        SchemeNode::unpack(&self.nodes[index])
    }

    #[inline(always)]
    fn find_early(&self, first: u32, is_wanted: impl Fn(&PackedNode) -> bool) -> Option<u32> {
        (first..self.nodes.len().min(SMALL) as u32).find(|&it| is_wanted(&self.nodes[it as usize]))
    }

    fn push(&mut self, node: SchemeNode) -> u32 {
        self.nodes.push(node.pack());
        self.nodes.len() as u32 - 1
    }
}
