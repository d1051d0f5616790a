//! The files that a call imports. The build depends on each, and its errors are drawn once.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use hm_core::__private::{ModuleText, harmless};
use hm_core::{Diagnostic, Env, Renderer};
use proc_macro2::Span;

use crate::emit::{Message, Output};

/// By file: the diagnostics last drawn for it.
static DRAWN: Mutex<BTreeMap<String, Vec<Diagnostic>>> = Mutex::new(BTreeMap::new());

/// Has the build depend on the files that `text` imports, and gives them.
pub fn track(env: &Env, text: &str, output: &mut Output) -> Vec<Arc<ModuleText>> {
    let modules = env.__imported_files(text);
    let files = modules.iter().filter_map(|it| it.file.as_ref());
    output.dependencies.extend(files.filter_map(|it| std::path::absolute(it).ok()));
    modules
}

/// Takes out the diagnostics that are in imported modules, and gives messages at `span` for them.
pub fn report(diagnostics: &mut Vec<Diagnostic>, span: Span) -> Vec<Message> {
    let imported: Vec<Diagnostic> =
        diagnostics.extract_if(.., |it| it.module().is_some()).collect();
    let mut messages = Vec::new();
    for all in imported.chunk_by(|a, b| a.module() == b.module()) {
        let mut drawn = DRAWN.lock().unwrap_or_else(PoisonError::into_inner);
        if drawn.insert(file(&all[0]), all.to_vec()).is_some_and(|before| before == all) {
            let text = format!("an imported module has an error, at {}", place(&all[0]));
            messages.push(Message::at(span, &text));
            continue;
        }
        messages.extend(all.iter().map(|diagnostic| {
            // The heading has the place, so the line that would repeat it is left out.
            let text = Renderer::new().render(diagnostic, "");
            let lines: Vec<&str> =
                text.lines().filter(|it| !it.trim_start().starts_with("--> ")).collect();
            let text = lines.join("\n").replacen("error", &format!("{}: hm", place(diagnostic)), 1);
            Message::at(span, &text)
        }));
    }
    messages
}

fn file(diagnostic: &Diagnostic) -> String {
    diagnostic.__module().map(|it| harmless(it.title())).unwrap_or_default()
}

fn place(diagnostic: &Diagnostic) -> String {
    let label = diagnostic.primary_label();
    format!("{}:{}:{}", file(diagnostic), label.line().unwrap_or(1), label.column().unwrap_or(1))
}
