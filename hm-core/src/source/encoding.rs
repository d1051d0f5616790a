//! Decodes the bytes of a file into text.

/// The reason why some bytes cannot be decoded.
#[derive(Clone, Copy, Debug)]
pub enum EncodingError {
    /// A byte that is invalid in UTF-8. Files in legacy code pages have many such bytes.
    NotUtf8 { byte: u8 },
    /// UTF-16 or UTF-32 that is truncated, or holds a code that is not a character.
    Malformed { encoding: &'static str },
}

/// A function that takes a text and the ascending offsets of its invalid UTF-8 bytes. It returns
/// the first offset that must be reported, or `None` if all are harmless, as they are in comments.
pub type InvalidByteFinder = fn(&str, &mut dyn Iterator<Item = usize>) -> Option<usize>;

/// The character that replaces an invalid byte. It is one byte long too, so offsets in the text
/// still match those in the file.
const SUBSTITUTE: char = '\x1a';

/// Decodes UTF-8, UTF-16 or UTF-32. An error comes with the text that was decoded before it.
///
/// A UTF-8 byte-order mark stays in the text, so that offsets match those in the file. Invalid
/// UTF-8 bytes are replaced and accepted, unless `find_error` picks one of them.
pub fn decode(
    bytes: Vec<u8>,
    find_error: InvalidByteFinder,
) -> Result<String, (EncodingError, String)> {
    // Without a byte-order mark, the zero bytes of an initial ASCII character reveal the encoding.
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => utf32(&bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).or_else(|error| {
            // Text in a legacy code page has no zero bytes, so a zero byte indicates UTF-16.
            match error.as_bytes().iter().position(|&byte| byte == 0) {
                Some(zero) if zero % 2 == 1 => utf16(error.as_bytes(), u16::from_le_bytes),
                Some(_) => utf16(error.as_bytes(), u16::from_be_bytes),
                None => mostly_utf8(error.as_bytes(), find_error),
            }
        }),
    }
}

fn mostly_utf8(
    bytes: &[u8],
    find_error: InvalidByteFinder,
) -> Result<String, (EncodingError, String)> {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| SUBSTITUTE));
    }
    let mut replaced = (0..bytes.len()).filter(|&at| bytes[at] != text.as_bytes()[at]);
    let Some(at) = find_error(&text, &mut replaced) else { return Ok(text) };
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
            None => return Err((EncodingError::Malformed { encoding }, text)),
        }
    }
    Ok(text)
}
