//! [`TypeTable`], which holds the inferred type of every expression, pattern and defined name.

use std::fmt;
use std::ops::Range;

use crate::scheme::{Constraint, FieldConstraint, NameRange, SchemeGraph, Type};

/// The inferred types of a program, with one entry for each expression, pattern and defined name.
///
/// Within one top-level definition, type variables of the same name are the same variable. Their
/// names agree with the definition's scheme, or with its signature if it has one.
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
    /// The nodes of all types in the table. Each `u32` below is an index into this graph.
    pub(crate) graph: SchemeGraph,
    /// The source range and the type of each entry. An expression comes after its subexpressions.
    pub(crate) entries: Vec<(Range<usize>, u32)>,
    /// The uses of polymorphic names.
    pub(super) uses: Vec<StoredUse>,
    /// The uses of names that come from the environment.
    pub(super) env_uses: Vec<StoredUse>,
    /// The builder's id and the type of each tree node, indexed by node number. This is `None`
    /// unless the input was a tree that a host built.
    pub(crate) nodes: Option<(u64, Vec<Option<u32>>)>,
}

/// The data behind a [`NameUse`]. Its names and types refer to the table's graph.
#[derive(Clone)]
pub(super) struct StoredUse {
    pub name: NameRange,
    pub range: Range<usize>,
    pub ty: u32,
    /// The class and the argument of each class constraint.
    pub constraints: Vec<(NameRange, u32)>,
    /// The record type, the field's name and the field's type of each field constraint.
    pub fields: Vec<(u32, NameRange, u32)>,
}

/// One use of a name, with the type and the constraints that it has there.
#[derive(Clone, Copy)]
pub struct NameUse<'a> {
    stored: &'a StoredUse,
    graph: &'a SchemeGraph,
}

impl TypeTable {
    /// Returns the range and the type of the smallest entry that covers the byte `offset`, or
    /// `None` if no entry covers it.
    pub fn at(&self, offset: usize) -> Option<(Range<usize>, Type<'_>)> {
        self.iter()
            .filter(|(range, _)| range.contains(&offset))
            .min_by_key(|(range, _)| range.len())
    }

    /// Returns the source range and the type of every entry.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Range<usize>, Type<'_>)> {
        self.entries.iter().map(|(range, ty)| (range.clone(), self.graph.ty(*ty)))
    }

    /// Returns every use of a polymorphic or overloaded name, in source order.
    pub fn uses(&self) -> impl ExactSizeIterator<Item = NameUse<'_>> {
        self.uses.iter().map(|stored| NameUse { stored, graph: &self.graph })
    }

    /// Returns every use of a value, method or constructor that comes from the environment rather
    /// than from the source itself, in source order.
    ///
    /// Constructors in patterns are included. Methods that syntax calls implicitly, as `do` calls
    /// `>>=`, are not.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let analysis = hm::Env::prelude().analyze(r"\(Just n) -> let odd = not . even in odd n")?;
    /// let names: Vec<&str> = analysis.types().env_uses().map(|used| used.name()).collect();
    /// assert_eq!(names, ["Just", "not", ".", "even"]);
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn env_uses(&self) -> impl ExactSizeIterator<Item = NameUse<'_>> {
        self.env_uses.iter().map(|stored| NameUse { stored, graph: &self.graph })
    }

    /// Maps the range of each use through `relocate`, and then sorts the uses into source order.
    pub(crate) fn relocate_uses(&mut self, relocate: impl Fn(Range<usize>) -> Range<usize>) {
        for uses in [&mut self.uses, &mut self.env_uses] {
            uses.iter_mut().for_each(|usage| usage.range = relocate(usage.range.clone()));
            uses.sort_by_cached_key(|usage| usage.range.start);
        }
    }

    /// Returns the type of a node of a host's tree, or `None` if the node has no type here or
    /// belongs to another builder.
    pub(crate) fn of_node(&self, builder: u64, node: usize) -> Option<Type<'_>> {
        let (_, types) = self.nodes.as_ref().filter(|(owner, _)| *owner == builder)?;
        Some(self.graph.ty((*types.get(node)?)?))
    }
}

impl<'a> NameUse<'a> {
    /// Returns the name that is used.
    pub fn name(self) -> &'a str {
        self.stored.name.within(&self.graph.text)
    }

    /// Returns the source range of this use.
    pub fn range(self) -> Range<usize> {
        self.stored.range.clone()
    }

    /// Returns the type at which the name is used. For a constructor with record syntax, such as
    /// the `C` of `C { x = 1 }`, this is the type of the record.
    pub fn ty(self) -> Type<'a> {
        self.graph.ty(self.stored.ty)
    }

    /// Returns the name's class constraints, instantiated for this use, such as `Eq [Int]`. These
    /// are the instances that the use needs.
    pub fn constraints(self) -> impl ExactSizeIterator<Item = Constraint<'a>> {
        let graph = self.graph;
        self.stored
            .constraints
            .iter()
            .map(|&(class, ty)| Constraint::new(class.within(&graph.text), graph.ty(ty)))
    }

    /// Returns the name's field constraints, instantiated for this use. These are the fields that
    /// the use reads, such as `Order.total :: Int`.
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
