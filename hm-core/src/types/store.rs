//! The arena of type nodes, which is also Algorithm W's substitution.
//!
//! An unknown is solved by overwriting it with a link, so applying the substitution is following
//! links, and composing substitutions is nothing at all. Types are graphs: a part is shared, never
//! copied, until a polytype is instantiated.
//!
//! **Levels.** The level is the number of bindings whose right-hand sides are being inferred.
//! Two invariants hold between unifications:
//!
//! 1. A variable's level is no higher than that of any variable in scope whose type contains it.
//!    So when a binding ends, the variables above the current level are exactly those to
//!    generalise, and the scope is never searched.
//! 2. An application's level is at least that of every variable in it. So a walk that wants
//!    variables above some level skips whole subgraphs.
//!
//! **Cycles.** The occurs check of a large type is put off until [`TypeStore::has_cycle`], so the
//! graph may hold a cycle for a while. Every walk must end on one.

use super::{Kind, Kinds, Ref};

/// A type: a constructor, or a node in a [`TypeStore`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(u32);

/// A type constructor: a tuple of some size, or a declared type by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constructor(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u32);

#[derive(Clone, Copy)]
pub enum TypeNode {
    /// A type still to be found.
    Unknown(Kind),
    /// A signature's variable while its definition is checked, equal only to itself. The number
    /// is for its creator to find its name by.
    Rigid(Kind, u32),
    /// `a -> b` is the constructor `->` applied to `a` and then to `b`.
    Apply(TypeId, TypeId),
    Link(TypeId),
}

/// What a type is, after links are followed.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Constructor(Constructor),
    Unknown(Kind),
    Rigid(Kind, u32),
    Apply(TypeId, TypeId),
}

#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub node: TypeNode,
    pub level: Level,
}

/// Two applications that unification has gone into.
#[derive(Clone, Copy)]
pub(super) struct ApplicationPair {
    pub left: TypeId,
    pub right: TypeId,
    /// Their arguments, until these have had their turn.
    pub arguments: (TypeId, TypeId),
}

#[derive(Default)]
pub struct TypeStore {
    pub(super) slots: Vec<Slot>,
    /// The slots overwritten since the last commit, with what they held.
    pub(super) trail: Vec<(TypeId, Slot)>,
    /// Solved unknowns whose occurs check was put off.
    pub(super) unchecked: Vec<TypeId>,
    /// Makes every occurs check complete, which finds the exact culprit but can take quadratic time.
    pub checks_occurs_eagerly: bool,
    /// Steps of walks that create no nodes, for the caller to limit.
    pub effort: usize,
    // Scratch stacks, kept for their capacity.
    pub(super) descent: Vec<ApplicationPair>,
    pub(super) pending: Vec<TypeId>,
    pub(super) refs: Vec<Ref>,
}

const CONSTRUCTOR: u32 = 1 << 31;
const TUPLE: u32 = 1 << 30;

impl Constructor {
    pub const ARROW: Constructor = Constructor(0);
    pub const LIST: Constructor = Constructor(1);
    pub const INT: Constructor = Constructor(2);
    pub const DOUBLE: Constructor = Constructor(3);
    pub const CHAR: Constructor = Constructor(4);
    pub const BOOL: Constructor = Constructor(5);

    pub const fn declared(number: usize) -> Constructor {
        Constructor(number as u32)
    }

    pub const fn tuple(size: usize) -> Constructor {
        Constructor(TUPLE | size as u32)
    }

    pub fn tuple_size(self) -> Option<usize> {
        (self.0 & TUPLE != 0).then_some((self.0 & !TUPLE) as usize)
    }

    /// The number of a constructor that is no tuple.
    pub fn number(self) -> usize {
        self.0 as usize
    }

    /// Constructors take no room in the store.
    pub const fn ty(self) -> TypeId {
        TypeId(CONSTRUCTOR | self.0)
    }
}

impl TypeId {
    pub const UNIT: TypeId = Constructor::tuple(0).ty();

    pub fn as_constructor(self) -> Option<Constructor> {
        (self.0 & CONSTRUCTOR != 0).then_some(Constructor(self.0 & !CONSTRUCTOR))
    }

    /// The node at `index` in the store.
    pub const fn at(index: usize) -> TypeId {
        TypeId(index as u32)
    }

    /// A constructor's index is past the end of every store.
    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl Level {
    /// Outside every binding. No variable has this level.
    pub const TOP: Level = Level(0);
    /// For a trial copy, which no rigid variable can escape into.
    pub const DEEPEST: Level = Level(u32::MAX);

    pub const fn deeper(self) -> Level {
        Level(self.0 + 1)
    }

    pub const fn shallower(self) -> Level {
        Level(self.0 - 1)
    }
}

impl TypeStore {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// Forgets every type.
    pub fn clear(&mut self) {
        self.slots.clear();
        self.trail.clear();
        self.unchecked.clear();
        self.effort = 0;
    }

    pub fn add(&mut self, node: TypeNode, level: Level) -> TypeId {
        self.slots.push(Slot { node, level });
        TypeId::at(self.slots.len() - 1)
    }

    pub fn unknown(&mut self, level: Level) -> TypeId {
        self.add(TypeNode::Unknown(Kind::STAR), level)
    }

    pub fn apply(&mut self, function: TypeId, argument: TypeId) -> TypeId {
        // The node keeps any links to its parts, which tell an error where they came from.
        let parts = (self.find(function), self.find(argument));
        self.add(TypeNode::Apply(function, argument), self.level(parts.0).max(self.level(parts.1)))
    }

    pub fn apply_all(&mut self, constructor: Constructor, arguments: &[TypeId]) -> TypeId {
        arguments.iter().fold(constructor.ty(), |ty, &argument| self.apply(ty, argument))
    }

    pub fn function(&mut self, parameter: TypeId, result: TypeId) -> TypeId {
        self.apply_all(Constructor::ARROW, &[parameter, result])
    }

    pub fn list(&mut self, item: TypeId) -> TypeId {
        self.apply_all(Constructor::LIST, &[item])
    }

    /// The representative of `ty`: the end of its chain of links.
    #[inline(always)]
    pub fn find(&mut self, ty: TypeId) -> TypeId {
        let Some(next) = self.link(ty) else { return ty };
        if self.link(next).is_none() { next } else { self.compress(ty) }
    }

    /// Shortens a chain, but keeps its last link, which tells an error where a type came from.
    #[inline(never)]
    fn compress(&mut self, ty: TypeId) -> TypeId {
        let (mut last, mut end) = (ty, ty);
        while let Some(next) = self.link(end) {
            (last, end) = (end, next);
        }
        let mut current = ty;
        while let Some(next) = self.link(current).filter(|&next| next != last && current != last) {
            self.overwrite(current, TypeNode::Link(last), Level::TOP);
            current = next;
        }
        end
    }

    #[inline(always)]
    pub fn link(&self, ty: TypeId) -> Option<TypeId> {
        match self.slot(ty) {
            Some(&Slot { node: TypeNode::Link(next), .. }) => Some(next),
            _ => None,
        }
    }

    /// A constructor has none. The accessors here are always inlined, since the macros run them unoptimised.
    #[inline(always)]
    pub(super) fn slot(&self, ty: TypeId) -> Option<&Slot> {
        let slots: &[Slot] = &self.slots;
        if ty.index() < slots.len() { Some(&slots[ty.index()]) } else { None }
    }

    /// The representative of `ty`, and what it is.
    #[inline(always)]
    pub fn resolve(&mut self, mut ty: TypeId) -> (TypeId, Shape) {
        loop {
            let Some(slot) = self.slot(ty) else {
                return (ty, Shape::Constructor(Constructor(ty.0 & !CONSTRUCTOR)));
            };
            ty = match slot.node {
                TypeNode::Unknown(kind) => return (ty, Shape::Unknown(kind)),
                TypeNode::Rigid(kind, number) => return (ty, Shape::Rigid(kind, number)),
                TypeNode::Apply(function, argument) => {
                    return (ty, Shape::Apply(function, argument));
                }
                TypeNode::Link(next) if self.link(next).is_none() => next,
                TypeNode::Link(_) => self.compress(ty),
            };
        }
    }

    #[inline(always)]
    pub fn shape(&mut self, ty: TypeId) -> Shape {
        self.resolve(ty).1
    }

    /// The level of a representative.
    #[inline(always)]
    pub fn level(&self, ty: TypeId) -> Level {
        if let Some(slot) = self.slot(ty) { slot.level } else { Level::TOP }
    }

    /// The parameter and result, if `ty` is known to be a function.
    pub fn as_function(&mut self, ty: TypeId) -> Option<(TypeId, TypeId)> {
        let Shape::Apply(partial, result) = self.shape(ty) else { return None };
        let Shape::Apply(head, parameter) = self.shape(partial) else { return None };
        (self.find(head) == Constructor::ARROW.ty()).then_some((parameter, result))
    }

    /// Splits `T a b` into the representative `T` and `[a, b]`.
    pub fn spine(&mut self, mut ty: TypeId) -> (TypeId, Vec<TypeId>) {
        let mut arguments = Vec::new();
        while let Shape::Apply(function, argument) = self.shape(ty) {
            arguments.push(argument);
            ty = function;
        }
        arguments.reverse();
        (self.find(ty), arguments)
    }

    pub fn kind_of(&mut self, ty: TypeId, kinds: &dyn Kinds) -> Option<Kind> {
        let (head, arguments) = self.spine(ty);
        let head_kind = match self.shape(head) {
            Shape::Constructor(constructor) => kinds.of_constructor(constructor),
            Shape::Unknown(kind) | Shape::Rigid(kind, _) => kind,
            Shape::Apply(..) => return None,
        };
        arguments.iter().try_fold(head_kind, |kind, _| Some(kinds.table().split(kind)?.1))
    }

    /// Keeps an unknown from being generalised above `level`.
    pub fn lower(&mut self, unknown: TypeId, level: Level) {
        self.overwrite(unknown, self.slots[unknown.index()].node, level);
    }

    /// Changes a slot in a way that can be rolled back.
    pub(super) fn overwrite(&mut self, ty: TypeId, node: TypeNode, level: Level) {
        let old = std::mem::replace(&mut self.slots[ty.index()], Slot { node, level });
        self.trail.push((ty, old));
    }
}
