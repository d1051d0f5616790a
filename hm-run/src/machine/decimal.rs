//! A `Double` as GHC shows it.

pub fn show(value: f64) -> String {
    let sign = if value.is_sign_negative() { "-" } else { "" };
    let (digits, exponent) = match value.abs() {
        magnitude if magnitude.is_nan() => return "NaN".to_owned(),
        f64::INFINITY => return format!("{sign}Infinity"),
        magnitude => shortest(magnitude),
    };
    let (point, suffix) = match exponent {
        -1 => return format!("{sign}0.{digits}"),
        0..=6 => (exponent as usize + 1, String::new()),
        _ => (1, format!("e{exponent}")),
    };
    let padded = format!("{digits:0<width$}", width = point + 1);
    format!("{sign}{}.{}{suffix}", &padded[..point], &padded[point..])
}

/// The fewest digits that tell a number from its neighbours, and the power of ten of the first.
///
/// Rust accepts digits that lie just halfway to a neighbour, if reading them rounds the right way.
/// GHC does not, so it shows 5e22 as `4.9999999999999996e22`.
fn shortest(magnitude: f64) -> (String, i32) {
    let mut found = split(&format!("{magnitude:e}"));
    let mut longer = (found.0.len()..17)
        .map(|places| format!("{magnitude:.places$e}"))
        .filter(|it| it.parse() == Ok(magnitude));
    while is_halfway(&found.0, found.1)
        && let Some(text) = longer.next()
    {
        found = split(&text);
    }
    found
}

fn split(scientific: &str) -> (String, i32) {
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((scientific, "0"));
    (mantissa.replace('.', ""), exponent.parse().unwrap_or(0))
}

/// Whether a decimal has 54 significant bits. With as few digits as these, it is then an integer.
fn is_halfway(digits: &str, exponent: i32) -> bool {
    let fives = u32::try_from(exponent + 1 - digits.len() as i32)
        .ok()
        .and_then(|it| 5_u128.checked_pow(it));
    let product =
        fives.zip(digits.parse().ok()).and_then(|(fives, digits)| fives.checked_mul(digits));
    product.is_some_and(|it| it.leading_zeros() + it.trailing_zeros() == 128 - 54)
}
