//! The relative paths in an included file's Rust, which rustc would look for beside the caller.

use std::ops::Range;
use std::path::Path;

use proc_macro2::{Group, Literal, TokenTree};

use crate::arguments::{Macro, Setting, split_setting};
use crate::emit::{Message, Output};
use crate::path::{as_macro_call, beside};
use crate::source::SourceFile;
use crate::tokens::{is_punct, string_literal, without_trailing_comma};

/// The folder of an included file.
pub struct Folder<'a> {
    file: &'a SourceFile,
    output: &'a mut Output,
}

impl<'a> Folder<'a> {
    pub fn of(file: &'a SourceFile, output: &'a mut Output) -> Folder<'a> {
        Folder { file, output }
    }

    /// Makes the paths in `group` absolute, if what comes `before` it shows that it holds any.
    pub fn rebase_paths(&mut self, before: &[TokenTree], group: &mut [TokenTree], is_at_top: bool) {
        match (before, &*group) {
            ([.., TokenTree::Ident(name), bang], _) if is_punct(bang, '!') => {
                self.rebase_arguments(&name.to_string(), group)
            }
            // Inside an inline module, `#[path]` is relative to that module's folder.
            ([.., hash], [TokenTree::Ident(name), equals, _])
                if is_at_top && is_punct(hash, '#') && name == "path" && is_punct(equals, '=') =>
            {
                self.rebase(&mut group[2..]);
            }
            _ => {}
        }
    }

    fn rebase_arguments(&mut self, name: &str, arguments: &mut [TokenTree]) {
        let whole = ..without_trailing_comma(arguments).len();
        match name {
            "include" | "include_str" | "include_bytes" => self
                .rebase(&mut arguments[whole])
                .unwrap_or_else(|| self.reject_unless_beside_caller(name)),
            // Our own macros find any path that is left, by the text of its literal.
            "include_source" => drop(self.rebase(&mut arguments[whole])),
            _ if Macro::named(name).is_some() => {
                for path in env_paths(arguments) {
                    self.rebase(&mut arguments[path]);
                }
            }
            _ => {}
        }
    }

    /// Gives nothing unless the path starts with a literal or with `env!`.
    fn rebase(&self, path: &mut [TokenTree]) -> Option<()> {
        let Some((name, arguments)) = as_macro_call(path) else { return self.rebase_literal(path) };
        let mut parts = Vec::from_iter(arguments.stream());
        let first = parts.split_mut(|it| is_punct(it, ',')).next()?;
        match (name.as_str(), as_macro_call(first)) {
            ("env", _) => return Some(()),
            ("concat", Some((inner, _))) => return (inner == "env").then_some(()),
            ("concat", None) => self.rebase_literal(first)?,
            _ => return None,
        }
        let mut rebased = Group::new(arguments.delimiter(), parts.into_iter().collect());
        rebased.set_span(arguments.span());
        *path.last_mut()? = rebased.into();
        Some(())
    }

    fn rebase_literal(&self, token: &mut [TokenTree]) -> Option<()> {
        let written = string_literal(token)?;
        let path = beside(&std::path::absolute(&self.file.path).ok()?, Path::new(&written.value()));
        token[0] = Literal::string(path.to_str()?).into();
        token[0].set_span(written.span());
        Some(())
    }

    fn reject_unless_beside_caller(&mut self, name: &str) {
        let folder = |file: &Path| beside(file, Path::new(".")).canonicalize().ok();
        let SourceFile { span, path, name: file, .. } = self.file;
        if span.unwrap().local_file().is_none_or(|caller| folder(&caller) != folder(path)) {
            let advice = "start its path with a string literal or `env!`";
            let text =
                format!("{file}: `{name}!` would look in the including file's folder; {advice}");
            self.output.messages.push(Message::at(*span, &text));
        }
    }
}

/// Where the paths of the leading `env = PATH,` arguments are.
fn env_paths(arguments: &[TokenTree]) -> Vec<Range<usize>> {
    let splits = std::iter::successors(split_setting(arguments), |(_, rest)| split_setting(rest));
    let range = |(setting, rest): (Setting<'_>, &[TokenTree])| {
        let Setting::Env(path) = setting else { return None };
        let comma = arguments.len() - rest.len() - 1;
        Some(comma - path.len()..comma)
    };
    splits.filter_map(range).collect()
}
