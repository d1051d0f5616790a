//! Reads and writes JSON-RPC messages, each of which follows a header with its length.
//!
//! `lsp-server`'s own reader stops at the first bad message, and allocates whatever a header asks
//! for. This reader reports the bad message and finds the next one.

use std::io::{self, BufRead, Read, Stdout, Write};

use lsp_server::{ErrorCode, Message, Notification, Request};
use serde_json::{Value, from_str, from_value, json};

use super::uri;

/// The largest message. The largest allowed source fits, even if JSON escapes every byte as six.
const MAX_MESSAGE_BYTES: u64 = 512 << 20;
/// The bytes that are kept of a header line. No valid header is this long.
const MAX_LINE_BYTES: u64 = 1024;
const LENGTH_HEADER: &str = "content-length:";

// In UTF-16, a high surrogate and then a low one encode a character above U+FFFF.
const HIGH_SURROGATES_START: u16 = 0xd800;
const LOW_SURROGATES_START: u16 = 0xdc00;
const SURROGATES_END: u16 = 0xe000;
/// The length of a JSON escape such as `\ud800`.
const ESCAPE_BYTES: usize = 6;

pub enum Incoming {
    Request(Request),
    Notification(Notification),
    /// A response to one of the server's own requests. Nothing depends on its content.
    Response,
    Malformed(Malformed),
}

pub struct Malformed {
    /// The message's id, or null if it has none or is not JSON.
    id: Value,
    code: ErrorCode,
    message: String,
}

pub struct Reader<R> {
    input: R,
    /// Whether a bad header has been reported, and input is being skipped up to the next good one.
    is_skipping: bool,
}

pub struct Writer(Stdout);

impl<R: BufRead> Iterator for Reader<R> {
    type Item = Incoming;

    /// Returns the next message, or `None` if the input fails or ends, even in the middle of one.
    fn next(&mut self) -> Option<Incoming> {
        let length = match self.header()? {
            Ok(length) => length,
            Err(why) => {
                self.is_skipping = true;
                return Some(malformed(Value::Null, ErrorCode::ParseError, why));
            }
        };
        let mut body = Vec::new();
        let read = self.input.by_ref().take(length).read_to_end(&mut body).ok()?;
        (read as u64 == length).then(|| parse(&body))
    }
}

impl<R: BufRead> Reader<R> {
    pub fn new(input: R) -> Reader<R> {
        Reader { input, is_skipping: false }
    }

    /// Reads a header, and returns the length of its body or why it has none.
    fn header(&mut self) -> Option<Result<u64, String>> {
        let (mut length, mut is_begun) = (None, false);
        loop {
            let line = self.line()?.to_ascii_lowercase();
            // If the last message's length was too short, the rest of its body starts this line.
            if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
                length =
                    Some(value.trim().parse().ok().filter(|&length| length <= MAX_MESSAGE_BYTES));
                self.is_skipping = false;
            }
            if line.is_empty() && is_begun && !self.is_skipping {
                return Some(match length {
                    Some(Some(length)) => Ok(length),
                    Some(None) => {
                        Err(format!("Content-Length must be a number up to {MAX_MESSAGE_BYTES}"))
                    }
                    None => Err("the header has no Content-Length".to_owned()),
                });
            }
            is_begun |= !line.is_empty();
        }
    }

    /// Reads a line, and returns its last bytes without the line ending.
    fn line(&mut self) -> Option<String> {
        let mut line = Vec::new();
        while !line.ends_with(b"\n") {
            line.drain(..line.len().saturating_sub(MAX_LINE_BYTES as usize));
            let mut some = self.input.by_ref().take(MAX_LINE_BYTES);
            some.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        }
        Some(String::from_utf8_lossy(&line).trim_end().to_owned())
    }
}

/// Parses a body. Invalid UTF-8 and lone surrogates are replaced and not rejected, because dropping
/// one edit would shift the positions of all later edits.
fn parse(body: &[u8]) -> Incoming {
    let text = String::from_utf8_lossy(body);
    let parsed = from_str(&text).or_else(|_| from_str(&without_lone_surrogates(&text)));
    let mut value: Value = match parsed {
        Ok(value) => value,
        Err(error) => return malformed(Value::Null, ErrorCode::ParseError, error),
    };
    if let Some(Value::String(written)) = value.pointer_mut("/params/textDocument/uri") {
        *written = uri::escaped(written);
    }
    let (id, has) = (value.get("id").cloned(), |field| value.get(field).is_some());
    let message = match (id.is_some(), has("method")) {
        (true, true) => from_value(value).ok().map(Incoming::Request),
        (false, true) => from_value(value).ok().map(Incoming::Notification),
        (_, false) => (has("result") || has("error")).then_some(Incoming::Response),
    };
    message.unwrap_or_else(|| {
        let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default();
        malformed(id, ErrorCode::InvalidRequest, "this is no request, response or notification")
    })
}

fn malformed(id: Value, code: ErrorCode, message: impl ToString) -> Incoming {
    Incoming::Malformed(Malformed { id, code, message: message.to_string() })
}

/// Replaces each escaped lone surrogate with U+FFFD, which is also one UTF-16 unit long.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut repaired, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        repaired += &rest[..at];
        rest = &rest[at..];
        let (length, is_lone) = match (unit(rest), rest.get(ESCAPE_BYTES..).and_then(unit)) {
            (
                Some(HIGH_SURROGATES_START..LOW_SURROGATES_START),
                Some(LOW_SURROGATES_START..SURROGATES_END),
            ) => (2 * ESCAPE_BYTES, false),
            (Some(HIGH_SURROGATES_START..SURROGATES_END), _) => (ESCAPE_BYTES, true),
            _ => (1 + usize::from(rest.starts_with("\\\\")), false),
        };
        repaired += if is_lone { "\\ufffd" } else { &rest[..length] };
        rest = &rest[length..];
    }
    repaired + rest
}

impl Writer {
    pub fn new(output: Stdout) -> Writer {
        Writer(output)
    }

    pub fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.0.lock())
    }

    /// Answers a malformed message. The JSON is built here because `Response` cannot have a null
    /// id.
    pub fn send_error(&mut self, Malformed { id, code, message }: Malformed) -> io::Result<()> {
        let error = json!({ "code": code as i32, "message": message });
        let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
        write!(self.0, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        self.0.flush()
    }
}
