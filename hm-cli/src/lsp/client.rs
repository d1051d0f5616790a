//! The capabilities that the client announces, and those that the server announces in return.

use std::path::PathBuf;

use lsp_types::{
    CodeActionKind, CodeActionOptions, CodeLensOptions, CompletionOptions, DiagnosticTag,
    ExecuteCommandOptions, InitializeResult, OneOf, PositionEncodingKind, ServerCapabilities,
    ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};

use super::text::Encoding;
use super::uri;

/// The command that a code lens runs. Its argument is a document and a position.
pub const WRITE_SIGNATURE: &str = "hm.writeSignature";

/// The command that carries a code action's edit, for a client that does not support code action
/// literals. Its argument is the parameters of `workspace/applyEdit`.
pub const APPLY_EDIT: &str = "hm.applyEdit";

pub struct Client {
    /// The editor's process, which the server does not outlive.
    pub process: Option<i32>,
    pub encoding: Encoding,
    pub folder: Option<PathBuf>,
    pub supports_markdown: bool,
    pub supports_related_information: bool,
    pub supports_unnecessary_tag: bool,
    pub supports_label_details: bool,
    /// A client without this is offered commands instead, if it applies edits.
    pub supports_action_literals: bool,
    pub supports_preferred_actions: bool,
    pub applies_edits: bool,
    pub supports_nested_symbols: bool,
    pub supports_versioned_edits: bool,
    /// A client without this is offered code lenses instead.
    pub supports_inlay_hints: bool,
    /// Whether the server can tell the client to request the inlay hints or code lenses again.
    pub supports_refresh: bool,
}

impl Client {
    /// Reads the parameters of `initialize`. Only the fields that are needed are read, so that a
    /// malformed value in another field cannot keep the server from starting.
    pub fn new(initialize: &Value) -> Client {
        let capabilities = &initialize["capabilities"];
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let mut encodings =
            capabilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        let encoding = encodings.find_map(|name| match name.as_str()? {
            "utf-8" => Some(Encoding::Utf8),
            "utf-16" => Some(Encoding::Utf16),
            "utf-32" => Some(Encoding::Utf32),
            _ => None,
        });
        let folder =
            initialize["workspaceFolders"][0]["uri"].as_str().or(initialize["rootUri"].as_str());
        let formats = document["hover"]["contentFormat"].as_array();
        let supports_inlay_hints = document["inlayHint"].is_object();
        let shown = if supports_inlay_hints { "inlayHint" } else { "codeLens" };
        let (diagnostics, actions) = (&document["publishDiagnostics"], &document["codeAction"]);
        let tags = diagnostics["tagSupport"]["valueSet"].as_array();
        Client {
            process: initialize["processId"].as_i64().and_then(|id| id.try_into().ok()),
            encoding: encoding.unwrap_or(Encoding::Utf16),
            folder: folder.and_then(uri::to_path),
            supports_markdown: formats
                .is_some_and(|all| all.iter().any(|format| format == "markdown")),
            supports_related_information: diagnostics["relatedInformation"] == true,
            supports_unnecessary_tag: tags
                .is_some_and(|tags| tags.contains(&json!(DiagnosticTag::UNNECESSARY))),
            supports_label_details: document["completion"]["completionItem"]["labelDetailsSupport"]
                == true,
            supports_action_literals: actions["codeActionLiteralSupport"].is_object(),
            supports_preferred_actions: actions["isPreferredSupport"] == true,
            applies_edits: workspace["applyEdit"] == true,
            supports_nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"]
                == true,
            supports_versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            supports_inlay_hints,
            supports_refresh: workspace[shown]["refreshSupport"] == true,
        }
    }

    pub fn initialize_result(&self) -> InitializeResult {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..TextDocumentSyncOptions::default()
        };
        let actions = CodeActionOptions {
            code_action_kinds: Some(vec![
                CodeActionKind::QUICKFIX,
                CodeActionKind::REFACTOR_REWRITE,
            ]),
            ..CodeActionOptions::default()
        };
        let capabilities = ServerCapabilities {
            position_encoding: Some(match self.encoding {
                Encoding::Utf8 => PositionEncodingKind::UTF8,
                Encoding::Utf16 => PositionEncodingKind::UTF16,
                Encoding::Utf32 => PositionEncodingKind::UTF32,
            }),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(vec![".".to_owned()]),
                ..CompletionOptions::default()
            }),
            code_action_provider: Some(if self.supports_action_literals {
                actions.into()
            } else {
                true.into()
            }),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_lens_provider: (!self.supports_inlay_hints)
                .then_some(CodeLensOptions { resolve_provider: None }),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: vec![WRITE_SIGNATURE.to_owned(), APPLY_EDIT.to_owned()],
                ..ExecuteCommandOptions::default()
            }),
            ..ServerCapabilities::default()
        };
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        InitializeResult {
            capabilities,
            server_info: Some(ServerInfo { name: "hm".to_owned(), version }),
        }
    }
}
