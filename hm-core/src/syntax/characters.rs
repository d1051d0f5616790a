//! Character classes for the lexer. The classes of a single byte are bit flags in one lookup table.

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

pub const SPACE: u8 = 1;
pub const WORD: u8 = 2;
pub const OPERATOR: u8 = 4;
pub const NOT_ASCII: u8 = 8;
/// The byte may start a line break, a comment or non-ASCII white space.
pub const MAY_BE_BLANK: u8 = 16;
/// The byte is a token by itself, whatever follows it.
pub const PUNCTUATION: u8 = 32;

static CLASSES: [u8; 256] = {
    let (mut classes, mut byte) = ([0; 256], 0);
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b' ' | b'\t' | b'\x0b' | b'\x0c' => SPACE,
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'\'' => WORD,
            b'-' => OPERATOR | MAY_BE_BLANK,
            b'!' | b'#'..=b'&' | b'*' | b'+' | b'.' | b'/' | b':' | b'<'..=b'@' => OPERATOR,
            b'\\' | b'^' | b'|' | b'~' => OPERATOR,
            b'(' | b')' | b'[' | b']' | b'}' | b',' | b';' => PUNCTUATION,
            b'\n' | b'\r' | b'{' => MAY_BE_BLANK,
            0x80.. => NOT_ASCII | MAY_BE_BLANK,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

/// Whether there is a byte of `class` at `position`.
#[inline(always)]
pub fn is(bytes: &[u8], position: usize, class: u8) -> bool {
    position < bytes.len() && CLASSES[bytes[position] as usize] & class != 0
}

/// Returns the end of the run of bytes of `class` that starts at `position`.
#[inline(always)]
pub fn run_end(bytes: &[u8], mut position: usize, class: u8) -> usize {
    while is(bytes, position, class) {
        position += 1;
    }
    position
}

/// Whether `c` can be part of an operator. As in GHC, operators are made of symbols, and of
/// punctuation other than brackets and quotes.
pub fn is_operator_char(c: char) -> bool {
    use GeneralCategory::*;
    match c {
        // These are reserved symbols, typographic dashes, and the replacement character that marks
        // wrongly decoded text.
        '←' | '→' | '⇒' | '∷' | '∀' | '\u{2010}'..='\u{2015}' | '\u{fffd}' => false,
        _ if is_mathematical(c) => true,
        '\0'..='\x7f' => false,
        _ => matches!(
            c.general_category(),
            MathSymbol
                | CurrencySymbol
                | ModifierSymbol
                | OtherSymbol
                | ConnectorPunctuation
                | DashPunctuation
                | OtherPunctuation
        ),
    }
}

/// Whether `c` is an ASCII operator character, or one of Unicode's arrows, mathematical operators
/// and shapes. Only these characters turn a preceding `--` into an operator, so `--€5` and
/// `--¿qué?` are comments.
pub fn is_mathematical(c: char) -> bool {
    match c {
        '\0'..='\x7f' => CLASSES[c as usize] & OPERATOR != 0,
        '←' | '→' | '⇒' | '∷' | '∀' => false,
        '¬' | '°' | '±' | '·' | '×' | '÷' | '•' | '\u{2190}'..='\u{23ff}' => true,
        '\u{25a0}'..='\u{2767}' | '\u{27c0}'..='\u{27e5}' | '\u{27f0}'..='\u{2bff}' => true,
        _ => false,
    }
}
