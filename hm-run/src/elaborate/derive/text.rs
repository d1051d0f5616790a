//! Derives `Show` and `Read`, which share one description of each constructor's concrete syntax.

use hm_core::tooling::is_operator_name;

use super::{Derivation, DerivedMethods, call};
use crate::elaborate::Elaborator;
use crate::language::{Arm, Constructor, Expr, Primitive, Site, Var};

/// The precedence of an application.
const APPLICATION_PRECEDENCE: i64 = 10;

enum Piece {
    Token(String),
    Space,
    /// The field at this position, which is shown or read at this precedence.
    Field(usize, i64),
}

/// How a constructor is written with its fields.
struct ConstructorSyntax {
    pieces: Vec<Piece>,
    /// The form needs parentheses in a context of higher precedence than this. `None` means that it
    /// never does.
    precedence: Option<i64>,
    is_record: bool,
}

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
        let ConstructorSyntax { pieces, precedence, .. } = constructor_syntax(derivation, tag);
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
            let ConstructorSyntax { pieces, precedence, is_record } =
                constructor_syntax(derivation, tag);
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
            // A record is shown in parentheses when it is an argument, but can be read without
            // them.
            let highest = precedence.filter(|_| !is_record).unwrap_or(APPLICATION_PRECEDENCE + 1);
            Expr::tuple(vec![Expr::int(highest), reader])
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

fn constructor_syntax(derivation: &Derivation<'_>, tag: usize) -> ConstructorSyntax {
    let variant = &derivation.ty.variants[tag];
    if derivation.is_infix[tag] {
        let (precedence, name) = (i64::from(variant.precedence), &*variant.name);
        let operator =
            if is_operator_name(name) { tokens(&[name]) } else { tokens(&["`", name, "`"]) };
        let mut pieces = vec![Piece::Field(0, precedence + 1), Piece::Space];
        pieces.extend(operator.into_iter().chain([Piece::Space, Piece::Field(1, precedence + 1)]));
        return ConstructorSyntax { pieces, precedence: Some(precedence), is_record: false };
    }
    let (mut pieces, mut is_record) = (standalone(&variant.name), false);
    for (at, field) in variant.fields.iter().enumerate() {
        let Some(name) = &field.name else {
            pieces.extend([Piece::Space, Piece::Field(at, APPLICATION_PRECEDENCE + 1)]);
            continue;
        };
        pieces.extend(if is_record {
            [token(","), Piece::Space]
        } else {
            [Piece::Space, token("{")]
        });
        pieces.extend(standalone(name));
        pieces.extend([Piece::Space, token("="), Piece::Space, Piece::Field(at, 0)]);
        is_record = true;
    }
    pieces.extend(is_record.then(|| token("}")));
    ConstructorSyntax {
        pieces,
        precedence: (!variant.fields.is_empty()).then_some(APPLICATION_PRECEDENCE),
        is_record,
    }
}

fn standalone(name: &str) -> Vec<Piece> {
    if is_operator_name(name) { tokens(&["(", name, ")"]) } else { tokens(&[name]) }
}

fn token(text: &str) -> Piece {
    Piece::Token(text.to_owned())
}

fn tokens(texts: &[&str]) -> Vec<Piece> {
    texts.iter().copied().map(token).collect()
}
