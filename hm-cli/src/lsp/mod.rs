//! `hm lsp`. Each part imports only from those below it.
//!
//! | Part | Job |
//! |---|---|
//! | `server.rs`, `routes.rs` | The life cycle; which message does what |
//! | `answers/`, `client.rs` | The features' results in the protocol's forms; which forms the client takes |
//! | `features/` | Plain functions from an inspection and an offset, on the library's public API |
//! | `workspace/` | Documents, `--env` files and modules, and what a change outdates |
//! | `transport.rs`, `text.rs`, `uri.rs` | JSON-RPC in frames; positions; paths |

mod answers;
mod client;
mod features;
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

/// How often files and the client's process are looked at while the client says nothing.
const WATCH_INTERVAL: Duration = Duration::from_millis(300);

pub fn run(options: &Options, client_process: Option<i32>) -> Status {
    // Reading goes on during a check, so that edits pile up and only the last is checked.
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || Reader::new(io::stdin().lock()).try_for_each(|it| sender.send(it)));
    let mut server = Server::new(options, client_process, Writer::new(io::stdout()));
    // Output fails only when the client has gone.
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
        server.look_at_files();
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

/// A cancellation overtakes its request, if that is still waiting.
fn enqueue(
    message: Incoming,
    queue: &mut VecDeque<Incoming>,
    server: &mut Server<'_>,
) -> io::Result<()> {
    if let Incoming::Notification(notification) = &message
        && notification.method == Cancel::METHOD
        && let Ok(id) = serde_json::from_value::<RequestId>(notification.params["id"].clone())
    {
        let is_meant = |it: &Incoming| matches!(it, Incoming::Request(it) if it.id == id);
        let waiting = queue.iter().rposition(is_meant).and_then(|at| queue.remove(at));
        return if waiting.is_some() { server.cancel(id) } else { Ok(()) };
    }
    queue.push_back(message);
    Ok(())
}
