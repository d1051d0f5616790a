//! Comparing what programs print.

use hm_tests::generate::Runnable;
use hm_tests::ghc::value::{self, Agreement, Ending, Limits, Outcome};

use crate::Result;
use crate::options::Options;

/// How many programs one GHC process runs.
const BATCH: usize = 100;

/// How many smaller programs one GHC process tries while shrinking.
const SHRINK_BATCH: usize = 24;

/// Shrinking takes a minute or so, and one fault tends to show in many programs.
const MOST_SHRUNK: usize = 5;

/// A program, and what each side made of it.
struct Trial {
    program: Runnable,
    ours: Outcome,
    theirs: Outcome,
}

#[derive(Default)]
struct Tally {
    same_value: usize,
    both_fail: usize,
    both_out_of_limit: usize,
    disagreements: usize,
    rejected_attempts: usize,
    nodes: usize,
}

/// Runs generated programs on both sides, and gives the number of disagreements.
pub fn compare(options: &Options) -> Result<usize> {
    value::check_the_runner(options.edition)?;
    let mut tally = Tally::default();
    for seeds in options.seeds().chunks(BATCH) {
        let programs: Vec<Runnable> =
            seeds.iter().map(|&seed| Runnable::in_edition(options.edition, seed)).collect();
        for (seed, mut trial) in seeds.iter().zip(run_both(programs)?) {
            trial.retry_lone_limit()?;
            if !tally.record(&trial) {
                let shown = if tally.disagreements <= MOST_SHRUNK { shrink(trial)? } else { trial };
                shown.report(*seed);
            }
        }
    }
    tally.report(options);
    Ok(tally.disagreements)
}

fn run_both(programs: Vec<Runnable>) -> Result<Vec<Trial>> {
    let haskell: Vec<String> = programs.iter().map(Runnable::haskell).collect();
    let outcomes = value::ghc_outcomes(programs[0].edition(), &haskell, Limits::USUAL)?;
    let trial =
        |(program, theirs)| Trial { ours: run_hm(&program, Limits::USUAL), program, theirs };
    Ok(programs.into_iter().zip(outcomes).map(trial).collect())
}

fn run_hm(program: &Runnable, limits: Limits) -> Outcome {
    value::hm_outcome(&program.source(), limits)
}

/// Shrinks for as long as each side ends as it did and they still disagree.
fn shrink(mut trial: Trial) -> Result<Trial> {
    // GHC is slow, so a step that failed is not tried again until the next pass.
    let (mut skipped, mut has_shrunk) = (0, false);
    loop {
        let steps = trial.program.shrinks().enumerate().skip(skipped);
        let steps = steps.filter(|(_, it)| run_hm(it, Limits::USUAL).is_like(&trial.ours));
        let (places, batch): (Vec<usize>, Vec<Runnable>) = steps.take(SHRINK_BATCH).unzip();
        let Some(&last) = places.last() else {
            if !has_shrunk {
                return Ok(trial);
            }
            (skipped, has_shrunk) = (0, false);
            continue;
        };
        let is_kept = |it: &Trial| it.theirs.is_like(&trial.theirs) && it.agreement().is_none();
        match places.into_iter().zip(run_both(batch)?).find(|it| is_kept(&it.1)) {
            Some((place, smaller)) => (trial, skipped, has_shrunk) = (smaller, place, true),
            None => skipped = last + 1,
        }
    }
}

impl Trial {
    fn agreement(&self) -> Option<Agreement> {
        self.ours.agreement(&self.theirs)
    }

    /// The two sides count differently, so one that is alone in reaching its limit gets more.
    fn retry_lone_limit(&mut self) -> Result<()> {
        if self.agreement().is_some() {
            return Ok(());
        }
        if self.ours.ending == Ending::OutOfLimit {
            self.ours = run_hm(&self.program, Limits::LARGE);
        }
        if self.theirs.ending == Ending::OutOfLimit {
            self.theirs = value::ghc_outcomes(
                self.program.edition(),
                &[self.program.haskell()],
                Limits::LARGE,
            )?
            .remove(0);
        }
        Ok(())
    }

    fn report(&self, seed: u64) {
        let Trial { program, ours, theirs } = self;
        println!("=== seed {seed}\n{}--- GHC: {theirs}\n--- hm: {ours}\n", program.source());
    }
}

impl Tally {
    /// Counts a trial, and says whether the sides agree.
    fn record(&mut self, trial: &Trial) -> bool {
        self.rejected_attempts += trial.program.rejected_attempts();
        self.nodes += trial.program.size();
        let agreement = trial.agreement();
        *match agreement {
            Some(Agreement::SameValue) => &mut self.same_value,
            Some(Agreement::BothFail) => &mut self.both_fail,
            Some(Agreement::BothOutOfLimit) => &mut self.both_out_of_limit,
            None => &mut self.disagreements,
        } += 1;
        agreement.is_some()
    }

    fn report(&self, options: &Options) {
        println!("programs: {} from seed {}", options.programs, options.seed);
        println!("attempts that hm rejected: {}", self.rejected_attempts);
        println!("mean size: {} nodes", self.nodes as u64 / options.programs);
        println!("same value: {}", self.same_value);
        println!("both fail: {}", self.both_fail);
        println!("both run out of their limit: {}", self.both_out_of_limit);
        println!("disagreements: {}", self.disagreements);
    }
}
