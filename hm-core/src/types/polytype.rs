//! Polymorphic types as inference represents them, and their instantiation.
//!
//! A polytype lists only the nodes that must be created afresh for each use, with children before
//! their parents. These nodes are its *parts*. Instantiation appends that list to the store, so it
//! needs no walk and no table of copies.
//!
//! For example, `forall a. a -> Int` has three parts: the variable `a`, then `(->)` applied to part
//! 0, and then part 1 applied to `Int`.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::store::Slot;
use super::{Constructor, Kind, Level, Predicate, TypeId, TypeNode, TypeStore};

/// A type with quantified variables and constraints on them, which the papers call a type scheme.
/// In `forall a. Eq a => a -> t`, the `t` may be a type of the enclosing scope.
///
/// A polytype that refers to no node of a store is *closed*. Every top-level polytype is closed.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Polytype {
    pub parts: Box<[Part]>,
    /// The type to the right of `forall` and `=>`.
    pub root: Ref,
    pub constraints: Box<[Predicate<Ref>]>,
}

/// A node of a polytype, which each instantiation copies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// A quantified variable.
    Variable(Kind),
    Apply(Ref, Ref),
}

/// A reference to a type from within a polytype.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Ref {
    /// The index of an earlier part, which is created afresh for each use.
    Part(u32),
    /// A constructor or a node of the store, which all uses share.
    Shared(TypeId),
}

/// Hashes one word for each part, where the derived implementation would hash five.
impl Hash for Part {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let number = |part: Ref| match part {
            Ref::Part(index) => u64::from(index),
            Ref::Shared(ty) => ty.index() as u64,
        };
        state.write_u64(match *self {
            Part::Variable(_) => u64::MAX,
            Part::Apply(function, argument) => number(function) << 32 | number(argument),
        });
    }
}

impl Ref {
    /// Returns the copy of this type, given the copy of each part.
    fn among(self, copies: &[Ref]) -> Ref {
        if let Ref::Part(index) = self { copies[index as usize] } else { self }
    }
}

impl From<Constructor> for Ref {
    fn from(constructor: Constructor) -> Ref {
        Ref::Shared(constructor.ty())
    }
}

/// One copy of a polytype in a store.
#[derive(Clone, Copy)]
pub struct Instantiation {
    /// The index in the store of the copy of part 0. The other parts follow it in order.
    first: usize,
}

impl Instantiation {
    /// Returns the type that `part` stands for in this copy.
    pub fn of(self, part: Ref) -> TypeId {
        match part {
            Ref::Part(index) => TypeId::at(self.first + index as usize),
            Ref::Shared(ty) => ty,
        }
    }
}

impl Polytype {
    /// Splits `T a b` into `T` and `[a, b]`.
    pub fn spine(&self, mut ty: Ref) -> (Ref, Vec<Ref>) {
        let mut arguments = Vec::new();
        while let Ref::Part(index) = ty
            && let Part::Apply(function, argument) = self.parts[index as usize]
        {
            arguments.push(argument);
            ty = function;
        }
        arguments.reverse();
        (ty, arguments)
    }

    /// Returns the `T` of `T a b`, or `None` if the head of `ty` is not a constructor.
    pub fn head_of(&self, ty: Ref) -> Option<Constructor> {
        if let Ref::Shared(head) = self.spine(ty).0 { head.as_constructor() } else { None }
    }

    /// Returns the kinds of the leading variables. In a polytype that was built from a declaration
    /// or a signature, all the variables come first.
    pub fn variable_kinds(&self) -> impl Iterator<Item = Kind> {
        self.parts.iter().map_while(|part| match *part {
            Part::Variable(kind) => Some(kind),
            Part::Apply(..) => None,
        })
    }

    /// Returns the parameter types: `a` and `b` for `a -> b -> c`.
    pub fn parameters(&self) -> impl Iterator<Item = Ref> {
        self.arrows().map(|pair| pair.0)
    }

    /// Returns the two sides of each arrow: `(a, b -> c)` and `(b, c)` for `a -> b -> c`.
    pub fn arrows(&self) -> impl Iterator<Item = (Ref, Ref)> {
        let split = |ty: Ref| match self.spine(ty) {
            (head, parts) if head == Constructor::ARROW.into() => {
                Some((*parts.first()?, *parts.get(1)?))
            }
            _ => None,
        };
        std::iter::successors(split(self.root), move |&(_, result)| split(result))
    }

    /// Returns a copy for use by later programs. It drops the references to this program's syntax
    /// tree, which mean nothing to them.
    pub fn for_export(&self) -> Polytype {
        let mut copy = self.clone();
        for constraint in &mut copy.constraints {
            if let Predicate::Field(field) = constraint {
                field.read = None;
            }
        }
        copy
    }

    /// Returns `forall a. a`, which fits every use and so causes no further errors. Inference gives
    /// a binding this type in place of generalising it, once a limit has been exceeded.
    pub fn anything() -> Polytype {
        Polytype {
            parts: [Part::Variable(Kind::STAR)].into(),
            root: Ref::Part(0),
            constraints: [].into(),
        }
    }
}

impl TypeStore {
    /// Copies a polytype into the store, with a fresh unknown for each quantified variable.
    pub fn instantiate(&mut self, polytype: &Polytype, level: Level) -> Instantiation {
        self.instantiate_with(polytype, level, |_, kind| TypeNode::unknown(kind))
    }

    /// Copies a polytype, with the arguments of `ty` substituted for its first variables. Any other
    /// variable becomes a fresh unknown.
    pub fn instantiate_for(
        &mut self,
        polytype: &Polytype,
        ty: TypeId,
        level: Level,
    ) -> Instantiation {
        let arguments = self.spine(ty).1;
        self.instantiate_with(polytype, level, |index, kind| {
            arguments
                .get(index)
                .map_or(TypeNode::unknown(kind), |&argument| TypeNode::Link(argument))
        })
    }

    /// Copies a polytype. For each of its variables, `variable` is called with the part's index and
    /// kind, and returns the node to use.
    pub fn instantiate_with(
        &mut self,
        polytype: &Polytype,
        level: Level,
        mut variable: impl FnMut(usize, Kind) -> TypeNode,
    ) -> Instantiation {
        let copy = Instantiation { first: self.len() };
        self.slots.extend(polytype.parts.iter().enumerate().map(|(index, &part)| {
            let node = match part {
                Part::Variable(kind) => variable(index, kind),
                Part::Apply(function, argument) => {
                    TypeNode::Apply(copy.of(function), copy.of(argument))
                }
            };
            Slot { node, level }
        }));
        copy
    }
}

/// A builder of closed polytypes. It hash-conses, so equal types become one part.
#[derive(Default)]
pub struct PolytypeBuilder {
    parts: Vec<Part>,
    /// The index of each application, except for those among the first [`MAX_LINEAR_SEARCH`] parts.
    applications: FxHashMap<(Ref, Ref), u32>,
}

/// This many parts are searched linearly, which is faster than hashing for so few.
const MAX_LINEAR_SEARCH: usize = 16;

impl PolytypeBuilder {
    /// Starts a polytype with one variable for each of `kinds`, as parts 0, 1, 2 and so on.
    pub fn with_variables(kinds: impl IntoIterator<Item = Kind>) -> PolytypeBuilder {
        let mut builder = PolytypeBuilder::default();
        builder.parts.extend(kinds.into_iter().map(Part::Variable));
        builder
    }

    pub fn apply(&mut self, function: Ref, argument: Ref) -> Ref {
        let next = self.parts.len() as u32;
        let is_same =
            |part: &Part| matches!(*part, Part::Apply(f, x) if (f, x) == (function, argument));
        let index = match self.parts.iter().take(MAX_LINEAR_SEARCH).position(is_same) {
            Some(early) => early as u32,
            None if self.parts.len() < MAX_LINEAR_SEARCH => next,
            None => *self.applications.entry((function, argument)).or_insert(next),
        };
        if index == next {
            self.parts.push(Part::Apply(function, argument));
        }
        Ref::Part(index)
    }

    pub fn apply_all(
        &mut self,
        constructor: Constructor,
        arguments: impl IntoIterator<Item = Ref>,
    ) -> Ref {
        arguments.into_iter().fold(constructor.into(), |ty, argument| self.apply(ty, argument))
    }

    /// Adds a copy of `body` with `arguments` substituted for its variables, which must be its
    /// first parts. Returns the root of the copy.
    pub fn substitute(&mut self, body: &Polytype, arguments: &[Ref]) -> Ref {
        body.root.among(&self.copy_parts(body, arguments))
    }

    /// Like [`substitute`](Self::substitute), but copies the constraints too, and finishes.
    pub fn finish_substituted(mut self, body: &Polytype, arguments: &[Ref]) -> Polytype {
        let copies = self.copy_parts(body, arguments);
        let constraints =
            body.constraints.iter().map(|constraint| constraint.map(|part| part.among(&copies)));
        self.finish(body.root.among(&copies), constraints.collect())
    }

    /// Returns the copy of each part of `body`.
    fn copy_parts(&mut self, body: &Polytype, arguments: &[Ref]) -> Vec<Ref> {
        let mut copies = arguments.to_vec();
        for &part in &body.parts {
            if let Part::Apply(function, argument) = part {
                copies.push(self.apply(function.among(&copies), argument.among(&copies)));
            }
        }
        copies
    }

    /// Copies the type `ty` out of `from`, which must start with the same variables as this
    /// builder, and adds the indices of the variables that it mentions to `variables`. The order of
    /// copying depends only on the type's structure, so equal types yield equal parts.
    pub fn extract(&mut self, from: &Polytype, ty: Ref, variables: &mut Vec<usize>) -> Ref {
        let mut copies: FxHashMap<Ref, Ref> = FxHashMap::default();
        let copy_of = |copies: &FxHashMap<Ref, Ref>, part: Ref| match part {
            Ref::Part(_) => copies.get(&part).copied(),
            Ref::Shared(_) => Some(part),
        };
        let mut pending = vec![ty];
        while let Some(next) = pending.pop() {
            let (Ref::Part(index), None) = (next, copy_of(&copies, next)) else { continue };
            let copy = match from.parts[index as usize] {
                Part::Variable(_) => {
                    variables.push(index as usize);
                    next
                }
                Part::Apply(f, x) => match (copy_of(&copies, f), copy_of(&copies, x)) {
                    (Some(function), Some(argument)) => self.apply(function, argument),
                    _ => {
                        pending.extend([next, x, f]);
                        continue;
                    }
                },
            };
            copies.insert(next, copy);
        }
        copy_of(&copies, ty).unwrap_or(ty)
    }

    pub fn finish(self, root: Ref, constraints: Vec<Predicate<Ref>>) -> Polytype {
        Polytype { parts: self.parts.into(), root, constraints: constraints.into() }
    }
}
