//! The concrete syntax of a constructor, which derived `Show` and `Read` instances follow.

use super::global::Variant;
use crate::syntax::{field_spelling, is_operator_name};

/// The precedence of an application.
const APPLICATION_PRECEDENCE: i64 = 10;

/// A part of a constructor's concrete syntax.
pub enum Piece {
    /// One token.
    Token(String),
    /// A space, which is shown but need not be read.
    Space,
    /// The field at this position, which is shown or read at this precedence.
    Field(usize, i64),
}

/// How a constructor is written with its fields.
pub struct ConstructorSyntax {
    /// The parts, from left to right.
    pub pieces: Vec<Piece>,
    /// The form is shown in parentheses in a context of higher precedence than this. `None` means
    /// that it never is.
    pub precedence: Option<i64>,
    /// The highest precedence at which the form can be read without parentheses.
    pub highest_read: i64,
}

impl ConstructorSyntax {
    /// Returns the syntax of a constructor. `is_infix` says that it is declared between its fields.
    pub fn of(variant: &Variant, is_infix: bool) -> ConstructorSyntax {
        if is_infix {
            let (precedence, name) = (i64::from(variant.precedence), &*variant.name);
            let operator =
                if is_operator_name(name) { tokens(&[name]) } else { tokens(&["`", name, "`"]) };
            let mut pieces = vec![Piece::Field(0, precedence + 1), Piece::Space];
            pieces.extend(
                operator.into_iter().chain([Piece::Space, Piece::Field(1, precedence + 1)]),
            );
            return ConstructorSyntax {
                pieces,
                precedence: Some(precedence),
                highest_read: precedence,
            };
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
            pieces.extend(standalone(&field_spelling(name)));
            pieces.extend([Piece::Space, token("="), Piece::Space, Piece::Field(at, 0)]);
            is_record = true;
        }
        pieces.extend(is_record.then(|| token("}")));
        let precedence = (!variant.fields.is_empty()).then_some(APPLICATION_PRECEDENCE);
        // A record is shown in parentheses when it is an argument, but can be read without them.
        let highest_read = precedence.filter(|_| !is_record).unwrap_or(APPLICATION_PRECEDENCE + 1);
        ConstructorSyntax { pieces, precedence, highest_read }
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
