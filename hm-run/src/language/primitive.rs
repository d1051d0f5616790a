//! The primitive operations that the library is built on, and the evaluation of the numeric ones.
//! Constant folding uses this evaluation, and so does the machine, apart from its fast paths for
//! the most common operations.

use hm_core::library::unicode;

/// A primitive operation. The library's `primitives.hm` declares the type of each, except `Host`.
/// The order of the variants matters: those up to `FloatAtMost` take two operands, and those from
/// `FloatAdd` to `FloatBits` take `Double`s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Quot,
    Rem,
    Equal,
    Less,
    AtMost,
    FloatAdd,
    FloatSubtract,
    FloatMultiply,
    FloatDivide,
    FloatPower,
    FloatEqual,
    FloatLess,
    FloatAtMost,
    FloatNegate,
    FloatAbs,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    /// `log (1 + x)`, which stays precise for a tiny `x` too.
    LogOnePlus,
    /// The 64 bits of a `Double`, as an `Int`.
    FloatBits,
    ToFloat,
    Truncate,
    Floor,
    Ceiling,
    Round,
    Category,
    Upper,
    Lower,
    Title,
    /// The tag of a constructor.
    Tag,
    /// The nullary constructor with a given tag.
    FromTag,
    /// The list of the numbers from the first operand to the second. Its cells are never built in
    /// advance: each is produced when the list is matched.
    Range,
    /// The code of a character, and the character with a code. Both leave the word as it is. They
    /// show the optimiser which loops are over characters, and are then removed.
    CharCode,
    CharOf,
    /// Whether a list starts with packed text. It occurs only as the scrutinee of a `case`.
    IsPacked,
    ShowFloat,
    ReadFloat,
    /// The next line of the input with its line ending, or the empty string at the end of the
    /// input. The operand is ignored.
    ReadInput,
    /// The list of a constructor's fields that are thunks or may contain thunks.
    UnevaluatedFields,
    /// Calls the host function whose index is the first operand. The other operands must be fully
    /// evaluated.
    Host,
}

use Primitive::*;

const NAMES: [(&str, Primitive); 52] = [
    ("intAdd", Add),
    ("intSubtract", Subtract),
    ("intMultiply", Multiply),
    ("intDiv", Div),
    ("intMod", Mod),
    ("intQuot", Quot),
    ("intRem", Rem),
    ("intEqual", Equal),
    ("intLess", Less),
    ("intAtMost", AtMost),
    ("intRange", Range),
    ("floatAdd", FloatAdd),
    ("floatSubtract", FloatSubtract),
    ("floatMultiply", FloatMultiply),
    ("floatDivide", FloatDivide),
    ("floatPower", FloatPower),
    ("floatEqual", FloatEqual),
    ("floatLess", FloatLess),
    ("floatAtMost", FloatAtMost),
    ("floatNegate", FloatNegate),
    ("floatAbs", FloatAbs),
    ("floatSqrt", Sqrt),
    ("floatExp", Exp),
    ("floatLog", Log),
    ("floatSin", Sin),
    ("floatCos", Cos),
    ("floatTan", Tan),
    ("floatAsin", Asin),
    ("floatAcos", Acos),
    ("floatAtan", Atan),
    ("floatSinh", Sinh),
    ("floatCosh", Cosh),
    ("floatTanh", Tanh),
    ("floatLogOnePlus", LogOnePlus),
    ("floatBits", FloatBits),
    ("floatOfInt", ToFloat),
    ("floatTruncate", Truncate),
    ("floatFloor", Floor),
    ("floatCeiling", Ceiling),
    ("floatRound", Round),
    ("floatShow", ShowFloat),
    ("floatRead", ReadFloat),
    ("charCategory", Category),
    ("charUpper", Upper),
    ("charLower", Lower),
    ("charTitle", Title),
    ("readInput", ReadInput),
    ("tagOf", Tag),
    ("fromTag", FromTag),
    ("charCode", CharCode),
    ("charOf", CharOf),
    ("unevaluatedFields", UnevaluatedFields),
];

/// The result of an operation on numbers.
#[derive(Clone, Copy)]
pub enum Number {
    Int(i64),
    Double(f64),
    Bool(bool),
    Overflow,
    DivisionByZero,
}

impl Primitive {
    pub fn named(name: &str) -> Option<Primitive> {
        NAMES.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    pub fn name(self) -> &'static str {
        NAMES.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }

    pub fn arity(self) -> usize {
        if self as u8 <= FloatAtMost as u8 || self == Range { 2 } else { 1 }
    }

    pub fn can_fail(self) -> bool {
        matches!(self, Add | Subtract | Multiply | Div | Mod | Quot | Rem)
            || matches!(self, Truncate | Floor | Ceiling | Round | Host)
    }

    /// Returns whether the operands are `Double`s.
    pub fn is_on_doubles(self) -> bool {
        (FloatAdd as u8..=FloatBits as u8).contains(&(self as u8))
            || matches!(self, Truncate | Floor | Ceiling | Round | ShowFloat)
    }

    /// Evaluates the operation on `Int`s, or returns `None` if it is not a numeric operation on
    /// `Int`s. A unary operation ignores `b`.
    #[inline(always)]
    pub fn on_ints(self, a: i64, b: i64) -> Option<Number> {
        let checked = |result: Option<i64>| result.map_or(Number::Overflow, Number::Int);
        let has_other_signs = (a < 0) != (b < 0);
        Some(match self {
            Add => checked(a.checked_add(b)),
            Subtract => checked(a.checked_sub(b)),
            Multiply => checked(a.checked_mul(b)),
            Div | Mod | Quot | Rem if b == 0 => Number::DivisionByZero,
            Div | Mod if has_other_signs && a.wrapping_rem(b) != 0 => {
                Number::Int(if self == Div { a / b - 1 } else { a % b + b })
            }
            Quot | Div => checked(a.checked_div(b)),
            Rem | Mod => Number::Int(a.wrapping_rem(b)),
            Equal => Number::Bool(a == b),
            Less => Number::Bool(a < b),
            AtMost => Number::Bool(a <= b),
            ToFloat => Number::Double(a as f64),
            CharCode | CharOf => Number::Int(a),
            Category => Number::Int(unicode::category(a)),
            Upper => Number::Int(unicode::upper(a)),
            Lower => Number::Int(unicode::lower(a)),
            Title => Number::Int(unicode::title(a)),
            _ => return None,
        })
    }

    /// Evaluates the operation on `Double`s, or returns `None` if it is not a numeric operation on
    /// `Double`s. A unary operation ignores `b`.
    #[inline(always)]
    pub fn on_doubles(self, a: f64, b: f64) -> Option<Number> {
        let range = i64::MIN as f64..-(i64::MIN as f64);
        let whole = |value: f64| {
            if range.contains(&value) { Number::Int(value as i64) } else { Number::Overflow }
        };
        Some(match self {
            FloatAdd => Number::Double(a + b),
            FloatSubtract => Number::Double(a - b),
            FloatMultiply => Number::Double(a * b),
            FloatDivide => Number::Double(a / b),
            FloatPower => Number::Double(a.powf(b)),
            FloatEqual => Number::Bool(a == b),
            FloatLess => Number::Bool(a < b),
            FloatAtMost => Number::Bool(a <= b),
            FloatNegate => Number::Double(-a),
            FloatAbs => Number::Double(a.abs()),
            Sqrt => Number::Double(a.sqrt()),
            Exp => Number::Double(a.exp()),
            Log => Number::Double(a.ln()),
            Sin => Number::Double(a.sin()),
            Cos => Number::Double(a.cos()),
            Tan => Number::Double(a.tan()),
            Asin => Number::Double(a.asin()),
            Acos => Number::Double(a.acos()),
            Atan => Number::Double(a.atan()),
            Sinh => Number::Double(a.sinh()),
            Cosh => Number::Double(a.cosh()),
            Tanh => Number::Double(a.tanh()),
            LogOnePlus => Number::Double(a.ln_1p()),
            FloatBits => Number::Int(a.to_bits() as i64),
            Truncate => whole(a.trunc()),
            Floor => whole(a.floor()),
            Ceiling => whole(a.ceil()),
            Round => whole(a.round_ties_even()),
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_doubles_evaluates_exactly_the_numeric_operations_on_doubles() {
        for (name, primitive) in NAMES {
            let is_numeric = primitive.is_on_doubles() && primitive != ShowFloat;
            assert_eq!(primitive.on_doubles(1.0, 1.0).is_some(), is_numeric, "{name}");
        }
    }
}
