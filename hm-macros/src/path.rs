//! A path as it is written, and the folder that it is relative to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use hm_core::tooling::harmless;
use proc_macro2::{Group, Span, TokenTree};

use crate::compiler::{option_values, package};
use crate::emit::Message;
use crate::tokens::{is_punct, string_literal, unwrapped, without_trailing_comma};

/// A string literal, `env!("NAME")`, or a `concat!` of those.
pub struct WrittenPath {
    pub value: PathBuf,
    /// The environment variables that it was made from.
    pub variables: Vec<String>,
    /// The first literal, as it is spelt, and its span.
    spelling: String,
    pub span: Span,
}

/// A span's file, line and column.
type Place = (String, usize, usize);

/// The files that have been included: the place that their tokens were given, and their text.
static INCLUDED: Mutex<BTreeMap<PathBuf, (Place, String)>> = Mutex::new(BTreeMap::new());

/// Notes that the tokens of an included file have the span `anchor`, which does not lead to it.
pub fn note_included(path: &Path, text: &str, anchor: Span) {
    let mut included = INCLUDED.lock().unwrap_or_else(PoisonError::into_inner);
    included.insert(path.to_owned(), (place(anchor), text.to_owned()));
}

/// The last name and the arguments in `a::b!(…)`.
pub fn as_macro_call(tokens: &[TokenTree]) -> Option<(String, &Group)> {
    let [path @ .., TokenTree::Ident(name), bang, TokenTree::Group(arguments)] = tokens else {
        return None;
    };
    let is_path = path.is_empty()
        || (path.last().is_some_and(|it| is_punct(it, ':'))
            && path.iter().all(|it| matches!(it, TokenTree::Ident(_)) || is_punct(it, ':')));
    (is_path && is_punct(bang, '!')).then(|| (name.to_string(), arguments))
}

impl WrittenPath {
    pub fn read(tokens: &[TokenTree]) -> Result<WrittenPath, Message> {
        let (mut value, mut variables, mut first) = (String::new(), Vec::new(), None);
        let mut pending = vec![unwrapped(tokens)];
        while let Some(part) = pending.pop() {
            let span = part.first().map_or_else(Span::call_site, TokenTree::span);
            let call = as_macro_call(&part);
            let inside = Vec::from_iter(call.iter().flat_map(|(_, group)| group.stream()));
            let arguments = without_trailing_comma(&inside).split(|it| is_punct(it, ','));
            let name = call.as_ref().map(|(name, _)| name.as_str());
            let literal = match name {
                Some("concat") if !inside.is_empty() => {
                    pending.extend(arguments.rev().map(unwrapped));
                    continue;
                }
                Some("env") => arguments.take(1).find_map(string_literal),
                _ => string_literal(&part),
            };
            let literal = literal.ok_or_else(|| Message::at(span, match name {
                Some(_) => "a path is made of string literals, `env!` and `concat!`, as in `concat!(env!(\"OUT_DIR\"), \"/file.hm\")`",
                None => "expected a path in quotes",
            }))?;
            if name.is_some() {
                value +=
                    &std::env::var(literal.value()).map_err(|_| unset(&literal.value(), span))?;
                variables.push(literal.value());
            } else {
                value += &literal.value();
            }
            first.get_or_insert(literal);
        }
        let (spelling, span) = first
            .map_or((String::new(), Span::call_site()), |it| (it.token().to_string(), it.span()));
        Ok(WrittenPath { value: value.into(), variables, spelling, span })
    }

    /// The path, taken as relative to the file that it is written in. That file is never guessed.
    pub fn resolve(&self) -> Result<PathBuf, Message> {
        if self.value.is_absolute() {
            return Ok(self.value.clone());
        }
        let files = self.included_files().unwrap_or_else(|| Vec::from_iter(self.source_file()));
        let mut paths = files.iter().map(|file| beside(file, &self.value));
        match paths.next() {
            Some(path) if paths.all(|other| other == path) => Ok(path),
            None if place(self.span).0.is_empty() => Ok(self.in_an_editor()),
            _ => Err(Message::at(
                self.span,
                &format!(
                    "cannot tell which file {} is written in, and so what it is relative to; \
                     start the path with `concat!(env!(\"CARGO_MANIFEST_DIR\"), …)`",
                    harmless(&self.spelling)
                ),
            )),
        }
    }

    /// If the literal has the span of included tokens, the included files that hold it.
    fn included_files(&self) -> Option<Vec<PathBuf>> {
        let (included, here) =
            (INCLUDED.lock().unwrap_or_else(PoisonError::into_inner), place(self.span));
        let mut files = included.iter().filter(|(_, (anchor, _))| *anchor == here).peekable();
        files.peek().filter(|_| !here.0.is_empty())?;
        let holders = files.filter(|(_, (_, text))| text.contains(&self.spelling));
        Some(holders.map(|(path, _)| path.clone()).collect())
    }

    /// After `--remap-path-prefix`, rustc knows another crate's files by their new names only. A
    /// file found by undoing that has to have this very literal at its line and column.
    fn source_file(&self) -> Option<PathBuf> {
        let (name, line, column) = place(self.span);
        let holds_literal = |file: &PathBuf| {
            let text = std::fs::read_to_string(file).unwrap_or_default();
            let line = text.trim_start_matches('\u{feff}').lines().nth(line.wrapping_sub(1));
            let rest =
                line.and_then(|it| Some(&it[it.char_indices().nth(column.wrapping_sub(1))?.0..]));
            rest.is_some_and(|rest| rest.starts_with(&self.spelling))
        };
        let local = self.span.unwrap().local_file().filter(|file| file.is_file());
        local.or_else(|| {
            before_remapping(Path::new(&name)).find(|it| it.is_file() && holds_literal(it))
        })
    }

    /// Some editors do not say which file is calling, so the usual places are tried. No build does that.
    fn in_an_editor(&self) -> PathBuf {
        let mut places =
            ["src", "tests", "examples"].iter().map(|it| package().join(it).join(&self.value));
        places.find(|path| path.is_file()).unwrap_or_else(|| package().join(&self.value))
    }
}

/// A path that is written in `file`.
pub fn beside(file: &Path, relative: &Path) -> PathBuf {
    file.parent().unwrap_or(Path::new("")).join(relative)
}

/// What a file may have been called: by this compilation's own remappings, or within this package.
fn before_remapping(name: &Path) -> impl Iterator<Item = PathBuf> {
    let undone = option_values("--remap-path-prefix").into_iter().filter_map(|mapping| {
        let (from, to) = mapping.rsplit_once('=')?;
        Some(Path::new(from).join(name.strip_prefix(to).ok()?))
    });
    let tails = name.ancestors().filter_map(|start| name.strip_prefix(start).ok());
    undone.chain(tails.map(|tail| package().join(tail)))
}

fn place(span: Span) -> Place {
    let span = span.unwrap();
    (span.file(), span.line(), span.column())
}

fn unset(variable: &str, span: Span) -> Message {
    let advice = if variable == "OUT_DIR" {
        "; Cargo sets it only for a package with a build script"
    } else {
        ""
    };
    Message::at(
        span,
        &format!("the environment variable `{}` is not set{advice}", harmless(variable)),
    )
}
