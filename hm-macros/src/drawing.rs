//! Diagnostics as the text of rustc's messages. Those of a file that many calls need are drawn once.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use hm_core::tooling::diagnostic::module_text;
use hm_core::tooling::harmless;
use hm_core::{Diagnostic, Renderer};
use proc_macro2::Span;

use crate::emit::Message;

/// By file: the diagnostics last drawn for it.
static DRAWN: Mutex<BTreeMap<PathBuf, Vec<Diagnostic>>> = Mutex::new(BTreeMap::new());

/// Whether these very diagnostics have been drawn for a file. If not, the caller is to draw them.
pub fn is_repeat(file: &Path, diagnostics: &[Diagnostic]) -> bool {
    let file = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let mut drawn = DRAWN.lock().unwrap_or_else(PoisonError::into_inner);
    drawn.insert(file, diagnostics.to_vec()).is_some_and(|before| before == diagnostics)
}

/// rustc puts its own "error" or "warning" in front, and its own arrow to the call below. So the
/// heading starts with the place in the file instead, and the drawing has no arrow.
pub fn draw(diagnostic: &Diagnostic, source: &str, file_name: Option<&str>) -> String {
    let heading = file_name.map_or("hm".to_owned(), |it| format!("{}: hm", place(diagnostic, it)));
    let drawn = Renderer::new().render(diagnostic, source);
    let lines = drawn.split_inclusive('\n').filter(|it| !it.trim_start().starts_with("--> "));
    String::from_iter(lines).replacen(&diagnostic.severity().to_string(), &heading, 1)
}

/// Takes out the diagnostics that are in imported modules, and gives messages at `span` for them.
pub fn take_imported(diagnostics: &mut Vec<Diagnostic>, span: Span) -> Vec<Message> {
    let imported = Vec::from_iter(diagnostics.extract_if(.., |it| it.module().is_some()));
    let mut messages = Vec::new();
    for all in imported.chunk_by(|a, b| a.module() == b.module()) {
        let file = module_text(&all[0]).map_or("", |it| it.title());
        let name = harmless(file);
        if is_repeat(file.as_ref(), all) {
            let text = format!("an imported module has an error, at {}", place(&all[0], &name));
            messages.push(Message::at(span, &text));
        } else {
            messages.extend(all.iter().map(|it| Message::at(span, &draw(it, "", Some(&name)))));
        }
    }
    messages
}

/// `file:line:column`
pub fn place(diagnostic: &Diagnostic, file_name: &str) -> String {
    let label = diagnostic.primary_label();
    format!("{file_name}:{}:{}", label.line().unwrap_or(1), label.column().unwrap_or(1))
}
