//! Kind inference. A kind is represented as a type in a store of its own, so the ordinary unifier
//! solves kinds too.
//!
//! As in Haskell 2010, a kind that nothing decides is `*`.

use rustc_hash::FxHashMap;

use super::Declarer;
use super::written::{NodeMeaning, WrittenTypes};
use crate::problem::{KindProblem, Limit, ProblemKind};
use crate::scope::TypeMeaning;
use crate::source::Span;
use crate::syntax::ast::{TypeExprId, TypeExprKind};
use crate::types::{
    ClassId, Constructor, Kind, Kinds, Level, PolytypeBuilder, Shape, TypeId, TypeStore, TypeWalk,
    UnifyErrorKind, print_kind,
};

/// The kind `*` in the store of kinds. Any type constructor would do to represent it.
pub const STAR: TypeId = TypeId::UNIT;

#[derive(Default)]
pub struct KindInference {
    store: TypeStore,
    walk: TypeWalk,
    /// The node for each final kind that has already been copied into the store.
    stored: FxHashMap<Kind, TypeId>,
    /// For each kind that started as an unknown, the span of the use that solved it. Error messages
    /// point there.
    solved_at: FxHashMap<TypeId, Span>,
    /// Whether the limit on work has been reached and reported.
    is_exhausted: bool,
    /// The kinds, not yet final, of the group of types being checked.
    pub group_types: FxHashMap<Constructor, TypeId>,
    /// The kinds, not yet final, of the group of classes being checked.
    pub group_classes: FxHashMap<ClassId, TypeId>,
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

    /// Returns the node for a final kind, and copies the kind into the store if it is not there
    /// yet.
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

    /// Returns the number of parameters that `kind` is known to have.
    fn arity(&mut self, mut kind: TypeId) -> usize {
        let mut count = 0;
        while let Some((_, result)) = self.store.as_function(kind) {
            (count, kind) = (count + 1, result);
        }
        count
    }

    fn is_star(&mut self, kind: TypeId) -> bool {
        self.store.find(kind) == STAR
    }

    fn print(&mut self, kind: TypeId) -> String {
        print_kind(kind, &mut |kind| self.store.as_function(kind))
    }
}

impl Declarer<'_> {
    /// Gives a fresh unknown kind to each variable that has no kind yet.
    pub(super) fn assume_kinds(&mut self, written: &mut WrittenTypes) {
        written.variable_kinds.resize_with(written.variables.len(), || self.kinds.unknown());
    }

    /// Finds the kind of every node, bottom-up.
    pub(super) fn infer_kinds(&mut self, written: &mut WrittenTypes) -> Option<()> {
        self.assume_kinds(written);
        written.node_kinds.reserve(written.nodes.len());
        for node in written.nodes.ids() {
            let kind = match written.meanings[written.nodes.position(node)] {
                NodeMeaning::Variable(number) => written.variable_kinds[number],
                NodeMeaning::Constructor(constructor) => self.constructor_kind(constructor)?,
                NodeMeaning::Apply(function, argument) => {
                    self.application_kind(written, node, function, argument)?
                }
            };
            written.node_kinds.push(kind);
        }
        Some(())
    }

    pub(super) fn expect_kind(
        &mut self,
        written: &WrittenTypes,
        node: TypeExprId,
        expected: TypeId,
    ) -> Option<()> {
        let found = written.node_kinds[written.nodes.position(node)];
        if !self.program.dialect.has_haskell_syntax
            && self.kinds.is_star(expected)
            && self.kinds.arity(found) > 0
        {
            self.reject_arity(written, node)?;
        }
        self.match_kinds(self.ast[node].span, found, expected)
    }

    /// Reports that the type at the head of `node` has the wrong number of arguments, and returns
    /// `None`. It does nothing if the head is a variable, which has no fixed number.
    fn reject_arity(&mut self, written: &WrittenTypes, node: TypeExprId) -> Option<()> {
        let (head, arguments) = self.ast.type_spine(node);
        let head = written.nodes.position(head);
        let NodeMeaning::Constructor(constructor) = written.meanings[head] else { return Some(()) };
        let name = self.scope.type_name(constructor).into_owned();
        let (takes, given) = (self.kinds.arity(written.node_kinds[head]), arguments.len());
        self.reject(
            self.ast[node].span,
            ProblemKind::Kind(KindProblem::Arity { name, takes, given }),
        )
    }

    pub(super) fn match_kinds(
        &mut self,
        span: Span,
        found: TypeId,
        expected: TypeId,
    ) -> Option<()> {
        let Err(error) = self.unify_kinds(span, found, expected)? else { return Some(()) };
        let problem = if error == UnifyErrorKind::Infinite {
            KindProblem::Infinite
        } else {
            let extra = self.kinds.arity(found).checked_sub(self.kinds.arity(expected));
            let decided =
                [found, expected].iter().find_map(|kind| self.kinds.solved_at.get(kind).copied());
            let (found, expected) = (self.kinds.print(found), self.kinds.print(expected));
            KindProblem::Mismatch {
                found,
                expected,
                missing: extra.filter(|&count| count > 0),
                decided,
            }
        };
        self.reject(span, ProblemKind::Kind(problem))
    }

    /// Returns the kind of a class's instance types. Returns `None` if the class has not been
    /// checked yet and is not in the group being checked.
    pub(super) fn class_kind(&mut self, class: ClassId) -> Option<TypeId> {
        let in_group = self.kinds.group_classes.get(&class).copied();
        in_group.or_else(|| Some(self.kinds.store_known(self.scope.class(class).kind?, self.scope)))
    }

    /// Converts an inferred kind to its final form, in which any unknown that is left becomes `*`.
    pub(super) fn final_kind(&mut self, kind: TypeId) -> Kind {
        let KindInference { store, walk, .. } = &mut self.kinds;
        if !matches!(store.shape(kind), Shape::Apply(..)) {
            return Kind::STAR;
        }
        walk.visit_all(store, &[kind]);
        let mut final_kinds: Vec<Kind> = Vec::with_capacity(walk.order().len());
        for &(_, shape) in walk.order() {
            let kind_of = |part: TypeId| {
                walk.position(part).map_or(Kind::STAR, |position| final_kinds[position])
            };
            final_kinds.push(match shape {
                // The partial application `(->) k` is recorded as `k`, which the full arrow then
                // takes as its parameter.
                Shape::Apply(head, parameter) if head == Constructor::ARROW.ty() => {
                    kind_of(parameter)
                }
                Shape::Apply(half, result) => self.scope.arrow_kind(kind_of(half), kind_of(result)),
                _ => Kind::STAR,
            });
        }
        final_kinds.pop().unwrap_or(Kind::STAR)
    }

    /// Returns a polytype builder whose first parts are the variables of `written`, with their
    /// final kinds.
    pub(super) fn builder_for(&mut self, written: &WrittenTypes) -> PolytypeBuilder {
        PolytypeBuilder::with_variables(
            written.variable_kinds.iter().map(|&kind| self.final_kind(kind)),
        )
    }

    fn constructor_kind(&mut self, constructor: Constructor) -> Option<TypeId> {
        match self.meaning(constructor) {
            Some(TypeMeaning::Broken) => self.kinds.group_types.get(&constructor).copied(),
            _ => Some(self.kinds.store_known(self.scope.of_constructor(constructor), self.scope)),
        }
    }

    fn application_kind(
        &mut self,
        written: &WrittenTypes,
        node: TypeExprId,
        function: TypeExprId,
        argument: TypeExprId,
    ) -> Option<TypeId> {
        let kind_of = |node: TypeExprId| written.node_kinds[written.nodes.position(node)];
        if let Some((parameter, result)) = self.kinds.store.as_function(kind_of(function)) {
            self.expect_kind(written, argument, parameter)?;
            return Some(result);
        }
        if !self.program.dialect.has_haskell_syntax && self.kinds.is_star(kind_of(function)) {
            // The report counts all the arguments, of which this may be only the first too many.
            let whole = written.nodes.ids().fold(node, |inner, outer| match self.ast[outer].kind {
                TypeExprKind::Apply(function, _) if function == inner => outer,
                _ => inner,
            });
            self.reject_arity(written, whole)?;
        }
        let result = self.kinds.unknown();
        let arrow = self.kinds.arrows(&[kind_of(argument)], result);
        let problem = match self.unify_kinds(self.ast[node].span, kind_of(function), arrow)? {
            Ok(()) => return Some(result),
            Err(UnifyErrorKind::Infinite) => KindProblem::Infinite,
            Err(_) => KindProblem::TooManyArguments {
                takes: self.ast.type_spine(function).1.len(),
                decided: self.kinds.solved_at.get(&kind_of(function)).copied(),
            },
        };
        self.reject(self.ast[node].span, ProblemKind::Kind(problem))
    }

    /// Unifies `left`, the kind of the code at `span`, with `right`. Each occurs check can walk all
    /// the kinds so far, so the total work is limited, and this returns `None` past that limit.
    fn unify_kinds(
        &mut self,
        span: Span,
        left: TypeId,
        right: TypeId,
    ) -> Option<Result<(), UnifyErrorKind>> {
        /// The steps allowed for each node of a type expression, which is enough for any ordinary
        /// kinds.
        const STEPS_PER_NODE: usize = 64;
        let max_steps = self
            .limits
            .steps
            .min(self.limits.type_effort() + self.ast.types.len() * STEPS_PER_NODE);
        if self.kinds.store.effort > max_steps {
            let is_unreported = !std::mem::replace(&mut self.kinds.is_exhausted, true);
            return is_unreported
                .then(|| self.reject(span, ProblemKind::Limit(Limit::Steps(max_steps))))?;
        }
        let store = &mut self.kinds.store;
        let is_unknown =
            |store: &mut TypeStore, kind| matches!(store.shape(kind), Shape::Unknown(_));
        let decides = is_unknown(store, left) && !is_unknown(store, right);
        store.checks_occurs_eagerly = true;
        let snapshot = store.commit();
        let outcome = store.unify(left, right, self.scope).map_err(|error| error.kind);
        if outcome.is_err() {
            store.roll_back(snapshot);
        } else if decides {
            self.kinds.solved_at.insert(left, span);
        }
        Some(outcome)
    }
}
