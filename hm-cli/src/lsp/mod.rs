//! `hm lsp`, the language server.
//!
//! JSON-RPC messages come in on standard input, and responses and diagnostics go out on standard
//! output. Every document is checked before a request is answered, so an answer is never about an
//! old text. Each part imports only from those below it in this table.
//!
//! | Part | Job |
//! |---|---|
//! | `server.rs`, `routes.rs` | The life cycle of a connection; the handler of each message |
//! | `answers/`, `client.rs` | The results of [`hm_core::ide`] as the protocol's types; the client's capabilities |
//! | `workspace/` | Documents, `--env` files and modules, and what a change invalidates |
//! | `transport.rs`, `text.rs`, `uri.rs` | The framing of messages; positions; paths |

mod answers;
mod client;
mod routes;
mod server;
mod text;
mod transport;
mod uri;
mod workspace;

use std::collections::VecDeque;
use std::io;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use lsp_server::RequestId;
use lsp_types::notification::{Cancel, Notification};

use self::server::Server;
use self::transport::{Incoming, Reader, Writer};
use crate::arguments::Options;
use crate::console::Status;

/// How often the server polls the files and the client's process while no message arrives.
const WATCH_INTERVAL: Duration = Duration::from_millis(300);

pub fn run(options: &Options, client_process: Option<i32>) -> Status {
    // A thread reads on during a check, so that edits queue up and only the last text is checked.
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        Reader::new(io::stdin().lock()).try_for_each(|message| sender.send(message))
    });
    let mut server = Server::new(options, client_process, Writer::new(io::stdout()));
    // Writing fails only when the client has gone, so the error is not reported.
    match serve(&mut server, &receiver) {
        Ok(()) if server.is_shut_down() => Status::Accepted,
        _ => Status::Rejected,
    }
}

fn serve(server: &mut Server<'_>, receiver: &Receiver<Incoming>) -> io::Result<()> {
    let mut queue = VecDeque::new();
    loop {
        for message in receiver.try_iter() {
            enqueue(message, &mut queue, server)?;
        }
        if let Some(message) = queue.pop_front() {
            if server.handle(message)? == ControlFlow::Break(()) {
                return Ok(());
            }
            continue;
        }
        server.poll_files();
        if !server.check_next()? {
            match receiver.recv_timeout(WATCH_INTERVAL) {
                Ok(message) => enqueue(message, &mut queue, server)?,
                Err(RecvTimeoutError::Timeout) if server.has_lost_client() => return Ok(()),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        }
    }
}

/// Queues a message. A cancellation is not queued, but removes its request if that is still
/// waiting.
fn enqueue(
    message: Incoming,
    queue: &mut VecDeque<Incoming>,
    server: &mut Server<'_>,
) -> io::Result<()> {
    if let Incoming::Notification(notification) = &message
        && notification.method == Cancel::METHOD
        && let Ok(id) = serde_json::from_value::<RequestId>(notification.params["id"].clone())
    {
        let is_meant =
            |queued: &Incoming| matches!(queued, Incoming::Request(request) if request.id == id);
        let waiting = queue.iter().rposition(is_meant).and_then(|at| queue.remove(at));
        return if waiting.is_some() { server.cancel(id) } else { Ok(()) };
    }
    queue.push_back(message);
    Ok(())
}
