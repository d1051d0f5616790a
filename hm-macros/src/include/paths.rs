//! Makes the relative paths in an included file's Rust absolute. rustc would otherwise resolve them
//! against the including file.

use std::ops::Range;
use std::path::Path;

use proc_macro2::{Group, Literal, TokenTree};

use crate::arguments::{Macro, OptionName, Setting, split_setting};
use crate::emit::{Message, Output};
use crate::path::{as_macro_call, beside};
use crate::source::SourceFile;
use crate::tokens::{is_punct, string_literal, without_trailing_comma};

/// Rewrites paths so that they are resolved against the folder of an included file.
pub struct PathRebaser<'a> {
    file: &'a SourceFile,
    output: &'a mut Output,
}

impl<'a> PathRebaser<'a> {
    pub fn of(file: &'a SourceFile, output: &'a mut Output) -> PathRebaser<'a> {
        PathRebaser { file, output }
    }

    /// Makes the paths in `group` absolute, if the tokens `before` it show that it holds any.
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
            // A path that cannot be rebased is no error here, since our own macros find the file
            // that it is written in by the text of its literal.
            "include_source" => drop(self.rebase(&mut arguments[whole])),
            _ if Macro::named(name).is_some() => {
                for path in env_paths(arguments) {
                    self.rebase(&mut arguments[path]);
                }
            }
            _ => {}
        }
    }

    /// Makes one path absolute. Returns `None` unless the path starts with a literal or with
    /// `env!`.
    fn rebase(&self, path: &mut [TokenTree]) -> Option<()> {
        let Some((name, arguments)) = as_macro_call(path) else { return self.rebase_literal(path) };
        let mut parts = Vec::from_iter(arguments.stream());
        let first = parts.split_mut(|token| is_punct(token, ',')).next()?;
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

    /// Reports a path that could not be rebased, unless the included and the including file are in
    /// the same folder.
    fn reject_unless_beside_caller(&mut self, name: &str) {
        let folder = |file: &Path| beside(file, Path::new(".")).canonicalize().ok();
        let SourceFile { span, path, name: file, .. } = self.file;
        if span.unwrap().local_file().is_none_or(|caller| folder(&caller) != folder(path)) {
            let hint = "start its path with a string literal or `env!`";
            let text =
                format!("{file}: `{name}!` would look in the including file's folder; {hint}");
            self.output.messages.push(Message::at(*span, &text));
        }
    }
}

/// Returns the token ranges of the paths in the leading `env = PATH,` arguments.
fn env_paths(arguments: &[TokenTree]) -> Vec<Range<usize>> {
    let splits = std::iter::successors(split_setting(arguments), |(_, rest)| split_setting(rest));
    let range = |(setting, rest): (Setting<'_>, &[TokenTree])| {
        let Setting { name: OptionName::Env, value: path } = setting else { return None };
        let comma = arguments.len() - rest.len() - 1;
        Some(comma - path.len()..comma)
    };
    splits.filter_map(range).collect()
}
