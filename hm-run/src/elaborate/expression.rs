//! Elaborates names, literals, applications and conditionals, and dispatches on all other forms of
//! expression.

use std::sync::Arc;

use hm_core::typed::ast::{BinderId, ExprId, ExprKind};
use hm_core::typed::{Constant, ConstraintOwner, List, Method, Referent, message};

use super::{Elaborator, VariableTarget};
use crate::language::{Cause, Expr, Global, Kind, Literal, Site, Slot, with_stack};

impl Elaborator<'_> {
    pub(super) fn expression(&mut self, expr: ExprId) -> Expr {
        with_stack(|| {
            let (ast, site) = (self.ast, self.site_of(expr));
            match ast[expr].kind {
                ExprKind::Literal(ty, source) => match self.program.numeral(expr) {
                    Some(numeral) => {
                        let class = self.program.evidence_for(ConstraintOwner::Use(expr))[0];
                        self.number(&numeral, class, site)
                    }
                    None => constant(self.program.literal_value(ty, source), site),
                },
                ExprKind::Name(_) => self.call(expr, Vec::new(), site),
                ExprKind::Lambda(clause) => {
                    self.function(List::single(clause), message::LAMBDA_MISMATCH, site)
                }
                ExprKind::Apply(function, arguments) => {
                    self.application(function, &ast[arguments], site)
                }
                ExprKind::Binary { operator, left, right } => {
                    self.application(operator, &[left, right], site)
                }
                ExprKind::LeftSection { operator, left } => {
                    self.application(operator, &[left], site)
                }
                ExprKind::RightSection { operator, right } => {
                    self.right_section(operator, right, site)
                }
                ExprKind::Let(block, body) => {
                    self.with_block(Some(block), |this| this.expression(body))
                }
                ExprKind::If { condition, then, otherwise } => self
                    .expression(condition)
                    .if_then_else(self.expression(then), self.expression(otherwise)),
                ExprKind::Case(value, alternatives) => self.case(value, alternatives),
                ExprKind::Tuple(components) => Expr::tuple(self.expressions(&ast[components])),
                ExprKind::TupleConstructor(size) => {
                    let components = self.fresh_many(size as usize);
                    Expr::lambda(&*components, Expr::tuple(Expr::variables(&components)))
                }
                ExprKind::List(items) => Expr::list(self.expressions(&ast[items])),
                ExprKind::Annotated(inner, _) => self.annotated(expr, inner),
                ExprKind::Constrained(inner, _) => self.expression(inner),
                ExprKind::Negate(operand) => self.negation(expr, operand),
                ExprKind::Range { bounds, has_end } => self.range(expr, &ast[bounds], has_end),
                ExprKind::Do(statements, last) => self.do_block(expr, &ast[statements], last),
                ExprKind::Comprehension(item, qualifiers) => {
                    self.comprehension(item, &ast[qualifiers], &Expr::nil())
                }
                ExprKind::Field(record, _) => {
                    let record = self.expression(record);
                    self.read_fields(expr, record)
                }
                ExprKind::Unwrap(optional) => self.unwrap(optional),
                ExprKind::OptionalChain(last) => self.optional_chain(last),
                ExprKind::Selector(_) => {
                    let record = self.named("record");
                    Expr::lambda([record], self.read_fields(expr, Expr::variable(record)))
                }
                ExprKind::Construct(name, fields) => self.construction(name, &ast[fields], site),
                ExprKind::Update(record, fields) => self.update(record, fields, site),
                ExprKind::Hole
                | ExprKind::Constant(_)
                | ExprKind::Invalid
                | ExprKind::Infix(_)
                | ExprKind::Dotted(..)
                | ExprKind::Dot => {
                    unreachable!(
                        "an accepted program has no hole or constant, and its operators are grouped"
                    )
                }
            }
        })
    }

    pub(super) fn expressions(&mut self, exprs: &[ExprId]) -> Vec<Expr> {
        exprs.iter().map(|&expr| self.expression(expr)).collect()
    }

    /// Elaborates the snippet's expression, as a function of the dictionaries that its scheme
    /// needs.
    pub(super) fn result(&mut self, expr: ExprId) -> Expr {
        Expr::dict_lambda(&self.given(ConstraintOwner::Result), self.expression(expr))
    }

    fn application(&mut self, function: ExprId, arguments: &[ExprId], site: Site) -> Expr {
        let arguments = self.expressions(arguments);
        self.call(function, arguments, site)
    }

    /// Applies `function` to `arguments`. A name takes the site of the whole call, so that a
    /// failure points at `head []` and not just at `head`.
    pub(super) fn call(&mut self, function: ExprId, arguments: Vec<Expr>, site: Site) -> Expr {
        let ExprKind::Name(_) = self.ast[function].kind else {
            return self.expression(function).apply(arguments, site);
        };
        let (referent, dictionaries) = (self.program.referent(function), self.wanted(function));
        self.reference(referent, dictionaries, arguments, site)
    }

    pub(super) fn reference(
        &mut self,
        referent: Referent,
        mut dictionaries: Vec<Expr>,
        arguments: Vec<Expr>,
        site: Site,
    ) -> Expr {
        let function = match referent {
            Referent::Constructor(ty, tag) => {
                return self.apply_constructor(&ty, tag, arguments, site);
            }
            Referent::Local(binder) => self.variable(binder, site),
            Referent::Value(name) => Expr::global(Global::Value(name), site),
            Referent::Method(method) => {
                let class = dictionaries.pop().expect("a method wants its class");
                select(class, &method, site)
            }
        };
        function.dict_apply(dictionaries).apply(arguments, site)
    }

    pub(super) fn variable(&self, binder: BinderId, site: Site) -> Expr {
        let target = self.targets[binder.index()].as_ref();
        let (target, passed_on) = target.expect("a variable is bound before it is used");
        target.to_expr(site).dict_apply(Expr::variables(passed_on))
    }

    /// `e :: σ` is `let { x :: σ; x = e } in x`.
    fn annotated(&mut self, expr: ExprId, inner: ExprId) -> Expr {
        let parameters = self.given(ConstraintOwner::Annotation(inner));
        let value = Expr::dict_lambda(&parameters, self.expression(inner));
        let dictionaries = self.wanted(expr);
        self.instantiate(value, dictionaries)
    }

    /// Applies `value` to dictionaries. The value is first bound by a `let`, because the linker can
    /// specialise only a function that has a name.
    pub(super) fn instantiate(&mut self, value: Expr, dictionaries: Vec<Expr>) -> Expr {
        if dictionaries.is_empty() {
            return value;
        }
        let name = self.named("it");
        Kind::Let(name, value, Expr::variable(name).dict_apply(dictionaries)).into()
    }
}

impl VariableTarget {
    pub(super) fn to_expr(&self, site: Site) -> Expr {
        match self {
            VariableTarget::Local(variable) => Expr::variable(*variable),
            VariableTarget::Global(global) => Expr::global(global.clone(), site),
        }
    }
}

pub(super) fn select(dictionary: Expr, method: &Method, site: Site) -> Expr {
    let slot = Slot { position: method.slot, name: method.global.name.clone() };
    Kind::DictSelect(dictionary, Arc::new(slot), site).into()
}

pub(super) fn constant(constant: Constant, site: Site) -> Expr {
    match constant {
        Constant::Int(value) => Expr::int(value),
        Constant::Double(value) => Kind::Literal(Literal::Double(value)).into(),
        Constant::Char(value) => Kind::Literal(Literal::Char(value)).into(),
        Constant::String(text) => Expr::text(&text),
        Constant::Bool(value) => Expr::bool(value),
        Constant::Overflow => Expr::fail(Cause::Overflow, message::LITERAL_OVERFLOW, site),
    }
}
