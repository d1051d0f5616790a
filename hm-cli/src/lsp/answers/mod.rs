//! What the features say about a text, in the protocol's forms.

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
use super::features::signatures::{Hint, hints};
use super::features::{hover, names, touch};
use super::text::Text;
use super::uri;
use super::workspace::Workspace;

/// A text, with all that it takes to speak of it to the client.
#[derive(Clone, Copy)]
pub struct Answers<'a> {
    pub client: &'a Client,
    pub workspace: &'a Workspace,
    pub uri: &'a Uri,
    /// A file that is not open has none.
    pub version: Option<i32>,
    pub text: &'a Text,
    pub inspection: &'a Inspection,
}

/// A file that is not the one asked about, as the client knows it.
struct OtherFile {
    uri: Uri,
    text: Text,
}

impl Answers<'_> {
    pub fn hover(self, position: Position) -> Option<Hover> {
        let hover::Hover { range, code } =
            hover::hover(self.inspection, self.text.offset(position))?;
        let contents = match self.client.takes_markdown {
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
        let is_wanted = |it: &Hint| touch(&wanted, &(it.range.end..it.range.end));
        let hint = |Hint { range, label, .. }| InlayHint {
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
        let lens = |Hint { name, range, label }| {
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

    /// A built-in module has no file.
    fn other_file(self, place: &Place) -> Option<OtherFile> {
        let (name, source) = place.source()?;
        let (path, encoding) =
            (Some(Path::new(name)).filter(|it| it.is_absolute())?, self.client.encoding);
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

/// The fence is longer than any run of backticks in the code, so nothing in it is markup.
fn fenced(code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}haskell\n{code}\n{fence}")
}
