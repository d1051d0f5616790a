//! The graph that stores a type once it has left inference, and the names of built-in constructors.

use rustc_hash::FxHashMap;

use super::Type;
use super::packed::PackedNode;
use crate::syntax::is_constructor_name;

pub const ARROW: &str = "->";
pub const LIST: &str = "[]";
pub const CHAR: &str = "Char";
pub const STRING: &str = "String";

/// Returns the name of a tuple constructor: `()`, `(,)`, `(,,)` and so on.
pub fn tuple_name(size: usize) -> String {
    format!("({})", ",".repeat(size.saturating_sub(1)))
}

/// Returns the size of the tuple with this name, if it is one. It is the inverse of [`tuple_name`].
pub fn tuple_size(name: &str) -> Option<usize> {
    let commas = name.strip_prefix('(')?.strip_suffix(')')?;
    commas.bytes().all(|byte| byte == b',').then_some(if commas.is_empty() {
        0
    } else {
        commas.len() + 1
    })
}

/// Returns whether `name` has the form of a class name, such as `Eq`. It may be qualified, as
/// `Prelude.Eq` is where the plain name does not refer to that class.
pub fn is_class_name(name: &str) -> bool {
    name.split('.').all(is_constructor_name)
}

/// Returns whether `name` belongs to functions, lists or tuples, so that no declaration can take
/// it.
pub fn is_reserved_type_name(name: &str) -> bool {
    name == ARROW || name == LIST || tuple_size(name).is_some()
}

/// One node of a type. `a -> b` is the constructor `->` applied to `a` and then to `b`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum SchemeNode {
    /// A type variable, with its name.
    Variable(NameRange),
    /// A type constructor, with its name.
    Constructor(NameRange),
    /// An application, with the indices of its function and its argument. Both are earlier nodes.
    Apply(u32, u32),
}

/// The start and end of a name, as byte offsets into the text of its graph.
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

/// A graph of types under construction. It hash-conses, so equal types are one node.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SchemeGraph {
    pub(super) nodes: Vec<PackedNode>,
    /// All the names, concatenated.
    pub text: String,
    /// Whether `String` is the name of a user's own type, so that `[Char]` must not print as
    /// `String`. Adding a constructor of that name sets it.
    pub has_own_string: bool,
    applications: FxHashMap<(u32, u32), u32>,
    constructors: FxHashMap<Box<str>, u32>,
}

/// This many nodes are searched linearly, which is faster than hashing for so few. Only later nodes
/// are entered in the hash maps.
const MAX_LINEAR_SEARCH: usize = 32;

/// The initial capacity of a graph's text, in bytes.
const INITIAL_TEXT_BYTES: usize = 32;

impl SchemeGraph {
    pub fn with_capacity(nodes: usize) -> SchemeGraph {
        SchemeGraph {
            nodes: Vec::with_capacity(nodes),
            text: String::with_capacity(INITIAL_TEXT_BYTES),
            ..SchemeGraph::default()
        }
    }

    /// Adds a new variable, which is distinct from all others even if it has the same name.
    pub fn variable(&mut self, name: &str) -> u32 {
        let name = self.add_text(name);
        self.push(SchemeNode::Variable(name))
    }

    pub fn constructor(&mut self, name: &str) -> u32 {
        let is_same = |node: &PackedNode| matches!(SchemeNode::unpack(node), SchemeNode::Constructor(other) if other.len() == name.len() && other.within(&self.text) == name);
        let late = || self.constructors.get(name).copied();
        if let Some(index) = self.find_early(0, is_same).or_else(late) {
            return index;
        }
        if self.nodes.len() >= MAX_LINEAR_SEARCH {
            self.constructors.insert(name.into(), self.nodes.len() as u32);
        }
        self.has_own_string |= name == STRING;
        let name = self.add_text(name);
        self.push(SchemeNode::Constructor(name))
    }

    pub fn apply(&mut self, function: u32, argument: u32) -> u32 {
        let (node, next) = (SchemeNode::Apply(function, argument), self.nodes.len() as u32);
        // A node comes after its children, which are usually the last nodes, so the search is
        // short.
        let index =
            match self.find_early(function.max(argument) + 1, |packed| *packed == node.pack()) {
                Some(early) => early,
                None if self.nodes.len() < MAX_LINEAR_SEARCH => next,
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
        Type::new(&self.nodes, &self.text, self.has_own_string, index)
    }

    pub(super) fn node(&self, index: usize) -> SchemeNode {
        SchemeNode::unpack(&self.nodes[index])
    }

    /// Searches the nodes that are not in the hash maps, starting at index `first`.
    #[inline(always)]
    fn find_early(&self, first: u32, is_wanted: impl Fn(&PackedNode) -> bool) -> Option<u32> {
        (first..self.nodes.len().min(MAX_LINEAR_SEARCH) as u32)
            .find(|&index| is_wanted(&self.nodes[index as usize]))
    }

    fn push(&mut self, node: SchemeNode) -> u32 {
        self.nodes.push(node.pack());
        self.nodes.len() as u32 - 1
    }
}
