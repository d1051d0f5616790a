//! Tests whether one scheme is an instance of another, by one-way matching of their types and
//! entailment of their constraints.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Env;
use crate::diagnostics::Code;
use crate::driver::{Built, Input};
use crate::scheme::{DraftConstraint, DraftGraph, Scheme, SchemeGraph, SchemeNode, tuple_size};
use crate::scope::Scope;
use crate::scope::class_id;
use crate::types::{Constructor, Part, PredicateHead, Ref};

impl Scheme {
    /// Returns whether this scheme is an instance of `general`, which means that a value with the
    /// scheme `general` can be used where this scheme is expected.
    ///
    /// Only the prelude's classes and instances are considered. Use [`Env::is_instance`] to include
    /// those that you have loaded.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let ordered: hm::Scheme = "Ord a => a -> a -> Bool".parse()?;
    /// let equal: hm::Scheme = "Eq a => a -> a -> Bool".parse()?;
    /// assert!(ordered.is_instance_of(&equal));
    /// assert!(!equal.is_instance_of(&ordered));
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn is_instance_of(&self, general: &Scheme) -> bool {
        Env::prelude().is_instance(self, general)
    }
}

impl Env {
    /// Returns whether a value with the scheme `general` can be used where the scheme `specific` is
    /// expected.
    ///
    /// This holds if some substitution for the variables of `general` gives the type of `specific`,
    /// and the constraints of `general` then follow from those of `specific`.
    ///
    /// A type or class that is not in scope is taken to have no instances, superclasses or fields.
    pub fn is_instance(&self, specific: &Scheme, general: &Scheme) -> bool {
        let scope = self.scope();
        SchemeMatcher::new(&scope, specific, general).run().is_some()
            && !(has_applied_variable(general) && self.kinds_differ(specific, general))
    }

    /// Returns whether the schemes match only in shape, and not in kinds, as `f a` and `Fix Maybe`
    /// do. Matching knows nothing of kinds, so this runs the checker.
    fn kinds_differ(&self, specific: &Scheme, general: &Scheme) -> bool {
        let checked =
            self.check_input(Input::Built(Built::Extern("it", general)), Some(specific), &mut []);
        checked.and_then(|checked| checked.accept(self)).is_err_and(|error| {
            error.diagnostics().iter().any(|diagnostic| diagnostic.code() == Code::Mismatch)
        })
    }
}

fn has_applied_variable(scheme: &Scheme) -> bool {
    let is_variable = |index: u32| matches!(scheme.node(index).node(), SchemeNode::Variable(_));
    scheme.nodes().any(|node| matches!(node, SchemeNode::Apply(head, _) if is_variable(head)))
}

/// The state of the search for a substitution that turns the general scheme into the specific one.
struct SchemeMatcher<'a> {
    scope: &'a Scope,
    specific: &'a Scheme,
    general: &'a Scheme,
    /// The types that general nodes can be matched with, in which equal types are one node. It
    /// starts as a copy of the specific scheme's nodes, at the same indices. It can grow, because a
    /// constraint such as `Show (f b)` may be on a type that the specific scheme does not contain.
    graph: SchemeGraph,
    /// The node of `graph` that each node of the general scheme must equal, indexed by general
    /// node.
    matches: Vec<Option<u32>>,
    /// The type constructor that each leaf of `graph` names, cached so that it is looked up once.
    constructors: FxHashMap<u32, Option<Constructor>>,
}

/// The class or field of a constraint. If it is not in scope, this is `Err` with a number that
/// identifies its name.
type ConstraintHead = Result<PredicateHead, usize>;

/// The constraints of a scheme. Each has a head, the node of its argument and, for a field
/// constraint, the node of the field's type.
type ConstraintList = Vec<(ConstraintHead, u32, Option<u32>)>;

impl<'a> SchemeMatcher<'a> {
    fn new(scope: &'a Scope, specific: &'a Scheme, general: &'a Scheme) -> SchemeMatcher<'a> {
        let mut graph = SchemeGraph::with_capacity(specific.nodes().len());
        for node in specific.nodes() {
            match node {
                SchemeNode::Variable(name) => graph.variable(specific.text(name)),
                SchemeNode::Constructor(name) => graph.constructor(specific.text(name)),
                SchemeNode::Apply(function, argument) => graph.apply(function, argument),
            };
        }
        let (matches, constructors) = (vec![None; general.nodes().len()], FxHashMap::default());
        SchemeMatcher { scope, specific, general, graph, matches, constructors }
    }

    /// Returns `Some` if the specific scheme is an instance of the general one.
    fn run(mut self) -> Option<()> {
        let root = self.general.ty().id() as u32;
        self.match_node(root, self.specific.ty().id() as u32)?;
        let (given, wanted) = (self.specific.draft(|_| true), self.general.draft(|_| true));
        let mut undeclared = FxHashMap::default();
        let given = self.constraints(&given, &mut undeclared);
        let constraints = self.constraints(&wanted, &mut undeclared);
        self.match_fields(wanted.determined_by(root).order(), &given, &constraints)?;
        self.entail_classes(&given, &constraints)
    }

    /// Resolves the constraints of `draft`, looking up each name once. `undeclared` numbers the
    /// names that are not in scope.
    fn constraints<'d>(
        &self,
        draft: &'d DraftGraph<'_>,
        undeclared: &mut FxHashMap<&'d str, usize>,
    ) -> ConstraintList {
        let mut heads: Vec<Option<ConstraintHead>> = vec![None; draft.names.len()];
        let constraint = |&DraftConstraint { name, argument, field_type }: &DraftConstraint| {
            let head = *heads[name].get_or_insert_with(|| {
                let (name, next) = (&*draft.names[name], undeclared.len());
                let head = match field_type {
                    None => self
                        .scope
                        .classes
                        .lookup_written(name, true)
                        .map(|id| PredicateHead::Class(class_id(id))),
                    Some(_) => self.scope.label(name).map(PredicateHead::Field),
                };
                head.ok_or_else(|| *undeclared.entry(name).or_insert(next))
            });
            (head, argument, field_type)
        };
        draft.constraints.iter().map(constraint).collect()
    }

    /// Matches the general node `pattern` against the node `ty` of `graph`, or returns `None` if
    /// they differ. Each general node is decomposed only once.
    fn match_node(&mut self, pattern: u32, ty: u32) -> Option<()> {
        let mut pending = vec![(pattern, ty)];
        while let Some((pattern, index)) = pending.pop() {
            let earlier = self.matches[pattern as usize].replace(index);
            let (pattern, ty) = (self.general.node(pattern), self.graph.ty(index));
            match (earlier, pattern.node(), ty.node()) {
                (Some(earlier), ..) if earlier == index => {}
                (None, SchemeNode::Variable(_), _) => {}
                (None, SchemeNode::Constructor(_), SchemeNode::Constructor(_))
                    if pattern.leaf_name() == ty.leaf_name() => {}
                (None, SchemeNode::Apply(f, x), SchemeNode::Apply(g, y)) => {
                    pending.extend([(f, g), (x, y)])
                }
                _ => return None,
            }
        }
        Some(())
    }

    /// Checks the general scheme's field constraints. `order` lists its nodes in the order in which
    /// they become determined. So a record type is known before its fields are looked up, and the
    /// fields' types then determine more variables.
    fn match_fields(
        &mut self,
        order: &[usize],
        given: &ConstraintList,
        all: &ConstraintList,
    ) -> Option<()> {
        let given: FxHashMap<(u32, ConstraintHead), u32> =
            given.iter().filter_map(|&(field, record, ty)| Some(((record, field), ty?))).collect();
        let mut wanted: FxHashMap<u32, Vec<(ConstraintHead, u32)>> = FxHashMap::default();
        for &(field, record, ty) in all {
            wanted.entry(record).or_default().extend(ty.map(|ty| (field, ty)));
        }
        for &node in order {
            let pattern = self.general.node(node as u32);
            let ty = match (self.matches[node], pattern.node()) {
                (Some(ty), _) => ty,
                (None, SchemeNode::Apply(f, x)) => {
                    self.graph.apply(self.matches[f as usize]?, self.matches[x as usize]?)
                }
                (None, _) => self.graph.constructor(pattern.leaf_name()?),
            };
            self.matches[node] = Some(ty);
            for (name, pattern) in wanted.remove(&(node as u32)).unwrap_or_default() {
                let found =
                    given.get(&(ty, name)).copied().or_else(|| self.declared_field(ty, name))?;
                self.match_node(pattern, found)?;
            }
        }
        Some(())
    }

    /// Returns the declared type of `field`, with the type arguments of `record` substituted.
    fn declared_field(&mut self, record: u32, field: ConstraintHead) -> Option<u32> {
        let Ok(PredicateHead::Field(label)) = field else { return None };
        let (scope, (constructor, mut copies)) = (self.scope, self.spine(record)?);
        let polytype = scope.field(constructor, label)?.polytype.as_deref()?;
        let parameters =
            polytype.parts.iter().filter(|part| matches!(part, Part::Variable(_))).count();
        let copy_of = |graph: &mut SchemeGraph, copies: &[u32], part: Ref| match part {
            Ref::Part(index) => copies.get(index as usize).copied(),
            Ref::Shared(ty) => Some(graph.constructor(&scope.type_name(ty.as_constructor()?))),
        };
        (copies.len() == parameters).then_some(())?;
        for &part in &polytype.parts {
            if let Part::Apply(f, x) = part {
                let (f, x) =
                    (copy_of(&mut self.graph, &copies, f)?, copy_of(&mut self.graph, &copies, x)?);
                copies.push(self.graph.apply(f, x));
            }
        }
        copy_of(&mut self.graph, &copies, *polytype.spine(polytype.root).1.last()?)
    }

    /// Returns `Some` if every wanted class constraint follows from the given constraints, their
    /// superclasses and the instances in scope.
    fn entail_classes(&mut self, given: &ConstraintList, wanted: &ConstraintList) -> Option<()> {
        let (scope, head) = (self.scope, |class| Ok(PredicateHead::Class(class)));
        let class_of =
            |head| if let Ok(PredicateHead::Class(class)) = head { Some(class) } else { None };
        let mut holds: FxHashSet<(ConstraintHead, u32)> =
            given.iter().map(|given| (given.0, given.1)).collect();
        let known = given.iter().filter_map(|&(class, ty, _)| Some((class_of(class)?, ty)));
        holds.extend(scope.implied_by(known).into_iter().map(|(class, ty)| (head(class), ty)));

        let mut pending = Vec::new();
        for &(class, argument, _) in wanted.iter().filter(|wanted| wanted.2.is_none()) {
            pending.push((class, self.matches[argument as usize]?));
        }
        while let Some((class, ty)) = pending.pop() {
            if holds.insert((class, ty)) {
                let (constructor, arguments) = self.spine(ty)?;
                for (class, argument) in &scope.instance(class_of(class)?, constructor)?.context {
                    pending.push((
                        head(*class),
                        argument.build(&arguments, |f, x| self.graph.apply(f, x))?,
                    ));
                }
            }
        }
        Some(())
    }

    /// Splits a type `T a b` into its constructor and arguments. Returns `None` if the head is not
    /// a type in scope.
    fn spine(&mut self, mut ty: u32) -> Option<(Constructor, Vec<u32>)> {
        let mut arguments = Vec::new();
        while let SchemeNode::Apply(function, argument) = self.graph.ty(ty).node() {
            arguments.push(argument);
            ty = function;
        }
        arguments.reverse();
        let name = self.graph.ty(ty).constructor_name()?;
        let declared =
            || Some(Constructor::declared(self.scope.types.lookup_written(name, true)?.index()));
        let look_up = || tuple_size(name).map(Constructor::tuple).or_else(declared);
        Some(((*self.constructors.entry(ty).or_insert_with(look_up))?, arguments))
    }
}
