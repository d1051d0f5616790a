//! Parses a path in a macro call, and finds the folder that it is relative to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use hm_core::tooling::sanitize;
use proc_macro2::{Group, Span, TokenTree};

use crate::compiler::{option_values, package};
use crate::emit::Message;
use crate::tokens::{is_punct, string_literal, unwrapped, without_trailing_comma};

/// A string literal, `env!("NAME")`, or a `concat!` of those.
pub struct WrittenPath {
    pub value: PathBuf,
    /// The environment variables that the path was built from.
    pub variables: Vec<String>,
    /// The source text of the path's first literal. `span` is the span of that literal.
    spelling: String,
    pub span: Span,
}

/// A span's file, line and column.
type Location = (String, usize, usize);

/// The files that have been included, each with the location that its tokens were given, and its
/// text.
static INCLUDED: Mutex<BTreeMap<PathBuf, (Location, String)>> = Mutex::new(BTreeMap::new());

/// Records that the tokens of an included file have the span `anchor`. The span itself does not
/// point into that file.
pub fn record_included(path: &Path, text: &str, anchor: Span) {
    let mut included = INCLUDED.lock().unwrap_or_else(PoisonError::into_inner);
    included.insert(path.to_owned(), (location(anchor), text.to_owned()));
}

/// If the tokens are a macro call such as `a::b!(…)`, returns the last name and the arguments.
pub fn as_macro_call(tokens: &[TokenTree]) -> Option<(String, &Group)> {
    let [path @ .., TokenTree::Ident(name), bang, TokenTree::Group(arguments)] = tokens else {
        return None;
    };
    let is_path = path.is_empty()
        || (path.last().is_some_and(|token| is_punct(token, ':'))
            && path
                .iter()
                .all(|token| matches!(token, TokenTree::Ident(_)) || is_punct(token, ':')));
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
            let arguments = without_trailing_comma(&inside).split(|token| is_punct(token, ','));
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
                value += &std::env::var(literal.value())
                    .map_err(|_| unset_variable_error(&literal.value(), span))?;
                variables.push(literal.value());
            } else {
                value += &literal.value();
            }
            first.get_or_insert(literal);
        }
        let (spelling, span) = first.map_or((String::new(), Span::call_site()), |literal| {
            (literal.token().to_string(), literal.span())
        });
        Ok(WrittenPath { value: value.into(), variables, spelling, span })
    }

    /// Resolves the path against the file that it is written in. In a build, it is an error if that
    /// file cannot be identified.
    pub fn resolve(&self) -> Result<PathBuf, Message> {
        if self.value.is_absolute() {
            return Ok(self.value.clone());
        }
        let files = self.included_files().unwrap_or_else(|| Vec::from_iter(self.source_file()));
        let mut paths = files.iter().map(|file| beside(file, &self.value));
        match paths.next() {
            Some(path) if paths.all(|other| other == path) => Ok(path),
            None if location(self.span).0.is_empty() => Ok(self.guess_in_editor()),
            _ => Err(Message::at(
                self.span,
                &format!(
                    "cannot tell which file {} is written in, and so what it is relative to; \
                     start the path with `concat!(env!(\"CARGO_MANIFEST_DIR\"), …)`",
                    sanitize(&self.spelling)
                ),
            )),
        }
    }

    /// Returns the included files that contain the literal, or `None` if it does not have the span
    /// of included tokens.
    fn included_files(&self) -> Option<Vec<PathBuf>> {
        let (included, here) =
            (INCLUDED.lock().unwrap_or_else(PoisonError::into_inner), location(self.span));
        let mut files = included.iter().filter(|(_, (anchor, _))| *anchor == here).peekable();
        files.peek().filter(|_| !here.0.is_empty())?;
        let containing = files.filter(|(_, (_, text))| text.contains(&self.spelling));
        Some(containing.map(|(path, _)| path.clone()).collect())
    }

    /// Finds the Rust file that the literal is written in. After `--remap-path-prefix`, rustc knows
    /// another crate's files only by their new names. A file that is found by undoing the remapping
    /// must have this literal at the right line and column.
    fn source_file(&self) -> Option<PathBuf> {
        let (name, line, column) = location(self.span);
        let has_literal = |file: &PathBuf| {
            let text = std::fs::read_to_string(file).unwrap_or_default();
            let line = text.trim_start_matches('\u{feff}').lines().nth(line.wrapping_sub(1));
            let rest = line
                .and_then(|line| Some(&line[line.char_indices().nth(column.wrapping_sub(1))?.0..]));
            rest.is_some_and(|rest| rest.starts_with(&self.spelling))
        };
        let local = self.span.unwrap().local_file().filter(|file| file.is_file());
        local.or_else(|| {
            before_remapping(Path::new(&name)).find(|file| file.is_file() && has_literal(file))
        })
    }

    /// Guesses the path by trying the usual folders, since some editors do not say which file a
    /// macro is called from. A build never gets here.
    fn guess_in_editor(&self) -> PathBuf {
        let mut candidates = ["src", "tests", "examples"]
            .iter()
            .map(|folder| package().join(folder).join(&self.value));
        candidates.find(|path| path.is_file()).unwrap_or_else(|| package().join(&self.value))
    }
}

/// Resolves a relative path that is written in `file`.
pub fn beside(file: &Path, relative: &Path) -> PathBuf {
    file.parent().unwrap_or(Path::new("")).join(relative)
}

/// Returns the paths that a file may have had before remapping: first by undoing this compilation's
/// own remappings, and then by placing each suffix of the name in this package.
fn before_remapping(name: &Path) -> impl Iterator<Item = PathBuf> {
    let undone = option_values("--remap-path-prefix").into_iter().filter_map(|mapping| {
        let (from, to) = mapping.rsplit_once('=')?;
        Some(Path::new(from).join(name.strip_prefix(to).ok()?))
    });
    let tails = name.ancestors().filter_map(|start| name.strip_prefix(start).ok());
    undone.chain(tails.map(|tail| package().join(tail)))
}

fn location(span: Span) -> Location {
    let span = span.unwrap();
    (span.file(), span.line(), span.column())
}

fn unset_variable_error(variable: &str, span: Span) -> Message {
    let hint = if variable == "OUT_DIR" {
        "; Cargo sets it only for a package with a build script"
    } else {
        ""
    };
    Message::at(
        span,
        &format!("the environment variable `{}` is not set{hint}", sanitize(variable)),
    )
}
