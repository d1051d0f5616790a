//! The typing rules for records. In them, `field(T τ̄, x)` is the declared type of the field `x`,
//! with `τ̄` substituted for the parameters of `T`.
//!
//! Constructions, patterns and updates need no field constraint, because the names in them say
//! which type is meant. Their cost depends on the fields that they mention, and not on how many
//! fields the record has.

use super::{Event, Expectation, Inference, Reason, Subject, Wanted};
use crate::scope::ValueId;
use crate::support::{Id, List};
use crate::syntax::ast::{ExprId, ExprKind, FieldBinding, Name, PatternId};
use crate::types::{
    Constructor, FieldLabel, HasField, Kinds, Polytype, Predicate, TypeId, TypeNode,
};

impl Inference<'_> {
    /// Infers a chain of field reads and updates, such as `r.a { b = 1 }.c`. The chain is as deep
    /// as it is long, so this loops from the innermost record outwards.
    pub(super) fn infer_fields_and_updates(&mut self, outermost: ExprId) -> TypeId {
        let (mut expr, mut chain) = (outermost, Vec::new());
        while let Some(record) = self.ast[expr].kind.previous_link() {
            if expr != outermost {
                self.notify(Event::Enter(expr));
            }
            chain.push(std::mem::replace(&mut expr, record));
        }
        let mut ty = self.infer(expr);
        for expr in chain.into_iter().rev() {
            ty = match self.ast[expr].kind {
                ExprKind::Field(_, name) => self.infer_field(expr, ty, name),
                ExprKind::Unwrap(optional) => self.infer_unwrap(expr, (optional, ty)),
                ExprKind::Update(record, fields) => self.infer_update((record, ty), fields),
                _ => ty,
            };
            if expr != outermost {
                ty = self.leave(expr, ty);
            }
        }
        ty
    }

    /// ```text
    /// Γ ⊢ e : τ    u fresh    want τ.x :: u
    /// ─────────────────────────────────────
    ///              Γ ⊢ e.x : u
    /// ```
    fn infer_field(&mut self, expr: ExprId, record: TypeId, name: Id<Name>) -> TypeId {
        if !self.can_allocate(1, 1) {
            return TypeId::UNIT;
        }
        let Some(label) = self.label(self.ast[name]) else {
            return self.error_type();
        };
        let field = HasField { record, label, ty: self.fresh(), read: Some(name) };
        let wanted = Wanted { predicate: Predicate::Field(field), origin: Subject::Expr(expr) };
        self.notify(Event::Want(wanted));
        // The constraint could always wait for the end of the binding, but solving it early gives
        // better errors.
        if !self.solve_by_declaration(field, wanted.origin) {
            self.wanted.push(wanted);
        }
        field.ty
    }

    /// ```text
    /// Γ ⊢ e : τ    u fresh    unify(τ, Maybe u)
    /// ─────────────────────────────────────────
    ///                Γ ⊢ e? : u
    /// ```
    fn infer_unwrap(&mut self, expr: ExprId, (optional, found): (ExprId, TypeId)) -> TypeId {
        /// The type nodes of `Maybe u`.
        const NODES: usize = 2;
        if !self.can_allocate(NODES, 0) {
            return TypeId::UNIT;
        }
        let Some(maybe) = self.context.resolution.maybe else { return self.error_type() };
        let (inside, failures) = (self.fresh(), self.failures.len());
        let ty = self.state.store.apply(maybe.ty(), inside);
        self.expect(
            Subject::Expr(optional),
            found,
            Expectation { ty, reason: Reason::Unwrapped(expr) },
        );
        if self.failures.len() > failures { self.error_type() } else { inside }
    }

    /// A chain with a `?` in it gives a `Maybe` of what its last link gives.
    ///
    /// ```text
    /// Γ ⊢ e : τ    e is a whole chain with a `?`
    /// ──────────────────────────────────────────
    ///           Γ ⊢ chain(e) : Maybe τ
    /// ```
    pub(super) fn infer_optional_chain(&mut self, last: ExprId) -> TypeId {
        let ty = self.infer(last);
        match self.context.resolution.maybe {
            Some(maybe) => self.state.store.apply(maybe.ty(), ty),
            None => self.error_type(),
        }
    }

    /// `(.a.b)` is `\r -> r.a.b`.
    pub(super) fn infer_selector(&mut self, expr: ExprId, names: List<Name>) -> TypeId {
        let record = self.fresh();
        let field = names.ids().fold(record, |ty, name| self.infer_field(expr, ty, name));
        self.state.store.function(record, field)
    }

    /// ```text
    /// C builds T    ū fresh    Γ ⊢ eᵢ : field(T ū, xᵢ)
    /// ────────────────────────────────────────────────
    ///             Γ ⊢ C { xᵢ = eᵢ } : T ū
    /// ```
    pub(super) fn infer_construction(
        &mut self,
        name: ExprId,
        fields: List<FieldBinding<ExprId>>,
    ) -> TypeId {
        let constructor = self.context.resolution.target(name).global();
        let record = self.constructed_type(constructor, Subject::Expr(name));
        self.check_fields(record, fields);
        record
    }

    /// ```text
    /// x̄ are fields of T    ū, v̄ fresh    Γ ⊢ e : T ū    Γ ⊢ eᵢ : field(T v̄, xᵢ)
    ///        vⱼ = uⱼ, where a field that is not among x̄ mentions parameter j
    /// ─────────────────────────────────────────────────────────────────────────
    ///                        Γ ⊢ e { xᵢ = eᵢ } : T v̄
    /// ```
    fn infer_update(
        &mut self,
        record: (ExprId, TypeId),
        fields: List<FieldBinding<ExprId>>,
    ) -> TypeId {
        let Some(update) = self.context.resolution.update(fields) else {
            self.check_fields(TypeId::UNIT, fields);
            return self.error_type();
        };
        let (ty, subject) = (self.fresh_record(update.of, |_| None), Subject::Expr(record.0));
        let (before, failures) = (self.state.store.spine(ty).1, self.failures.len());
        let reason = Reason::Updated(self.ast[fields.nth(0)].field);
        self.expect(subject, record.1, Expectation { ty, reason });
        // If that unification failed or was cut, either the record or the fields are wrong, so the
        // type of the result is not known.
        let is_uncertain = self.failures.len() > failures || self.is_cut(subject);
        let kept = |at: usize| update.is_kept.get(at)?.then_some(*before.get(at)?);
        let updated = self.fresh_record(update.of, kept);
        self.check_fields(updated, fields);
        if is_uncertain { self.error_type() } else { updated }
    }

    /// ```text
    /// C builds T    ū fresh    pᵢ : field(T ū, xᵢ) binds Γᵢ
    /// ─────────────────────────────────────────────────────
    ///            C { xᵢ = pᵢ } : T ū binds Γ̄
    /// ```
    pub(super) fn infer_record_pattern(
        &mut self,
        pattern: PatternId,
        fields: List<FieldBinding<PatternId>>,
    ) -> TypeId {
        let constructor = self.context.resolution.constructor(pattern);
        let record = self.constructed_type(constructor, Subject::Pattern(pattern));
        for &FieldBinding { field, value } in &self.ast[fields] {
            let expected = self.expected_field_type(record, field);
            self.check_part_later(value, expected);
        }
        record
    }

    fn check_fields(&mut self, record: TypeId, fields: List<FieldBinding<ExprId>>) {
        for &FieldBinding { field, value } in &self.ast[fields] {
            let expected = self.expected_field_type(record, field);
            self.check(value, expected);
        }
    }

    /// Returns `field(record, name)` as an expected type. If there is no such field, name
    /// resolution has reported that, and any type fits.
    fn expected_field_type(&mut self, record: TypeId, name: Name) -> Expectation {
        let (scope, head) = (self.context.scope, self.state.store.spine(record).0);
        let field = head.as_constructor().and_then(|of| scope.field(of, self.label(name)?));
        let ty = field.and_then(|field| self.declared_type(field, record));
        Expectation {
            ty: ty.unwrap_or_else(|| self.error_type()),
            reason: Reason::NamedField(name),
        }
    }

    fn label(&self, name: Name) -> Option<FieldLabel> {
        let own = self.context.declaration_info.label(name.symbol);
        own.or_else(|| self.context.scope.label(&self.ast[name.symbol]))
    }

    /// Returns the record type that a constructor builds, with fresh arguments. The constructor's
    /// own type grows with the number of fields, so it is instantiated only if it has constraints.
    fn constructed_type(&mut self, constructor: Option<ValueId>, subject: Subject) -> TypeId {
        let Some(of) = constructor.and_then(|id| self.context.scope.type_built_by(id)) else {
            return self.error_type();
        };
        let record = self.fresh_record(of, |_| None);
        if let Some(polytype) = constructor.and_then(|id| self.context.scope.constrained_type(id)) {
            self.want_context(polytype, record, subject);
        }
        self.notify(Event::Construct(subject, record));
        record
    }

    /// Makes the constraints of a constructor wanted, for the type arguments of `record`.
    #[cold]
    fn want_context(&mut self, constructor: &Polytype, record: TypeId, origin: Subject) {
        if !self.can_instantiate(constructor) {
            return;
        }
        let store = &mut self.state.store;
        let copy = store.instantiate_for(constructor, record, self.level);
        store.effort += constructor.constraints.len();
        for constraint in &constructor.constraints {
            let wanted = Wanted { predicate: constraint.map(|part| copy.of(part)), origin };
            self.wanted.push(wanted);
            self.notify(Event::Want(wanted));
        }
    }

    /// Returns the type `T ū` for the constructor `of`. Each argument is a fresh unknown, unless
    /// `known` returns a type for its position.
    fn fresh_record(&mut self, of: Constructor, known: impl Fn(usize) -> Option<TypeId>) -> TypeId {
        if self.is_exhausted() {
            return TypeId::UNIT;
        }
        let (scope, store) = (self.context.scope, &mut self.state.store);
        let first = scope.table().split(scope.of_constructor(of));
        let kinds = std::iter::successors(first, |&(_, rest)| scope.table().split(rest));
        kinds.enumerate().fold(of.ty(), |record, (position, (kind, _))| {
            let argument =
                known(position).unwrap_or_else(|| store.add(TypeNode::unknown(kind), self.level));
            store.apply(record, argument)
        })
    }
}
