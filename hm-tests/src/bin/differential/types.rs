//! Comparing verdicts and schemes.

use hm_tests::generate::package::{Package, Sources};
use hm_tests::ghc::{self, Answer};

use crate::Result;
use crate::options::Options;

/// How many programs one GHC process checks.
const BATCH: usize = 300;

/// How many smaller programs one GHC process tries while shrinking.
const SHRINK_BATCH: usize = 16;

/// What a program may have. Each is counted, so that none can drop out of the generator unnoticed.
const FEATURES: [(&str, Has); 7] = [
    ("records", |package, _| package.program().uses_records()),
    ("a header", |_, it| it.main.exports.is_some()),
    ("two modules", |_, it| it.library.is_some()),
    ("a built-in module", |_, it| it.modules().any(|it| it.imports.contains("Data."))),
    ("a qualified import", |_, it| it.modules().any(|it| it.imports.contains("qualified"))),
    ("its own fromInteger", |_, it| it.whole.contains("fromInteger = ")),
    ("a default declaration", |_, it| it.whole.contains("\ndefault ")),
];

type Has = fn(&Package, &Sources) -> bool;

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
    ghc::check_the_judge(options.edition)?;
    let tally = if options.files.is_empty() {
        compare_generated(options)?
    } else {
        compare_files(options)?
    };
    println!("accepted by both: {} ({} schemes)", tally.accepted, tally.schemes);
    println!("schemes with a field constraint: {}", tally.schemes_with_fields);
    println!("rejected by both: {}", tally.rejected);
    println!("disagreements: {}", tally.disagreements);
    Ok(tally.disagreements)
}

fn compare_generated(options: &Options) -> Result<Tally> {
    let seeds = options.seeds();
    let (mut tally, mut nodes, mut lines) = (Tally::default(), 0, 0);
    let mut counts = [(0, 0); FEATURES.len()];
    for seeds in seeds.chunks(BATCH) {
        let packages: Vec<Package> =
            seeds.iter().map(|&seed| Package::in_edition(options.edition, seed)).collect();
        let answers = ghc::judge(&Vec::from_iter(packages.iter().map(Package::haskell)))?;
        for ((seed, package), theirs) in seeds.iter().zip(packages).zip(answers) {
            let sources = package.sources();
            nodes += package.program().size();
            lines += sources.texts().concat().lines().count();
            for ((_, has), (all, accepted)) in FEATURES.iter().zip(&mut counts) {
                *all += usize::from(has(&package, &sources));
                *accepted += usize::from(has(&package, &sources) && theirs.is_accepted());
            }
            if !tally.record(&ghc::hm_answer(&sources), &theirs) {
                let (package, theirs) = shrink(package, theirs)?;
                report(&format!("seed {seed}"), &package.sources(), &theirs);
            }
        }
    }
    println!("programs: {} from seed {}", options.programs, options.seed);
    for ((feature, _), (all, accepted)) in
        FEATURES.iter().zip(counts).filter(|(_, (all, _))| *all > 0)
    {
        println!("programs with {feature}: {all} ({accepted} accepted)");
    }
    println!("mean size: {} nodes, {} lines", nodes / seeds.len(), lines / seeds.len());
    Ok(tally)
}

fn compare_files(Options { files, edition, .. }: &Options) -> Result<Tally> {
    let read = |file| std::fs::read_to_string(file).map_err(|error| format!("{file}: {error}"));
    let sources = files.iter().map(read).collect::<std::result::Result<Vec<_>, _>>()?;
    let sources: Vec<Sources> = sources.iter().map(|it| Sources::of_file(*edition, it)).collect();
    let mut tally = Tally::default();
    for ((file, source), theirs) in files.iter().zip(&sources).zip(ghc::judge(&sources)?) {
        if !tally.record(&ghc::hm_answer(source), &theirs) {
            report(file, source, &theirs);
        }
    }
    Ok(tally)
}

/// Shrinks for as long as each side keeps its verdict and they still disagree.
fn shrink(mut program: Package, mut theirs: Answer) -> Result<(Package, Answer)> {
    let verdict = std::mem::discriminant::<Answer>;
    let original = ghc::hm_answer(&program.sources());
    // GHC is slow, so a step that failed is not tried again until the next pass.
    let mut skipped = 0;
    let mut has_shrunk = false;
    loop {
        let candidates = program.shrinks().map(|it| (ghc::hm_answer(&it.sources()), it));
        let candidates = candidates.filter(|(ours, _)| ours.is_like(&original));
        let batch: Vec<_> = candidates.skip(skipped).take(SHRINK_BATCH).collect();
        if batch.is_empty() {
            if !has_shrunk {
                return Ok((program, theirs));
            }
            (skipped, has_shrunk) = (0, false);
            continue;
        }
        let sources: Vec<Sources> = batch.iter().map(|(_, it)| it.haskell()).collect();
        for ((ours, smaller), answer) in batch.into_iter().zip(ghc::judge(&sources)?) {
            if verdict(&answer) == verdict(&theirs) && !ours.agrees_with(&answer) {
                (program, theirs, has_shrunk) = (smaller, answer, true);
                break;
            }
            skipped += 1;
        }
    }
}

fn report(title: &str, sources: &Sources, theirs: &Answer) {
    let (texts, ours) = (sources.texts().join("\n"), ghc::hm_answer(sources));
    println!("=== {title}\n{texts}--- GHC: {theirs}\n--- hm: {ours}\n");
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
