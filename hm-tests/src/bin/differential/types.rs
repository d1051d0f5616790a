//! Comparing verdicts and schemes.

use hm_tests::generate::Program;
use hm_tests::ghc::{self, Answer};

use crate::Result;
use crate::options::Options;

/// How many programs one GHC process checks.
const BATCH: usize = 300;

/// How many smaller programs one GHC process tries while shrinking.
const SHRINK_BATCH: usize = 16;

#[derive(Default)]
struct Tally {
    accepted: usize,
    rejected: usize,
    disagreements: usize,
    schemes: usize,
    schemes_with_fields: usize,
}

/// Compares the files, or else generated programs, and gives the number of disagreements.
pub fn compare(options: &Options) -> Result<usize> {
    ghc::check_the_judge()?;
    let tally = if options.files.is_empty() {
        compare_generated(options)?
    } else {
        compare_files(&options.files)?
    };
    println!("accepted by both: {} ({} schemes)", tally.accepted, tally.schemes);
    println!("schemes with a field constraint: {}", tally.schemes_with_fields);
    println!("rejected by both: {}", tally.rejected);
    println!("disagreements: {}", tally.disagreements);
    Ok(tally.disagreements)
}

fn compare_generated(options: &Options) -> Result<Tally> {
    let seeds = options.seeds();
    let (mut tally, mut nodes, mut lines, mut with_records) = (Tally::default(), 0, 0, 0);
    for seeds in seeds.chunks(BATCH) {
        let programs: Vec<Program> = seeds.iter().copied().map(Program::from_seed).collect();
        let sources: Vec<String> = programs.iter().map(Program::source).collect();
        nodes += programs.iter().map(Program::size).sum::<usize>();
        lines += sources.iter().map(|it| it.lines().count()).sum::<usize>();
        with_records += programs.iter().filter(|it| it.uses_records()).count();
        let haskell: Vec<String> = programs.iter().map(Program::haskell).collect();
        for (index, theirs) in ghc::judge(&haskell)?.into_iter().enumerate() {
            if !tally.record(&ghc::hm_answer(&sources[index]), &theirs) {
                let (program, theirs) = shrink(programs[index].clone(), theirs)?;
                report(&format!("seed {}", seeds[index]), &program.source(), &theirs);
            }
        }
    }
    println!("programs: {} from seed {}", options.programs, options.seed);
    println!("programs with records: {with_records}");
    println!("mean size: {} nodes, {} lines", nodes / seeds.len(), lines / seeds.len());
    Ok(tally)
}

fn compare_files(files: &[String]) -> Result<Tally> {
    let read = |file| std::fs::read_to_string(file).map_err(|error| format!("{file}: {error}"));
    let sources = files.iter().map(read).collect::<std::result::Result<Vec<_>, _>>()?;
    let mut tally = Tally::default();
    for ((file, source), theirs) in files.iter().zip(&sources).zip(ghc::judge(&sources)?) {
        if !tally.record(&ghc::hm_answer(source), &theirs) {
            report(file, source, &theirs);
        }
    }
    Ok(tally)
}

/// Shrinks for as long as each side keeps its verdict and they still disagree.
fn shrink(mut program: Program, mut theirs: Answer) -> Result<(Program, Answer)> {
    let verdict = std::mem::discriminant::<Answer>;
    let original = ghc::hm_answer(&program.source());
    // GHC is slow, so a step that failed is not tried again until the next pass.
    let mut skipped = 0;
    let mut has_shrunk = false;
    loop {
        let candidates = program.shrinks().map(|it| (ghc::hm_answer(&it.source()), it));
        let candidates = candidates.filter(|(ours, _)| ours.is_like(&original));
        let batch: Vec<_> = candidates.skip(skipped).take(SHRINK_BATCH).collect();
        if batch.is_empty() {
            if !has_shrunk {
                return Ok((program, theirs));
            }
            (skipped, has_shrunk) = (0, false);
            continue;
        }
        let sources: Vec<String> = batch.iter().map(|(_, it)| it.haskell()).collect();
        for ((ours, smaller), answer) in batch.into_iter().zip(ghc::judge(&sources)?) {
            if verdict(&answer) == verdict(&theirs) && !ours.agrees_with(&answer) {
                (program, theirs, has_shrunk) = (smaller, answer, true);
                break;
            }
            skipped += 1;
        }
    }
}

fn report(title: &str, source: &str, theirs: &Answer) {
    println!("=== {title}\n{source}--- GHC: {theirs}\n--- hm: {}\n", ghc::hm_answer(source));
}

impl Tally {
    /// Counts a pair of answers, and says whether they agree.
    fn record(&mut self, ours: &Answer, theirs: &Answer) -> bool {
        let agrees = ours.agrees_with(theirs);
        match ours {
            _ if !agrees => self.disagreements += 1,
            Answer::Accepted(schemes) => {
                self.accepted += 1;
                self.schemes += schemes.len();
                let with_fields = schemes.values().filter(|it| it.field_constraints().len() > 0);
                self.schemes_with_fields += with_fields.count();
            }
            _ => self.rejected += 1,
        }
        agrees
    }
}
