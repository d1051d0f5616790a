//! Ill-typed programs, each with the candidates for its first error and which of them are right.

use std::fs;
use std::ops::Range;

use hm::Env;
use hm_core::tooling::{Goal, blame_candidates};
use hm_tests::cases;
use serde_json::Value;

use crate::Result;

pub struct Example {
    pub title: String,
    pub candidates: Vec<Candidate>,
}

pub struct Candidate {
    pub features: Vec<u8>,
    pub is_right: bool,
}

pub fn read(programs: &str, environment: &str) -> Result<Vec<Example>> {
    let text_of = |path| fs::read_to_string(path).map_err(|error| format!("{path}: {error}"));
    let mut env = Env::prelude();
    env.load(&text_of(environment)?)?;
    let text = text_of(programs)?;
    let example = |(index, line): (usize, &str)| {
        let title = format!("line {}", index + 1);
        let (source, changed) = parse(line).ok_or(format!("{programs}, {title}: not a program"))?;
        let is_right = |range| changed.contains(&bare(&source, range));
        Ok(Example::new(title, &env, (&source, Goal::File), is_right))
    };
    let examples: Vec<Example> = text.lines().enumerate().map(example).collect::<Result<_>>()?;
    if examples.is_empty() { Err(format!("{programs} is empty").into()) } else { Ok(examples) }
}

/// The cases that name their culprit. They have the signatures, records and wrong patterns that
/// data from OCaml lacks.
pub fn of_cases() -> Vec<Example> {
    let example = |case: cases::Case| {
        let (blamed, snippet) = (case.blamed()?, &case.snippet);
        let blamed = &blamed[bare(blamed, 0..blamed.len())];
        let is_right = |range| snippet[bare(snippet, range)] == *blamed;
        Some(Example::new(case.title.clone(), &Env::prelude(), (snippet, Goal::Snippet), is_right))
    };
    cases::all().into_iter().filter_map(example).filter(|it| it.candidates.len() > 1).collect()
}

impl Example {
    fn new(
        title: String,
        env: &Env,
        (source, goal): (&str, Goal),
        is_right: impl Fn(Range<usize>) -> bool,
    ) -> Example {
        let candidates = blame_candidates(env, source, goal).into_iter();
        let candidate = |(range, features)| Candidate { features, is_right: is_right(range) };
        Example { title, candidates: candidates.map(candidate).collect() }
    }
}

fn parse(line: &str) -> Option<(String, Vec<Range<usize>>)> {
    let program: Value = serde_json::from_str(line).ok()?;
    let source = program["source"].as_str()?;
    let range = |pair: &Value| {
        let range = pair[0].as_u64()? as usize..pair[1].as_u64()? as usize;
        source.get(range.clone()).map(|_| bare(source, range))
    };
    let changed = program["changed"].as_array()?.iter().map(range).collect::<Option<_>>()?;
    Some((source.to_owned(), changed))
}

/// A range without the round brackets and the blanks at its ends.
fn bare(source: &str, range: Range<usize>) -> Range<usize> {
    let text = source[range.clone()].trim_start_matches(['(', ' ', '\n']);
    let start = range.end - text.len();
    start..start + text.trim_end_matches([')', ' ', '\n']).len()
}
