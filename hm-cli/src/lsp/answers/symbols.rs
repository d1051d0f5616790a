//! Turns symbols into completion items, and into the outline of a document.

#![allow(deprecated, reason = "the protocol's structs have such a field, which must be given")]

use hm_core::editor::{Item, Symbol, SymbolKind};
use hm_core::tooling::abbreviated;
use lsp_types::{
    CompletionContext, CompletionItem, CompletionItemKind, CompletionItemLabelDetails,
    CompletionList, CompletionResponse, CompletionTriggerKind, DocumentSymbol,
    DocumentSymbolResponse, Position, SymbolInformation, TextEdit,
};

use super::Answers;
use hm_core::ide::completion::{Completions, completions};

impl Answers<'_> {
    pub fn completions(
        self,
        position: Position,
        context: Option<CompletionContext>,
    ) -> CompletionResponse {
        let is_triggered = context.is_some_and(|context| {
            context.trigger_kind == CompletionTriggerKind::TRIGGER_CHARACTER
        });
        let Completions { range, symbols, is_partial } =
            completions(self.inspection, self.text.offset(position), is_triggered);
        let range = self.text.range(range);
        let item = |(rank, symbol): (usize, &Symbol)| CompletionItem {
            label: symbol.name().to_owned(),
            kind: Some(kinds(symbol).0),
            detail: symbol.ty().map(str::to_owned),
            label_details: symbol.owner().filter(|_| self.client.supports_label_details).map(
                |owner| CompletionItemLabelDetails {
                    detail: None,
                    description: Some(owner.to_owned()),
                },
            ),
            sort_text: Some(format!("{rank:04}")),
            text_edit: Some(TextEdit::new(range, symbol.name().to_owned()).into()),
            ..CompletionItem::default()
        };
        CompletionList {
            is_incomplete: is_partial,
            items: symbols.iter().enumerate().map(item).collect(),
        }
        .into()
    }

    pub fn document_symbols(self) -> DocumentSymbolResponse {
        let outline = self.inspection.outline();
        if self.client.supports_nested_symbols {
            return Vec::from_iter(outline.iter().map(|item| self.nested(item))).into();
        }
        let mut all = Vec::new();
        for item in &outline {
            all.push(self.flat(item, None));
            all.extend(item.members().iter().map(|member| self.flat(member, Some(item))));
        }
        all.into()
    }

    fn nested(self, item: &Item) -> DocumentSymbol {
        let (symbol, members) =
            (item.symbol(), item.members().iter().map(|member| self.nested(member)));
        DocumentSymbol {
            name: symbol.name().to_owned(),
            detail: symbol.ty().map(str::to_owned),
            kind: kinds(symbol).1,
            tags: None,
            deprecated: None,
            range: self.text.range(item.range()),
            selection_range: self
                .text
                .range(symbol.place().map_or(item.range(), |place| place.range())),
            children: Some(members.collect()).filter(|_| !item.members().is_empty()),
        }
    }

    fn flat(self, item: &Item, parent: Option<&Item>) -> SymbolInformation {
        SymbolInformation {
            name: item.symbol().name().to_owned(),
            kind: kinds(item.symbol()).1,
            tags: None,
            deprecated: None,
            location: self.location(item.range()),
            container_name: parent.map(|parent| abbreviated(parent.symbol().name()).into_owned()),
        }
    }
}

/// Returns the symbol's kind in a completion and in an outline. Only kinds from the protocol's
/// first version are used, since every client knows those.
fn kinds(symbol: &Symbol) -> (CompletionItemKind, lsp_types::SymbolKind) {
    use lsp_types::{CompletionItemKind as Completion, SymbolKind as Outline};
    match symbol.kind() {
        SymbolKind::Function => (Completion::FUNCTION, Outline::FUNCTION),
        SymbolKind::Constructor => (Completion::CONSTRUCTOR, Outline::CONSTRUCTOR),
        SymbolKind::Field => (Completion::FIELD, Outline::FIELD),
        SymbolKind::Method => (Completion::METHOD, Outline::METHOD),
        SymbolKind::Type | SymbolKind::Instance => (Completion::CLASS, Outline::CLASS),
        SymbolKind::Class => (Completion::INTERFACE, Outline::INTERFACE),
        SymbolKind::Module => (Completion::MODULE, Outline::MODULE),
        _ => (Completion::VARIABLE, Outline::VARIABLE),
    }
}
