//! Translates the fields of records, and the primitives on the tags of constructors.

use hm_core::typed::ast::{ExprId, FieldBinding};
use hm_core::typed::{Constant, DataType, Referent, message};

use super::Specialiser;
use super::matching::Failure;
use crate::ir::{Expr, Node, Pattern};
use crate::refusal::Result;
use crate::types::{INT, Type};

impl<'a> Specialiser<'a> {
    /// `record.name`, which has the type `ty`.
    pub(super) fn read_field(&mut self, record: Expr, name: &str, ty: Type) -> Result<Expr> {
        let (whole, mut arms) = (self.program.fresh(record.ty), Vec::new());
        for &(tag, position) in &self.record(record.ty).field_positions[name] {
            let field = self.program.fresh(ty);
            self.program[field].name = name.into();
            arms.push((
                Pattern::Constructor(tag, vec![(position, field)]),
                self.program.variable(field),
            ));
        }
        let failure = Failure::Panic(message::no_field(name));
        Ok(self.complete(whole, arms, &failure, ty)?.under_let(whole, record))
    }

    /// `a?.b` is `case a of { Nothing -> Nothing; Just x -> Just x.b }`, with one `case` for each
    /// `?` in the chain.
    pub(super) fn optional_chain(&mut self, last: ExprId, ty: Type) -> Result<Expr> {
        let first = self.unwrapped.len();
        let present = Expr::new(Node::Construct(1), [self.expression(last)?], ty);
        Ok(self.unwrapped.drain(first..).rev().fold(present, |rest, (inside, optional)| {
            let whole = self.program.fresh(optional.ty);
            let patterns = vec![
                Pattern::Constructor(0, Vec::new()),
                Pattern::Constructor(1, vec![(0, inside)]),
            ];
            let parts = [self.program.variable(whole), Expr::new(Node::Construct(0), [], ty), rest];
            Expr::new(Node::Match(patterns), parts, ty).under_let(whole, optional)
        }))
    }

    /// `optional?` is a variable, which the chain around it binds.
    pub(super) fn unwrap(&mut self, optional: ExprId, ty: Type) -> Result<Expr> {
        let (optional, inside) = (self.expression(optional)?, self.program.fresh(ty));
        self.unwrapped.push((inside, optional));
        Ok(self.program.variable(inside))
    }

    /// `(.a.b)` is `\r -> r.a.b`.
    pub(super) fn selector<'n>(
        &mut self,
        names: impl IntoIterator<Item = &'n str>,
        ty: Type,
    ) -> Result<Expr> {
        let record = self.program.fresh(self.program.types.arguments(ty)[0]);
        let mut value = self.program.variable(record);
        for name in names {
            let field =
                self.program.types.field(value.ty, name).expect("an accepted record has the field");
            value = self.read_field(value, name, field)?;
        }
        Ok(self.program.lambda(vec![record], value))
    }

    /// `C { x = e }`
    pub(super) fn construction(
        &mut self,
        name: ExprId,
        given: &[FieldBinding<ExprId>],
        ty: Type,
    ) -> Result<Expr> {
        let module = self.context.module;
        let &Referent::Constructor(ref data, tag) = &module.referents[&name] else {
            unreachable!("an accepted construction starts with a constructor")
        };
        let (variant, mut fields) = (&data.variants[tag], Vec::new());
        self.spend(variant.fields.len())?;
        for (field, &field_type) in variant.fields.iter().zip(&self.program.types.fields(ty)[tag]) {
            fields.push(self.fail(&message::omitted_field(variant, field), field_type));
        }
        for FieldBinding { field, value } in given {
            if let Some(position) = data.position(tag, &module.ast[field.symbol]) {
                fields[position] = self.expression(*value)?;
            }
        }
        Ok(Expr::new(Node::Construct(tag), fields, ty))
    }

    /// `r { x = e }` is `let new = e in case r of { C x y -> C new y; … }`.
    pub(super) fn update(
        &mut self,
        record: ExprId,
        given: &[FieldBinding<ExprId>],
        ty: Type,
    ) -> Result<Expr> {
        let (ast, record) = (&self.context.module.ast, self.expression(record)?);
        let (data, whole) = (self.record(ty), self.program.fresh(record.ty));
        let (fields, mut bindings, mut arms) =
            (self.program.types.fields(record.ty), vec![(whole, record)], Vec::new());
        for binding in given {
            let value = self.expression(binding.value)?;
            bindings.push((self.program.fresh(value.ty), value));
        }
        for &(tag, _) in &data.field_positions[&ast[given[0].field.symbol]] {
            let positions =
                given.iter().map(|binding| data.position(tag, &ast[binding.field.symbol]));
            let Some(positions) = positions.collect::<Option<Vec<usize>>>() else { continue };
            let old = self.program.fresh_many(&fields[tag]);
            let mut new = old.clone();
            positions
                .into_iter()
                .zip(&bindings[1..])
                .for_each(|(position, binding)| new[position] = binding.0);
            let built = Expr::new(Node::Construct(tag), self.program.variables(&new), ty);
            arms.push((Pattern::Constructor(tag, old.into_iter().enumerate().collect()), built));
            self.spend(new.len())?;
        }
        let failure = Failure::Panic(message::BAD_UPDATE.to_owned());
        Ok(self.complete(whole, arms, &failure, ty)?.under_lets(bindings))
    }

    /// Returns the tag of a value's constructor, as an `Int`.
    pub(super) fn tag_of(&mut self, value: Expr) -> Result<Expr> {
        let tags = 0..self.program.types.fields(value.ty).len();
        let arms = tags.map(|tag| (Pattern::Constructor(tag, Vec::new()), Expr::int(tag as i64)));
        self.switch(value, arms.collect(), INT)
    }

    /// Returns the constructor of an enumeration that has a tag, which must be in range.
    pub(super) fn constructor_at(&mut self, tag: Expr, ty: Type) -> Result<Expr> {
        let count = self.program.types.fields(ty).len();
        let pattern = |tag| {
            if tag + 1 < count {
                Pattern::Literal(Constant::Int(tag as i64))
            } else {
                Pattern::Default
            }
        };
        let arms = (0..count).map(|tag| (pattern(tag), Expr::new(Node::Construct(tag), [], ty)));
        self.switch(tag, arms.collect(), ty)
    }

    fn record(&self, ty: Type) -> &'a DataType {
        &self.program.types.data(ty).expect("only a declared type has fields").data
    }
}
