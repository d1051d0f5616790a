//! The type of every part of a program.

use std::fmt;
use std::ops::Range;

use crate::scheme::{Constraint, FieldConstraint, NameRange, SchemeGraph, Type};

/// The final type of every expression, pattern and defined name.
///
/// Within one top-level definition, equal names are the same type variable, and they agree with
/// the definition's scheme, or with its signature if it has one.
///
/// ```
/// # use hm_core as hm;
/// let analysis = hm::Env::prelude().analyze("map not []")?;
/// let (range, ty) = analysis.types().at(1).unwrap();
/// assert_eq!((range, ty.to_string()), (0..3, "(Bool -> Bool) -> [Bool] -> [Bool]".into()));
/// # Ok::<(), hm::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct TypeTable {
    pub(crate) graph: SchemeGraph,
    /// Inner parts come before those that enclose them.
    pub(crate) entries: Vec<(Range<usize>, u32)>,
    pub(super) uses: Vec<StoredUse>,
    pub(super) env_uses: Vec<StoredUse>,
    /// For a host's tree: its builder, and the type of each of its nodes.
    pub(crate) nodes: Option<(u64, Vec<Option<u32>>)>,
}

#[derive(Clone)]
pub(super) struct StoredUse {
    pub name: NameRange,
    pub range: Range<usize>,
    pub ty: u32,
    pub constraints: Vec<(NameRange, u32)>,
    pub fields: Vec<(u32, NameRange, u32)>,
}

/// One use of a name.
#[derive(Clone, Copy)]
pub struct NameUse<'a> {
    stored: &'a StoredUse,
    graph: &'a SchemeGraph,
}

impl TypeTable {
    /// The smallest part of the source that covers a byte offset, and its type.
    pub fn at(&self, offset: usize) -> Option<(Range<usize>, Type<'_>)> {
        self.iter()
            .filter(|(range, _)| range.contains(&offset))
            .min_by_key(|(range, _)| range.len())
    }

    /// Every part of the source that has a type.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Range<usize>, Type<'_>)> {
        self.entries.iter().map(|(range, ty)| (range.clone(), self.graph.ty(*ty)))
    }

    /// Every use of a polymorphic or overloaded name, in source order.
    pub fn uses(&self) -> impl ExactSizeIterator<Item = NameUse<'_>> {
        self.uses.iter().map(|stored| NameUse { stored, graph: &self.graph })
    }

    /// Every use of a value, method or constructor that comes from the environment rather than
    /// from the source itself, in source order. Constructors in patterns count too. Syntax that
    /// stands for a method, as `do` does for `>>=`, names nothing.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let analysis = hm::Env::prelude().analyze(r"\(Just n) -> let odd = not . even in odd n")?;
    /// let names: Vec<&str> = analysis.types().env_uses().map(|it| it.name()).collect();
    /// assert_eq!(names, ["Just", "not", ".", "even"]);
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn env_uses(&self) -> impl ExactSizeIterator<Item = NameUse<'_>> {
        self.env_uses.iter().map(|stored| NameUse { stored, graph: &self.graph })
    }

    /// Moves each use to `place(its range)`, and puts them in source order.
    pub(crate) fn place_uses(&mut self, place: impl Fn(Range<usize>) -> Range<usize>) {
        for uses in [&mut self.uses, &mut self.env_uses] {
            uses.iter_mut().for_each(|it| it.range = place(it.range.clone()));
            uses.sort_by_cached_key(|it| it.range.start);
        }
    }

    pub(crate) fn of_node(&self, builder: u64, node: usize) -> Option<Type<'_>> {
        let (_, types) = self.nodes.as_ref().filter(|(owner, _)| *owner == builder)?;
        Some(self.graph.ty((*types.get(node)?)?))
    }
}

impl<'a> NameUse<'a> {
    /// The name.
    pub fn name(self) -> &'a str {
        self.stored.name.within(&self.graph.text)
    }

    /// Where it is used.
    pub fn range(self) -> Range<usize> {
        self.stored.range.clone()
    }

    /// The type at which it is used. For a constructor before braces, that is the record's type.
    pub fn ty(self) -> Type<'a> {
        self.graph.ty(self.stored.ty)
    }

    /// Its class constraints at that type, such as `Eq [Int]`: the instances that this use needs.
    pub fn constraints(self) -> impl ExactSizeIterator<Item = Constraint<'a>> {
        let graph = self.graph;
        self.stored
            .constraints
            .iter()
            .map(|&(class, ty)| Constraint::new(class.within(&graph.text), graph.ty(ty)))
    }

    /// Its field constraints at that type, such as `Order.total :: Int`: the fields that it reads.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut env = hm::Env::prelude();
    /// env.load("data Order = Order { total :: Int }\nprice o = o.total")?;
    /// let analysis = env.analyze("price (Order 1)")?;
    /// let price = analysis.types().uses().next().unwrap();
    /// assert_eq!(price.field_constraints().next().unwrap().to_string(), "Order.total :: Int");
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn field_constraints(self) -> impl ExactSizeIterator<Item = FieldConstraint<'a>> {
        let graph = self.graph;
        self.stored.fields.iter().map(|&(record, name, ty)| {
            FieldConstraint::new(graph.ty(record), name.within(&graph.text), graph.ty(ty))
        })
    }
}

impl fmt::Debug for TypeTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

impl fmt::Debug for NameUse<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "NameUse({} :: {} at {:?})", self.name(), self.ty(), self.range())
    }
}
