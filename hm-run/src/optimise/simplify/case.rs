//! Simplifies branches: case-of-known-constructor, case-of-case, join points and constant folding.

use std::rc::Rc;

use super::binding::PendingBinding;
use super::call::CallArguments;
use super::{Context, KnownValue, Operand, Replacement, Simplifier};
use crate::language::{
    Arm, Constructor, Expr, Kind, Literal, Number, Pattern, Primitive, Site, Var, with_stack,
};

/// The most arms that the outer `case` of a case-of-case may have.
const MAX_CASE_OF_CASE_ARMS: usize = 6;
/// The largest expression into whose branches a `case` or a primitive operation is pushed, in
/// nodes.
const MAX_SCRUTINEE_SIZE: usize = 300;

/// A scrutinee whose value is known: the key of the arm that it selects, and the position and the
/// value of each known field.
type KnownScrutinee = (i64, Rc<[(u32, Expr)]>);

impl Simplifier<'_> {
    pub(super) fn case(
        &mut self,
        value: &Expr,
        arms: &[Arm],
        default: Option<&Expr>,
        context: Context,
        call: CallArguments,
    ) -> Expr {
        let value = self.simplify(value, context, CallArguments::none());
        if let Kind::Fail(..) = value.kind() {
            return value;
        }
        if let Some(body) = self
            .known_scrutinee(&value)
            .and_then(|known| self.select_branch(known, arms, default, context))
        {
            self.has_changed = true;
            return self.simplify(body, context, call);
        }
        let is_case_of_case = arms.len() <= MAX_CASE_OF_CASE_ARMS
            && value.size() <= MAX_SCRUTINEE_SIZE
            && has_known_branch(&value);
        if let ([arm], None, false) = (arms, default, is_case_of_case) {
            let fields = self.enter_arm(&value, arm, context);
            self.pending.push(PendingBinding::Unpack(value, arm.pattern.clone(), fields));
            return self.simplify(&arm.body, context, call);
        }
        let call = self.make_duplicable(call);
        let explicit_arms = with_cons_for_default(arms, default);
        let (arms, default) = explicit_arms.as_ref().map_or((arms, default), |both| (both, None));
        let arms = arms.iter().map(|arm| {
            let mut fields = Vec::new();
            let body = self.scope(|this| {
                fields = this.enter_arm(&value, arm, context);
                this.simplify(&arm.body, context, call.clone())
            });
            Arm { pattern: arm.pattern.clone(), fields, body }
        });
        let arms: Vec<Arm> = arms.collect();
        let default = default.map(|body| self.scope(|this| this.simplify(body, context, call)));
        if is_case_of_case {
            self.case_of_case(&value, arms, default)
        } else {
            value.case(arms, default)
        }
    }

    fn known_scrutinee(&self, value: &Expr) -> Option<KnownScrutinee> {
        match value.kind() {
            Kind::Variable(variable) => match self.known.get(variable)? {
                KnownValue::Constructor(tag, fields) => Some((i64::from(*tag), fields.clone())),
                _ => None,
            },
            Kind::Construct(_, fields) => {
                Some((key(value)?, (0..).zip(fields.iter().cloned()).collect()))
            }
            _ => Some((key(value)?, Rc::from([]))),
        }
    }

    /// Returns the body of the branch that a known scrutinee selects, and binds the arm's fields.
    /// Returns `None` if no branch matches, or if a field that the arm uses is not known.
    fn select_branch<'e>(
        &mut self,
        (key, fields): KnownScrutinee,
        arms: &'e [Arm],
        default: Option<&'e Expr>,
        context: Context,
    ) -> Option<&'e Expr> {
        let Some(arm) = arms.iter().find(|arm| arm.pattern.key() == key) else { return default };
        let used = arm.fields.iter().filter(|field| !self.occurrences.is_dead(field.1));
        let known = |&(position, variable): &(u32, Var)| {
            Some((
                variable,
                &fields[fields.binary_search_by_key(&position, |field| field.0).ok()?].1,
            ))
        };
        for (variable, value) in used.map(known).collect::<Option<Vec<_>>>()? {
            let atom = self.make_atom(value.clone());
            self.replace(variable, context, Replacement::Atom(atom));
        }
        Some(&arm.body)
    }

    /// Returns fresh variables for the fields that an arm uses, and records what the arm reveals
    /// about the scrutinee.
    fn enter_arm(&mut self, value: &Expr, arm: &Arm, context: Context) -> Vec<(u32, Var)> {
        let mut fields = arm.fields.clone();
        fields.retain(|field| !self.occurrences.is_dead(field.1));
        fields.iter_mut().for_each(|field| field.1 = self.rename(field.1, context));
        if let Kind::Variable(variable) = *value.kind() {
            // The machine loads both the head and the tail anyway, and a later clause may need
            // them.
            if arm.pattern.is_cons() {
                let named = |at| fields.iter().find(|field| field.0 == at).copied();
                let both =
                    [0, 1].map(|at| named(at).unwrap_or_else(|| (at, self.variables.fresh())));
                fields.clear();
                fields.extend(both);
            }
            let atoms = fields.iter().map(|&(position, field)| (position, Expr::variable(field)));
            self.record_known(
                variable,
                match &arm.pattern {
                    Pattern::Constructor(constructor) => {
                        KnownValue::Constructor(constructor.tag, atoms.collect())
                    }
                    _ => KnownValue::Evaluated,
                },
            );
        }
        fields
    }

    /// Pushes a `case` into the branches of its scrutinee. Each outer branch becomes a join point,
    /// to which the inner branches jump, so no branch is duplicated.
    fn case_of_case(&mut self, value: &Expr, arms: Vec<Arm>, default: Option<Expr>) -> Expr {
        let labels: Vec<Var> = (0..=arms.len()).map(|_| self.variables.fresh()).collect();
        let mut result = self.dispatch(value, &arms, default.is_some(), &labels);
        let right_hand_sides = arms
            .into_iter()
            .map(|arm| (arm.fields.iter().map(|field| field.1).collect(), arm.body));
        for (&label, (parameters, rhs)) in
            labels.iter().zip(right_hand_sides.chain(default.map(|body| (Vec::new(), body))))
        {
            result = Kind::Join(label, parameters, rhs, result).into();
        }
        self.has_changed = true;
        result
    }

    /// Rewrites each tail position of `value` to jump to the join point of the arm that it selects.
    /// `labels` has one label for each arm, and then one for the default.
    fn dispatch(&mut self, value: &Expr, arms: &[Arm], has_default: bool, labels: &[Var]) -> Expr {
        let jump = |at: usize, arguments| Expr::from(Kind::Jump(labels[at], arguments));
        let mut inside =
            |branch: &Expr| with_stack(|| self.dispatch(branch, arms, has_default, labels));
        if let Some(dispatched) = value.map_branches(&mut inside) {
            return dispatched;
        }
        match (value.kind(), key(value)) {
            (Kind::Fail(..) | Kind::Jump(..), _) => value.clone(),
            (kind, Some(key)) => match (arms.iter().position(|arm| arm.pattern.key() == key), kind)
            {
                (Some(at), Kind::Construct(_, fields)) => jump(
                    at,
                    arms[at].fields.iter().map(|field| fields[field.0 as usize].clone()).collect(),
                ),
                (at, _) => jump(at.unwrap_or(arms.len()), Vec::new()),
            },
            (_, None) => {
                let copies = arms.iter().enumerate().map(|(at, arm)| {
                    let fields: Vec<_> =
                        arm.fields.iter().map(|field| (field.0, self.variables.fresh())).collect();
                    let body =
                        jump(at, fields.iter().map(|field| Expr::variable(field.1)).collect());
                    Arm { pattern: arm.pattern.clone(), fields, body }
                });
                value
                    .clone()
                    .case(Vec::from_iter(copies), has_default.then(|| jump(arms.len(), Vec::new())))
            }
        }
    }

    pub(super) fn join(
        &mut self,
        label: Var,
        parameters: &[Var],
        rhs: &Expr,
        body: &Expr,
        context: Context,
        call: CallArguments,
    ) -> Expr {
        if self.occurrences.of(label).count < 2 || (rhs.is_atom() && rhs.is_value()) {
            self.replace(
                label,
                context,
                Replacement::InlinedJoin(parameters.to_vec(), Operand(rhs.clone(), context)),
            );
            return self.simplify(body, context, call);
        }
        let (call, renamed) = (self.make_duplicable(call), self.variables.fresh());
        self.replace(label, context, Replacement::Label(renamed));
        let parameters = self.rename_all(parameters, context);
        let rhs = self.scope(|this| this.simplify(rhs, context, call.clone()));
        Kind::Join(renamed, parameters, rhs, self.scope(|this| this.simplify(body, context, call)))
            .into()
    }

    /// Simplifies a jump. If the join point is kept, `call` is dropped, because it has already been
    /// pushed into the join point's right-hand side.
    pub(super) fn jump(
        &mut self,
        label: Var,
        arguments: &[Expr],
        context: Context,
        call: CallArguments,
    ) -> Expr {
        let arguments = arguments.iter().map(|argument| Operand(argument.clone(), context));
        match self.substitution.get(&(context.copy, label)) {
            Some(Replacement::InlinedJoin(parameters, rhs)) => {
                let (parameters, Operand(rhs, rhs_context)) = (parameters.clone(), rhs.clone());
                parameters.into_iter().zip(arguments).for_each(|(parameter, argument)| {
                    self.bind(parameter, rhs_context, argument, false)
                });
                self.simplify(&rhs, rhs_context, call)
            }
            Some(&Replacement::Label(label)) => {
                Kind::Jump(label, arguments.map(|argument| self.simplify_lazy(argument)).collect())
                    .into()
            }
            _ => unreachable!("a jump is inside its join"),
        }
    }

    /// Folds a primitive operation on constants. An operation that would fail is left to fail at
    /// run time.
    pub(super) fn constant_fold(
        &mut self,
        primitive: Primitive,
        operands: Vec<Expr>,
        site: Site,
    ) -> Expr {
        if let Some(branches) = self.fold_in_branches(primitive, &operands, site) {
            self.has_changed = true;
            return branches;
        }
        let number = match (operands[0].kind(), operands[operands.len() - 1].kind()) {
            (&Kind::Literal(Literal::Int(a)), &Kind::Literal(Literal::Int(b))) => {
                primitive.on_ints(a, b)
            }
            (&Kind::Literal(Literal::Double(a)), &Kind::Literal(Literal::Double(b))) => {
                primitive.on_doubles(a, b)
            }
            (Kind::Construct(Constructor { tag, .. }, _), _) if primitive == Primitive::Tag => {
                Some(Number::Int((*tag).into()))
            }
            _ => None,
        };
        match number {
            Some(Number::Int(value)) => Expr::int(value),
            Some(Number::Double(value)) => Kind::Literal(Literal::Double(value)).into(),
            Some(Number::Bool(value)) => Expr::bool(value),
            _ => Kind::Primitive(primitive, operands, site).into(),
        }
    }

    /// Pushes an operation into the branches of its first operand, if the other operands are
    /// literals. As a result, `compare x y == GT` builds no `Ordering`.
    fn fold_in_branches(&mut self, op: Primitive, operands: &[Expr], site: Site) -> Option<Expr> {
        let (first, others) = operands.split_first()?;
        let is_literal = |operand: &Expr| matches!(operand.kind(), Kind::Literal(_));
        if first.size() > MAX_SCRUTINEE_SIZE
            || !others.iter().all(is_literal)
            || first.is_atom()
            || !has_known_branch(first)
        {
            return None;
        }
        first.map_branches(&mut |branch| self.fold_in_tail_positions(op, branch, others, site))
    }

    fn fold_in_tail_positions(
        &mut self,
        op: Primitive,
        first: &Expr,
        others: &[Expr],
        site: Site,
    ) -> Expr {
        let mut inside =
            |branch: &Expr| with_stack(|| self.fold_in_tail_positions(op, branch, others, site));
        first.map_branches(&mut inside).unwrap_or_else(|| match first.kind() {
            // A jump needs no change, because its join point is rewritten as a branch too.
            Kind::Fail(..) | Kind::Jump(..) => first.clone(),
            _ => self.constant_fold(op, [std::slice::from_ref(first), others].concat(), site),
        })
    }
}

/// Rewrites `{ [] -> a; _ -> b }` as `{ [] -> a; _ : _ -> b }`, so that the list is known to be a
/// cons inside `b`. Clauses like `f [] _`, `f _ []` and `f (x : xs) (y : ys)` then match each list
/// only once.
fn with_cons_for_default(arms: &[Arm], default: Option<&Expr>) -> Option<[Arm; 2]> {
    let ([nil], Some(body)) = (arms, default) else { return None };
    nil.pattern.is_nil().then(|| [nil.clone(), Arm::of(Constructor::cons(), &[], body.clone())])
}

/// Returns the key of the arm that `value` selects, if it is a constructor or an `Int` literal.
fn key(value: &Expr) -> Option<i64> {
    match value.kind() {
        Kind::Construct(constructor, _) => Some(constructor.tag.into()),
        Kind::Literal(Literal::Int(value)) => Some(*value),
        _ => None,
    }
}

/// Returns whether some tail position of `value` is a constructor or an `Int` literal.
fn has_known_branch(value: &Expr) -> bool {
    value.descend(|| match value.kind() {
        Kind::Let(_, _, body) | Kind::Force(_, _, body) | Kind::LetRec(_, body) => {
            has_known_branch(body)
        }
        Kind::Join(_, _, rhs, body) => has_known_branch(rhs) || has_known_branch(body),
        Kind::Case(_, arms, default) => {
            arms.iter().map(|arm| &arm.body).chain(default).any(has_known_branch)
        }
        _ => key(value).is_some(),
    })
}
