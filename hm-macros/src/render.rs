//! Renders diagnostics as the text of rustc's messages. The diagnostics of a file that many calls
//! load are rendered in full only once.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use hm_core::tooling::diagnostic::module_text;
use hm_core::tooling::sanitize;
use hm_core::{Diagnostic, Renderer};
use proc_macro2::Span;

use crate::emit::Message;

/// The diagnostics that were last rendered for each file.
static RENDERED: Mutex<BTreeMap<PathBuf, Vec<Diagnostic>>> = Mutex::new(BTreeMap::new());

/// Whether exactly these diagnostics were the last to be rendered for a file. If not, they are
/// recorded as rendered, and the caller must render them.
pub fn is_repeat(file: &Path, diagnostics: &[Diagnostic]) -> bool {
    let file = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let mut rendered = RENDERED.lock().unwrap_or_else(PoisonError::into_inner);
    rendered.insert(file, diagnostics.to_vec()).is_some_and(|before| before == diagnostics)
}

/// Renders one diagnostic. rustc puts its own "error" or "warning" in front, and its own `-->` line
/// for the macro call below. So the heading starts with the position in the file instead, and our
/// `-->` line is dropped.
pub fn render(diagnostic: &Diagnostic, source: &str, file_name: Option<&str>) -> String {
    let heading =
        file_name.map_or("hm".to_owned(), |name| format!("{}: hm", place(diagnostic, name)));
    let rendered = Renderer::new().render(diagnostic, source);
    let lines =
        rendered.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("--> "));
    String::from_iter(lines).replacen(&diagnostic.severity().to_string(), &heading, 1)
}

/// Removes the diagnostics that are in imported modules, and returns messages at `span` for them.
pub fn take_imported(diagnostics: &mut Vec<Diagnostic>, span: Span) -> Vec<Message> {
    let imported =
        Vec::from_iter(diagnostics.extract_if(.., |diagnostic| diagnostic.module().is_some()));
    let mut messages = Vec::new();
    for all in imported.chunk_by(|a, b| a.module() == b.module()) {
        let file = module_text(&all[0]).map_or("", |module| module.title());
        let name = sanitize(file);
        if is_repeat(file.as_ref(), all) {
            let text = format!("an imported module has an error, at {}", place(&all[0], &name));
            messages.push(Message::at(span, &text));
        } else {
            messages.extend(
                all.iter()
                    .map(|diagnostic| Message::at(span, &render(diagnostic, "", Some(&name)))),
            );
        }
    }
    messages
}

/// Returns the position of a diagnostic as `file:line:column`.
pub fn place(diagnostic: &Diagnostic, file_name: &str) -> String {
    let label = diagnostic.primary_label();
    format!("{file_name}:{}:{}", label.line().unwrap_or(1), label.column().unwrap_or(1))
}
