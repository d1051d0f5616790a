//! Checks the plain dots on a `Maybe` that a fix may turn into `?.`.

use crate::driver::{self, Checked, Input, Request};
use crate::problem::{NoField, ProblemKind, RecordProblem};

/// Checks the program with a `?` before each dot that lacks one. Unless that fixes all those errors
/// and causes none, no `?` is offered.
pub fn try_question_marks(Checked { request, problems, statistics, .. }: &mut Checked<'_>) {
    let mut errors: Vec<&mut NoField> = Vec::new();
    for problem in &mut problems.all {
        if let ProblemKind::Record(record) = &mut problem.kind
            && let RecordProblem::NoField(error) = &mut **record
            && error.lacks_question_mark
        {
            errors.push(error);
        }
    }
    let mut ends =
        Vec::from_iter(errors.iter().filter_map(|error| Some(error.record?.range().end)));
    let checks = match request.input {
        Input::Text(source, goal) if !ends.is_empty() => {
            let mut text = source.to_owned();
            ends.sort_unstable();
            ends.iter().rev().for_each(|&end| text.insert(end, '?'));
            let input = Input::Text(&text, goal);
            let after = driver::infer_types(Request { input, ..request.clone() }, &mut []);
            after.inferred.is_some()
                && after.statistics.error_count + ends.len() <= statistics.error_count
        }
        _ => false,
    };
    errors.into_iter().for_each(|error| error.lacks_question_mark = checks);
}
