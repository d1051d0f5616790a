//! From the bytes of a file to text.

/// Why bytes are not text.
#[derive(Clone, Copy, Debug)]
pub enum EncodingError {
    /// A byte that UTF-8 forbids at its place, as legacy code pages are full of.
    NotUtf8 { byte: u8 },
    /// UTF-16 or UTF-32 that is cut short or holds a code that is no character.
    Damaged { encoding: &'static str },
}

/// Picks, from the offsets of the bytes in a text that are not UTF-8, the first that is an error.
pub type FirstThatMatters = fn(&str, &mut dyn Iterator<Item = usize>) -> Option<usize>;

/// Stands for a byte that is not UTF-8. It takes one byte too, so offsets stay those of the file.
const SUBSTITUTE: char = '\x1a';

/// Reads UTF-8, UTF-16 or UTF-32. On failure, also gives the text before the fault.
///
/// A UTF-8 byte-order mark stays in the text, so that offsets are those of the file. Bytes that
/// UTF-8 forbids are let through unless one `matters`.
pub fn decode(
    bytes: Vec<u8>,
    matters: FirstThatMatters,
) -> Result<String, (EncodingError, String)> {
    // Without a byte-order mark, the zero bytes of a first ASCII character tell the encoding.
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => utf32(&bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).or_else(|error| {
            // No legacy code page has zero bytes either.
            match error.as_bytes().iter().position(|&byte| byte == 0) {
                Some(zero) if zero % 2 == 1 => utf16(error.as_bytes(), u16::from_le_bytes),
                Some(_) => utf16(error.as_bytes(), u16::from_be_bytes),
                None => mostly_utf8(error.as_bytes(), matters),
            }
        }),
    }
}

fn mostly_utf8(bytes: &[u8], matters: FirstThatMatters) -> Result<String, (EncodingError, String)> {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| SUBSTITUTE));
    }
    let mut replaced = (0..bytes.len()).filter(|&at| bytes[at] != text.as_bytes()[at]);
    let Some(at) = matters(&text, &mut replaced) else { return Ok(text) };
    text.truncate(at);
    Err((EncodingError::NotUtf8 { byte: bytes[at] }, text))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, (EncodingError, String)> {
    let (units, rest) = bytes.as_chunks();
    let chars = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
    collect(chars, rest, "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, (EncodingError, String)> {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest, "UTF-32")
}

fn collect(
    chars: impl Iterator<Item = Option<char>>,
    left_over: &[u8],
    encoding: &'static str,
) -> Result<String, (EncodingError, String)> {
    let mut text = String::new();
    for c in chars.skip_while(|&c| c == Some('\u{feff}')).chain(left_over.iter().map(|_| None)) {
        match c {
            Some(c) => text.push(c),
            None => return Err((EncodingError::Damaged { encoding }, text)),
        }
    }
    Ok(text)
}
