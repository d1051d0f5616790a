//! Whether one scheme is an instance of another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Env;
use crate::pipeline::{Input, Wants};
use crate::report::Code;
use crate::scheme::{Graph, Node, Scheme, tuple_size};
use crate::scope::Scope;
use crate::types::{Constructor, Part, Ref};

impl Scheme {
    /// Whether something with the scheme `general` can be used at this one, going by the prelude's
    /// classes and instances. [`Env::is_instance`] knows a program's own too.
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
    /// Whether something with the scheme `general` can be used at the scheme `specific`: some
    /// types for its variables give that type, and its constraints then follow from the other's.
    ///
    /// A type or class that is not in scope is taken to have no instances, superclasses or fields.
    pub fn is_instance(&self, specific: &Scheme, general: &Scheme) -> bool {
        let scope = self.scope();
        Matching::new(&scope, specific, general).run().is_some()
            && !(has_applied_variable(general) && self.kinds_differ(specific, general))
    }

    /// `f a` has the shape of `Fix Maybe`, but not its kinds, which only the engine knows.
    fn kinds_differ(&self, specific: &Scheme, general: &Scheme) -> bool {
        let done = self.run(Input::Extern("it", general), Some(specific), Wants::default());
        done.diagnostics.iter().any(|diagnostic| diagnostic.code() == Code::Mismatch)
    }
}

fn has_applied_variable(scheme: &Scheme) -> bool {
    let nodes = scheme.__parts().0;
    let is_variable = |index: u32| matches!(nodes[index as usize], Node::Variable(_));
    nodes.iter().any(|node| matches!(*node, Node::Apply(head, _) if is_variable(head)))
}

/// The search for types for the general scheme's variables.
struct Matching<'a> {
    scope: &'a Scope<'a>,
    specific: &'a Scheme,
    general: &'a Scheme,
    /// It starts with the specific scheme's nodes, at their own indices. A constraint such as
    /// `Show (f b)` may be on a type that is not among them. Equal types are one node.
    graph: Graph,
    /// By node of the general scheme: the node of `graph` that it has to be.
    matches: Vec<Option<u32>>,
}

impl<'a> Matching<'a> {
    fn new(scope: &'a Scope<'a>, specific: &'a Scheme, general: &'a Scheme) -> Matching<'a> {
        let (nodes, text, ..) = specific.__parts();
        let mut graph = Graph::with_capacity(nodes.len());
        for &node in nodes {
            match node {
                Node::Variable(name) => graph.variable(name.within(text)),
                Node::Constructor(name) => graph.constructor(name.within(text)),
                Node::Apply(function, argument) => graph.apply(function, argument),
            };
        }
        Matching { scope, specific, general, graph, matches: vec![None; general.__parts().0.len()] }
    }

    fn run(mut self) -> Option<()> {
        let root = self.general.ty().id() as u32;
        self.match_node(root, self.specific.ty().id() as u32)?;
        self.match_fields(root)?;
        self.entail_classes()
    }

    /// Each general node is taken apart once.
    fn match_node(&mut self, pattern: u32, ty: u32) -> Option<()> {
        let mut pending = vec![(pattern, ty)];
        while let Some((pattern, index)) = pending.pop() {
            let earlier = self.matches[pattern as usize].replace(index);
            let (pattern, ty) = (self.general.node(pattern), self.graph.ty(index));
            match (earlier, pattern.node(), ty.node()) {
                (Some(earlier), ..) if earlier == index => {}
                (None, Node::Variable(_), _) => {}
                (None, Node::Constructor(_), Node::Constructor(_))
                    if pattern.leaf_name() == ty.leaf_name() => {}
                (None, Node::Apply(f, x), Node::Apply(g, y)) => pending.extend([(f, g), (x, y)]),
                _ => return None,
            }
        }
        Some(())
    }

    /// Goes through the nodes in the order in which they are determined. So a record is known when
    /// its fields are looked up, and their types then decide more variables.
    fn match_fields(&mut self, root: u32) -> Option<()> {
        let given = self.specific.field_constraints();
        let given: FxHashMap<(u32, &str), u32> =
            given.map(|it| ((it.record().id() as u32, it.name()), it.ty().id() as u32)).collect();
        let draft = self.general.draft(|_| true);
        let mut wanted = draft.fields_by_record();
        for &node in draft.determined_by(root).order() {
            let pattern = self.general.node(node as u32);
            let ty = match (self.matches[node], pattern.node()) {
                (Some(ty), _) => ty,
                (None, Node::Apply(f, x)) => {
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

    fn declared_field(&mut self, record: u32, name: &str) -> Option<u32> {
        let (scope, (of, mut copies)) = (self.scope, self.spine(record)?);
        let polytype = scope.field_named(of, name)?.polytype.as_deref()?;
        let parameters = polytype.parts.iter().filter(|it| matches!(it, Part::Variable(_))).count();
        let copy_of = |graph: &mut Graph, copies: &[u32], part: Ref| match part {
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

    fn entail_classes(&mut self) -> Option<()> {
        let scope = self.scope;
        let (mut holds, mut known) = (FxHashSet::default(), Vec::new());
        for given in self.specific.constraints() {
            let ty = given.argument().id() as u32;
            holds.insert((given.class().to_owned(), ty));
            known.extend(scope.find_class(given.class()).map(|class| (class, ty)));
        }
        for (class, ty) in scope.implied_by(known) {
            holds.insert((scope.class_name(class).into_owned(), ty));
        }

        let mut pending = Vec::new();
        for wanted in self.general.constraints() {
            pending.push((wanted.class().to_owned(), self.matches[wanted.argument().id()]?));
        }
        while let Some((class, ty)) = pending.pop() {
            if holds.insert((class.clone(), ty)) {
                let (of, arguments) = self.spine(ty)?;
                for (class, it) in &scope.instance(scope.find_class(&class)?, of)?.context {
                    let ty = it.build(&arguments, |f, x| self.graph.apply(f, x))?;
                    pending.push((scope.class_name(*class).into_owned(), ty));
                }
            }
        }
        Some(())
    }

    /// Splits `T a b`, if `T` is in scope.
    fn spine(&self, mut ty: u32) -> Option<(Constructor, Vec<u32>)> {
        let mut arguments = Vec::new();
        while let Node::Apply(function, argument) = self.graph.ty(ty).node() {
            arguments.push(argument);
            ty = function;
        }
        arguments.reverse();
        let name = self.graph.ty(ty).leaf_name()?;
        let declared = || Some(Constructor::declared(self.scope.types.lookup(name)?.index()));
        Some((tuple_size(name).map(Constructor::tuple).or_else(declared)?, arguments))
    }
}
