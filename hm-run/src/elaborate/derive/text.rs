//! Derives `Show` and `Read` from the concrete syntax of each constructor.

use hm_core::typed::{ConstructorSyntax, Piece};

use super::{Derivation, DerivedMethods, call};
use crate::elaborate::Elaborator;
use crate::language::{Arm, Constructor, Expr, Primitive, Site, Var};

impl Elaborator<'_> {
    pub(super) fn derive_show(&mut self, derivation: &Derivation<'_>) -> DerivedMethods {
        let [precedence, value, rest] = [(); 3].map(|()| self.fresh());
        let body = if derivation.ty.is_newtype {
            self.show_constructor(derivation, 0, &[value], precedence, rest)
        } else {
            let arms = derivation.dictionaries.iter().enumerate().map(|(tag, dictionaries)| {
                let fields = self.fresh_many(dictionaries.len());
                Arm::of(
                    Constructor::of(derivation.ty, tag),
                    &fields,
                    self.show_constructor(derivation, tag, &fields, precedence, rest),
                )
            });
            Expr::variable(value).case(Vec::from_iter(arms), None)
        };
        vec![("showsPrec", Expr::lambda([precedence, value, rest], body))]
    }

    fn show_constructor(
        &mut self,
        derivation: &Derivation<'_>,
        tag: usize,
        fields: &[Var],
        context: Var,
        rest: Var,
    ) -> Expr {
        let ConstructorSyntax { pieces, precedence, .. } =
            ConstructorSyntax::of(&derivation.ty.variants[tag], derivation.is_infix[tag]);
        let end = if precedence.is_some() { self.fresh() } else { rest };
        let mut shown = Expr::variable(end);
        let is_text = |piece: &Piece| !matches!(piece, Piece::Field(..));
        for run in pieces.chunk_by(|a, b| is_text(a) && is_text(b)).rev() {
            shown = if let [Piece::Field(at, precedence)] = *run {
                let arguments = [Expr::int(precedence), Expr::variable(fields[at]), shown];
                derivation.method("showsPrec", tag, at).apply(arguments, Site::NONE)
            } else {
                let text = run
                    .iter()
                    .map(|piece| if let Piece::Token(token) = piece { token } else { " " });
                call("++", [Expr::text(&text.collect::<String>()), shown])
            };
        }
        let Some(precedence) = precedence else { return shown };
        let needs_parentheses =
            Expr::primitive(Primitive::Less, [Expr::int(precedence), Expr::variable(context)]);
        call("showParen", [needs_parentheses, Expr::lambda([end], shown), Expr::variable(rest)])
    }

    pub(super) fn derive_read(&mut self, derivation: &Derivation<'_>) -> DerivedMethods {
        let forms = (0..derivation.ty.variants.len()).map(|tag| {
            let ConstructorSyntax { pieces, highest_read, .. } =
                ConstructorSyntax::of(&derivation.ty.variants[tag], derivation.is_infix[tag]);
            let start = call(
                "readNothing",
                [self.apply_constructor(derivation.ty, tag, Vec::new(), Site::NONE)],
            );
            let reader = pieces.iter().fold(start, |reader, piece| match piece {
                Piece::Token(token) => call("thenToken", [reader, Expr::text(token)]),
                Piece::Space => reader,
                &Piece::Field(at, precedence) => {
                    let field = derivation
                        .method("readsPrec", tag, at)
                        .apply([Expr::int(precedence)], Site::NONE);
                    call("thenField", [reader, field])
                }
            });
            Expr::tuple(vec![Expr::int(highest_read), reader])
        });
        // The method is a lambda, so it can refer to itself at another type without its
        // construction looping for ever.
        let (forms, precedence) = (Expr::list(forms.collect()), self.fresh());
        vec![(
            "readsPrec",
            Expr::lambda([precedence], call("readForms", [forms, Expr::variable(precedence)])),
        )]
    }
}
