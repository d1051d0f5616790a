//! Finds the errors that come from a dot being read the wrong way. A dot without spaces, as in
//! `a.b`, is either a field access or a composition. A rejected program is checked again with some
//! dots *reversed*, that is, given their other reading. Each such check is a *trial*.

use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashSet;

use crate::driver::{self, Checked, Request};
use crate::problem::{
    DotReading, NameHint, NoField, Problem, ProblemKind, Problems, RecordProblem, SearchedRecord,
};
use crate::source::Span;
use crate::syntax::SyntaxError;
use crate::types::Constructor;

/// The work that all trials may take together, in steps of inference.
const BUDGET: usize = 2_000_000;
/// Processing a byte of source takes about as long as this many steps of inference.
const COST_PER_BYTE: usize = 2;
/// The number of trials that are allowed even if they exceed `BUDGET`.
const MIN_TRIALS: usize = 2;
/// The limit on the number of trials, however cheap they are.
const MAX_TRIALS: usize = 48;
/// The number of errors whose positions decide which dots are tried first.
const MAX_ERRORS: usize = 8;
/// The number of dots in one definition that are tried in every combination. The dots nearest to an
/// error are chosen.
const MAX_COMBINED_DOTS: usize = 4;

/// What identifies an error across trials: its span and its kind.
type ErrorKey = (Span, Discriminant<ProblemKind>);

struct DotSearch<'a> {
    problems: &'a mut Problems,
    request: &'a Request<'a>,
    /// The number of errors and inference failures under the usual reading.
    error_count: usize,
    /// The errors under the usual reading.
    known_errors: FxHashSet<ErrorKey>,
    trials_left: usize,
}

/// Looks for sets of dots whose reversal fixes errors. For each such set, one of the fixed errors
/// is kept to explain the reading, and the others are dropped.
pub fn try_other_readings(Checked { request, problems, statistics, .. }: &mut Checked<'_>) {
    let mut dots = std::mem::take(&mut problems.dots);
    let unexplained = problems.all.iter().filter(|problem| is_unexplained(problem));
    let errors: Vec<Span> = unexplained.take(MAX_ERRORS).map(|problem| problem.span).collect();
    let is_limit = |problem: &Problem| matches!(problem.kind, ProblemKind::Limit(_));
    if dots.is_empty() || errors.is_empty() || problems.all.iter().any(is_limit) {
        return;
    }
    let misspelt: FxHashSet<Span> = problems
        .all
        .iter()
        .filter(|problem| is_read_from_function(problem))
        .map(|problem| problem.span)
        .collect();
    let error_distance =
        |span: Span| errors.iter().map(|&error| distance(span, error)).min().unwrap_or(0);
    dots.retain(|dot| dot.is_variable || misspelt.contains(&dot.name));
    // The sorts are stable, so the last one gives the primary key.
    dots.sort_by_cached_key(|dot| error_distance(dot.name));
    dots.sort_by_cached_key(|dot| dot.definition.start as usize);
    dots.sort_by_cached_key(|dot| error_distance(dot.definition));

    let cost = statistics.cost + request.input.text().map_or(0, str::len) * COST_PER_BYTE;
    let trials_left = (BUDGET / cost.max(1)).clamp(MIN_TRIALS, MAX_TRIALS);
    let (known_errors, error_count) = (errors_of(problems), statistics.error_count);
    let mut search = DotSearch { problems, request, error_count, known_errors, trials_left };
    for own in dots.chunk_by(|a, b| a.definition == b.definition) {
        if search.trials_left == 0 || !search.problems.all.iter().any(is_unexplained) {
            break;
        }
        search.in_definition(own);
    }
}

impl DotSearch<'_> {
    /// Tries reversing the dots of one definition, until it has no unexplained error.
    fn in_definition(&mut self, dots: &[DotReading]) {
        let mut accepted: FxHashSet<Span> = FxHashSet::default();
        for mut choice in choices(dots) {
            if self.trials_left == 0 || choice.iter().any(|reading| accepted.contains(&reading.dot))
            {
                continue;
            }
            choice.sort_by_cached_key(|reading| reading.dot.start as usize);
            if self.try_reversing(&choice) {
                accepted.extend(choice.iter().map(|reading| reading.dot));
                let is_inside = |problem: &Problem| {
                    is_unexplained(problem) && dots[0].definition.contains(problem.span)
                };
                if !self.problems.all.iter().any(is_inside) {
                    break;
                }
            }
        }
    }

    /// Returns the program's problems with these dots reversed, or `None` if inference alone shows
    /// that this reading is no better.
    fn check(&self, reversed_dots: &[Span]) -> Option<Problems> {
        let checked =
            driver::infer_types(Request { reversed_dots, ..self.request.clone() }, &mut []);
        // A reading with equally many errors is kept if one of them is a missing field, since that
        // may be the real mistake.
        let is_better = checked.statistics.error_count
            < self.error_count + usize::from(checked.statistics.has_missing_field);
        // Error localisation costs many runs of inference, so only a better reading gets it.
        is_better.then(|| driver::diagnose(checked).problems)
    }

    /// Tries reversing the dots of `choice`. If that fixes an error and causes none, it updates the
    /// problems and returns `true`. For a misspelt name, causing no error is enough.
    fn try_reversing(&mut self, choice: &[DotReading]) -> bool {
        self.trials_left -= 1;
        let reversed: Vec<Span> = choice.iter().map(|reading| reading.dot).collect();
        let Some(mut after) = self.check(&reversed) else { return false };
        // A misspelt name, as in `map f.fitler p`, is an error under both readings. That error is
        // kept, and only the errors that follow from reading the dot as a field are dropped.
        let misspelt =
            choice.iter().find(|reading| !reading.is_variable).map(|reading| reading.name);
        after.retain(|problem| Some(problem.span) != misspelt);
        let missing = take_missing_field(choice, &mut after);
        let remaining = errors_of(&after);
        if !remaining.is_subset(&self.known_errors) {
            return false;
        }
        let is_fixed =
            |problem: &Problem| is_unexplained(problem) && !remaining.contains(&key(problem));
        if misspelt.is_none() {
            let fixed = self.problems.all.iter_mut().filter(|problem| is_fixed(problem));
            let Some(nearest) = fixed.min_by_key(|problem| distance(choice[0].name, problem.span))
            else {
                return false;
            };
            match missing {
                Some(missing) => *nearest = missing,
                None => nearest.misread_dots = choice.to_vec(),
            }
        }
        self.problems.retain(|problem| !is_fixed(problem) || Some(problem.span) == misspelt);
        true
    }
}

/// Removes and returns the error for a missing field, if the dot usually composes only because a
/// variable has the field's name, as in `order.id`. The value before that dot is not a function, so
/// a field was meant.
fn take_missing_field(choice: &[DotReading], problems: &mut Problems) -> Option<Problem> {
    let [DotReading { name, is_field: false, has_composing_dot: false, .. }] = *choice else {
        return None;
    };
    let position = problems.all.iter().position(|problem| problem.span == name)?;
    let ProblemKind::Record(record) = &mut problems.all[position].kind else { return None };
    let RecordProblem::NoField(missing) = &mut **record else { return None };
    if !matches!(missing.searched, SearchedRecord::Type { head, .. } if head != Constructor::ARROW)
    {
        return None;
    }
    missing.is_variable = true;
    Some(problems.all.remove(position))
}

/// Returns the sets of dots to reverse, with the smallest first. A misspelt name is tried only by
/// itself. If there are too many dots to combine, the last two sets are all the compositions and
/// all the field accesses.
fn choices(dots: &[DotReading]) -> Vec<Vec<DotReading>> {
    let (ambiguous, misspelt): (Vec<DotReading>, Vec<_>) =
        dots.iter().partition(|dot| dot.is_variable);
    let mut choices: Vec<_> =
        misspelt.into_iter().take(MAX_COMBINED_DOTS).map(|dot| vec![dot]).collect();
    let nearest = &ambiguous[..ambiguous.len().min(MAX_COMBINED_DOTS)];
    for bits in 1..1_usize << nearest.len() {
        let chosen = nearest.iter().enumerate().filter(|(index, _)| bits >> index & 1 == 1);
        choices.push(chosen.map(|(_, &dot)| dot).collect());
    }
    choices.sort_by_cached_key(Vec::len);
    if ambiguous.len() > nearest.len() {
        let (fields, compositions) = ambiguous.into_iter().partition(|dot| dot.is_field);
        choices.extend([compositions, fields].into_iter().filter(|set: &Vec<_>| !set.is_empty()));
    }
    choices
}

/// Returns whether `problem` is an error that a dot could cause, and that no dot explains yet.
fn is_unexplained(problem: &Problem) -> bool {
    let may_be_caused = match &problem.kind {
        ProblemKind::Syntax(error) => {
            matches!(error, SyntaxError::OperatorClash { .. } | SyntaxError::LooseSection)
        }
        ProblemKind::Record(record) => {
            let is_explained =
                matches!(**record, RecordProblem::NoField(NoField { is_variable: true, .. }));
            !problem.kind.is_warning() && !is_explained
        }
        ProblemKind::Conflict(_) | ProblemKind::NoInstance(_) | ProblemKind::Ambiguous(_) => true,
        ProblemKind::Unbound { hint: Some(NameHint::AfterDot), .. } => true,
        _ => false,
    };
    may_be_caused && problem.misread_dots.is_empty()
}

/// Returns whether `problem` is a field access on a function, which may be a composition with a
/// misspelt name.
fn is_read_from_function(problem: &Problem) -> bool {
    matches!(&problem.kind, ProblemKind::Record(record) if matches!(**record,
        RecordProblem::NoField(NoField { searched: SearchedRecord::Type { head: Constructor::ARROW, .. }, .. })))
}

fn errors_of(problems: &Problems) -> FxHashSet<ErrorKey> {
    problems.all.iter().filter(|problem| !problem.kind.is_warning()).map(key).collect()
}

fn key(problem: &Problem) -> ErrorKey {
    (problem.span, discriminant(&problem.kind))
}

fn distance(a: Span, b: Span) -> usize {
    a.start.max(b.start).saturating_sub(a.end.min(b.end)) as usize
}
