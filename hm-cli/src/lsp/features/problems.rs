//! The diagnostics of a text, each at a place in that text, with its fixes.

use std::ops::Range;

use hm_core::editor::{Inspection, Place};
use hm_core::{Code, Diagnostic, Severity};

use super::Action;

pub struct Problem {
    pub range: Range<usize>,
    pub severity: Severity,
    pub code: Code,
    /// The message, what the primary label says, and the help, on lines of their own.
    pub message: String,
    pub remarks: Vec<Remark>,
    /// The likeliest first.
    pub fixes: Vec<Action>,
}

/// Something about another place.
pub struct Remark {
    pub place: Elsewhere,
    pub message: String,
}

pub enum Elsewhere {
    InText(Range<usize>),
    InModule(Place),
}

/// The errors of imported modules make one problem for each import that leads to some.
pub fn problems(inspection: &Inspection) -> Vec<Problem> {
    let mut problems: Vec<Problem> = Vec::new();
    for diagnostic in inspection.diagnostics() {
        let Some(module) = diagnostic.module() else {
            problems.push(own(diagnostic));
            continue;
        };
        let (range, place) = inspection.import_behind(diagnostic).unzip();
        let (range, message) = (range.unwrap_or_default(), diagnostic.message().to_owned());
        if problems.last().is_none_or(|it| it.range != range) {
            problems.push(Problem {
                range,
                severity: diagnostic.severity(),
                code: diagnostic.code(),
                message: format!("the module `{module}` has an error: {message}"),
                remarks: Vec::new(),
                fixes: Vec::new(),
            });
        }
        if let (Some(problem), Some(place)) = (problems.last_mut(), place) {
            problem.remarks.push(Remark { place: Elsewhere::InModule(place), message });
        }
    }
    problems
}

fn own(diagnostic: &Diagnostic) -> Problem {
    let primary = diagnostic.primary_label();
    let mut lines = vec![diagnostic.message().to_owned(), primary.message().to_owned()];
    lines.extend(diagnostic.help().iter().map(|help| format!("help: {help}")));
    lines.retain(|line| !line.is_empty());
    let remarks = diagnostic.labels().iter().filter(|it| !it.is_primary()).map(|label| Remark {
        place: Elsewhere::InText(label.range()),
        message: label.message().to_owned(),
    });
    let fixes = diagnostic.fixes().iter().map(|fix| Action {
        title: fix.message().to_owned(),
        edits: fix.edits().iter().map(|it| (it.range(), it.replacement().to_owned())).collect(),
    });
    Problem {
        range: primary.range(),
        severity: diagnostic.severity(),
        code: diagnostic.code(),
        message: lines.join("\n"),
        remarks: remarks.collect(),
        fixes: fixes.collect(),
    }
}
