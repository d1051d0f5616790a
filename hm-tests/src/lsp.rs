//! A client of `hm lsp`. It shares no code with the server, and fails on any output that is not
//! a well-formed message.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};
use wait_timeout::ChildExt;

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// A running server.
pub struct Client {
    child: Child,
    incoming: Receiver<Value>,
    /// What came while something else was awaited.
    pub unread: VecDeque<Value>,
    last_id: i64,
}

impl Client {
    /// Starts the server, and says nothing to it yet.
    pub fn spawn(command: &mut Command) -> Client {
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = piped.spawn().expect("the server starts");
        let mut output = BufReader::new(child.stdout.take().expect("the output is piped"));
        let (sender, incoming) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|it| sender.send(it))
        });
        Client { child, incoming, unread: VecDeque::new(), last_id: 0 }
    }

    /// Gives the server's capabilities for the client's.
    pub fn initialize(&mut self, capabilities: Value) -> Value {
        let params = json!({ "processId": null, "rootUri": null, "capabilities": capabilities });
        let response = self.request("initialize", params);
        self.notify("initialized", json!({}));
        response["result"]["capabilities"].clone()
    }

    /// The server's process.
    pub fn process(&self) -> u32 {
        self.child.id()
    }

    /// Writes bytes as they are.
    pub fn write(&mut self, bytes: &[u8]) {
        let input = self.child.stdin.as_mut().expect("the input is open");
        input.write_all(bytes).expect("the server reads");
    }

    /// Sends a notification.
    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(&frame(
            json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string(),
        ));
    }

    /// Sends a request, and gives the whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let id = self.last_id;
        let request = json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params });
        self.write(&frame(request.to_string()));
        self.wait_for(|it| it["id"] == id && it.get("method").is_none())
    }

    /// The result of a request about a place in a document.
    pub fn ask(&mut self, method: &str, uri: &str, (line, character): (u32, u32)) -> Value {
        let position = json!({ "line": line, "character": character });
        let params = json!({
            "textDocument": { "uri": uri },
            "position": position,
            "range": { "start": position, "end": position },
            "context": { "diagnostics": [], "triggerKind": 1 },
        });
        let response = self.request(&format!("textDocument/{method}"), params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// Opens a document as version 1, and gives its diagnostics.
    pub fn open(&mut self, uri: &str, text: &str) -> Value {
        let document = json!({ "uri": uri, "languageId": "hm", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.diagnostics(uri)["diagnostics"].take()
    }

    /// Replaces a [`range`], or all of the text if that is null.
    pub fn change(&mut self, uri: &str, version: i32, range: Value, text: &str) {
        let (document, changes) =
            (json!({ "uri": uri, "version": version }), json!([{ "range": range, "text": text }]));
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
    }

    /// The next that are published for a document, with their version.
    pub fn diagnostics(&mut self, uri: &str) -> Value {
        let is_it = |it: &Value| {
            it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == uri
        };
        self.wait_for(is_it)["params"].take()
    }

    /// The first message of some kind. Others stay [unread](Client::unread).
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(earlier) =
            self.unread.iter().position(&is_wanted).and_then(|at| self.unread.remove(at))
        {
            return earlier;
        }
        loop {
            match self.incoming.recv_timeout(PATIENCE) {
                Ok(message) if is_wanted(&message) => return message,
                Ok(message) => self.unread.push_back(message),
                Err(why) => panic!("{why}, after {:?}", self.unread),
            }
        }
    }

    /// Ends the server's input.
    pub fn hang_up(&mut self) {
        self.child.stdin = None;
    }

    /// Waits for the server to end.
    pub fn status(&mut self) -> Option<i32> {
        self.child.wait_timeout(PATIENCE).ok()?.expect("the server ends").code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// A body with its header.
pub fn frame(body: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes(), body.as_ref()].concat()
}

/// From one line and column to another.
pub fn range(start: (u32, u32), end: (u32, u32)) -> Value {
    let position = |(line, character): (u32, u32)| json!({ "line": line, "character": character });
    json!({ "start": position(start), "end": position(end) })
}

/// The `file:` URI of a Unix path.
pub fn uri(path: &Path) -> String {
    let escape = |&byte: &u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    "file://".to_owned()
        + &String::from_iter(path.as_os_str().as_encoded_bytes().iter().map(escape))
}

fn read(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    output.read_line(&mut header).ok()?;
    let length = header
        .strip_prefix("Content-Length: ")
        .and_then(|it| it.strip_suffix("\r\n\r\n")?.parse().ok());
    let mut body = vec![0; length.unwrap_or_else(|| panic!("{header:?} is no header"))];
    output.read_exact(&mut body).ok()?;
    let message: Value = serde_json::from_slice(&body).expect("the body is JSON");
    assert_eq!(message["jsonrpc"], "2.0");
    Some(message)
}
