//! Builds the failure of a pattern match, whose message ends with the value that no pattern
//! matched.

use std::sync::Arc;

use hm_core::tooling::{abbreviated, standalone};
use hm_core::typed::DataType;

use super::Elaborator;
use crate::language::{
    Arm, Cause, Expr, Kind, Literal, Pattern, Primitive, Site, Var, nodes_for_text,
};

impl Elaborator<'_> {
    /// Returns the default branch of a `case` on `value`. This is `failure`, and if that ends the
    /// run, its message gains a description of the value. `ty` is the value's type, if that is a
    /// declared one.
    pub(super) fn default_branch(
        &mut self,
        failure: &Expr,
        value: Var,
        arms: &[Arm],
        ty: Option<&DataType>,
    ) -> Expr {
        let Some((message, site)) = self.as_match_failure(failure) else { return failure.clone() };
        let name = match (&arms[0].pattern, ty) {
            (Pattern::Literal(Literal::Char(_)), _) => {
                return self.failure_showing(failure, "Char", value);
            }
            (Pattern::Literal(_), _) => return self.failure_showing(failure, "Int", value),
            (list, _) if list.is_nil() => "a list that is too long".to_owned(),
            (list, _) if list.is_cons() => "a list that is too short".to_owned(),
            (boolean, None) => ["`True`", "`False`"][boolean.key() as usize].to_owned(),
            // Only one constructor has no arm, so its name is known now and the message stays a
            // literal.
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

    /// Returns `failure`, with `value` shown in its message if it ends the run. `ty` names the
    /// value's type, which is `Int`, `Char` or `String`.
    pub(super) fn failure_showing(&self, failure: &Expr, ty: &str, value: Var) -> Expr {
        let Some((message, site)) = self.as_match_failure(failure) else { return failure.clone() };
        failing_with(&format!("given{ty}"), [message.clone(), Expr::variable(value)], site)
    }

    /// Returns the message and the site of `failure`, if it ends the run because a match in a
    /// user's code has failed. Any other `failure` carries on, for example with a later clause or
    /// with `fail` in a `do` block. The library's own matches never fail.
    fn as_match_failure<'e>(&self, failure: &'e Expr) -> Option<(&'e Expr, Site)> {
        match failure.kind() {
            Kind::Fail(Cause::NoMatch, message, site) => self.source.map(|_| (message, *site)),
            _ => None,
        }
    }

    fn constructor_names(&mut self, ty: &DataType) -> Expr {
        let names = self.constructor_names.entry(ty.global.clone()).or_insert_with(|| {
            let names = ty.variants.iter().map(|variant| standalone(&abbreviated(&variant.name)));
            Arc::from(Vec::from_iter(names).join(" "))
        });
        self.nodes += nodes_for_text(names);
        Kind::Literal(Literal::Text(names.clone())).into()
    }
}

/// Returns a match failure whose message is computed by applying the library's `function` to
/// `arguments`.
fn failing_with<const N: usize>(function: &str, arguments: [Expr; N], site: Site) -> Expr {
    Kind::Fail(Cause::NoMatch, Expr::library(function, site).apply(arguments, site), site).into()
}
