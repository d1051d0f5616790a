//! The data that the page's script is given. The JSDoc types in `tree.js` and `stepper.js` mirror
//! these types.

use std::collections::BTreeMap;

use hm_core::tooling::sanitize;
use hm_core::trace::{StepKind, Trace};
use hm_core::{Renderer, Severity};
use serde::Serialize;

use super::narration::{self, Narration};
use crate::derivation::{self, Derivation};
use crate::{prose, quote};

/// The most diagnostics that the page shows.
const MAX_DIAGNOSTICS: usize = 5;

/// Everything that the page shows.
#[derive(Serialize)]
pub struct Page {
    source: String,
    judgements: Vec<PageJudgement>,
    environments: Vec<String>,
    /// The steps of the trace, and one more for the result.
    steps: Vec<Step>,
    result: String,
    accepted: bool,
    truncation: Option<String>,
    diagnostics: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageJudgement {
    rule: String,
    code: String,
    parent: Option<usize>,
    premises: usize,
    environment: usize,
    assumptions: String,
    entered: usize,
    left: Option<usize>,
    ty: Option<String>,
    final_ty: Option<String>,
}

#[derive(Serialize)]
struct Step {
    #[serde(flatten)]
    narration: Narration,
    range: [usize; 2],
    judgement: Option<usize>,
    solves: Option<String>,
    table: Option<Vec<String>>,
    fails: bool,
}

impl Page {
    /// Narrates each step, and converts its range to the UTF-16 units that JavaScript counts.
    pub fn new(trace: &Trace, source: &str) -> Page {
        let tree = Derivation::new(trace.steps());
        let mut steps = Vec::new();
        let mut previous = None;
        for (step, &place) in trace.steps().iter().zip(&tree.places) {
            steps.push(Step {
                narration: narration::step(step, previous.replace(step), place, &tree, source),
                range: [step.range.start, step.range.end],
                judgement: place.about,
                solves: match &step.kind {
                    StepKind::Solve { unknown, ty, .. } | StepKind::Default { unknown, ty, .. } => {
                        Some(sanitize(&format!("{unknown} := {ty}")))
                    }
                    _ => None,
                },
                table: match &step.kind {
                    StepKind::Table { entries, .. } => {
                        Some(entries.iter().map(prose::solution).collect())
                    }
                    _ => None,
                },
                fails: matches!(step.kind, StepKind::Fail(_)),
            });
        }
        steps.push(Step::result(trace, steps.last()));
        count_in_utf16(&mut steps, source);

        let diagnostics = trace.diagnostics().iter().take(MAX_DIAGNOSTICS);
        Page {
            source: displayed(source),
            judgements: (tree
                .judgements
                .iter()
                .map(|judgement| PageJudgement::new(judgement, trace, source)))
            .collect(),
            environments: tree
                .environments
                .iter()
                .map(|environment| sanitize(environment))
                .collect(),
            steps,
            result: trace
                .result()
                .map_or_else(prose::rejection, |scheme| sanitize(&scheme.to_string())),
            accepted: trace.result().is_ok(),
            truncation: prose::truncation(trace),
            diagnostics: diagnostics
                .map(|diagnostic| Renderer::new().render(diagnostic, source))
                .collect(),
        }
    }
}

impl PageJudgement {
    fn new(judgement: &derivation::Judgement<'_>, trace: &Trace, source: &str) -> PageJudgement {
        let assumptions = match &trace.steps()[judgement.entered].kind {
            StepKind::Enter { environment, is_partial, .. } => {
                quote::environment(environment, *is_partial, |assumption| &assumption.ty)
            }
            _ => String::new(),
        };
        PageJudgement {
            rule: judgement.label(),
            code: sanitize(&quote::excerpt(source, &judgement.range)),
            parent: judgement.parent,
            premises: judgement.premises.len(),
            environment: judgement.environment,
            assumptions: sanitize(&assumptions),
            entered: judgement.entered,
            left: judgement.answer.map(|answer| answer.step),
            ty: judgement.answer.map(|answer| sanitize(answer.ty)),
            final_ty: judgement.answer.map(|answer| sanitize(answer.final_ty)),
        }
    }
}

impl Step {
    /// Returns the final step, which shows the result. It highlights the code of the step that
    /// failed, if there is one, or else that of the first error.
    fn result(trace: &Trace, previous: Option<&Step>) -> Step {
        let failed = previous.filter(|step| step.fails);
        let error = trace.result().err().and_then(|error| {
            error.diagnostics().iter().find(|diagnostic| diagnostic.severity() == Severity::Error)
        });
        let blamed = error.map_or(0..0, |diagnostic| diagnostic.primary_label().range());
        Step {
            narration: narration::result(trace),
            range: failed.map_or([blamed.start, blamed.end], |step| step.range),
            judgement: failed.and_then(|step| step.judgement),
            solves: None,
            table: None,
            fails: trace.result().is_err(),
        }
    }
}

/// Replaces the control characters, except those that lay out the text. Offsets stay valid, because
/// each such character and its replacement are both one UTF-16 unit.
fn displayed(source: &str) -> String {
    const LAYOUT: [char; 3] = ['\n', '\r', '\t'];
    let mut text = String::with_capacity(source.len());
    for piece in source.split_inclusive(LAYOUT) {
        let (visible, layout) = piece.split_at(piece.trim_end_matches(LAYOUT).len());
        text += &sanitize(visible);
        text += layout;
    }
    text
}

/// Turns the ranges from UTF-8 bytes into UTF-16 units, in one pass over the source.
fn count_in_utf16(steps: &mut [Step], source: &str) {
    let mut offsets: BTreeMap<usize, usize> =
        steps.iter().flat_map(|step| step.range).map(|offset| (offset, 0)).collect();
    let (mut characters, mut units) = (source.char_indices().peekable(), 0);
    for (&offset, counted) in &mut offsets {
        while let Some((_, character)) = characters.next_if(|&(start, _)| start < offset) {
            units += character.len_utf16();
        }
        *counted = units;
    }
    steps.iter_mut().for_each(|step| step.range = step.range.map(|offset| offsets[&offset]));
}
