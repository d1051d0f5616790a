//! Gathers lines into entries. An entry is one command, one expression or a group of declarations.

use std::ops::Range;

use hm_core::tooling::{Goal, OpenConstructs, Outline};
use hm_core::{Edition, Env};
use hm_run::Session;

use super::lines::{Lines, Stop};
use super::trial::{Trial, is_rejected};

const PROMPT: &str = "hm> ";
const CONTINUATION: &str = "... ";
/// Parsing an entry again after each line takes quadratic time. So past this many lines, an entry
/// continues without a parse for as long as a bracket or a comment is open, or a line ends in an
/// operator.
const MANY_LINES: usize = 100;

pub struct Entries {
    lines: Lines,
    /// The edition of the entries, whose tokens decide where each one ends.
    edition: Edition,
    /// The line that was read after the last entry, and turned out not to belong to it.
    lookahead: Option<Result<Vec<u8>, Stop>>,
    /// The most recent check that was run while deciding where the last entry ends.
    trial: Option<Trial>,
}

impl Entries {
    pub fn new(lines: Lines, edition: Edition) -> Entries {
        Entries { lines, edition, lookahead: None, trial: None }
    }

    /// Reads the next entry.
    pub fn next(&mut self, session: &Session) -> Result<Vec<u8>, Stop> {
        self.trial = None;
        let mut first = self.read(PROMPT)?;
        while first.trim_ascii().is_empty() {
            first = self.read(PROMPT)?;
        }
        match as_text(&first) {
            Some(line) if line.trim() == ":{" => self.fenced(),
            Some(line) if !is_command(&line) => {
                self.continued(line, session).map(String::into_bytes)
            }
            _ => Ok(first),
        }
    }

    /// Takes the check of the last entry, if one was made of exactly this text.
    pub fn take_trial(&mut self, source: &str) -> Option<Trial> {
        self.trial.take().filter(|trial| trial.source == source)
    }

    /// Reads a line of input for a program that is running.
    pub fn input_line(&mut self, prompt: &str) -> Result<Vec<u8>, Stop> {
        self.lookahead.take().unwrap_or_else(|| self.lines.read_exactly(prompt))
    }

    pub fn is_interactive(&self) -> bool {
        self.lines.is_interactive()
    }

    /// Whether the line that ended the last entry defines `name`, or starts to.
    pub fn goes_on_to_define(&self, name: &str) -> bool {
        let Some(Ok(line)) = &self.lookahead else { return false };
        let line = without_lone_let(String::from_utf8_lossy(line).into_owned(), self.edition);
        let outline = Outline::in_edition(&line, Goal::Either, self.edition);
        outline.defined.iter().any(|defined| defined == name)
            || (stops_short(&outline, &line) && line.split_whitespace().next() == Some(name))
    }

    fn read(&mut self, prompt: &str) -> Result<Vec<u8>, Stop> {
        self.lookahead.take().unwrap_or_else(|| self.lines.read(prompt))
    }

    /// Reads a further line of an entry. The end of the input ends the entry, and is kept for the
    /// next read.
    fn read_on(&mut self) -> Result<Option<Vec<u8>>, Stop> {
        match self.read(CONTINUATION) {
            Err(Stop::End) => {
                self.lookahead = Some(Err(Stop::End));
                Ok(None)
            }
            line => line.map(Some),
        }
    }

    /// Reads the lines up to `:}`.
    fn fenced(&mut self) -> Result<Vec<u8>, Stop> {
        let mut lines = Vec::new();
        while let Some(line) = self.read_on()?.filter(|line| line.trim_ascii() != b":}") {
            lines.push(line);
        }
        Ok(lines.join(&b'\n'))
    }

    /// Reads on while the entry is unfinished or its last line is indented.
    fn continued(&mut self, mut entry: String, session: &Session) -> Result<String, Stop> {
        let (mut is_in_block, mut open_constructs, mut lines) =
            (false, OpenConstructs::new(self.edition), 1);
        open_constructs.read(&entry);
        loop {
            let is_plainly_open = lines > MANY_LINES && open_constructs.is_open();
            if !(is_in_block
                || is_plainly_open
                || self.lines.has_indented_line_ready()
                || is_unfinished(&entry, self.edition)
                || self.awaits_definition(&entry, session))
            {
                break;
            }
            let Some(line) = self.read_on()?.filter(|line| !line.trim_ascii().is_empty()) else {
                break;
            };
            is_in_block = line[0].is_ascii_whitespace();
            match as_text(&line) {
                Some(line)
                    if !is_command(&line)
                        && (is_in_block
                            || is_plainly_open
                            || self.finishes(&entry, &line, session)) =>
                {
                    entry.extend(["\n", &line]);
                    open_constructs.read(&line);
                    lines += 1;
                }
                _ => {
                    self.lookahead = Some(Ok(line));
                    break;
                }
            }
        }
        Ok(without_lone_let(entry, self.edition))
    }

    /// Whether the entry holds only signatures, and cannot be taken as an annotated expression.
    fn awaits_definition(&mut self, entry: &str, session: &Session) -> bool {
        let outline = Outline::in_edition(entry, Goal::File, self.edition);
        is_signatures(&outline)
            && !(annotated_name(&outline, session.env()).is_some() && self.accepts(entry, session))
    }

    /// Whether a line that is not indented belongs to the unfinished entry, and does not start a
    /// new one.
    fn finishes(&mut self, entry: &str, line: &str, session: &Session) -> bool {
        let joined = format!("{entry}\n{line}");
        let errors = Outline::in_edition(&joined, Goal::Either, self.edition).errors;
        is_unfinished(entry, self.edition)
            && errors.iter().all(|error| is_at_end(error, &joined))
            && ((errors.is_empty() && self.accepts(&joined, session))
                || is_rejected(line, session.env()))
    }

    fn accepts(&mut self, entry: &str, session: &Session) -> bool {
        !self.trial.insert(Trial::new(session, entry.to_owned())).checked.outcome.is_rejected
    }
}

/// Whether a text is signatures and nothing else.
pub fn is_signatures(outline: &Outline) -> bool {
    let Outline { errors, signatures, defined, has_other_items, .. } = outline;
    !signatures.is_empty() && errors.is_empty() && defined.is_empty() && !has_other_items
}

/// Returns the name in a lone `name :: type`, if the name has a value, so that the entry could be
/// an expression.
pub fn annotated_name<'a>(outline: &'a Outline, env: &Env) -> Option<&'a str> {
    let [(name, _)] = &outline.signatures[..] else { return None };
    (is_boolean(name) || env.lookup(name).is_some()).then_some(name)
}

/// Whether the name is one of the literals `true` and `false`, which cannot have a signature.
pub fn is_boolean(name: &str) -> bool {
    matches!(name, "true" | "false")
}

fn as_text(line: &[u8]) -> Option<String> {
    String::from_utf8(line.to_vec()).or_else(|_| hm_core::decode(line)).ok()
}

fn is_command(line: &str) -> bool {
    line.starts_with(':')
        || line
            .trim_start()
            .strip_prefix(':')
            .is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

/// Whether a syntax error is at the very end of the text, so that more text could fix it.
fn is_at_end(error: &Range<usize>, text: &str) -> bool {
    let mut after = text[error.end..].lines().map(str::trim);
    let is_open_comment = text[error.clone()].starts_with("{-") && !text.ends_with("-}");
    (error.is_empty() || is_open_comment)
        && after.all(|line| line.is_empty() || line.starts_with("--"))
}

fn stops_short(outline: &Outline, text: &str) -> bool {
    outline.errors.iter().any(|error| is_at_end(error, text))
}

fn is_unfinished(entry: &str, edition: Edition) -> bool {
    [" where", "#-}"].iter().any(|end| entry.trim_end().ends_with(end))
        || stops_short(&Outline::in_edition(entry, Goal::Either, edition), entry)
}

/// Turns `let x = 1` with no `in` into the definition `x = 1`, as GHCi does.
fn without_lone_let(entry: String, edition: Edition) -> String {
    let definitions = ["let rec ", "let "]
        .iter()
        .find_map(|keyword| Some(" ".repeat(keyword.len()) + entry.strip_prefix(keyword)?));
    definitions
        .filter(|text| Outline::in_edition(text, Goal::File, edition).errors.is_empty())
        .unwrap_or(entry)
}
