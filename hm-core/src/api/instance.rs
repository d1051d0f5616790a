//! Whether one scheme is an instance of another.

use rustc_hash::FxHashSet;

use super::Env;
use crate::pipeline::{Input, Wants};
use crate::report::Code;
use crate::scheme::{Graph, Node, Scheme, Type, tuple_size};
use crate::scope::Scope;
use crate::types::Constructor;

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
    /// A type or class that is not in scope is taken to have no instances and no superclasses.
    pub fn is_instance(&self, specific: &Scheme, general: &Scheme) -> bool {
        let Some(matches) = match_nodes(general, specific) else { return false };
        let matches_constraints = entails(&self.scope(), specific, general, &matches);
        matches_constraints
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
    nodes.iter().any(|node| matches!(*node, Node::Apply(head, _) if matches!(nodes[head as usize], Node::Variable(_))))
}

/// For each node of the general type, the node of the specific type that it has to be. Equal types
/// are one node, so each general node is looked at once.
fn match_nodes<'a>(general: &Scheme, specific: &'a Scheme) -> Option<Vec<Option<Type<'a>>>> {
    let mut matches: Vec<Option<Type<'a>>> = vec![None; general.__parts().0.len()];
    let mut pending = vec![(general.ty(), specific.ty())];
    while let Some((pattern, ty)) = pending.pop() {
        match (matches[pattern.id()].replace(ty), pattern.node(), ty.node()) {
            (Some(earlier), ..) if earlier.id() == ty.id() => {}
            (None, Node::Variable(_), _) => {}
            (None, Node::Constructor(_), Node::Constructor(_))
                if pattern.leaf_name() == ty.leaf_name() => {}
            (None, Node::Apply(f, x), Node::Apply(g, y)) => {
                pending.extend([(pattern.at(f), ty.at(g)), (pattern.at(x), ty.at(y))])
            }
            _ => return None,
        }
    }
    Some(matches)
}

fn entails(
    scope: &Scope<'_>,
    specific: &Scheme,
    general: &Scheme,
    matches: &[Option<Type<'_>>],
) -> bool {
    // A constraint such as `Show (f b)` may be on a type that is nowhere in the specific scheme.
    let (mut graph, mut copies) = (Graph::default(), Vec::new());
    let copy = |graph: &mut Graph, copies: &[u32], ty: Type<'_>| match (
        ty.node(),
        ty.leaf_name().unwrap_or_default(),
    ) {
        (Node::Variable(_), name) => graph.variable(name),
        (Node::Constructor(_), name) => graph.constructor(name),
        (Node::Apply(f, x), _) => graph.apply(copies[f as usize], copies[x as usize]),
    };
    for index in 0..specific.__parts().0.len() {
        copies.push(copy(&mut graph, &copies, specific.node(index as u32)));
    }
    let mut substituted = Vec::new();
    for (index, matched) in matches.iter().enumerate() {
        substituted.push(matched.map_or_else(
            || copy(&mut graph, &substituted, general.node(index as u32)),
            |ty| copies[ty.id()],
        ));
    }

    let given = specific.constraints().map(|it| (it.class(), copies[it.argument().id()]));
    let mut holds: FxHashSet<(String, u32)> =
        given.clone().map(|(class, ty)| (class.to_owned(), ty)).collect();
    let known = given.filter_map(|(class, ty)| Some((scope.find_class(class)?, ty)));
    holds.extend(
        scope
            .implied_by(known)
            .into_iter()
            .map(|(class, ty)| (scope.class_name(class).into_owned(), ty)),
    );

    let mut pending: Vec<_> = general
        .constraints()
        .map(|it| (it.class().to_owned(), substituted[it.argument().id()]))
        .collect();
    while let Some((class, ty)) = pending.pop() {
        if holds.insert((class.clone(), ty)) {
            let Some(needed) = by_instance(scope, &class, &mut graph, ty) else { return false };
            pending.extend(needed);
        }
    }
    true
}

/// What the instance of `class` for `ty` requires, if there is one.
fn by_instance(
    scope: &Scope<'_>,
    class: &str,
    graph: &mut Graph,
    mut ty: u32,
) -> Option<Vec<(String, u32)>> {
    let mut arguments = Vec::new();
    while let Node::Apply(function, argument) = graph.ty(ty).node() {
        arguments.push(argument);
        ty = function;
    }
    arguments.reverse();
    let name = graph.ty(ty).leaf_name()?;
    let of = tuple_size(name)
        .map(Constructor::tuple)
        .or_else(|| Some(Constructor::declared(scope.types.lookup(name)?.index())))?;
    let context = scope.instance(scope.find_class(class)?, of)?.context.iter();
    context
        .map(|(class, it)| {
            Some((
                scope.class_name(*class).into_owned(),
                it.build(&arguments, |f, x| graph.apply(f, x))?,
            ))
        })
        .collect()
}
