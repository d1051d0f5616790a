//! Any bytes as what an editor sends the language server: frames, a body, a URI and a document.

#![no_main]
#![allow(dead_code, reason = "the server uses the rest of its files")]

// A binary cannot be linked to, so its readers are compiled in.
#[path = "../../hm-cli/src/lsp/text.rs"]
mod text;
#[path = "../../hm-cli/src/lsp/transport.rs"]
mod transport;
#[path = "../../hm-cli/src/lsp/uri.rs"]
mod uri;

use std::io::{BufRead, BufReader};
use std::path::Path;

use lsp_types::{Position, Range};
use text::{Encoding, Text};
use transport::{Incoming, Reader};

const EXIT: &[u8] = br#"{"jsonrpc":"2.0","method":"exit"}"#;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    frames(bytes);
    let source = String::from_utf8_lossy(bytes);
    uris(&source);
    positions(&source, Encoding::Utf8, char::len_utf8);
    positions(&source, Encoding::Utf16, char::len_utf16);
    positions(&source, Encoding::Utf32, |_| 1);
});

/// How the input is cut into reads changes nothing, and no bad body affects the message after it.
fn frames(bytes: &[u8]) {
    assert_eq!(messages(bytes), messages(BufReader::with_capacity(3, bytes)));

    let frame =
        |body: &[u8]| [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
    assert_eq!(messages(&[frame(bytes), frame(EXIT)].concat()[..])[1..], ["exit"]);
}

fn messages(input: impl BufRead) -> Vec<String> {
    let describe = |message| match message {
        Incoming::Request(request) => format!("{request:?}"),
        Incoming::Notification(notification) => notification.method,
        Incoming::Response => "a response".to_owned(),
        Incoming::Malformed(_) => "malformed".to_owned(),
    };
    Reader::new(input).map(describe).collect()
}

/// Escaping a URI keeps its file, and a path comes back from its URI.
fn uris(written: &str) {
    let escaped = uri::escaped(written);
    assert_eq!(uri::escaped(&escaped), escaped);
    assert_eq!(uri::to_path(&escaped), uri::to_path(written));

    let path = Path::new("/").join(written);
    let of_path = uri::of_path(&path).expect("the path is absolute");
    assert_eq!(uri::to_path(of_path.as_str()), Some(path));
}

/// Positions are those that counting gives, and any other one is somewhere in the text.
fn positions(source: &str, encoding: Encoding, units: fn(char) -> usize) {
    let (mut text, mut position) = (Text::new(source.into(), encoding), Position::new(0, 0));
    for (offset, character) in source.char_indices() {
        // The two characters of a line's end have one position.
        if character == '\n' && source[..offset].ends_with('\r') {
            continue;
        }
        assert_eq!((text.position(offset), text.offset(position)), (position, offset));
        position = match character {
            '\r' | '\n' => Position::new(position.line + 1, 0),
            _ => Position::new(position.line, position.character + units(character) as u32),
        };
    }
    assert_eq!(text.position(source.len()), position);

    if let Some(numbers) = source.as_bytes().last_chunk::<4>() {
        let [a, b, c, d] = numbers.map(u32::from);
        let range = Range::new(Position::new(a % 8, b), Position::new(c % 8, d));
        let replaced = text.offsets(range);
        text.edit(Some(range), "é");
        assert_eq!(*text.source, [&source[..replaced.start], &source[replaced.end..]].join("é"));
    }
}
