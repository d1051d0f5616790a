//! Branches: a `case` of what is known is resolved, and one of another `case` moves into its branches.

use std::rc::Rc;

use super::binding::PendingBinding;
use super::call::CallArguments;
use super::{Context, Known, Operand, Replacement, Simplifier};
use crate::language::{
    Arm, Constructor, Expr, Kind, Literal, Number, Pattern, Primitive, Site, Var, with_stack,
};

/// A `case` is copied into the branches of its scrutinee only if both are at most this large.
const MOST_ARMS: usize = 6;
const LARGEST_SCRUTINEE: usize = 300;

/// What is known of a scrutinee: the key of the arm that it takes, and some fields by position.
type Outcome = (i64, Rc<[(u32, Expr)]>);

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
        if let Some(body) =
            self.outcome(&value).and_then(|it| self.taken(it, arms, default, context))
        {
            self.has_changed = true;
            return self.simplify(body, context, call);
        }
        let is_nested = arms.len() <= MOST_ARMS
            && value.size() <= LARGEST_SCRUTINEE
            && has_known_branch(&value);
        if let ([arm], None, false) = (arms, default, is_nested) {
            let head = self.enter_arm(&value, arm, context);
            self.pending.push(PendingBinding::Unpack(value, head));
            return self.simplify(&arm.body, context, call);
        }
        let call = self.duplicable(call);
        let spelt_out = with_cons_for_default(arms, default);
        let (arms, default) = spelt_out.as_ref().map_or((arms, default), |it| (it, None));
        let arms = arms.iter().map(|arm| {
            let mut head = None;
            let body = self.scope(|it| {
                head = Some(it.enter_arm(&value, arm, context));
                it.simplify(&arm.body, context, call.clone())
            });
            Arm { body, ..head.unwrap_or_else(|| arm.clone()) }
        });
        let arms: Vec<Arm> = arms.collect();
        let default = default.map(|body| self.scope(|it| it.simplify(body, context, call)));
        if is_nested { self.case_of_case(&value, arms, default) } else { value.case(arms, default) }
    }

    fn outcome(&self, value: &Expr) -> Option<Outcome> {
        match value.kind() {
            Kind::Variable(variable) => match self.known.get(variable)? {
                Known::Constructor(constructor, fields) => {
                    Some((constructor.tag.into(), fields.clone()))
                }
                _ => None,
            },
            Kind::Construct(_, fields) => {
                Some((key(value)?, (0..).zip(fields.iter().cloned()).collect()))
            }
            _ => Some((key(value)?, Rc::from([]))),
        }
    }

    /// Binds the fields of the branch that is taken, if they are all known, and gives its body.
    fn taken<'e>(
        &mut self,
        (key, fields): Outcome,
        arms: &'e [Arm],
        default: Option<&'e Expr>,
        context: Context,
    ) -> Option<&'e Expr> {
        let Some(arm) = arms.iter().find(|arm| arm.pattern.key() == key) else { return default };
        let used = arm.fields.iter().filter(|it| !self.occurrences.is_dead(it.1));
        let known = |&(position, variable): &(u32, Var)| {
            Some((variable, &fields[fields.binary_search_by_key(&position, |it| it.0).ok()?].1))
        };
        for (variable, value) in used.map(known).collect::<Option<Vec<_>>>()? {
            let atom = self.name(value.clone());
            self.replace(variable, context, Replacement::Atom(atom));
        }
        Some(&arm.body)
    }

    /// The arm with new variables for the fields that it uses. Inside it, the scrutinee is known.
    fn enter_arm(&mut self, value: &Expr, arm: &Arm, context: Context) -> Arm {
        let mut fields = arm.fields.clone();
        fields.retain(|it| !self.occurrences.is_dead(it.1));
        fields.iter_mut().for_each(|it| it.1 = self.rename(it.1, context));
        if let Kind::Variable(variable) = *value.kind() {
            // The machine loads the head and the tail anyway, and a later clause may want them.
            if arm.pattern.is_cons() {
                let named = |at| fields.iter().find(|it| it.0 == at).copied();
                let both =
                    [0, 1].map(|at| named(at).unwrap_or_else(|| (at, self.variables.fresh())));
                fields = both.into();
            }
            let atoms = fields.iter().map(|&(position, it)| (position, Expr::variable(it)));
            self.learn(
                variable,
                match &arm.pattern {
                    Pattern::Constructor(constructor) => {
                        Known::Constructor(constructor.clone(), atoms.collect())
                    }
                    Pattern::Literal(_) => Known::Evaluated,
                },
            );
        }
        Arm { fields, ..arm.with_body(arm.body.clone()) }
    }

    /// Each outer branch becomes a `join`, to which the inner branches jump.
    fn case_of_case(&mut self, value: &Expr, arms: Vec<Arm>, default: Option<Expr>) -> Expr {
        let labels: Vec<Var> = (0..=arms.len()).map(|_| self.variables.fresh()).collect();
        let mut result = self.dispatch(value, &arms, default.is_some(), &labels);
        let handlers =
            arms.into_iter().map(|arm| (arm.fields.iter().map(|it| it.1).collect(), arm.body));
        for (&label, (parameters, handler)) in
            labels.iter().zip(handlers.chain(default.map(|it| (Vec::new(), it))))
        {
            result = Kind::Join(label, parameters, handler, result).into();
        }
        self.has_changed = true;
        result
    }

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
                    arms[at].fields.iter().map(|it| fields[it.0 as usize].clone()).collect(),
                ),
                (at, _) => jump(at.unwrap_or(arms.len()), Vec::new()),
            },
            (_, None) => {
                let copies = arms.iter().enumerate().map(|(at, arm)| {
                    let fields: Vec<_> =
                        arm.fields.iter().map(|it| (it.0, self.variables.fresh())).collect();
                    let body = jump(at, fields.iter().map(|it| Expr::variable(it.1)).collect());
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
        handler: &Expr,
        body: &Expr,
        context: Context,
        call: CallArguments,
    ) -> Expr {
        if self.occurrences.of(label).count < 2 || (handler.is_atom() && handler.is_value()) {
            self.replace(
                label,
                context,
                Replacement::Handler(parameters.to_vec(), Operand(handler.clone(), context)),
            );
            return self.simplify(body, context, call);
        }
        let (call, renamed) = (self.duplicable(call), self.variables.fresh());
        self.replace(label, context, Replacement::Label(renamed));
        let parameters = self.rename_all(parameters, context);
        let handler = self.scope(|it| it.simplify(handler, context, call.clone()));
        Kind::Join(renamed, parameters, handler, self.scope(|it| it.simplify(body, context, call)))
            .into()
    }

    /// The handler of a `join` that stays has been given the call already.
    pub(super) fn jump(
        &mut self,
        label: Var,
        arguments: &[Expr],
        context: Context,
        call: CallArguments,
    ) -> Expr {
        let arguments = arguments.iter().map(|it| Operand(it.clone(), context));
        match self.replacements.get(&(context.copy, label)) {
            Some(Replacement::Handler(parameters, handler)) => {
                let (parameters, Operand(handler, own)) = (parameters.clone(), handler.clone());
                parameters
                    .into_iter()
                    .zip(arguments)
                    .for_each(|(it, argument)| self.bind(it, own, argument, false));
                self.simplify(&handler, own, call)
            }
            Some(&Replacement::Label(label)) => {
                Kind::Jump(label, arguments.map(|it| self.delayed(it)).collect()).into()
            }
            _ => unreachable!("a jump is inside its join"),
        }
    }

    /// An operation that would fail is left to do so.
    pub(super) fn fold(&mut self, primitive: Primitive, operands: Vec<Expr>, site: Site) -> Expr {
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

    /// Moves an operation into the branches of its first operand, if the others are literals. So
    /// `compare x y == GT` makes no `Ordering`.
    fn fold_in_branches(&mut self, op: Primitive, operands: &[Expr], site: Site) -> Option<Expr> {
        let (first, others) = operands.split_first()?;
        let is_literal = |it: &Expr| matches!(it.kind(), Kind::Literal(_));
        if first.size() > LARGEST_SCRUTINEE
            || !others.iter().all(is_literal)
            || first.is_atom()
            || !has_known_branch(first)
        {
            return None;
        }
        first.map_branches(&mut |branch| self.fold_at_ends(op, branch, others, site))
    }

    fn fold_at_ends(&mut self, op: Primitive, first: &Expr, others: &[Expr], site: Site) -> Expr {
        let mut inside = |it: &Expr| with_stack(|| self.fold_at_ends(op, it, others, site));
        first.map_branches(&mut inside).unwrap_or_else(|| match first.kind() {
            // The handler of a jump is a branch too.
            Kind::Fail(..) | Kind::Jump(..) => first.clone(),
            _ => self.fold(op, [std::slice::from_ref(first), others].concat(), site),
        })
    }
}

/// `{ [] -> a; _ -> b }` as `{ [] -> a; _ : _ -> b }`, so that `b` knows the list. Clauses like
/// `f [] _`, `f _ []` and `f (x : xs) (y : ys)` then take each list apart only once.
fn with_cons_for_default(arms: &[Arm], default: Option<&Expr>) -> Option<[Arm; 2]> {
    let ([nil], Some(body)) = (arms, default) else { return None };
    nil.pattern.is_nil().then(|| [nil.clone(), Arm::of(Constructor::cons(), &[], body.clone())])
}

/// The key of the arm that a value takes, if that is plain to see.
fn key(value: &Expr) -> Option<i64> {
    match value.kind() {
        Kind::Construct(constructor, _) => Some(constructor.tag.into()),
        Kind::Literal(Literal::Int(value)) => Some(*value),
        _ => None,
    }
}

fn has_known_branch(value: &Expr) -> bool {
    let mut pending = vec![value];
    while let Some(branch) = pending.pop() {
        match branch.kind() {
            Kind::Let(_, _, body) | Kind::Force(_, _, body) | Kind::LetRec(_, body) => {
                pending.push(body)
            }
            Kind::Join(_, _, handler, body) => pending.extend([handler, body]),
            Kind::Case(_, arms, default) => {
                pending.extend(arms.iter().map(|arm| &arm.body).chain(default))
            }
            _ if key(branch).is_some() => return true,
            _ => {}
        }
    }
    false
}
