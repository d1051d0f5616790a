//! Converts between `file:` URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{
    AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode, utf8_percent_encode,
};

/// The bytes that are escaped when a path becomes a URI.
const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The bytes that cannot stand unescaped in a document's URI.
const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// Returns the path of a `file:` URI, without any query or fragment. The result is `None` for
/// another scheme, such as `untitled:`, or for a file on another machine.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let (_, rest) =
        uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let mut path = &rest[..rest.find(['?', '#']).unwrap_or(rest.len())];
    if let Some(rest) = path.strip_prefix("//") {
        let (host, after) = rest.split_at(rest.find('/')?);
        path = if host.eq_ignore_ascii_case("localhost") { after } else { rest };
    }
    let path = percent_decode_str(path).decode_utf8().ok()?;
    // On Windows, the drive comes after the slash.
    let path = path.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&path);
    Some(PathBuf::from(path)).filter(|path| path.is_absolute())
}

/// Returns the URI of a path, or `None` if the path is not absolute.
pub fn of_path(path: &Path) -> Option<Uri> {
    let text = path.to_str().filter(|_| path.is_absolute())?;
    let text =
        if cfg!(windows) { format!("/{}", text.replace('\\', "/")) } else { text.to_owned() };
    format!("file://{}", percent_encode(text.as_bytes(), RESERVED)).parse().ok()
}

/// Escapes what some clients leave unescaped, such as a space, an `é` or a lone `%`. A valid URI
/// stays the same.
pub fn escaped(uri: &str) -> String {
    let mut parts = uri.split('%');
    let mut whole = utf8_percent_encode(parts.next().unwrap_or_default(), FORBIDDEN).to_string();
    for part in parts {
        let is_escape =
            part.as_bytes().get(..2).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit));
        whole += if is_escape { "%" } else { "%25" };
        whole.extend(utf8_percent_encode(part, FORBIDDEN));
    }
    whole
}
