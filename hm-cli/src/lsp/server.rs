//! The life cycle of a connection: `initialize`, everything else, `shutdown` and `exit`.

use std::io;
use std::ops::ControlFlow;

use lsp_server::{ErrorCode, Notification, Request, RequestId, Response};
use lsp_types::notification::{Exit, Notification as _};
use lsp_types::request::{Initialize, Request as _, Shutdown};

use super::client::Client;
use super::routes::{RequestError, Routes};
use super::transport::{Incoming, Writer};
use crate::arguments::Options;

pub struct Server<'a> {
    options: &'a Options,
    writer: Writer,
    stage: Stage,
    /// The editor's process, from the command line or else from `initialize`.
    client_process: Option<i32>,
}

enum Stage {
    Starting,
    Running(Box<Routes>),
    ShutDown,
}

impl<'a> Server<'a> {
    pub fn new(options: &'a Options, client_process: Option<i32>, writer: Writer) -> Server<'a> {
        Server { options, writer, stage: Stage::Starting, client_process }
    }

    /// Whether the editor's process has ended. The end of input does not always show this, because
    /// a child of a crashed editor can keep the pipe open.
    pub fn has_lost_client(&self) -> bool {
        self.client_process.is_some_and(has_ended)
    }

    pub fn is_shut_down(&self) -> bool {
        matches!(self.stage, Stage::ShutDown)
    }

    /// Handles one message, and returns `Break` when the client says to exit.
    pub fn handle(&mut self, message: Incoming) -> io::Result<ControlFlow<()>> {
        match message {
            Incoming::Malformed(malformed) => self.writer.send_error(malformed)?,
            Incoming::Request(request) => {
                // A response is about the current texts, and is sent after their diagnostics.
                self.poll_files();
                while self.check_next()? {}
                let response = self.answer(request);
                self.flush()?;
                self.writer.send(response)?;
            }
            Incoming::Notification(Notification { method, .. }) if method == Exit::METHOD => {
                return Ok(ControlFlow::Break(()));
            }
            Incoming::Notification(notification) => {
                if let Stage::Running(routes) = &mut self.stage {
                    routes.handle_notification(notification);
                }
                self.flush()?;
            }
            Incoming::Response => {}
        }
        Ok(ControlFlow::Continue(()))
    }

    pub fn cancel(&mut self, id: RequestId) -> io::Result<()> {
        self.writer.send(error_response(id, (ErrorCode::RequestCanceled, "cancelled".to_owned())))
    }

    pub fn poll_files(&mut self) {
        if let Stage::Running(routes) = &mut self.stage {
            routes.poll_files();
        }
    }

    /// Checks one text that is out of date, and returns whether there was one.
    pub fn check_next(&mut self) -> io::Result<bool> {
        let Stage::Running(routes) = &mut self.stage else { return Ok(false) };
        let has_checked = routes.check_next();
        self.flush().map(|()| has_checked)
    }

    fn answer(&mut self, request: Request) -> Response {
        let (id, out_of_turn) = (request.id.clone(), |code, why: &str| Err((code, why.to_owned())));
        let result = match (&mut self.stage, &*request.method) {
            (Stage::Starting, Initialize::METHOD) => {
                let client = Client::new(&request.params);
                self.client_process = self.client_process.or(client.process);
                let result = serde_json::json!(client.initialize_result());
                self.stage = Stage::Running(Box::new(Routes::new(client, self.options)));
                Ok(result)
            }
            (Stage::Starting, _) => {
                out_of_turn(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Stage::ShutDown, _) => {
                out_of_turn(ErrorCode::InvalidRequest, "the server has been shut down")
            }
            (Stage::Running(_), Initialize::METHOD) => {
                out_of_turn(ErrorCode::InvalidRequest, "the server is running already")
            }
            (Stage::Running(_), Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                Ok(serde_json::Value::Null)
            }
            (Stage::Running(routes), _) => routes.answer(request),
        };
        match result {
            Ok(value) => Response { id, response_result: Ok(value) },
            Err(error) => error_response(id, error),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        let Stage::Running(routes) = &mut self.stage else { return Ok(()) };
        routes.outbox.drain(..).try_for_each(|message| self.writer.send(message))
    }
}

fn error_response(id: RequestId, (code, message): RequestError) -> Response {
    Response::new_err(id, code as i32, message)
}

/// Returns whether a process no longer exists. Without a signal, `kill` only tests for the process.
/// A number below 1 would name a process group.
#[cfg(unix)]
fn has_ended(process: i32) -> bool {
    use nix::errno::Errno;
    use nix::unistd::Pid;
    process > 0 && nix::sys::signal::kill(Pid::from_raw(process), None) == Err(Errno::ESRCH)
}

#[cfg(not(unix))]
fn has_ended(_: i32) -> bool {
    false
}
