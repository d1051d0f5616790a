//! Formats a `Double` exactly as GHC's `show` does.

/// The largest power of ten that is printed without an exponent.
const MAX_PLAIN_EXPONENT: i32 = 6;
/// This many significant digits identify any `Double`.
const MAX_DIGITS: usize = 17;
/// The number of significant bits of a value that lies halfway between two `Double`s, which have
/// 53.
const HALFWAY_BITS: u32 = 54;

/// Returns the text that `show` gives for a `Double`.
pub fn show(value: f64) -> String {
    let sign = if value.is_sign_negative() { "-" } else { "" };
    let (digits, exponent) = match value.abs() {
        magnitude if magnitude.is_nan() => return "NaN".to_owned(),
        f64::INFINITY => return format!("{sign}Infinity"),
        magnitude => shortest(magnitude),
    };
    let (point, suffix) = match exponent {
        -1 => return format!("{sign}0.{digits}"),
        0..=MAX_PLAIN_EXPONENT => (exponent as usize + 1, String::new()),
        _ => (1, format!("e{exponent}")),
    };
    let padded = format!("{digits:0<width$}", width = point + 1);
    format!("{sign}{}.{}{suffix}", &padded[..point], &padded[point..])
}

/// Returns the fewest digits that distinguish a number from the neighbouring `Double`s, and the
/// power of ten of the first digit.
///
/// Rust accepts digits that lie exactly halfway to a neighbour, provided that parsing them rounds
/// back to the number. GHC does not, so it shows 5e22 as `4.9999999999999996e22`.
fn shortest(magnitude: f64) -> (String, i32) {
    let mut found = split(&format!("{magnitude:e}"));
    let mut longer = (found.0.len()..MAX_DIGITS)
        .map(|places| format!("{magnitude:.places$e}"))
        .filter(|text| text.parse() == Ok(magnitude));
    while is_halfway(&found.0, found.1)
        && let Some(text) = longer.next()
    {
        found = split(&text);
    }
    found
}

/// Splits a number in scientific notation into its digits and its exponent.
fn split(scientific: &str) -> (String, i32) {
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((scientific, "0"));
    (mantissa.replace('.', ""), exponent.parse().unwrap_or(0))
}

/// Returns whether a decimal lies exactly halfway between two `Double`s. With as few digits as
/// [`shortest`] produces, only an integer can.
fn is_halfway(digits: &str, exponent: i32) -> bool {
    let fives = u32::try_from(exponent + 1 - digits.len() as i32)
        .ok()
        .and_then(|power| 5_u128.checked_pow(power));
    let product =
        fives.zip(digits.parse().ok()).and_then(|(fives, digits)| fives.checked_mul(digits));
    product.is_some_and(|bits| bits.leading_zeros() + bits.trailing_zeros() == 128 - HALFWAY_BITS)
}
