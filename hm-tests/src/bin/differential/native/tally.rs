//! Counting and printing what becomes of programs and their calls.

use std::collections::BTreeMap;
use std::path::Path;

use hm_tests::native::Verdict;

use super::Trial;

/// How much an outcome matters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Agreed,
    Refused,
    Allowed,
    Fault,
}

const TITLES: [(Standing, &str); 4] = [
    (Standing::Agreed, "calls that agree"),
    (Standing::Refused, "programs that are refused"),
    (Standing::Allowed, "calls that differ as strictness allows"),
    (Standing::Fault, "faults"),
];

/// The outcomes of one kind.
struct Group {
    count: usize,
    /// The length and the flags of the shortest program.
    shortest: (usize, String),
}

pub struct Tally {
    groups: BTreeMap<(Standing, String), Group>,
    lists_allowed: bool,
}

/// Gives the standing and the kind of a call's outcome.
pub fn classify(verdict: Verdict) -> (Standing, String) {
    match verdict {
        Verdict::SameValue => (Standing::Agreed, "the same value".into()),
        Verdict::SameFailure => (Standing::Agreed, "both fail, with the same message".into()),
        Verdict::NoEnd => {
            (Standing::Agreed, "the machine reaches its limit, and neither returns".into())
        }
        Verdict::OtherFailure => (Standing::Allowed, "both fail, with different messages".into()),
        Verdict::Stricter(how) => (Standing::Allowed, format!("only the function {how}")),
        Verdict::Wrong(kind) => (Standing::Fault, kind.into()),
    }
}

impl Tally {
    pub fn new(lists_allowed: bool) -> Tally {
        Tally { groups: BTreeMap::new(), lists_allowed }
    }

    /// Counts an outcome, and prints it if it is a fault or has been asked for.
    pub fn record(
        &mut self,
        trial: &Trial,
        file: Option<&Path>,
        standing: Standing,
        kind: &str,
        evidence: &str,
    ) {
        let Trial { seed, function, subject } = trial;
        let only = function.as_ref().map(|it| format!(" --only {it:?}")).unwrap_or_default();
        let flags = format!("--seed {seed}{only}");
        if standing == Standing::Fault || self.lists_allowed && standing != Standing::Agreed {
            let file =
                file.filter(|it| it.exists()).map(|it| format!("--- file: {}\n", it.display()));
            let file = file.unwrap_or_default();
            println!("=== {flags}: {kind}\n{}{file}{}\n", subject.snippet, evidence.trim_end());
        }
        let example = (subject.snippet.len(), flags);
        let entry = self.groups.entry((standing, kind.to_owned()));
        let group = entry.or_insert_with(|| Group { count: 0, shortest: example.clone() });
        group.count += 1;
        group.shortest = example.min(group.shortest.clone());
    }

    pub fn faults(&self) -> usize {
        self.count(Standing::Fault)
    }

    pub fn report(&self) {
        for (standing, title) in TITLES {
            println!("{title}: {}", self.count(standing));
            for ((_, kind), group) in self.groups.iter().filter(|it| it.0.0 == standing) {
                println!("{:>7}  {kind} (shortest: {})", group.count, group.shortest.1);
            }
        }
    }

    fn count(&self, standing: Standing) -> usize {
        self.groups.iter().filter(|it| it.0.0 == standing).map(|it| it.1.count).sum()
    }
}
