//! What each request and notification does while the server runs.

use std::collections::HashSet;
use std::path::PathBuf;

use hm_core::editor::Inspection;
use hm_core::{Env, Limits, Severity};
use lsp_server::{ErrorCode, Message};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, LogMessage, Notification,
    PublishDiagnostics, ShowMessage,
};
use lsp_types::request::{
    ApplyWorkspaceEdit, CodeActionRequest, CodeLensRefresh, CodeLensRequest, Completion,
    DocumentSymbolRequest, ExecuteCommand, GotoDefinition, HoverRequest, InlayHintRefreshRequest,
    InlayHintRequest, Request,
};
use lsp_types::{
    ApplyWorkspaceEditParams, ExecuteCommandParams, LogMessageParams, MessageType,
    PublishDiagnosticsParams, ShowMessageParams, TextDocumentItem, TextDocumentPositionParams, Uri,
};
use serde_json::{Value, from_value, json};

use super::answers::Answers;
use super::client::{APPLY_EDIT, Client, WRITE_SIGNATURE};
use super::text::Text;
use super::uri;
use super::workspace::{Checked, Load, Progress, Workspace};
use crate::arguments::Options;
use hm_core::ide::MAX_PRINTED_BYTES;

pub type RequestError = (ErrorCode, String);

pub struct Routes {
    /// The messages that are still to be sent.
    pub outbox: Vec<Message>,
    client: Client,
    workspace: Workspace,
    /// The `--env` files that are not open, and whose errors the user has been told about.
    broken: HashSet<PathBuf>,
    requests_sent: i32,
}

impl Routes {
    pub fn new(client: Client, options: &Options) -> Routes {
        let limits = Limits::default().with_printed_bytes(MAX_PRINTED_BYTES);
        let start = options.starting_env().with_limits(limits);
        let workspace = Workspace::new(start, &options.env, client.folder.clone());
        Routes { outbox: Vec::new(), client, workspace, broken: HashSet::new(), requests_sent: 0 }
    }

    pub fn answer(
        &mut self,
        lsp_server::Request { method, params, .. }: lsp_server::Request,
    ) -> Result<Value, RequestError> {
        match &*method {
            HoverRequest::METHOD => self
                .answer_for_document::<HoverRequest>(params, |answers, _, params| {
                    answers.hover(params.text_document_position_params.position)
                }),
            GotoDefinition::METHOD => {
                self.answer_for_document::<GotoDefinition>(params, |answers, _, params| {
                    answers.definition(params.text_document_position_params.position)
                })
            }
            Completion::METHOD => {
                self.answer_for_document::<Completion>(params, |answers, _, params| {
                    Some(
                        answers.completions(params.text_document_position.position, params.context),
                    )
                })
            }
            CodeActionRequest::METHOD => {
                self.answer_for_document::<CodeActionRequest>(params, |answers, env, params| {
                    Some(answers.code_actions(env, params.range, &params.context))
                })
            }
            InlayHintRequest::METHOD => self
                .answer_for_document::<InlayHintRequest>(params, |answers, _, params| {
                    Some(answers.inlay_hints(params.range))
                }),
            CodeLensRequest::METHOD => self
                .answer_for_document::<CodeLensRequest>(params, |answers, _, _| {
                    Some(answers.code_lenses())
                }),
            DocumentSymbolRequest::METHOD => self
                .answer_for_document::<DocumentSymbolRequest>(params, |answers, _, _| {
                    Some(answers.document_symbols())
                }),
            ExecuteCommand::METHOD => self.execute(from_value(params).map_err(invalid)?),
            _ => Err((ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    /// Handles a notification. It has no response to carry an error, so an error is logged.
    pub fn handle_notification(
        &mut self,
        lsp_server::Notification { method, params }: lsp_server::Notification,
    ) {
        if let Err((_, why)) = self.apply(&method, params) {
            let message = format!("`{method}` is ignored: {why}");
            self.notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message });
        }
    }

    pub fn poll_files(&mut self) {
        self.workspace.poll_files();
    }

    /// Checks one text that is out of date, and returns whether there was one.
    pub fn check_next(&mut self) -> bool {
        match self.workspace.advance() {
            Some(Progress::Loaded(load)) => self.report_load(load),
            Some(Progress::Checked { uri, is_edited }) => {
                let diagnostics = self.answers(&uri).map(|(answers, _)| answers.diagnostics());
                diagnostics
                    .into_iter()
                    .for_each(|params| self.notify::<PublishDiagnostics>(params));
                // After an edit, the client requests the hints again without being told to.
                match (self.client.supports_refresh && !is_edited, self.client.supports_inlay_hints)
                {
                    (true, true) => self.send_request::<InlayHintRefreshRequest>(()),
                    (true, false) => self.send_request::<CodeLensRefresh>(()),
                    (false, _) => {}
                }
            }
            None => return false,
        }
        true
    }

    fn apply(&mut self, method: &str, params: Value) -> Result<(), RequestError> {
        match method {
            DidOpenTextDocument::METHOD => {
                let TextDocumentItem { uri, version, text, .. } =
                    read::<DidOpenTextDocument>(params)?.text_document;
                self.workspace.open(uri, version, Text::new(text.into(), self.client.encoding));
            }
            DidChangeTextDocument::METHOD => {
                let params = read::<DidChangeTextDocument>(params)?;
                let (document, changes) = (params.text_document, params.content_changes);
                let change = |text: &mut Text| {
                    changes.iter().for_each(|change| text.edit(change.range, &change.text))
                };
                if !self.workspace.edit(&document.uri, document.version, change) {
                    return Err(invalid("the document is not open"));
                }
            }
            DidCloseTextDocument::METHOD => {
                let uri = read::<DidCloseTextDocument>(params)?.text_document.uri;
                self.workspace.close(&uri);
                self.clear(uri);
            }
            _ => {}
        }
        Ok(())
    }

    /// Answers a request about a document. The result is `null` if the document is not open.
    fn answer_for_document<R: Request>(
        &self,
        params: Value,
        answer: impl FnOnce(Answers<'_>, &Env, R::Params) -> R::Result,
    ) -> Result<Value, RequestError> {
        let uri = from_value(params["textDocument"]["uri"].clone());
        let (params, uri): (R::Params, Uri) =
            (from_value(params).map_err(invalid)?, uri.map_err(invalid)?);
        Ok(json!(self.answers(&uri).map(|(answers, env)| answer(answers, env, params))))
    }

    fn execute(
        &mut self,
        ExecuteCommandParams { command, arguments, .. }: ExecuteCommandParams,
    ) -> Result<Value, RequestError> {
        let edit = match &*command {
            APPLY_EDIT => from_value(arguments.into()).map(|(edit,)| edit).map_err(invalid)?,
            WRITE_SIGNATURE => {
                let (place,) = from_value(arguments.into()).map_err(invalid)?;
                self.signature(place).ok_or_else(|| failed("no signature can be written here"))?
            }
            _ => return Err(invalid(format!("there is no command `{command}`"))),
        };
        if !self.client.applies_edits {
            return Err(failed(
                "this needs `workspace/applyEdit`, which the client has not announced",
            ));
        }
        self.send_request::<ApplyWorkspaceEdit>(edit);
        Ok(Value::Null)
    }

    fn signature(&self, place: TextDocumentPositionParams) -> Option<ApplyWorkspaceEditParams> {
        let (answers, env) = self.answers(&place.text_document.uri)?;
        let action = answers.signature(env, place.position)?;
        Some(ApplyWorkspaceEditParams { label: Some(action.title), edit: action.edit? })
    }

    /// Reports the errors of an `--env` file even if it is not open, because they explain the
    /// errors of the documents that depend on it.
    fn report_load(&mut self, Load { path, inspection }: Load) {
        let Some(uri) = uri::of_path(&path) else { return };
        let was_broken = self.broken.remove(&path);
        if let Some(open) = self.workspace.uri_of(&path) {
            // The document has its own diagnostics, perhaps under another spelling of its URI.
            if was_broken && *open != uri {
                self.clear(uri);
            }
            return;
        }
        let message = match &inspection {
            Err(why) => Some(why.clone()),
            Ok(inspection) => {
                let error = inspection
                    .diagnostics()
                    .iter()
                    .find(|diagnostic| diagnostic.severity() == Severity::Error);
                error.map(|error| format!("{} has an error: {}", path.display(), error.message()))
            }
        };
        match inspection.ok().filter(|_| message.is_some()) {
            Some(inspection) => self.publish_unopened(&uri, &inspection),
            None if was_broken => self.clear(uri),
            None => {}
        }
        let Some(message) = message else { return };
        self.broken.insert(path);
        if !was_broken {
            self.notify::<ShowMessage>(ShowMessageParams { typ: MessageType::ERROR, message });
        }
    }

    fn publish_unopened(&mut self, uri: &Uri, inspection: &Inspection) {
        let text = &Text::of_file(inspection.source(), self.client.encoding);
        let (client, workspace) = (&self.client, &self.workspace);
        let answers = Answers { client, workspace, uri, version: None, text, inspection };
        self.notify::<PublishDiagnostics>(answers.diagnostics());
    }

    fn answers<'a>(&'a self, uri: &'a Uri) -> Option<(Answers<'a>, &'a Env)> {
        let Checked { document, env, inspection } = self.workspace.checked(uri)?;
        let (client, workspace, version) = (&self.client, &self.workspace, Some(document.version));
        Some((Answers { client, workspace, uri, version, text: &document.text, inspection }, env))
    }

    fn clear(&mut self, uri: Uri) {
        self.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None));
    }

    fn notify<N: Notification>(&mut self, params: N::Params) {
        self.outbox.push(lsp_server::Notification::new(N::METHOD.to_owned(), params).into());
    }

    fn send_request<R: Request>(&mut self, params: R::Params) {
        self.requests_sent = self.requests_sent.wrapping_add(1);
        let id = self.requests_sent.into();
        self.outbox.push(lsp_server::Request::new(id, R::METHOD.to_owned(), params).into());
    }
}

fn read<N: Notification>(params: Value) -> Result<N::Params, RequestError> {
    from_value(params).map_err(invalid)
}

fn invalid(why: impl ToString) -> RequestError {
    (ErrorCode::InvalidParams, why.to_string())
}

fn failed(why: &str) -> RequestError {
    (ErrorCode::RequestFailed, why.to_owned())
}
