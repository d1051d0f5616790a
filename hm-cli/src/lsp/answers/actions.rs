//! Turns fixes and inferred signatures into code actions.

use std::collections::HashSet;

use hm_core::Env;
use lsp_types::{
    ApplyWorkspaceEditParams, CodeAction, CodeActionContext, CodeActionKind, CodeActionOrCommand,
    Command, DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, Position, Range,
    TextDocumentEdit, TextEdit, WorkspaceEdit,
};
use serde_json::json;

use super::Answers;
use crate::lsp::client::APPLY_EDIT;
use hm_core::ide::problems::problems;
use hm_core::ide::signatures::write_signature;
use hm_core::ide::{Action, touch};

impl Answers<'_> {
    pub fn code_actions(
        self,
        env: &Env,
        range: Range,
        context: &CodeActionContext,
    ) -> Vec<CodeActionOrCommand> {
        let is_wanted = |kind: CodeActionKind| {
            let covers = |wide: &CodeActionKind| {
                let rest = kind.as_str().strip_prefix(wide.as_str());
                rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
            };
            context.only.as_ref().is_none_or(|only| only.iter().any(covers))
        };
        let mut actions = Vec::new();
        if is_wanted(CodeActionKind::QUICKFIX) {
            actions = self.quick_fixes(range, context);
        }
        if is_wanted(CodeActionKind::REFACTOR_REWRITE) {
            actions.extend(self.signature(env, range.start));
        }
        actions.into_iter().filter_map(|action| self.for_client(action)).collect()
    }

    /// Wraps the action in a command for a client of the protocol's first version, which knows only
    /// commands. The server then makes the edit with a request.
    fn for_client(self, action: CodeAction) -> Option<CodeActionOrCommand> {
        if self.client.supports_action_literals {
            return Some(action.into());
        }
        let edit =
            ApplyWorkspaceEditParams { label: Some(action.title.clone()), edit: action.edit? };
        let command = Command::new(action.title, APPLY_EDIT.to_owned(), Some(vec![json!(edit)]));
        self.client.applies_edits.then(|| command.into())
    }

    pub fn signature(self, env: &Env, position: Position) -> Option<CodeAction> {
        let action = write_signature(env, self.inspection, self.text.offset(position))?;
        Some(self.action(&action, CodeActionKind::REFACTOR_REWRITE))
    }

    /// Returns the fixes that touch `range`, and those of the diagnostics that the client names.
    /// Some clients name all the diagnostics of a line, wherever the cursor is in it.
    fn quick_fixes(self, range: Range, context: &CodeActionContext) -> Vec<CodeAction> {
        let (selection, mut actions) = (self.text.offsets(range), Vec::new());
        let named: HashSet<_> = context
            .diagnostics
            .iter()
            .map(|diagnostic| self.text.offsets(diagnostic.range))
            .collect();
        for problem in problems(self.inspection) {
            let edited = problem.fixes.iter().flat_map(|fix| &fix.edits).map(|(range, _)| range);
            if !named.contains(&problem.range)
                && !edited.chain([&problem.range]).any(|range| touch(range, &selection))
            {
                continue;
            }
            actions.extend(problem.fixes.iter().enumerate().map(|(rank, fix)| CodeAction {
                diagnostics: Some(vec![self.diagnostic(&problem)]),
                is_preferred: self.client.supports_preferred_actions.then_some(rank == 0),
                ..self.action(fix, CodeActionKind::QUICKFIX)
            }));
        }
        actions
    }

    fn action(self, Action { title, edits }: &Action, kind: CodeActionKind) -> CodeAction {
        let edits = edits
            .iter()
            .map(|(range, new)| TextEdit::new(self.text.range(range.clone()), new.clone()));
        let edit = if self.client.supports_versioned_edits {
            let text_document = OptionalVersionedTextDocumentIdentifier {
                uri: self.uri.clone(),
                version: self.version,
            };
            let edit = TextDocumentEdit { text_document, edits: edits.map(OneOf::Left).collect() };
            WorkspaceEdit {
                document_changes: Some(DocumentChanges::Edits(vec![edit])),
                ..WorkspaceEdit::default()
            }
        } else {
            WorkspaceEdit::new([(self.uri.clone(), edits.collect())].into())
        };
        let mut title = title.clone();
        title.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        CodeAction { title, kind: Some(kind), edit: Some(edit), ..CodeAction::default() }
    }
}
