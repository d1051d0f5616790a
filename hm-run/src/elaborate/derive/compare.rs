//! Derives `Eq` and `Ord`. Values are compared by their constructors' tags, and then by their
//! fields from left to right.

use super::{Derivation, DerivedMethods, call};
use crate::elaborate::Elaborator;
use crate::language::{Arm, Constructor, Expr, Primitive, Site};

/// The tag of `LT`.
const LT_TAG: u32 = 0;
/// The tag of `GT`.
const GT_TAG: u32 = 2;

impl Elaborator<'_> {
    pub(super) fn derive_eq(&mut self, derivation: &Derivation<'_>) -> DerivedMethods {
        let by_tags = |tags: [Expr; 2]| Expr::primitive(Primitive::Equal, tags);
        vec![(
            "==",
            self.comparison(derivation, ["==", "=="], by_tags, |first, rest| {
                first.if_then_else(rest, Expr::bool(false))
            }),
        )]
    }

    pub(super) fn derive_ord(&mut self, derivation: &Derivation<'_>) -> DerivedMethods {
        let unless_equal = |first: Expr, [less, rest, greater]: [Expr; 3]| {
            let arms = (0..).zip([less, rest, greater]);
            first.case(
                Vec::from_iter(
                    arms.map(|(tag, body)| Arm::of(Constructor::ordering(tag), &[], body)),
                ),
                None,
            )
        };
        let ordering = |tag| Expr::construct(Constructor::ordering(tag), []);
        let compare = self.comparison(
            derivation,
            ["compare", "compare"],
            |tags| call("compareInts", tags),
            |first, rest| unless_equal(first, [ordering(LT_TAG), rest, ordering(GT_TAG)]),
        );
        let less = self.comparison(
            derivation,
            ["compare", "<"],
            |tags| Expr::primitive(Primitive::Less, tags),
            |first, rest| unless_equal(first, [Expr::bool(true), rest, Expr::bool(false)]),
        );
        let flipped = |function| call("flip", [function]);
        let negated = |function| call("negated", [function]);
        vec![
            ("compare", compare),
            ("<", less.clone()),
            (">", flipped(less.clone())),
            ("<=", flipped(negated(less.clone()))),
            (">=", negated(less)),
        ]
    }

    /// `\a b -> case a of { C x y -> case b of { C x' y' -> …; _ -> by_tags }; _ -> by_tags }`
    ///
    /// The last field is compared with `last_method`, and the other fields with `method`. `combine`
    /// joins the result for one field with the result for the fields after it.
    fn comparison(
        &mut self,
        derivation: &Derivation<'_>,
        [method, last_method]: [&str; 2],
        by_tags: impl Fn([Expr; 2]) -> Expr,
        combine: impl Fn(Expr, Expr) -> Expr,
    ) -> Expr {
        let parameters = [self.fresh(), self.fresh()];
        let [left, right] = parameters.map(Expr::variable);
        let by_tags =
            by_tags([&left, &right].map(|value| Expr::primitive(Primitive::Tag, [value.clone()])));
        let mut arms = Vec::new();
        for (tag, fields) in
            derivation.dictionaries.iter().map(Vec::len).enumerate().filter(|entry| entry.1 > 0)
        {
            let (left_fields, right_fields) = (self.fresh_many(fields), self.fresh_many(fields));
            let field = |name, at: usize| {
                derivation
                    .method(name, tag, at)
                    .apply(Expr::variables(&[left_fields[at], right_fields[at]]), Site::NONE)
            };
            let last = field(last_method, fields - 1);
            let all = (0..fields - 1).rev().fold(last, |rest, at| combine(field(method, at), rest));
            let same = [Arm::of(Constructor::of(derivation.ty, tag), &right_fields, all)];
            let body = right
                .clone()
                .case(same, (derivation.ty.variants.len() > 1).then(|| by_tags.clone()));
            arms.push(Arm::of(Constructor::of(derivation.ty, tag), &left_fields, body));
        }
        let body = match arms.len() {
            0 => by_tags,
            count => left.case(arms, (count < derivation.ty.variants.len()).then_some(by_tags)),
        };
        Expr::lambda(parameters, body)
    }
}
