//! Gathers lines into entries.

use hm_core::__private::{Goal, Outcome, Task};
use hm_core::{Code, Diagnostic, Env};

use super::lines::{Line, Lines};

const PROMPT: &str = "hm> ";
const CONTINUATION: &str = "... ";

pub struct Entries {
    lines: Lines,
    /// A line that turned out to start the next entry.
    held: Option<Vec<u8>>,
    has_ended: bool,
}

impl Entries {
    pub fn new(lines: Lines) -> Entries {
        Entries { lines, held: None, has_ended: false }
    }

    /// The next command, expression or group of declarations.
    pub fn next(&mut self, env: &Env) -> Option<Vec<u8>> {
        loop {
            let first = match self.held.take().map_or_else(|| self.read(PROMPT), Line::Text) {
                Line::Text(line) if !line.trim_ascii().is_empty() => line,
                Line::End => return None,
                _ => continue,
            };
            let entry = match String::from_utf8(first) {
                Ok(line) if line.trim() == ":{" => self.fenced(),
                Ok(line) if !is_command(&line) => self.continued(line, env).map(String::into_bytes),
                other => Some(other.map_or_else(|error| error.into_bytes(), String::into_bytes)),
            };
            if entry.is_some() {
                return entry;
            }
        }
    }

    fn read(&mut self, prompt: &str) -> Line {
        let line = if self.has_ended { Line::End } else { self.lines.read(prompt) };
        self.has_ended = matches!(line, Line::End);
        line
    }

    /// The lines up to `:}`. Ctrl-C gives nothing.
    fn fenced(&mut self) -> Option<Vec<u8>> {
        let mut lines = Vec::new();
        loop {
            match self.read(CONTINUATION) {
                Line::Text(line) if line.trim_ascii() != b":}" => lines.push(line),
                Line::Cancelled => return None,
                _ => return Some(lines.join(&b'\n')),
            }
        }
    }

    /// Reads on while the entry is unfinished or its last line is indented. Ctrl-C gives nothing.
    fn continued(&mut self, mut entry: String, env: &Env) -> Option<String> {
        let mut is_in_block = false;
        while is_in_block || self.lines.has_indented_line_ready() || is_unfinished(&entry, env) {
            let line = match self.read(CONTINUATION) {
                Line::Text(line) if !line.trim_ascii().is_empty() => line,
                Line::Cancelled => return None,
                _ => break,
            };
            is_in_block = line[0].is_ascii_whitespace();
            match std::str::from_utf8(&line) {
                Ok(line) if !is_command(line) && (is_in_block || finishes(&entry, line, env)) => {
                    entry.extend(["\n", line])
                }
                _ => {
                    self.held = Some(line);
                    break;
                }
            }
        }
        Some(without_lone_let(entry, env))
    }
}

fn is_command(line: &str) -> bool {
    line.starts_with(':')
        || line
            .trim_start()
            .strip_prefix(':')
            .is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

fn try_out(text: &str, goal: Goal, env: &Env) -> Outcome {
    env.clone().__run(text, Task { goal, lists_definitions: false, keeps_declarations: false })
}

/// A syntax error at the very end, which more text could mend.
fn stops_short(diagnostic: &Diagnostic, text: &str) -> bool {
    let range = diagnostic.primary_label().range();
    let mut after = text[range.end..].lines().map(str::trim);
    let is_open_comment = text[range.clone()].starts_with("{-") && !text.ends_with("-}");
    diagnostic.code() == Code::Syntax
        && (range.is_empty() || is_open_comment)
        && after.all(|line| line.is_empty() || line.starts_with("--"))
}

fn is_unfinished(entry: &str, env: &Env) -> bool {
    let diagnostics = try_out(entry, Goal::Either, env).diagnostics;
    // `f :: Int` with no `f` yet is a signature, and its definition comes next.
    let is_signature = |it: &Diagnostic| {
        let range = it.primary_label().range();
        it.code() == Code::Unbound
            && range.start == 0
            && entry[range.end..].trim_start().starts_with("::")
            && !entry.contains('\n')
    };
    entry.trim_end().ends_with(" where")
        || diagnostics.iter().any(|it| stops_short(it, entry) || is_signature(it))
}

/// Whether a line that is not indented belongs to the unfinished entry, or starts a new one.
fn finishes(entry: &str, line: &str, env: &Env) -> bool {
    let joined = format!("{entry}\n{line}");
    let outcome = try_out(&joined, Goal::Either, env);
    let parses =
        outcome.diagnostics.iter().all(|it| it.code() != Code::Syntax || stops_short(it, &joined));
    is_unfinished(entry, env)
        && parses
        && (!outcome.is_rejected || try_out(line, Goal::Either, env).is_rejected)
}

/// `let x = 1` with no `in` is a definition, as in GHCi.
fn without_lone_let(entry: String, env: &Env) -> String {
    let definitions = ["let rec ", "let "]
        .iter()
        .find_map(|keyword| Some(" ".repeat(keyword.len()) + entry.strip_prefix(keyword)?));
    let parses = |text: &String| {
        try_out(text, Goal::File, env).diagnostics.iter().all(|it| it.code() != Code::Syntax)
    };
    definitions.filter(parses).unwrap_or(entry)
}
