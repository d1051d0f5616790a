//! Elaborates constructors, fields and record updates. The constructor and the field of a `newtype`
//! are the identity.

use hm_core::typed::ast::{ExprId, FieldBinding};
use hm_core::typed::{DataType, GlobalName, List, Referent, message};

use super::Elaborator;
use super::binding::wrap_in_lets;
use crate::language::{Arm, Cause, Constructor, Expr, Global, Kind, Pattern, Site};

impl Elaborator<'_> {
    /// Applies a constructor to any number of arguments. With too few, it is eta-expanded.
    pub(super) fn apply_constructor(
        &mut self,
        ty: &DataType,
        tag: usize,
        mut arguments: Vec<Expr>,
        site: Site,
    ) -> Expr {
        let arity = ty.variants[tag].fields.len();
        if arguments.len() >= arity {
            let extra = arguments.split_off(arity);
            return self.construct(ty, tag, arguments).apply(extra, site);
        }
        if !self.try_add_nodes(arity) {
            return Expr::nil();
        }
        let parameters = self.fresh_many(arity);
        let built = self.construct(ty, tag, Expr::variables(&parameters));
        Expr::lambda(parameters, built).apply(arguments, site)
    }

    /// Evaluates the strict fields, and then builds the value.
    pub(super) fn construct(&mut self, ty: &DataType, tag: usize, mut fields: Vec<Expr>) -> Expr {
        if ty.is_newtype {
            return fields.swap_remove(0);
        }
        let mut forced = Vec::new();
        for (value, _) in
            fields.iter_mut().zip(&ty.variants[tag].fields).filter(|pair| pair.1.is_strict)
        {
            let variable = self.fresh();
            forced.push((variable, std::mem::replace(value, Expr::variable(variable))));
        }
        let built = Expr::construct(Constructor::of(ty, tag), fields);
        forced
            .into_iter()
            .rev()
            .fold(built, |body, (variable, value)| Kind::Force(variable, value, body).into())
    }

    /// `C { x = e }`
    pub(super) fn construction(
        &mut self,
        name: ExprId,
        given: &[FieldBinding<ExprId>],
        site: Site,
    ) -> Expr {
        let Referent::Constructor(ty, tag) = self.program.referent(name) else {
            unreachable!("an accepted construction starts with a constructor")
        };
        let variant = &ty.variants[tag];
        if !self.try_add_nodes(variant.fields.len()) {
            return Expr::nil();
        }
        let mut fields = vec![None; variant.fields.len()];
        for &FieldBinding { field, value } in given {
            if let Some(position) = ty.position(tag, &self.ast[field.symbol]) {
                fields[position] = Some(self.expression(value));
            }
        }
        let fields = fields.into_iter().zip(&variant.fields).map(|(value, field)| {
            value.unwrap_or_else(|| {
                Expr::fail(Cause::NoMatch, &message::omitted_field(variant, field), site)
            })
        });
        self.construct(&ty, tag, fields.collect())
    }

    /// Translates `r { x = e }` to `let new = e in case r of { C x y -> C new y; … }`.
    pub(super) fn update(
        &mut self,
        record: ExprId,
        fields: List<FieldBinding<ExprId>>,
        site: Site,
    ) -> Expr {
        let (ast, ty, record) =
            (self.ast, self.program.updated_type(fields), self.expression(record));
        let names: Vec<&str> =
            ast[fields].iter().map(|binding| &ast[binding.field.symbol]).collect();
        let mut values: Vec<_> = ast[fields]
            .iter()
            .zip(&names)
            .map(|(binding, name)| (self.named(name), self.expression(binding.value)))
            .collect();
        if ty.is_newtype {
            return values.swap_remove(0).1;
        }
        let mut arms = Vec::new();
        for &(tag, _) in &ty.field_positions[names[0]] {
            if !self.try_add_nodes(ty.variants[tag].fields.len()) {
                break;
            }
            let positions: Option<Vec<usize>> =
                names.iter().map(|name| ty.position(tag, name)).collect();
            let Some(positions) = positions else { continue };
            let old = self.fresh_many(ty.variants[tag].fields.len());
            let mut new = old.clone();
            positions
                .into_iter()
                .zip(&values)
                .for_each(|(position, value)| new[position] = value.0);
            let built = self.construct(&ty, tag, Expr::variables(&new));
            arms.push(Arm::of(Constructor::of(&ty, tag), &old, built));
        }
        let whole = self.fresh();
        let default = (arms.len() < ty.variants.len() && !arms.is_empty()).then(|| {
            let message = message::BAD_UPDATE;
            self.default_branch(&Expr::fail(Cause::NoMatch, message, site), whole, &arms, Some(&ty))
        });
        values.push((whole, record));
        wrap_in_lets(values, false, Expr::variable(whole).case(arms, default))
    }

    /// Elaborates `r.x.y`. The dictionary of each field constraint that `dot` wants is a getter,
    /// and these are applied in turn.
    pub(super) fn read_fields(&mut self, dot: ExprId, record: Expr) -> Expr {
        let site = self.site_of(dot);
        self.wanted(dot).into_iter().fold(record, |record, getter| getter.apply([record], site))
    }

    /// Defines the getter of each field of `ty`, and the type's selector functions.
    pub(super) fn record(&mut self, ty: &DataType, selectors: &[GlobalName]) {
        let field = |name| Global::Field { ty: ty.global.clone(), name };
        for (name, positions) in &ty.field_positions {
            let (record, mut arms) = (self.fresh(), Vec::new());
            for &(tag, position) in positions {
                let (pattern, value) =
                    (Pattern::Constructor(Constructor::of(ty, tag)), self.fresh());
                arms.push(Arm {
                    pattern,
                    fields: vec![(position as u32, value)],
                    body: Expr::variable(value),
                });
            }
            let default = (arms.len() < ty.variants.len()).then(|| {
                let failure = Expr::fail(Cause::NoMatch, &message::no_field(name), Site::NONE);
                self.default_branch(&failure, record, &arms, Some(ty))
            });
            let whole = Expr::variable(record);
            let body = if ty.is_newtype { whole } else { whole.case(arms, default) };
            self.define(field(name.clone()), Expr::lambda([record], body), None);
        }
        for selector in selectors {
            let getter = Expr::global(field(selector.name.clone()), Site::NONE);
            self.define(Global::Value(selector.clone()), getter, None);
        }
    }
}
