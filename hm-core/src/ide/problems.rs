//! The diagnostics of a text, each at a place in that text, with its fixes.

use std::ops::Range;

use crate::api::newer_edition::USE_PRAGMA;
use crate::editor::{Inspection, Place};
use crate::{Code, Diagnostic, Severity};

use super::{Action, line_ending};

/// A diagnostic as an editor shows it. Unlike a [`Diagnostic`], it is always at a range of the open
/// text, even if the error is in an imported module.
pub struct EditorProblem {
    /// The code to underline.
    pub range: Range<usize>,
    /// Whether it is an error or a warning.
    pub severity: Severity,
    /// The kind of problem.
    pub code: Code,
    /// The message, the primary label's text and the help, each on a line of its own.
    pub message: String,
    /// The other places that are involved.
    pub remarks: Vec<Remark>,
    /// The fixes, with the likeliest first.
    pub fixes: Vec<Action>,
}

/// A message about another place, which the protocol calls related information.
pub struct Remark {
    /// The code that the message is about.
    pub place: RemarkPlace,
    /// The text of the label there.
    pub message: String,
}

/// The place of a [`Remark`].
pub enum RemarkPlace {
    /// A range of the open text.
    InText(Range<usize>),
    /// A place in an imported module.
    InModule(Place),
}

/// Returns the text's problems. The errors in imported modules become one problem at each import
/// that leads to any.
pub fn problems(inspection: &Inspection) -> Vec<EditorProblem> {
    let mut problems: Vec<EditorProblem> = Vec::new();
    for diagnostic in inspection.diagnostics() {
        let Some(module) = diagnostic.module() else {
            let mut problem = problem_in_text(diagnostic);
            if diagnostic.help().iter().any(|help| help.ends_with(USE_PRAGMA)) {
                problem.fixes.push(insert_pragma(inspection.source()));
            }
            problems.push(problem);
            continue;
        };
        let (range, place) = inspection.import_behind(diagnostic).unzip();
        let (range, message) = (range.unwrap_or_default(), diagnostic.message().to_owned());
        if problems.last().is_none_or(|last| last.range != range) {
            problems.push(EditorProblem {
                range,
                severity: diagnostic.severity(),
                code: diagnostic.code(),
                message: format!("the module `{module}` has an error: {message}"),
                remarks: Vec::new(),
                fixes: Vec::new(),
            });
        }
        if let (Some(problem), Some(place)) = (problems.last_mut(), place) {
            problem.remarks.push(Remark { place: RemarkPlace::InModule(place), message });
        }
    }
    problems
}

/// Converts a diagnostic that is in the open text, and not in an imported module.
pub fn problem_in_text(diagnostic: &Diagnostic) -> EditorProblem {
    let primary = diagnostic.primary_label();
    let mut lines = vec![diagnostic.message().to_owned(), primary.message().to_owned()];
    lines.extend(diagnostic.help().iter().map(|help| format!("help: {help}")));
    lines.retain(|line| !line.is_empty());
    let remarks = diagnostic.labels().iter().filter(|label| !label.is_primary()).map(|label| {
        Remark { place: RemarkPlace::InText(label.range()), message: label.message().to_owned() }
    });
    let fixes = diagnostic.fixes().iter().map(|fix| Action {
        title: fix.message().to_owned(),
        edits: fix
            .edits()
            .iter()
            .map(|edit| (edit.range(), edit.replacement().to_owned()))
            .collect(),
    });
    EditorProblem {
        range: primary.range(),
        severity: diagnostic.severity(),
        code: diagnostic.code(),
        message: lines.join("\n"),
        remarks: remarks.collect(),
        fixes: fixes.collect(),
    }
}

/// Returns the action that puts a text in the second edition. Only a byte-order mark and a first
/// line for the shell have to stay before the pragma.
fn insert_pragma(source: &str) -> Action {
    let mut rest = source.trim_start_matches('\u{feff}');
    if rest.starts_with("#!") {
        rest = rest.trim_start_matches(|c| c != '\r' && c != '\n').trim_start_matches(['\r', '\n']);
    }
    let (start, line) =
        (source.len() - rest.len(), ["{-# EDITION 2 #-}", line_ending(source)].concat());
    Action { title: USE_PRAGMA.to_owned(), edits: vec![(start..start, line)] }
}
