//! What the client says it can do, and what the server offers in return.

use std::path::PathBuf;

use lsp_types::{
    CodeActionKind, CodeActionOptions, CodeLensOptions, CompletionOptions, DiagnosticTag,
    ExecuteCommandOptions, InitializeResult, OneOf, PositionEncodingKind, ServerCapabilities,
    ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};

use super::text::Encoding;
use super::uri;

/// What a code lens runs. Its argument is a document and a position.
pub const WRITE_SIGNATURE: &str = "hm.writeSignature";

/// What a code action runs in a client that takes no edit in one. Its argument is the parameters of
/// `workspace/applyEdit`.
pub const APPLY_EDIT: &str = "hm.applyEdit";

pub struct Client {
    /// The editor's process, which the server does not outlive.
    pub process: Option<i32>,
    pub encoding: Encoding,
    pub folder: Option<PathBuf>,
    pub takes_markdown: bool,
    pub takes_related_places: bool,
    pub takes_unnecessary_tag: bool,
    pub takes_label_details: bool,
    /// One that does not is offered commands, if it applies edits.
    pub takes_action_literals: bool,
    pub takes_preferred_actions: bool,
    pub applies_edits: bool,
    pub takes_nested_symbols: bool,
    pub takes_versioned_edits: bool,
    /// One that does not is offered code lenses.
    pub takes_inlay_hints: bool,
    /// It can be told to ask for those hints or lenses again.
    pub takes_refresh: bool,
}

impl Client {
    /// Only the parts that matter are read, so that no oddity in another keeps the server from starting.
    pub fn new(initialize: &Value) -> Client {
        let abilities = &initialize["capabilities"];
        let (document, workspace) = (&abilities["textDocument"], &abilities["workspace"]);
        let mut encodings =
            abilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        let encoding = encodings.find_map(|it| match it.as_str()? {
            "utf-8" => Some(Encoding::Utf8),
            "utf-16" => Some(Encoding::Utf16),
            "utf-32" => Some(Encoding::Utf32),
            _ => None,
        });
        let folder =
            initialize["workspaceFolders"][0]["uri"].as_str().or(initialize["rootUri"].as_str());
        let formats = document["hover"]["contentFormat"].as_array();
        let takes_inlay_hints = document["inlayHint"].is_object();
        let shown = if takes_inlay_hints { "inlayHint" } else { "codeLens" };
        let (diagnostics, actions) = (&document["publishDiagnostics"], &document["codeAction"]);
        let tags = diagnostics["tagSupport"]["valueSet"].as_array();
        Client {
            process: initialize["processId"].as_i64().and_then(|id| id.try_into().ok()),
            encoding: encoding.unwrap_or(Encoding::Utf16),
            folder: folder.and_then(uri::to_path),
            takes_markdown: formats.is_some_and(|all| all.iter().any(|it| it == "markdown")),
            takes_related_places: diagnostics["relatedInformation"] == true,
            takes_unnecessary_tag: tags
                .is_some_and(|tags| tags.contains(&json!(DiagnosticTag::UNNECESSARY))),
            takes_label_details: document["completion"]["completionItem"]["labelDetailsSupport"]
                == true,
            takes_action_literals: actions["codeActionLiteralSupport"].is_object(),
            takes_preferred_actions: actions["isPreferredSupport"] == true,
            applies_edits: workspace["applyEdit"] == true,
            takes_nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"]
                == true,
            takes_versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            takes_inlay_hints,
            takes_refresh: workspace[shown]["refreshSupport"] == true,
        }
    }

    pub fn offer(&self) -> InitializeResult {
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
            code_action_provider: Some(if self.takes_action_literals {
                actions.into()
            } else {
                true.into()
            }),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_lens_provider: (!self.takes_inlay_hints)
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
