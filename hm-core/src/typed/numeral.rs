//! The value of an overloaded literal, in each form that a type can be built from.

use super::global::GlobalName;
use super::program::{Constant, TypedProgram};
use crate::syntax::Dialect;
use crate::syntax::ast::{
    ExprId, ExprKind, LiteralSource, LiteralType, LiteralValue, PatternId, PatternKind,
};
use crate::syntax::literal::{decimal_digits, int_value, start_of_number};

/// A number whose type is chosen by the first constraint that its literal wants.
pub struct Numeral {
    /// Whether that constraint is `Fractional`, and not `Num`.
    pub is_fraction: bool,
    /// Whether the literal has a minus sign, which stands for `negate`.
    pub is_negated: bool,
    /// The value with its sign, if it is whole and in the range of `Int`.
    pub int: Option<i64>,
    /// The decimal digits without the sign, with any point and exponent.
    pub digits: String,
}

impl Numeral {
    /// Returns the `Double` that is nearest to [`digits`](Numeral::digits).
    pub fn nearest(&self) -> f64 {
        self.digits.parse().unwrap_or_default()
    }

    /// Returns the value at the type `ty`, or `None` if only the methods of its instances can say.
    pub fn at(&self, ty: &GlobalName) -> Option<Constant> {
        match &*ty.name {
            _ if !ty.is_library() => None,
            "Int" if !self.is_fraction => Some(self.int.map_or(Constant::Overflow, Constant::Int)),
            "Double" if self.is_negated => Some(Constant::Double(-self.nearest())),
            "Double" => Some(Constant::Double(self.nearest())),
            _ => None,
        }
    }

    fn written(text: &str, ty: LiteralType, is_negated: bool, dialect: &Dialect) -> Numeral {
        let is_fraction = ty == LiteralType::Double;
        let int = int_value(text, is_negated, dialect).filter(|_| !is_fraction);
        Numeral { is_fraction, is_negated, int, digits: decimal_digits(text, dialect) }
    }

    fn from_host(literal: LiteralValue) -> Option<Numeral> {
        let (int, is_negated, digits) = match literal {
            LiteralValue::Int(value) => (Some(value), value < 0, value.unsigned_abs().to_string()),
            LiteralValue::Double(bits) => {
                let value = f64::from_bits(bits);
                (None, value.is_sign_negative(), format!("{:?}", value.abs()))
            }
            _ => return None,
        };
        Some(Numeral { is_fraction: int.is_none(), is_negated, int, digits })
    }
}

impl TypedProgram {
    /// Returns the value of an expression, if it is an overloaded literal.
    pub fn numeral(&self, expr: ExprId) -> Option<Numeral> {
        let ExprKind::Literal(ty, source) = self.ast()[expr].kind else { return None };
        match self.is_overloaded(ty).then_some(source)? {
            LiteralSource::FromHost(literal) => Numeral::from_host(self.ast()[literal]),
            LiteralSource::Written { start, is_negated } => {
                let dialect = &self.resolved().program.dialect;
                Some(Numeral::written(&self.source[start as usize..], ty, is_negated, dialect))
            }
        }
    }

    /// Returns the value of a pattern, if it is an overloaded literal.
    pub fn numeral_in_pattern(&self, pattern: PatternId) -> Option<Numeral> {
        let (node, program) = (self.ast()[pattern], &self.resolved().program);
        let PatternKind::Literal(literal) = node.kind else { return None };
        if !self.is_overloaded(literal.ty()).then_some(program.dialect.has_haskell_syntax)? {
            return Numeral::from_host(literal);
        }
        let (start, is_negated) = start_of_number(&self.source, node.span.range().start);
        Some(Numeral::written(&self.source[start..], literal.ty(), is_negated, &program.dialect))
    }

    /// Whether the program's numbers are overloaded.
    pub fn has_overloaded_literals(&self) -> bool {
        self.resolved().context().number_classes().is_some()
    }

    fn is_overloaded(&self, ty: LiteralType) -> bool {
        ty.is_number() && self.has_overloaded_literals()
    }
}
