//! Turns the results of [`hm_core::ide`] into the protocol's types.
//!
//! A checked text and a request's positions go in, and the result of that request comes out. A
//! result uses only what the client has said that it supports, and counts columns in its encoding.

mod actions;
mod diagnostics;
mod symbols;

use std::path::Path;

use hm_core::editor::{Inspection, Place};
use lsp_types::{
    CodeLens, Command, GotoDefinitionResponse, Hover, HoverContents, InlayHint, InlayHintKind,
    Location, MarkupContent, MarkupKind, Position, Range, TextDocumentIdentifier,
    TextDocumentPositionParams, Uri,
};

use super::client::{Client, WRITE_SIGNATURE};
use super::text::Text;
use super::uri;
use super::workspace::Workspace;
use hm_core::ide::signatures::{TypeHint, hints};
use hm_core::ide::{hover, names, touch};

/// A checked text, with all that is needed to answer requests about it.
#[derive(Clone, Copy)]
pub struct Answers<'a> {
    pub client: &'a Client,
    pub workspace: &'a Workspace,
    pub uri: &'a Uri,
    /// The document's version, or `None` for a file that is not open.
    pub version: Option<i32>,
    pub text: &'a Text,
    pub inspection: &'a Inspection,
}

/// A file other than the one that the request is about, with the URI that the client knows it by.
struct OtherFile {
    uri: Uri,
    text: Text,
}

impl Answers<'_> {
    pub fn hover(self, position: Position) -> Option<Hover> {
        let hover::Hover { range, code } =
            hover::hover(self.inspection, self.text.offset(position))?;
        let contents = match self.client.supports_markdown {
            true => MarkupContent { kind: MarkupKind::Markdown, value: fenced(&code) },
            false => MarkupContent { kind: MarkupKind::PlainText, value: code },
        };
        Some(Hover {
            contents: HoverContents::Markup(contents),
            range: Some(self.text.range(range)),
        })
    }

    pub fn definition(self, position: Position) -> Option<GotoDefinitionResponse> {
        let place = names::definition(self.inspection, self.text.offset(position))?;
        let location = match place.source() {
            None => self.location(place.range()),
            Some(_) => self.other_file(&place)?.location(&place),
        };
        Some(location.into())
    }

    pub fn inlay_hints(self, range: Range) -> Vec<InlayHint> {
        let wanted = self.text.offsets(range);
        let is_wanted = |hint: &TypeHint| touch(&wanted, &(hint.range.end..hint.range.end));
        let hint = |TypeHint { range, label, .. }| InlayHint {
            position: self.text.position(range.end),
            label: label.into(),
            kind: Some(InlayHintKind::TYPE),
            text_edits: None,
            tooltip: None,
            padding_left: Some(true),
            padding_right: None,
            data: None,
        };
        hints(self.inspection).into_iter().filter(is_wanted).map(hint).collect()
    }

    pub fn code_lenses(self) -> Vec<CodeLens> {
        let lens = |TypeHint { name, range, label }| {
            // A snippet's expression has no signature to write.
            let is_writable = name.is_some() && self.client.applies_edits;
            let command = if is_writable { WRITE_SIGNATURE } else { "" }.to_owned();
            let range = self.text.range(name.unwrap_or(range.start..range.start));
            let document = TextDocumentIdentifier::new(self.uri.clone());
            let place = serde_json::json!(TextDocumentPositionParams::new(document, range.start));
            let command = Command::new(label, command, Some(vec![place]));
            CodeLens { range, command: Some(command), data: None }
        };
        hints(self.inspection).into_iter().map(lens).collect()
    }

    fn location(self, range: std::ops::Range<usize>) -> Location {
        Location::new(self.uri.clone(), self.text.range(range))
    }

    /// Returns the file that `place` is in, or `None` for a built-in module, which has no file.
    fn other_file(self, place: &Place) -> Option<OtherFile> {
        let (name, source) = place.source()?;
        let (path, encoding) =
            (Some(Path::new(name)).filter(|path| path.is_absolute())?, self.client.encoding);
        Some(match self.workspace.uri_of(path) {
            Some(uri) => OtherFile { uri: uri.clone(), text: Text::new(source.into(), encoding) },
            None => OtherFile { uri: uri::of_path(path)?, text: Text::of_file(source, encoding) },
        })
    }
}

impl OtherFile {
    fn location(&self, place: &Place) -> Location {
        Location::new(self.uri.clone(), self.text.range(place.range()))
    }
}

/// Wraps code in a Markdown fence. The fence is longer than any run of backticks in the code, so
/// nothing in it is markup.
fn fenced(code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}haskell\n{code}\n{fence}")
}
