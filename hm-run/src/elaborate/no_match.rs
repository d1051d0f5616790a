//! The failure of a match, which ends with the value that no pattern took.

use std::sync::Arc;

use hm_core::tooling::{abbreviated, standalone};
use hm_core::typed::DataType;

use super::Elaborator;
use crate::language::{
    Arm, Cause, Expr, Kind, Literal, Pattern, Primitive, Site, Var, nodes_for_text,
};

impl Elaborator<'_> {
    /// `failure`, for a `value` that none of the `arms` takes. `ty` is its type, if that is declared.
    pub(super) fn without_arm(
        &mut self,
        failure: &Expr,
        value: Var,
        arms: &[Arm],
        ty: Option<&DataType>,
    ) -> Expr {
        let Some((message, site)) = self.unmatched(failure) else { return failure.clone() };
        let name = match (&arms[0].pattern, ty) {
            (Pattern::Literal(Literal::Char(_)), _) => return self.showing(failure, "Char", value),
            (Pattern::Literal(_), _) => return self.showing(failure, "Int", value),
            (list, _) if list.is_nil() => "a list that is too long".to_owned(),
            (list, _) if list.is_cons() => "a list that is too short".to_owned(),
            (boolean, None) => ["`True`", "`False`"][boolean.key() as usize].to_owned(),
            // The one that is left is known now, so the code stays as small as it was.
            (_, Some(ty)) if ty.variants.len() == arms.len() + 1 => {
                let tag =
                    (0..).zip(arms).take_while(|(tag, arm)| arm.pattern.key() == *tag).count();
                format!("`{}`", standalone(&abbreviated(&ty.variants[tag].name)))
            }
            (_, Some(ty)) => {
                let tag = Expr::primitive(Primitive::Tag, [Expr::variable(value)]);
                let arguments = [message.clone(), self.constructor_names(ty), tag];
                return failing_with("givenConstructor", arguments, site);
            }
        };
        let Kind::Literal(Literal::Text(message)) = message.kind() else { return failure.clone() };
        Expr::fail(Cause::NoMatch, &format!("{message}: it was given {name}"), site)
    }

    /// `failure`, for a `value` that equals no literal of its type, which is `Int`, `Char` or `String`.
    pub(super) fn showing(&self, failure: &Expr, ty: &str, value: Var) -> Expr {
        let Some((message, site)) = self.unmatched(failure) else { return failure.clone() };
        failing_with(&format!("given{ty}"), [message.clone(), Expr::variable(value)], site)
    }

    /// The message and the site of a failure that ends a user's match. Any other failure goes on to
    /// a later clause, and the library's own matches never fail.
    fn unmatched<'e>(&self, failure: &'e Expr) -> Option<(&'e Expr, Site)> {
        match failure.kind() {
            Kind::Fail(Cause::NoMatch, message, site) => self.source.map(|_| (message, *site)),
            _ => None,
        }
    }

    fn constructor_names(&mut self, ty: &DataType) -> Expr {
        let names = self.constructor_names.entry(ty.entity.clone()).or_insert_with(|| {
            let names = ty.variants.iter().map(|it| standalone(&abbreviated(&it.name)));
            Arc::from(Vec::from_iter(names).join(" "))
        });
        self.nodes += nodes_for_text(names);
        Kind::Literal(Literal::Text(names.clone())).into()
    }
}

/// A failed match whose message is the library's `function` of some `arguments`.
fn failing_with<const N: usize>(function: &str, arguments: [Expr; N], site: Site) -> Expr {
    Kind::Fail(Cause::NoMatch, Expr::library(function, site).apply(arguments, site), site).into()
}
