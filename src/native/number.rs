//! The primitives on numbers and characters. Each fails as the machine's does.

use hm_core::library::{double, unicode};

use super::classes::Num;
use super::list::List;
use super::runtime::fail;
use super::stream::{chars, items};

/// The methods are in a trait that users cannot name, so it can gain more.
pub(super) mod sealed {
    pub trait Arithmetic: Copy + 'static {
        const HM_IS_INT: bool;
        fn hm_add(self, other: Self) -> Self;
        fn hm_subtract(self, other: Self) -> Self;
        fn hm_multiply(self, other: Self) -> Self;
        fn hm_negate(self) -> Self;
        fn hm_abs(self) -> Self;
        fn hm_signum(self) -> Self;
        fn hm_from_integer(value: i64) -> Self;
        fn hm_from_double(value: f64) -> Self;
        fn hm_to_int(self) -> i64;
        fn hm_to_double(self) -> f64;
    }
}

/// Defines a method of `Num` as a function, from its value for `i64` and its value for `f64`.
macro_rules! arithmetic {
    ($($name:ident, $method:ident($first:ident $(, $second:ident)?) = $int:expr, $double:expr;)*) => {
        impl sealed::Arithmetic for i64 {
            const HM_IS_INT: bool = true;
            $(#[inline] fn $method(self $(, $second: i64)?) -> i64 { let $first = self; checked($int) })*
            #[inline] fn hm_from_integer(value: i64) -> i64 { value }
            #[inline] fn hm_from_double(value: f64) -> i64 { value as i64 }
            #[inline] fn hm_to_int(self) -> i64 { self }
            #[inline] fn hm_to_double(self) -> f64 { self as f64 }
        }
        impl sealed::Arithmetic for f64 {
            const HM_IS_INT: bool = false;
            $(#[inline] fn $method(self $(, $second: f64)?) -> f64 { let $first = self; $double })*
            #[inline] fn hm_from_integer(value: i64) -> f64 { value as f64 }
            #[inline] fn hm_from_double(value: f64) -> f64 { value }
            #[inline] fn hm_to_int(self) -> i64 { if self as i64 as f64 == self { self as i64 } else { i64::MAX } }
            #[inline] fn hm_to_double(self) -> f64 { self }
        }
        $(#[inline] pub fn $name<N: Num>($first: N $(, $second: N)?) -> N { $first.$method($($second)?) })*
    };
}

arithmetic! {
    add, hm_add(a, b) = a.checked_add(b), a + b;
    subtract, hm_subtract(a, b) = a.checked_sub(b), a - b;
    multiply, hm_multiply(a, b) = a.checked_mul(b), a * b;
    negate, hm_negate(a) = a.checked_neg(), -a;
    abs, hm_abs(a) = a.checked_abs(), a.abs();
    signum, hm_signum(a) = Some(a.signum()), if a == 0.0 || a.is_nan() { a } else { a.signum() };
}

pub use self::{add as int_add, multiply as int_multiply};

#[inline]
pub fn from_integer<N: Num>(value: i64) -> N {
    N::hm_from_integer(value)
}

#[inline]
pub fn from_double<N: Num>(value: f64) -> N {
    N::hm_from_double(value)
}

/// A literal pattern is matched against this result. An `f64` that is not whole gives a number that
/// is too large to be such a pattern.
#[inline]
pub fn to_int<N: Num>(number: N) -> i64 {
    number.hm_to_int()
}

#[inline]
pub fn to_double<N: Num>(number: N) -> f64 {
    number.hm_to_double()
}

#[inline]
pub fn is_int<N: Num>(_: N) -> bool {
    N::HM_IS_INT
}

#[inline]
fn checked(result: Option<i64>) -> i64 {
    result.unwrap_or_else(|| overflow())
}

#[cold]
pub(super) fn overflow() -> ! {
    panic!("arithmetic overflow")
}

#[inline]
fn divisor(value: i64) -> i64 {
    assert!(value != 0, "division by zero");
    value
}

#[inline]
fn whole(value: f64) -> i64 {
    checked((i64::MIN as f64..-(i64::MIN as f64)).contains(&value).then_some(value as i64))
}

/// Defines primitives of one line each.
macro_rules! primitives {
    ($($name:ident($($parameter:ident: $ty:ty),*) -> $result:ty = $value:expr;)*) => {
        $(#[inline(always)] pub fn $name($($parameter: $ty),*) -> $result { $value })*
    };
}

// For a positive divisor, which is usually a constant, Euclidean division is the one that rounds
// down.
primitives! {
    int_quot(a: i64, b: i64) -> i64 = checked(a.checked_div(divisor(b)));
    int_rem(a: i64, b: i64) -> i64 = a.wrapping_rem(divisor(b));
    int_div(a: i64, b: i64) -> i64 =
        if b > 0 { a.div_euclid(b) } else { int_quot(a, b) - i64::from(int_rem(a, b) > 0) };
    int_mod(a: i64, b: i64) -> i64 = {
        let remainder = int_rem(a, b);
        if (b > 0 && remainder < 0) || (b < 0 && remainder > 0) { remainder + b } else { remainder }
    };
    float_power(a: f64, b: f64) -> f64 = a.powf(b);
    float_sqrt(a: f64) -> f64 = a.sqrt();
    float_exp(a: f64) -> f64 = a.exp();
    float_log(a: f64) -> f64 = a.ln();
    float_log_one_plus(a: f64) -> f64 = a.ln_1p();
    float_sin(a: f64) -> f64 = a.sin();
    float_cos(a: f64) -> f64 = a.cos();
    float_tan(a: f64) -> f64 = a.tan();
    float_asin(a: f64) -> f64 = a.asin();
    float_acos(a: f64) -> f64 = a.acos();
    float_atan(a: f64) -> f64 = a.atan();
    float_sinh(a: f64) -> f64 = a.sinh();
    float_cosh(a: f64) -> f64 = a.cosh();
    float_tanh(a: f64) -> f64 = a.tanh();
    float_truncate(a: f64) -> i64 = whole(a.trunc());
    float_floor(a: f64) -> i64 = whole(a.floor());
    float_ceiling(a: f64) -> i64 = whole(a.ceil());
    float_round(a: f64) -> i64 = whole(a.round_ties_even());
    float_bits(a: f64) -> i64 = a.to_bits() as i64;
    float_of_int(a: i64) -> f64 = a as f64;
    float_show(a: f64) -> List<char> = chars(&double::show(a)).collect();
    float_read(reversed: List<char>) -> f64 =
        items(reversed).reverse().into_string().parse().unwrap_or(f64::NAN);
    char_code(c: char) -> i64 = i64::from(u32::from(c));
    char_of(code: i64) -> char = u32::try_from(code).ok().and_then(char::from_u32)
        .unwrap_or_else(|| fail(&format!("no Rust `char` has the code {code}")));
    char_category(c: char) -> i64 = unicode::category(char_code(c));
    char_upper(c: char) -> char = char_of(unicode::upper(char_code(c)));
    char_lower(c: char) -> char = char_of(unicode::lower(char_code(c)));
    char_title(c: char) -> char = char_of(unicode::title(char_code(c)));
}
