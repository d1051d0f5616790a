//! Constructors, fields and updates. A `newtype`'s constructor and field leave a value as it is.

use hm_core::tooling::abbreviated;
use hm_core::typed::ast::{ExprId, FieldBinding};
use hm_core::typed::{DataType, GlobalName, List, Referent};

use super::Elaborator;
use super::binding::wrap;
use crate::language::{Arm, Cause, Constructor, Expr, Global, Kind, Pattern, Site};

impl Elaborator<'_> {
    /// A constructor with any number of arguments.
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
        if !self.has_room_for(arity) {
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
            fields.iter_mut().zip(&ty.variants[tag].fields).filter(|it| it.1.is_strict)
        {
            let variable = self.fresh();
            forced.push((variable, std::mem::replace(value, Expr::variable(variable))));
        }
        let built = Expr::construct(Constructor::of(ty, tag), fields);
        forced
            .into_iter()
            .rev()
            .fold(built, |body, (it, value)| Kind::Force(it, value, body).into())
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
        if !self.has_room_for(variant.fields.len()) {
            return Expr::nil();
        }
        let mut fields = vec![None; variant.fields.len()];
        for &FieldBinding { field, value } in given {
            if let Some(position) = position(&ty, tag, &self.ast[field.symbol]) {
                fields[position] = Some(self.expression(value));
            }
        }
        let fields = fields.into_iter().zip(&variant.fields).map(|(value, field)| {
            value.unwrap_or_else(|| {
                let what = field
                    .name
                    .as_ref()
                    .map_or("a field".to_owned(), |it| format!("the field `{}`", abbreviated(it)));
                Expr::fail(
                    Cause::NoMatch,
                    &format!("`{}` was built without {what}", abbreviated(&variant.name)),
                    site,
                )
            })
        });
        self.construct(&ty, tag, fields.collect())
    }

    /// `r { x = e }` is `let new = e in case r of { C x y -> C new y; … }`.
    pub(super) fn update(
        &mut self,
        record: ExprId,
        fields: List<FieldBinding<ExprId>>,
        site: Site,
    ) -> Expr {
        let (ast, ty, record) =
            (self.ast, self.program.updated_type(fields), self.expression(record));
        let names: Vec<&str> = ast[fields].iter().map(|it| &ast[it.field.symbol]).collect();
        let mut values: Vec<_> = ast[fields]
            .iter()
            .zip(&names)
            .map(|(it, name)| (self.named(name), self.expression(it.value)))
            .collect();
        if ty.is_newtype {
            return values.swap_remove(0).1;
        }
        let mut arms = Vec::new();
        for &(tag, _) in &ty.places[names[0]] {
            if !self.has_room_for(ty.variants[tag].fields.len()) {
                break;
            }
            let positions: Option<Vec<usize>> =
                names.iter().map(|it| position(&ty, tag, it)).collect();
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
            let message = "the record's constructor lacks a field of the update";
            self.without_arm(&Expr::fail(Cause::NoMatch, message, site), whole, &arms, Some(&ty))
        });
        values.push((whole, record));
        wrap(values, false, Expr::variable(whole).case(arms, default))
    }

    /// Applies the dictionaries of the field constraints that a dot wants, in turn.
    pub(super) fn read_fields(&mut self, dot: ExprId, record: Expr) -> Expr {
        let site = self.site_of(dot);
        self.wanted(dot).into_iter().fold(record, |record, reader| reader.apply([record], site))
    }

    /// Defines the function that reads each field of a type.
    pub(super) fn record(&mut self, ty: &DataType, selectors: &[GlobalName]) {
        let field = |name| Global::Field { ty: ty.entity.clone(), name };
        for (name, places) in &ty.places {
            let (record, mut arms) = (self.fresh(), Vec::new());
            for &(tag, position) in places {
                let (pattern, value) =
                    (Pattern::Constructor(Constructor::of(ty, tag)), self.fresh());
                arms.push(Arm {
                    pattern,
                    fields: vec![(position as u32, value)],
                    body: Expr::variable(value),
                });
            }
            let default = (arms.len() < ty.variants.len()).then(|| {
                let name = abbreviated(name);
                let message = format!("the record's constructor has no field `{name}`");
                let failure = Expr::fail(Cause::NoMatch, &message, Site::NONE);
                self.without_arm(&failure, record, &arms, Some(ty))
            });
            let whole = Expr::variable(record);
            let body = if ty.is_newtype { whole } else { whole.case(arms, default) };
            self.define(field(name.clone()), Expr::lambda([record], body), None);
        }
        for selector in selectors {
            let reader = Expr::global(field(selector.name.clone()), Site::NONE);
            self.define(Global::Value(selector.clone()), reader, None);
        }
    }
}

/// Where a constructor has the field of some name.
pub(super) fn position(ty: &DataType, tag: usize, name: &str) -> Option<usize> {
    let places = ty.places.get(name)?;
    Some(places[places.binary_search_by_key(&tag, |it| it.0).ok()?].1)
}
