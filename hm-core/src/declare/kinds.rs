//! Kind inference. Kinds are the types of types, so the same unifier finds them.
//!
//! As in Haskell 2010, a kind that nothing decides is `*`.

use rustc_hash::FxHashMap;

use super::Declarer;
use super::written::{Meaning, Written};
use crate::problem::{KindProblem, Limit, ProblemKind};
use crate::scope::TypeMeaning;
use crate::source::Span;
use crate::syntax::ast::TypeExprId;
use crate::types::{
    ClassId, Constructor, Kind, Kinds, Level, PolytypeBuilder, Shape, TypeId, TypeStore, TypeWalk,
    UnifyErrorKind, print_kind,
};

/// Any constructor would do for `*`.
pub const STAR: TypeId = TypeId::UNIT;

#[derive(Default)]
pub struct KindInference {
    store: TypeStore,
    walk: TypeWalk,
    /// The known kinds that are already in the store.
    stored: FxHashMap<Kind, TypeId>,
    /// By the kind of a variable, which starts unknown: the use that has made it known.
    deciders: FxHashMap<TypeId, Span>,
    is_exhausted: bool,
    /// The kinds, not yet final, of the group of declarations being checked.
    pub open_types: FxHashMap<Constructor, TypeId>,
    pub open_classes: FxHashMap<ClassId, TypeId>,
}

impl KindInference {
    pub fn unknown(&mut self) -> TypeId {
        self.store.unknown(Level::TOP.deeper())
    }

    pub fn arrows(&mut self, parameters: &[TypeId], result: TypeId) -> TypeId {
        parameters
            .iter()
            .rev()
            .fold(result, |result, &parameter| self.store.function(parameter, result))
    }

    fn store_known(&mut self, kind: Kind, kinds: &dyn Kinds) -> TypeId {
        let mut pending = Vec::new();
        let mut wanted = kind;
        loop {
            let stored = |kind: Kind| {
                if kind == Kind::STAR { Some(STAR) } else { self.stored.get(&kind).copied() }
            };
            match (stored(wanted), kinds.table().split(wanted)) {
                (None, Some((parameter, result))) => match (stored(parameter), stored(result)) {
                    (Some(parameter), Some(result)) => {
                        let arrow = self.store.function(parameter, result);
                        self.stored.insert(wanted, arrow);
                    }
                    (None, _) => pending.push(std::mem::replace(&mut wanted, parameter)),
                    (_, None) => pending.push(std::mem::replace(&mut wanted, result)),
                },
                (found, _) => match pending.pop() {
                    Some(next) => wanted = next,
                    None => return found.unwrap_or(STAR),
                },
            }
        }
    }

    /// How many parameters `kind` is known to have.
    fn arity(&mut self, mut kind: TypeId) -> usize {
        let mut count = 0;
        while let Some((_, result)) = self.store.as_function(kind) {
            (count, kind) = (count + 1, result);
        }
        count
    }

    fn print(&mut self, kind: TypeId) -> String {
        print_kind(kind, &mut |kind| self.store.as_function(kind))
    }
}

impl Declarer<'_> {
    /// Gives each variable that has no kind yet an unknown one.
    pub(super) fn assume_kinds(&mut self, written: &mut Written) {
        written.variable_kinds.resize_with(written.variables.len(), || self.kinds.unknown());
    }

    /// Finds the kind of every node, bottom-up.
    pub(super) fn infer_kinds(&mut self, written: &mut Written) -> Option<()> {
        self.assume_kinds(written);
        written.node_kinds.reserve(written.nodes.len());
        for node in written.nodes.ids() {
            let kind = match written.meanings[written.nodes.position(node)] {
                Meaning::Variable(number) => written.variable_kinds[number],
                Meaning::Constructor(constructor) => self.constructor_kind(constructor)?,
                Meaning::Apply(function, argument) => {
                    self.application_kind(written, node, function, argument)?
                }
            };
            written.node_kinds.push(kind);
        }
        Some(())
    }

    pub(super) fn expect_kind(
        &mut self,
        written: &Written,
        node: TypeExprId,
        expected: TypeId,
    ) -> Option<()> {
        self.match_kinds(
            self.ast[node].span,
            written.node_kinds[written.nodes.position(node)],
            expected,
        )
    }

    pub(super) fn match_kinds(
        &mut self,
        span: Span,
        found: TypeId,
        expected: TypeId,
    ) -> Option<()> {
        let Err(clash) = self.unify_kinds(span, found, expected)? else { return Some(()) };
        let problem = if clash == UnifyErrorKind::Infinite {
            KindProblem::Infinite
        } else {
            let extra = self.kinds.arity(found).checked_sub(self.kinds.arity(expected));
            let decided =
                [found, expected].iter().find_map(|it| self.kinds.deciders.get(it).copied());
            let (found, expected) = (self.kinds.print(found), self.kinds.print(expected));
            KindProblem::Mismatch { found, expected, missing: extra.filter(|&it| it > 0), decided }
        };
        self.reject(span, ProblemKind::Kind(problem))
    }

    /// The kind of a class's instances, unless the class is broken.
    pub(super) fn class_kind(&mut self, class: ClassId) -> Option<TypeId> {
        let open = self.kinds.open_classes.get(&class).copied();
        open.or_else(|| Some(self.kinds.store_known(self.scope.class(class).kind?, self.scope)))
    }

    /// The final form of a kind.
    pub(super) fn settle(&mut self, kind: TypeId) -> Kind {
        let KindInference { store, walk, .. } = &mut self.kinds;
        if !matches!(store.shape(kind), Shape::Apply(..)) {
            return Kind::STAR;
        }
        walk.visit_all(store, &[kind]);
        let mut settled: Vec<Kind> = Vec::with_capacity(walk.order().len());
        for &(_, shape) in walk.order() {
            let kind_of =
                |part: TypeId| walk.position(part).map_or(Kind::STAR, |position| settled[position]);
            settled.push(match shape {
                // Half an arrow stands for its parameter.
                Shape::Apply(head, parameter) if head == Constructor::ARROW.ty() => {
                    kind_of(parameter)
                }
                Shape::Apply(half, result) => self.scope.arrow_kind(kind_of(half), kind_of(result)),
                _ => Kind::STAR,
            });
        }
        settled.pop().unwrap_or(Kind::STAR)
    }

    /// A builder whose first parts are the variables of `written`, with their final kinds.
    pub(super) fn builder_for(&mut self, written: &Written) -> PolytypeBuilder {
        PolytypeBuilder::with_variables(
            written.variable_kinds.iter().map(|&kind| self.settle(kind)),
        )
    }

    fn constructor_kind(&mut self, constructor: Constructor) -> Option<TypeId> {
        match self.meaning(constructor) {
            Some(TypeMeaning::Broken) => self.kinds.open_types.get(&constructor).copied(),
            _ => Some(self.kinds.store_known(self.scope.of_constructor(constructor), self.scope)),
        }
    }

    fn application_kind(
        &mut self,
        written: &Written,
        node: TypeExprId,
        function: TypeExprId,
        argument: TypeExprId,
    ) -> Option<TypeId> {
        let kind_of = |node: TypeExprId| written.node_kinds[written.nodes.position(node)];
        if let Some((parameter, result)) = self.kinds.store.as_function(kind_of(function)) {
            self.expect_kind(written, argument, parameter)?;
            return Some(result);
        }
        let result = self.kinds.unknown();
        let arrow = self.kinds.arrows(&[kind_of(argument)], result);
        let problem = match self.unify_kinds(self.ast[node].span, kind_of(function), arrow)? {
            Ok(()) => return Some(result),
            Err(UnifyErrorKind::Infinite) => KindProblem::Infinite,
            Err(_) => KindProblem::TooManyArguments {
                takes: self.ast.type_spine(function).1.len(),
                decided: self.kinds.deciders.get(&kind_of(function)).copied(),
            },
        };
        self.reject(self.ast[node].span, ProblemKind::Kind(problem))
    }

    /// `left` is the kind of the code at `span`. Each occurs check can walk all the kinds so far, so
    /// past a limit on that work this gives nothing.
    fn unify_kinds(
        &mut self,
        span: Span,
        left: TypeId,
        right: TypeId,
    ) -> Option<Result<(), UnifyErrorKind>> {
        /// What kinds that are not tangled take at most, for each node of a written type.
        const STEPS_PER_NODE: usize = 64;
        let most = self
            .limits
            .steps
            .min(self.limits.type_effort() + self.ast.types.len() * STEPS_PER_NODE);
        if self.kinds.store.effort > most {
            let is_first = !std::mem::replace(&mut self.kinds.is_exhausted, true);
            return is_first.then(|| self.reject(span, ProblemKind::Limit(Limit::Steps(most))))?;
        }
        let store = &mut self.kinds.store;
        let is_unknown =
            |store: &mut TypeStore, kind| matches!(store.shape(kind), Shape::Unknown(_));
        let decides = is_unknown(store, left) && !is_unknown(store, right);
        store.checks_occurs_eagerly = true;
        let snapshot = store.commit();
        let outcome = store.unify(left, right, self.scope).map_err(|clash| clash.kind);
        if outcome.is_err() {
            store.roll_back(snapshot);
        } else if decides {
            self.kinds.deciders.insert(left, span);
        }
        Some(outcome)
    }
}
