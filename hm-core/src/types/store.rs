//! The arena of type nodes, which is also Algorithm W's substitution.
//!
//! An *unknown* is a unification variable. It is solved by overwriting it with a link to its
//! solution. So to apply the substitution is to follow links, and there are no substitutions to
//! compose. As in any union-find structure, the type at the end of a chain of links is called the
//! *representative*. Types are graphs: a subterm is shared, and is copied only when a polytype is
//! instantiated.
//!
//! **Levels.** The current level is the number of nested bindings whose right-hand sides are being
//! inferred. A new variable gets the current level. In `\x -> let f = \y -> (x, y) in f`, the type
//! of `y` is one level higher than the type of `x`. So `f` is polymorphic in the type of `y`, but
//! not in the type of `x`. Unification lowers levels as needed, so that two invariants hold between
//! unifications:
//!
//! 1. If the type of a name in scope contains a variable, the variable's level is no higher than
//!    the level at which that name is bound. So when a binding ends, the variables above the
//!    current level are exactly the ones to generalise, and the scope is never searched.
//! 2. An application's level is at least the level of every variable in it. So a walk that looks
//!    for variables above some level can skip whole subgraphs.
//!
//! **Cycles.** The occurs check of a large type is deferred until [`TypeStore::has_cycle`], so the
//! graph may contain a cycle for a while. Every walk must terminate even on a cyclic graph.

use super::{Kind, Kinds, Numeric, Ref};

/// A handle to a type: either a constructor, encoded in the handle itself, or the index of a node
/// in a [`TypeStore`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(u32);

/// A type constructor: either a tuple of some size, or a declared type, identified by its index in
/// the scope's table of types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constructor(u32);

/// A depth of nested bindings, which decides when a variable may be generalised. A deeper binding
/// has a higher level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u32);

/// One node of the type graph.
#[derive(Clone, Copy)]
pub enum TypeNode {
    /// A unification variable: a type that inference has not found yet. Its solution has to be in
    /// these numeric classes.
    Unknown(Kind, Numeric),
    /// A rigid (skolem) variable, which is equal only to itself. It stands for a variable of a
    /// signature while the definition is checked against that signature. The store ignores the
    /// number. The node's creator uses it to identify the variable, for example to find its name.
    Rigid(Kind, u32),
    /// A type applied to one argument. `a -> b` is the constructor `->` applied to `a` and then to
    /// `b`.
    Apply(TypeId, TypeId),
    /// A forwarding pointer to an equal type. It replaces an unknown that has been solved, or an
    /// application that has been merged with another.
    Link(TypeId),
}

/// The outermost form of a type, after links have been followed.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Constructor(Constructor),
    Unknown(Kind),
    Rigid(Kind, u32),
    Apply(TypeId, TypeId),
}

/// A node with its level.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub node: TypeNode,
    pub level: Level,
}

/// Two applications whose children are being unified.
#[derive(Clone, Copy)]
pub(super) struct ApplicationPair {
    pub left: TypeId,
    pub right: TypeId,
    /// The two arguments, which are unified after the two functions. Once unification has started
    /// on them, this holds one type twice, which means that nothing is left to do.
    pub arguments: (TypeId, TypeId),
}

/// The nodes of all the types that are being inferred, and with them the current substitution.
#[derive(Default)]
pub struct TypeStore {
    /// The nodes, indexed by [`TypeId::index`].
    pub(super) slots: Vec<Slot>,
    /// The undo log: each slot overwritten since the last commit, with its previous contents.
    pub(super) trail: Vec<(TypeId, Slot)>,
    /// The solved unknowns whose occurs check has been deferred.
    pub(super) unchecked: Vec<TypeId>,
    /// Whether every occurs check runs to the end at once. That finds the exact unification which
    /// creates an infinite type, but can take quadratic time.
    pub checks_occurs_eagerly: bool,
    /// Whether an unknown that is a whole number conflicts with one that is fractional. They do
    /// unify in a principal type, so this is set only to find the mistake in a failed program.
    pub separates_whole_and_fractional: bool,
    /// Which of two unknowns is solved when they are unified. By default it is the newer one, which
    /// keeps chains of links short. From this index on it is the left one, as in lecture notes.
    pub solves_left_from: Option<usize>,
    /// The number of steps spent on work that creates no nodes, such as walks. The store only
    /// counts them, and the caller enforces a limit.
    pub effort: usize,
    // These scratch stacks are fields so that their allocations are reused.
    pub(super) descent: Vec<ApplicationPair>,
    pub(super) pending: Vec<TypeId>,
    pub(super) refs: Vec<Ref>,
}

/// The bit of a [`TypeId`] that marks it as a constructor.
const CONSTRUCTOR: u32 = 1 << 31;
/// The bit of a [`Constructor`] that marks it as a tuple. The lower bits are then its size.
const TUPLE: u32 = 1 << 30;

impl TypeNode {
    /// Returns an unknown that can become any type of this kind.
    #[inline(always)]
    pub const fn unknown(kind: Kind) -> TypeNode {
        TypeNode::Unknown(kind, Numeric::NONE)
    }
}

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

    /// Returns the constructor's index in the scope's table of types. It must not be a tuple.
    pub fn number(self) -> usize {
        self.0 as usize
    }

    /// Returns the constructor as a type, which needs no node in the store.
    pub const fn ty(self) -> TypeId {
        TypeId(CONSTRUCTOR | self.0)
    }
}

impl TypeId {
    pub const UNIT: TypeId = Constructor::tuple(0).ty();

    pub fn as_constructor(self) -> Option<Constructor> {
        (self.0 & CONSTRUCTOR != 0).then_some(Constructor(self.0 & !CONSTRUCTOR))
    }

    /// Returns the handle of the node at `index` in the store.
    pub const fn at(index: usize) -> TypeId {
        TypeId(index as u32)
    }

    /// Returns the node's index in the store. For a constructor, the result is past the end of
    /// every store.
    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl Level {
    /// The level outside every binding. It is also the level of a constructor.
    pub const TOP: Level = Level(0);
    /// The highest possible level, for a copy of a polytype that is only unified as a trial. No
    /// rigid variable is deeper, so none is reported as escaping into the copy.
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

    /// Removes every type, and resets the effort.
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

    /// Creates a fresh unknown of kind `*`.
    pub fn unknown(&mut self, level: Level) -> TypeId {
        self.add(TypeNode::unknown(Kind::STAR), level)
    }

    /// Returns the numeric classes that `ty` has to be in, if an unknown heads it.
    pub fn numeric(&mut self, ty: TypeId) -> Numeric {
        let head = self.head(ty);
        match self.slot(head) {
            Some(&Slot { node: TypeNode::Unknown(_, numeric), .. }) => numeric,
            _ => Numeric::NONE,
        }
    }

    /// Requires the solution of `ty` to be in more numeric classes, if `ty` is an unknown.
    #[inline(always)]
    pub fn require_numeric(&mut self, ty: TypeId, more: Numeric) {
        if let Some(&Slot { node: TypeNode::Unknown(kind, numeric), level }) = self.slot(ty)
            && !numeric.has(more)
        {
            self.overwrite(ty, TypeNode::Unknown(kind, numeric.and(more)), level);
        }
    }

    /// Returns the representative `T` of `T a b`.
    pub fn head(&mut self, mut ty: TypeId) -> TypeId {
        while let Shape::Apply(function, _) = self.shape(ty) {
            ty = function;
        }
        self.find(ty)
    }

    pub fn apply(&mut self, function: TypeId, argument: TypeId) -> TypeId {
        // The node points at the types as given, not at their representatives. An error report
        // follows the links in between to find out where a type came from.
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

    /// Returns the representative of `ty`, which is the end of its chain of links.
    #[inline(always)]
    pub fn find(&mut self, ty: TypeId) -> TypeId {
        let Some(next) = self.link(ty) else { return ty };
        if self.link(next).is_none() { next } else { self.compress(ty) }
    }

    /// Compresses the path from `ty` to its representative, and returns the representative. The
    /// last link of the chain is kept, since an error report uses it to find where the type came
    /// from.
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

    /// Returns the type that `ty` links to, or `None` if `ty` is a representative.
    #[inline(always)]
    pub fn link(&self, ty: TypeId) -> Option<TypeId> {
        match self.slot(ty) {
            Some(&Slot { node: TypeNode::Link(next), .. }) => Some(next),
            _ => None,
        }
    }

    /// Returns the slot of `ty`, or `None` for a constructor.
    ///
    /// The accessors here are always inlined, because the macros run them in an unoptimised build.
    #[inline(always)]
    pub(super) fn slot(&self, ty: TypeId) -> Option<&Slot> {
        let slots: &[Slot] = &self.slots;
        if ty.index() < slots.len() { Some(&slots[ty.index()]) } else { None }
    }

    /// Returns the representative of `ty` and its shape.
    #[inline(always)]
    pub fn resolve(&mut self, mut ty: TypeId) -> (TypeId, Shape) {
        loop {
            let Some(slot) = self.slot(ty) else {
                return (ty, Shape::Constructor(Constructor(ty.0 & !CONSTRUCTOR)));
            };
            ty = match slot.node {
                TypeNode::Unknown(kind, _) => return (ty, Shape::Unknown(kind)),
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

    /// Returns the level of `ty`, which must be a representative.
    #[inline(always)]
    pub fn level(&self, ty: TypeId) -> Level {
        if let Some(slot) = self.slot(ty) { slot.level } else { Level::TOP }
    }

    /// Returns the parameter and result types, if `ty` is known to be a function.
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

    /// Returns the kind of `ty`, or `None` if it has more arguments than its head can take.
    pub fn kind_of(&mut self, ty: TypeId, kinds: &dyn Kinds) -> Option<Kind> {
        let (head, arguments) = self.spine(ty);
        let head_kind = match self.shape(head) {
            Shape::Constructor(constructor) => kinds.of_constructor(constructor),
            Shape::Unknown(kind) | Shape::Rigid(kind, _) => kind,
            Shape::Apply(..) => return None,
        };
        arguments.iter().try_fold(head_kind, |kind, _| Some(kinds.table().split(kind)?.1))
    }

    /// Lowers an unknown to `level`, so that no binding deeper than that can generalise it.
    pub fn lower(&mut self, unknown: TypeId, level: Level) {
        self.overwrite(unknown, self.slots[unknown.index()].node, level);
    }

    /// Changes a slot, and records its old contents on the trail so that it can be rolled back.
    pub(super) fn overwrite(&mut self, ty: TypeId, node: TypeNode, level: Level) {
        let old = std::mem::replace(&mut self.slots[ty.index()], Slot { node, level });
        self.trail.push((ty, old));
    }
}
