//! Polymorphic types inside the engine, and their instantiation.
//!
//! A polytype lists just the nodes that differ from one use to the next, children first.
//! Instantiating it appends that list to the store, with no walk and no table of copies.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::store::Slot;
use super::{Constructor, Kind, Level, Predicate, TypeId, TypeNode, TypeStore};

/// `forall a. Eq a => a -> t`, where `t` may be a type of the enclosing scope.
///
/// One that refers to nothing in a store is *closed*, as all are at the top level.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Polytype {
    pub parts: Box<[Part]>,
    pub root: Ref,
    pub constraints: Box<[Predicate<Ref>]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Variable(Kind),
    Apply(Ref, Ref),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Ref {
    /// An earlier part, made afresh for each use.
    Part(u32),
    /// A type that all uses share.
    Shared(TypeId),
}

/// One word for each part, where the derived hash takes five.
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

impl From<Constructor> for Ref {
    fn from(constructor: Constructor) -> Ref {
        Ref::Shared(constructor.ty())
    }
}

/// One copy of a polytype in a store.
#[derive(Clone, Copy)]
pub struct Instantiation {
    first: usize,
}

impl Instantiation {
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

    /// `T` in `T a b`.
    pub fn head_of(&self, ty: Ref) -> Option<Constructor> {
        if let Ref::Shared(head) = self.spine(ty).0 { head.as_constructor() } else { None }
    }

    /// Those of a written type, whose variables are its first parts.
    pub fn variable_kinds(&self) -> impl Iterator<Item = Kind> {
        self.parts.iter().map_while(|part| match *part {
            Part::Variable(kind) => Some(kind),
            Part::Apply(..) => None,
        })
    }

    /// `a` and `b` in `a -> b -> c`.
    pub fn parameters(&self) -> impl Iterator<Item = Ref> {
        let split = |ty: Ref| match self.spine(ty) {
            (head, parts) if head == Constructor::ARROW.into() => {
                Some((*parts.first()?, *parts.get(1)?))
            }
            _ => None,
        };
        std::iter::successors(split(self.root), move |&(_, result)| split(result)).map(|it| it.0)
    }

    /// A copy for later programs, which have no use for places in this one.
    pub fn for_export(&self) -> Polytype {
        let mut copy = self.clone();
        for constraint in &mut copy.constraints {
            if let Predicate::Field(field) = constraint {
                field.read = None;
            }
        }
        copy
    }

    /// `forall a. a`: the type of a name whose own definition has an error, which fits every use.
    pub fn anything() -> Polytype {
        Polytype {
            parts: [Part::Variable(Kind::STAR)].into(),
            root: Ref::Part(0),
            constraints: [].into(),
        }
    }
}

impl TypeStore {
    /// Copies a polytype with a fresh unknown for each variable.
    pub fn instantiate(&mut self, polytype: &Polytype, level: Level) -> Instantiation {
        self.instantiate_with(polytype, level, |_, kind| TypeNode::Unknown(kind))
    }

    /// Copies a polytype whose first variables stand for the arguments of `ty`.
    pub fn instantiate_for(
        &mut self,
        polytype: &Polytype,
        ty: TypeId,
        level: Level,
    ) -> Instantiation {
        let arguments = self.spine(ty).1;
        self.instantiate_with(polytype, level, |index, kind| {
            arguments.get(index).map_or(TypeNode::Unknown(kind), |&it| TypeNode::Link(it))
        })
    }

    /// Copies a polytype, calling `variable` with the index and kind of each of its variables.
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

/// Builds a closed polytype in which equal types are one part.
#[derive(Default)]
pub struct PolytypeBuilder {
    parts: Vec<Part>,
    applications: FxHashMap<(Ref, Ref), u32>,
}

/// Up to this many parts, searching them beats hashing.
const SMALL: usize = 16;

impl PolytypeBuilder {
    /// Starts with a variable of each kind, as parts 0, 1, 2 and so on.
    pub fn with_variables(kinds: impl IntoIterator<Item = Kind>) -> PolytypeBuilder {
        let mut builder = PolytypeBuilder::default();
        builder.parts.extend(kinds.into_iter().map(Part::Variable));
        builder
    }

    pub fn apply(&mut self, function: Ref, argument: Ref) -> Ref {
        let next = self.parts.len() as u32;
        let is_it =
            |part: &Part| matches!(*part, Part::Apply(f, x) if (f, x) == (function, argument));
        let index = match self.parts.iter().take(SMALL).position(is_it) {
            Some(early) => early as u32,
            None if self.parts.len() < SMALL => next,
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

    /// Copies `body` in, with `arguments` for its variables, which are its first parts.
    pub fn substitute(&mut self, body: &Polytype, arguments: &[Ref]) -> Ref {
        let mut copies = arguments.to_vec();
        let copy_of = |copies: &[Ref], part: Ref| match part {
            Ref::Part(index) => copies[index as usize],
            shared => shared,
        };
        for &part in &body.parts {
            if let Part::Apply(function, argument) = part {
                copies.push(self.apply(copy_of(&copies, function), copy_of(&copies, argument)));
            }
        }
        copy_of(&copies, body.root)
    }

    /// Copies one type out of a polytype that starts with the same variables, and adds those that
    /// it mentions to `variables`. Equal types are copied in the same steps.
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
