//! Translates expressions. Sugar means what the Haskell report says, apart from `do`, where every
//! statement uses `>>=`, so that the rest of the block is under a lambda.

use hm_core::typed::ast::{ExprId, ExprKind, PatternId, Statement};
use hm_core::typed::{Constant, List, Referent, TypedPart, message};

use super::Specialiser;
use super::matching::Failure;
use crate::ir::{Evaluation, Expr, Node};
use crate::refusal::{Reason, Result};
use crate::types::{CHAR, DOUBLE, Head, INT, STRING, Type};

impl<'a> Specialiser<'a> {
    pub(super) fn expression(&mut self, expr: ExprId) -> Result<Expr> {
        self.applied(expr, Vec::new())
    }

    /// Translates `expr`, and applies it to `arguments`.
    fn applied(&mut self, expr: ExprId, arguments: Vec<Expr>) -> Result<Expr> {
        let (ty, outer) = (self.type_of(TypedPart::Expr(expr)), self.move_to(expr));
        let result = match self.context.module.ast[expr].kind {
            ExprKind::Name(_) if self.program.types.mentions_io(ty) => {
                return self.refuse(Reason::InputOutput(self.program.types.show(ty, 0)));
            }
            ExprKind::Name(_) => self.nested(|this| this.name(expr, ty, arguments))?,
            _ => {
                let function = self.nested(|this| this.compound(expr, ty))?;
                self.program.apply(function, arguments)
            }
        };
        self.context.site = outer;
        Ok(result)
    }

    fn compound(&mut self, expr: ExprId, ty: Type) -> Result<Expr> {
        let module = self.context.module;
        let ast = &module.ast;
        match ast[expr].kind {
            ExprKind::Literal(..) => match module.numerals.get(&TypedPart::Expr(expr)) {
                Some(numeral) => self.number(numeral, ty),
                None => self.constant(&module.literals[&expr]),
            },
            ExprKind::Lambda(clause) => {
                self.function(List::single(clause), message::LAMBDA_MISMATCH, ty)
            }
            ExprKind::Apply(function, arguments) => self.application(function, &ast[arguments]),
            ExprKind::Binary { operator, left, right } => {
                self.application(operator, &[left, right])
            }
            ExprKind::LeftSection { operator, left } => self.application(operator, &[left]),
            ExprKind::RightSection { operator, right } => self.right_section(operator, right, ty),
            ExprKind::Let(block, body) => {
                self.with_block(Some(block), |this| this.expression(body))
            }
            ExprKind::If { condition, then, otherwise } => {
                self.built(Node::If, &[condition, then, otherwise], ty)
            }
            ExprKind::Case(scrutinee, alternatives) => self.case(scrutinee, alternatives, ty),
            ExprKind::Tuple(components) => self.built(Node::Construct(0), &ast[components], ty),
            ExprKind::TupleConstructor(size) => {
                Ok(self.program.saturate(Node::Construct(0), size as usize, ty, Vec::new()))
            }
            ExprKind::List(items) if items.is_empty() => self.built(Node::Construct(0), &[], ty),
            ExprKind::List(items) => self.built(Node::List, &ast[items], ty),
            ExprKind::Annotated(inner, _) => self.annotated(inner, ty),
            ExprKind::Constant(_) | ExprKind::Constrained(..) => {
                unreachable!("only a host's tree has this form")
            }
            ExprKind::Negate(operand) => {
                let arguments = self.expressions(&[operand])?;
                self.call_method(("Num", "negate"), ty, arguments, ty)
            }
            ExprKind::Range { bounds, has_end } => self.range(&ast[bounds], has_end, ty),
            ExprKind::Do(statements, last) => self.do_block(&ast[statements], last, ty),
            ExprKind::Comprehension(item, qualifiers) => {
                self.comprehension(item, &ast[qualifiers], ty)
            }
            ExprKind::Field(record, name) => {
                let record = self.expression(record)?;
                self.read_field(record, &ast[ast[name].symbol], ty)
            }
            ExprKind::Unwrap(optional) => self.unwrap(optional, ty),
            ExprKind::OptionalChain(last) => self.optional_chain(last, ty),
            ExprKind::Selector(names) => {
                self.selector(ast[names].iter().map(|name| &ast[name.symbol]), ty)
            }
            ExprKind::Construct(name, fields) => self.construction(name, &ast[fields], ty),
            ExprKind::Update(record, fields) => self.update(record, &ast[fields], ty),
            ExprKind::Name(_)
            | ExprKind::Hole
            | ExprKind::Invalid
            | ExprKind::Infix(_)
            | ExprKind::Dotted(..)
            | ExprKind::Dot => {
                unreachable!("an accepted program has no hole, and its operators are grouped")
            }
        }
    }

    pub(super) fn constant(&mut self, constant: &Constant) -> Result<Expr> {
        let ty = match constant {
            Constant::Int(_) => INT,
            Constant::Double(_) => DOUBLE,
            Constant::Char(_) => CHAR,
            Constant::String(text) => return Ok(self.text(text)),
            Constant::Bool(value) => return Ok(Expr::bool(*value)),
            Constant::Overflow => {
                return Ok(self.fail(message::LITERAL_OVERFLOW, INT));
            }
        };
        Ok(Expr::literal(constant.clone(), ty))
    }

    pub(super) fn text(&self, text: &str) -> Expr {
        match text {
            "" => Expr::new(Node::Construct(0), [], STRING),
            _ => Expr::literal(Constant::String(text.to_owned()), STRING),
        }
    }

    pub(super) fn fail(&self, message: &str, ty: Type) -> Expr {
        Expr::new(Node::Fail, [self.text(message)], ty)
    }

    fn expressions(&mut self, exprs: &[ExprId]) -> Result<Vec<Expr>> {
        let mut translated = Vec::new();
        for &expr in exprs {
            translated.push(self.expression(expr)?);
        }
        Ok(translated)
    }

    fn built(&mut self, node: Node, parts: &[ExprId], ty: Type) -> Result<Expr> {
        Ok(Expr::new(node, self.expressions(parts)?, ty))
    }

    fn application(&mut self, function: ExprId, arguments: &[ExprId]) -> Result<Expr> {
        let arguments = self.expressions(arguments)?;
        self.applied(function, arguments)
    }

    /// `(+ b)` is `let y = b in \x -> x + y`. Only the default in `(?? b)` is lazy.
    fn right_section(&mut self, operator: ExprId, right: ExprId, ty: Type) -> Result<Expr> {
        let value = self.expression(right)?;
        let operands = self.program.fresh_many(&[self.program.types.arguments(ty)[0], value.ty]);
        if matches!(self.context.module.referents.get(&operator), Some(Referent::Value(name)) if &*name.name == "Edition2.??")
        {
            self.program[operands[1]].evaluation = Evaluation::Lazy;
        }
        let body = self.applied(operator, self.program.variables(&operands))?;
        Ok(self.program.lambda(vec![operands[0]], body).under_let(operands[1], value))
    }

    /// The variables of an annotation stand for their types at this, its only use.
    fn annotated(&mut self, inner: ExprId, ty: Type) -> Result<Expr> {
        let (recorded, substitution) = (&self.context.module.types, self.context.substitution);
        self.program.types.bind(substitution, recorded.of[&TypedPart::Expr(inner)], ty);
        let givens = recorded.givens.get(&TypedPart::Expr(inner));
        self.program.types.bind_fields(substitution, givens.map_or(&[], Vec::as_slice));
        self.expression(inner)
    }

    fn range(&mut self, bounds: &[ExprId], has_end: bool, ty: Type) -> Result<Expr> {
        let name = hm_core::typed::range_method(bounds.len(), has_end);
        let (arguments, item) = (self.expressions(bounds)?, self.program.types.last_argument(ty));
        self.call_method(("Enum", name), item, arguments, ty)
    }

    /// `do { p <- m; rest }` is `m >>= \x -> case x of { p -> do { rest }; _ -> fail "…" }`.
    fn do_block(&mut self, statements: &'a [Statement], last: ExprId, ty: Type) -> Result<Expr> {
        let [first, others @ ..] = statements else { return self.expression(last) };
        let rest = |this: &mut Self| this.nested(|this| this.do_block(others, last, ty));
        let (pattern, action) = match *first {
            Statement::Let(block) => return self.with_block(Some(block), rest),
            Statement::Expr(action) => (None, self.expression(action)?),
            Statement::Bind(pattern, action) => (Some(pattern), self.expression(action)?),
        };
        let (monad, result) = self.program.types.split(action.ty).expect("an action has a result");
        let result = self.program.fresh(result);
        let body = self.under_lambda(|this| match pattern {
            None => rest(this),
            Some(pattern) => this.or_else(
                |this, failure| this.match_one(result, pattern, failure, ty, &rest),
                |this| {
                    this.call_method(
                        ("Monad", "fail"),
                        monad,
                        vec![this.text(message::DO_MISMATCH)],
                        ty,
                    )
                },
            ),
        })?;
        let arguments = vec![action, self.program.lambda(vec![result], body)];
        self.call_method(("Monad", ">>="), monad, arguments, ty)
    }

    /// Translates a comprehension into a stream, which is collected.
    fn comprehension(
        &mut self,
        item: ExprId,
        qualifiers: &'a [Statement],
        ty: Type,
    ) -> Result<Expr> {
        let item_type = self.program.types.last_argument(ty);
        let Some((&Statement::Bind(pattern, source), rest)) = qualifiers.split_first() else {
            let (guards, rest) = split_at_generator(qualifiers);
            let success = |this: &mut Self| match rest {
                [] => this.built(Node::List, &[item], ty),
                _ => this.comprehension(item, rest, ty),
            };
            let empty = |_: &mut Self| Ok(Expr::new(Node::Construct(0), [], ty));
            return self.or_else(|this, failure| this.guards(guards, failure, ty, &success), empty);
        };
        let stream = self.generator((pattern, source), rest, (item, item_type))?;
        Ok(self.runtime("streamCollect", [stream], ty))
    }

    /// Translates `[item | pattern <- source, qualifiers]`. The guards up to the next generator
    /// decide whether an item of `source` gives `Just` the item or that generator's stream.
    fn generator(
        &mut self,
        (pattern, source): (PatternId, ExprId),
        qualifiers: &'a [Statement],
        (item, item_type): (ExprId, Type),
    ) -> Result<Expr> {
        let (source, (guards, rest)) = (self.expression(source)?, split_at_generator(qualifiers));
        let types = &mut self.program.types;
        let (each, list) = (types.last_argument(source.ty), types.list(item_type));
        let [sources, items] = [each, item_type].map(|item| types.make(Head::Stream, &[item]));
        let kept = if rest.is_empty() { item_type } else { items };
        let [optional, all_kept] =
            [Head::Maybe, Head::Stream].map(|head| types.make(head, &[kept]));

        let success = |this: &mut Self| {
            let value = match rest {
                [] => this.expression(item)?,
                _ => {
                    let inner = this.comprehension(item, rest, list)?;
                    this.runtime("items", [inner], items)
                }
            };
            Ok(Expr::new(Node::Construct(1), [value], optional))
        };
        let each = self.program.fresh(each);
        let body = self.or_else(
            |this, failure| {
                this.match_one(each, pattern, failure, optional, &|this| {
                    this.guards(guards, failure, optional, &success)
                })
            },
            |_| Ok(Expr::new(Node::Construct(0), [], optional)),
        )?;
        let operands =
            [self.runtime("items", [source], sources), self.program.lambda(vec![each], body)];
        let stream = self.runtime("streamFilterMap", operands, all_kept);
        Ok(if rest.is_empty() { stream } else { self.runtime("streamFlatten", [stream], items) })
    }

    /// Translates guards, or the qualifiers of a comprehension that are not generators.
    pub(super) fn guards(
        &mut self,
        guards: &'a [Statement],
        failure: &Failure,
        ty: Type,
        success: &dyn Fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let [first, others @ ..] = guards else { return success(self) };
        let rest = |this: &mut Self| this.nested(|this| this.guards(others, failure, ty, success));
        match *first {
            Statement::Let(block) => self.with_block(Some(block), rest),
            Statement::Expr(condition) => {
                let condition = self.expression(condition)?;
                Ok(condition.if_then_else(rest(self)?, self.failure(failure, ty)))
            }
            Statement::Bind(pattern, source) => {
                let value = self.expression(source)?;
                let variable = self.program.fresh(value.ty);
                Ok(self
                    .match_one(variable, pattern, failure, ty, &rest)?
                    .under_let(variable, value))
            }
        }
    }

    pub(super) fn runtime<const N: usize>(
        &self,
        name: &'static str,
        operands: [Expr; N],
        ty: Type,
    ) -> Expr {
        Expr::new(Node::Primitive(name, self.context.site), operands, ty)
    }
}

fn split_at_generator(qualifiers: &[Statement]) -> (&[Statement], &[Statement]) {
    let is_generator = |qualifier: &Statement| matches!(qualifier, Statement::Bind(..));
    qualifiers.split_at(qualifiers.iter().position(is_generator).unwrap_or(qualifiers.len()))
}
