//! Literals that tell a right evaluator from a wrong one.

use crate::generate::scope::Generator;
use crate::generate::types::Type;

/// Few enough that a pattern often matches.
const SMALL_INTS: &[&str] = &["0", "1", "2", "3", "4", "5", "(-1)"];

const INTS: &[&str] = &["6", "7", "9", "12", "42", "0x1F", "0o7", "100", "(-2)", "(-7)", "(-13)"];

/// At the edges of 32 and 64 bits, and of what a `Double` holds exactly.
const HUGE_INTS: &[&str] =
    &["2147483648", "9007199254740993", "9223372036854775807", "(-9223372036854775807)"];

const DOUBLES: &[&str] = &[
    "0.0",
    "1.0",
    "0.1",
    "0.5",
    "1.5",
    "2.5",
    "3.25",
    "2e3",
    "1.0e-2",
    "9999999.0",
    "1.0e7",
    "123456.789",
    "6.02e-23",
    "(-2.5)",
    "(-0.5)",
    "(-0.0)",
];

const CHARS: &[&str] = &[
    "'a'", "'b'", "'c'", "'Z'", "'7'", "' '", "'\\n'", "'\\''", "'\"'", "'\\\\'", "'\\DEL'",
    "'\\SO'", "'H'", "'\\0'", "'é'", "'\\1234'",
];

const STRINGS: &[&str] = &[
    r#""""#,
    r#""a""#,
    r#""text""#,
    r#""two words""#,
    r#"" one\ntwo\t3\n""#,
    r#""\"--\&'\\""#,
    r#""\1234\&5\SO\&H\SOH""#,
    r#""λ\x41\o101\^A""#,
];

impl Generator {
    /// Literals of the type to choose from, which are terms and patterns.
    pub fn telling_literals(&mut self, ty: &Type) -> &'static [&'static str] {
        match ty.spine() {
            ("Int", _) if !self.shuns_risk() => HUGE_INTS,
            ("Int", _) if self.chance(70) => SMALL_INTS,
            ("Int", _) => INTS,
            ("Double", _) => DOUBLES,
            ("Char", _) => CHARS,
            ("()", _) => &["()"],
            ("[]", element) if *element[0] == Type::named("Char") && self.chance(70) => STRINGS,
            _ => &[],
        }
    }
}
