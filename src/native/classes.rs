//! The traits that stand for hm's numeric classes, with the same hierarchy.
//!
//! Generated code relies on which of `i64` and `f64` has each of them. `Num` is sealed, so nobody
//! can add a type.

use super::number::sealed::Arithmetic;
use super::range::Ranges;

/// The bound that stands for hm's class `Num`. Only `i64` and `f64` have it.
///
/// ```
/// hm::function!(fn double = |x| x + x);
///
/// fn quadruple<N: hm::native::Num>(x: N) -> N {
///     double(double(x))
/// }
/// assert_eq!((quadruple(1), quadruple(0.25)), (4, 1.0));
/// ```
pub trait Num: Arithmetic + Ranges {}

impl Num for i64 {}
impl Num for f64 {}

/// The bound that stands for the class `Real` of edition 2. Only `i64` and `f64` have it.
#[diagnostic::on_unimplemented(note = "only `i64` and `f64` are `Real`")]
pub trait Real: Num + PartialOrd {}

impl Real for i64 {}
impl Real for f64 {}

/// The bound that stands for the class `Integral` of edition 2. Only `i64` has it.
///
/// ```
/// hm::function!(edition = 2, fn last_digit = r"\n -> n `mod` 10");
///
/// fn is_round<N: hm::native::Integral>(n: N, zero: N) -> bool {
///     last_digit(n) == zero
/// }
/// assert!(is_round(120, 0));
/// ```
#[diagnostic::on_unimplemented(
    note = "only `i64` is `Integral`, so convert the number with `i64::from` or `as i64`"
)]
pub trait Integral: Real {}

impl Integral for i64 {}

/// The bound that stands for the class `Fractional` of edition 2. Only `f64` has it.
///
/// ```
/// hm::function!(edition = 2, fn half = r"\x -> x / 2");
///
/// fn quarter<N: hm::native::Fractional>(x: N) -> N {
///     half(half(x))
/// }
/// assert_eq!(quarter(1.0), 0.25);
/// ```
#[diagnostic::on_unimplemented(
    note = "only `f64` is `Fractional`, so write a literal as `2.0`, or convert the number with `as f64`"
)]
pub trait Fractional: Num {}

impl Fractional for f64 {}

/// The bound that stands for the class `Floating` of edition 2. Only `f64` has it.
#[diagnostic::on_unimplemented(
    note = "only `f64` is `Floating`, so write a literal as `2.0`, or convert the number with `as f64`"
)]
pub trait Floating: Fractional {}

impl Floating for f64 {}

/// The bound that stands for the class `RealFrac` of edition 2. Only `f64` has it.
#[diagnostic::on_unimplemented(
    note = "only `f64` is `RealFrac`, so write a literal as `2.0`, or convert the number with `as f64`"
)]
pub trait RealFrac: Real + Fractional {}

impl RealFrac for f64 {}

/// The bound that stands for the class `RealFloat` of edition 2. Only `f64` has it.
#[diagnostic::on_unimplemented(
    note = "only `f64` is `RealFloat`, so write a literal as `2.0`, or convert the number with `as f64`"
)]
pub trait RealFloat: RealFrac + Floating {}

impl RealFloat for f64 {}
