//! The typing rules for the basic forms of expression, one function for each.
//!
//! A rule has its premises above the line and its conclusion below. `Γ ⊢ e : τ` says that `e` has
//! the type `τ` in the environment `Γ`. `σ` is a polytype (a type scheme), and `u` is an unknown (a
//! unification variable). Unification solves unknowns in place, so a rule returns only a type,
//! where `textbook.rs` also returns a substitution.

use std::sync::Arc;

use super::{BinderType, Event, Expectation, Inference, Reason, Subject, Wanted};
use crate::resolve::Target;
use crate::support::{Id, List};
use crate::syntax::ast::{Clause, ExprId, ExprKind};
use crate::types::{Constructor, Polytype, TypeId};

impl Inference<'_> {
    /// Infers the type of `expr`, by the rule for its form: `Γ ⊢ expr : τ`.
    pub(super) fn infer(&mut self, expr: ExprId) -> TypeId {
        self.notify(Event::Enter(expr));
        let ty = match self.ast[expr].kind {
            ExprKind::Literal(literal, _) => self.infer_literal(Subject::Expr(expr), literal),
            ExprKind::Name(_) => self.infer_variable(expr),
            ExprKind::Lambda(clause) => self.infer_lambda(clause),
            ExprKind::Apply(function, arguments) => self.infer_application(function, arguments),
            ExprKind::Let(..) => self.infer_let(expr),
            ExprKind::If { .. } => self.infer_if(expr),
            ExprKind::Case(scrutinee, alternatives) => self.infer_case(scrutinee, alternatives),
            ExprKind::Tuple(components) => self.infer_tuple(components),
            ExprKind::List(items) => self.infer_list(items),
            ExprKind::Annotated(inner, ty) => self.infer_annotated(expr, inner, ty),
            ExprKind::Constant(ty) => self.instantiate_written(Subject::Expr(expr), ty),
            ExprKind::Constrained(inner, ty) => self.infer_constrained(expr, inner, ty),
            ExprKind::Binary { operator, left, right } => {
                self.infer_operators(expr, operator, left, right)
            }
            ExprKind::LeftSection { operator, left } => self.infer_left_section(operator, left),
            ExprKind::RightSection { operator, right } => self.infer_right_section(operator, right),
            ExprKind::Negate(operand) => self.infer_negation(expr, operand),
            ExprKind::TupleConstructor(size) => self.tuple_constructor_type(size as usize),
            ExprKind::Range { bounds, .. } => self.infer_range(expr, bounds),
            ExprKind::Comprehension(item, qualifiers) => self.infer_comprehension(item, qualifiers),
            ExprKind::Do(statements, last) => self.infer_do(expr, statements, last),
            ExprKind::Field(..) | ExprKind::Unwrap(_) | ExprKind::Update(..) => {
                self.infer_fields_and_updates(expr)
            }
            ExprKind::OptionalChain(last) => self.infer_optional_chain(last),
            ExprKind::Selector(names) => self.infer_selector(expr, names),
            ExprKind::Construct(name, fields) => self.infer_construction(name, fields),
            ExprKind::Hole => self.infer_hole(expr),
            // `Invalid` code has already been reported, and name resolution replaces the other
            // three forms.
            ExprKind::Invalid | ExprKind::Infix(_) | ExprKind::Dotted(..) | ExprKind::Dot => {
                self.error_type()
            }
        };
        self.leave(expr, ty)
    }

    /// Infers the type of `expr` and unifies it with the expected type. A lambda may instead be
    /// checked part by part: see [`Self::check_lambda`].
    pub(super) fn check(&mut self, expr: ExprId, expected: Expectation) {
        if self.check_lambda(expr, expected).is_none() {
            let found = self.infer(expr);
            self.expect(Subject::Expr(expr), found, expected);
        }
    }

    /// Finishes the rule for `expr`: counts a step and notifies the observer. Returns the type that
    /// the enclosing code sees, which is `ty` unless blame is running an experiment.
    pub(super) fn leave(&mut self, expr: ExprId, ty: TypeId) -> TypeId {
        self.steps += 1;
        self.notify(Event::Leave(expr, ty));
        self.unless_cut(Subject::Expr(expr), ty)
    }

    /// Instantiates the polytype of a variable. A variable with a signature takes its polytype from
    /// there, and one that has not been generalised has the same type at every use.
    ///
    /// ```text
    /// x : σ ∈ Γ    τ = instantiate(σ)
    /// ───────────────────────────────
    ///            Γ ⊢ x : τ
    /// ```
    fn infer_variable(&mut self, name: ExprId) -> TypeId {
        let (context, origin) = (self.context, Subject::Expr(name));
        let polytype = match context.resolution.target(name) {
            Target::Global(value) => context.scope.values[value].polytype.as_deref(),
            Target::Local(binder) => match context.resolution.signature(binder) {
                Some(signature) => {
                    context.declaration_info.scheme(signature).map(|scheme| &scheme.polytype)
                }
                None => match self.state.binders[binder.index()] {
                    BinderType::Monomorphic(ty) => return ty,
                    BinderType::Polymorphic(ref polytype) => {
                        return self.instantiate(origin, &Arc::clone(polytype));
                    }
                    BinderType::Tainted(ref polytype) => {
                        self.is_tainted = true;
                        return self.instantiate(origin, &Arc::clone(polytype));
                    }
                    BinderType::Broken => None,
                },
            },
            Target::Unknown => None,
        };
        match polytype {
            Some(polytype) => self.instantiate(origin, polytype),
            None => self.error_type(),
        }
    }

    /// Copies a polytype with a fresh unknown for each quantified variable. Its constraints become
    /// wanted, with `origin` as the use that needs them.
    pub(super) fn instantiate(&mut self, origin: Subject, polytype: &Polytype) -> TypeId {
        if !self.can_instantiate(polytype) {
            return TypeId::UNIT;
        }
        let (copy, first) = (self.state.store.instantiate(polytype, self.level), self.wanted.len());
        for constraint in &polytype.constraints {
            self.wanted.push(Wanted { predicate: constraint.map(|part| copy.of(part)), origin });
        }
        self.state.store.effort += polytype.constraints.len();
        if let Some(classes) = self.numbers
            && self.wanted.len() > first
        {
            self.mark_numbers(classes, first);
        }
        let ty = copy.of(polytype.root);
        if let Some(observer) = &mut self.observer {
            observer.on_event(
                Event::Instantiate(origin, ty, &self.wanted[first..]),
                self.context,
                self.state,
            );
        }
        ty
    }

    /// Infers a lambda as a function with one clause. The rule is carried out in `clause.rs`.
    ///
    /// ```text
    /// u fresh    Γ, x : u ⊢ e : τ
    /// ───────────────────────────
    ///    Γ ⊢ \x -> e : u -> τ
    /// ```
    fn infer_lambda(&mut self, clause: Id<Clause>) -> TypeId {
        self.infer_function(List::single(clause))
    }

    /// Infers a call, by applying this rule once for each argument.
    ///
    /// ```text
    /// Γ ⊢ f : τ₁    Γ ⊢ e : τ₂    u fresh    unify(τ₁, τ₂ -> u)
    /// ─────────────────────────────────────────────────────────
    ///                       Γ ⊢ f e : u
    /// ```
    fn infer_application(&mut self, function: ExprId, arguments: List<ExprId>) -> TypeId {
        let mut ty = self.infer(function);
        for (&argument, position) in self.ast[arguments].iter().zip(0..) {
            let found = self.infer(argument);
            let reason = Reason::Argument { function, position };
            ty = self.apply((function, ty), (argument, found), reason, arguments.len());
        }
        ty
    }

    /// Applies a function to one argument, and returns the type of the result. `argument_count` is
    /// the number of arguments in the whole call, for error messages.
    pub(super) fn apply(
        &mut self,
        function: (ExprId, TypeId),
        argument: (ExprId, TypeId),
        reason: Reason,
        argument_count: usize,
    ) -> TypeId {
        // If the type is already known to be a function, the rule needs no fresh `u`. The argument
        // is unified with the parameter, so a conflict is recorded at the argument.
        if !self.follows_textbook
            && let Some((parameter, result)) = self.state.store.as_function(function.1)
        {
            self.expect(
                Subject::Expr(argument.0),
                argument.1,
                Expectation { ty: parameter, reason },
            );
            return result;
        }
        if self.is_exhausted() {
            return function.1;
        }
        let result = self.fresh();
        let ty = self.state.store.function(argument.1, result);
        self.expect(
            Subject::Expr(function.0),
            function.1,
            Expectation { ty, reason: Reason::Applied(argument_count as u32) },
        );
        result
    }

    /// Infers and generalises the bindings of a `let` (see `binding.rs`), and then infers its body.
    ///
    /// ```text
    /// Γ ⊢ e₁ : τ₁    Γ, x : generalize(τ₁) ⊢ e₂ : τ₂
    /// ──────────────────────────────────────────────
    ///           Γ ⊢ let x = e₁ in e₂ : τ₂
    /// ```
    ///
    /// A chain of `let`s is handled in a loop, so a long chain does not deepen the call stack.
    fn infer_let(&mut self, outermost: ExprId) -> TypeId {
        let (mut expr, mut inner) = (outermost, Vec::new());
        while let ExprKind::Let(block, body) = self.ast[expr].kind {
            if expr != outermost {
                self.notify(Event::Enter(expr));
                inner.push(expr);
            }
            self.infer_block(block);
            expr = body;
        }
        let ty = self.infer(expr);
        inner.into_iter().rev().fold(ty, |ty, expr| self.leave(expr, ty))
    }

    /// ```text
    /// Γ ⊢ c : Bool    Γ ⊢ e₁ : τ    Γ ⊢ e₂ : τ
    /// ────────────────────────────────────────
    ///       Γ ⊢ if c then e₁ else e₂ : τ
    /// ```
    ///
    /// A chain of `else if` is handled in a loop, in which every branch is unified with the first.
    /// The textbook instead finishes an inner `if`, and then unifies it with the branch before it.
    fn infer_if(&mut self, outermost: ExprId) -> TypeId {
        let (mut expr, mut inner, mut result) = (outermost, Vec::new(), None);
        while let ExprKind::If { condition, then, otherwise } = self.ast[expr].kind {
            if expr != outermost {
                self.notify(Event::Enter(expr));
                inner.push((expr, result.take_if(|_| self.follows_textbook)));
            }
            let ty = match self.context.program.condition {
                None => Constructor::BOOL.ty(),
                Some(ty) => self.instantiate_written(Subject::Expr(expr), ty),
            };
            self.check(condition, Expectation { ty, reason: Reason::IfCondition });
            self.infer_branch(then, &mut result);
            expr = otherwise;
        }
        let mut ty = self.infer_branch(expr, &mut result);
        for (expr, branch_before) in inner.into_iter().rev() {
            ty = self.leave(expr, ty);
            if let Some(expected) = branch_before {
                self.expect(Subject::Expr(expr), ty, expected);
            }
        }
        ty
    }

    /// ```text
    /// Γ ⊢ e : τ    pᵢ : τ binds Γᵢ    Γ, Γᵢ ⊢ eᵢ : τ′
    /// ───────────────────────────────────────────────
    ///        Γ ⊢ case e of { pᵢ -> eᵢ } : τ′
    /// ```
    fn infer_case(&mut self, scrutinee: ExprId, alternatives: List<Clause>) -> TypeId {
        let ty = self.infer(scrutinee);
        self.infer_clauses(
            alternatives,
            &[Expectation { ty, reason: Reason::Scrutinee(scrutinee) }],
            None,
        )
    }

    fn infer_tuple(&mut self, components: List<ExprId>) -> TypeId {
        self.ast[components].iter().fold(
            Constructor::tuple(components.len()).ty(),
            |partial, &component| {
                let component = self.infer(component);
                self.state.store.apply(partial, component)
            },
        )
    }

    fn infer_list(&mut self, items: List<ExprId>) -> TypeId {
        let item = self.infer_items(items);
        self.state.store.list(item)
    }

    /// Returns the type that all of `items` share. The first item decides it, and the others are
    /// checked against it.
    pub(super) fn infer_items(&mut self, items: List<ExprId>) -> TypeId {
        let [first, rest @ ..] = &self.ast[items] else { return self.fresh() };
        let expected =
            Expectation { ty: self.infer(*first), reason: Reason::Item(Subject::Expr(*first)) };
        rest.iter().for_each(|&item| self.check(item, expected));
        expected.ty
    }

    /// Gives a hole a fresh unknown, so that it fits anywhere. The hole is reported at the end of
    /// the unit, when the most is known about its type.
    fn infer_hole(&mut self, hole: ExprId) -> TypeId {
        let ty = self.error_type();
        self.holes.push((hole, ty));
        ty
    }
}
