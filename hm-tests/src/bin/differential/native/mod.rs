//! Comparing the functions that `hm::function!` writes with the machine.

mod tally;

use std::collections::BTreeSet;

use hm_native::Environment;
use hm_tests::generate::library::Catalogue;
use hm_tests::generate::native::Subject;
use hm_tests::native::{self, Batch, Tool, Untranslated, Verdict, without_names};

use crate::Result;
use crate::options::{Mode, NativeOptions, Options};
use tally::{Standing, Tally};

/// How many programs one crate has, unless the command line says otherwise.
const BATCH: usize = 100;

/// A program, and where it comes from.
struct Trial {
    seed: u64,
    /// The function of the library that it calls, if it is such a call.
    function: Option<String>,
    subject: Subject,
}

/// Compares generated programs or calls of the library, and gives the number of faults.
pub fn compare(options: &Options) -> Result<usize> {
    native::check_the_runner()?;
    let mut tally = Tally::new(options.lists);
    let mut trials: Box<dyn Iterator<Item = Trial>> = match options.mode {
        Mode::Library => Box::new(library_trials(options)?.into_iter()),
        _ => Box::new(options.seeds().into_iter().map(|seed| Trial {
            seed,
            function: None,
            subject: Subject::from_seed(options.edition, seed),
        })),
    };
    let (size, mut programs) = (options.native.batch.map_or(BATCH, usize::from), 0);
    let (mut called, mut confirmed) = (BTreeSet::new(), BTreeSet::new());
    loop {
        let batch = Vec::from_iter(trials.by_ref().take(size));
        if batch.is_empty() {
            break;
        }
        let agreeing = compare_batch(&batch, &options.native, &mut tally)?;
        confirmed.extend(agreeing.into_iter().filter_map(|it| batch[it].function.clone()));
        programs += batch.len();
        called.extend(batch.into_iter().filter_map(|it| it.function));
        eprintln!("programs so far: {programs}, faults: {}", tally.faults());
    }
    println!("programs: {programs} from seed {}", options.seed);
    tally.report();
    if options.mode == Mode::Library {
        let rest = Vec::from_iter(called.difference(&confirmed).map(String::as_str));
        println!("functions: {}", called.len());
        println!("functions that never gave the same value: {} {}", rest.len(), rest.join(" "));
    }
    Ok(tally.faults())
}

fn library_trials(options: &Options) -> Result<Vec<Trial>> {
    let catalogue = Catalogue::read();
    let mut functions = catalogue.functions();
    functions.retain(|it| options.native.only.as_ref().is_none_or(|only| *only == it.path()));
    let (every, mut trials) = (options.native.every.map_or(1, usize::from), Vec::new());
    for seed in options.seeds() {
        for function in functions.iter().skip((seed % every as u64) as usize).step_by(every) {
            let subject = Subject::of_library(&catalogue, function, seed);
            trials.extend(subject.map(|subject| Trial {
                seed,
                function: Some(function.path()),
                subject,
            }));
        }
    }
    if trials.is_empty() { Err("no function without `IO` is selected".into()) } else { Ok(trials) }
}

/// Gives the numbers of the programs that returned the machine's value.
fn compare_batch(
    trials: &[Trial],
    options: &NativeOptions,
    tally: &mut Tally,
) -> Result<Vec<usize>> {
    let (batch, environment) = (Batch::new(options.keeps_crates)?, Environment::prelude());
    let mut record = |number: usize, standing, kind: &str, evidence: &str| {
        let file = options.keeps_crates.then(|| batch.path().join(format!("src/p{number}.rs")));
        tally.record(&trials[number], file.as_deref(), standing, kind, evidence);
    };
    let (mut numbers, mut agreeing) = (Vec::new(), Vec::new());
    for (number, Trial { subject, .. }) in trials.iter().enumerate() {
        match native::translate(&environment, &subject.snippet) {
            Ok(translation) => {
                batch.add(number, subject, &translation)?;
                numbers.push(number);
            }
            Err(Untranslated::Refused(why)) => {
                record(number, Standing::Refused, &without_names(&why), &why)
            }
            Err(Untranslated::Broken(why)) => {
                record(
                    number,
                    Standing::Fault,
                    &format!("back end: {}", without_names(&why)),
                    &why,
                );
            }
        }
    }
    for (number, error) in batch.sift(Tool::Rustc, &numbers)? {
        record(number, Standing::Fault, &format!("rustc: {}", error.kind), &error.text);
        numbers.retain(|&it| it != number);
    }
    for &number in &numbers {
        for (index, call) in trials[number].subject.calls.iter().enumerate() {
            let judgement = native::judge(call, &native::run(&batch.binary(), number, index)?);
            agreeing.extend((judgement.verdict == Verdict::SameValue).then_some(number));
            let (standing, kind) = tally::classify(judgement.verdict);
            record(
                number,
                standing,
                &kind,
                &format!("--- call: {}\n{}", call.rust, judgement.endings),
            );
        }
    }
    if options.has_clippy {
        for (number, error) in batch.sift(Tool::Clippy, &numbers)? {
            record(number, Standing::Fault, &format!("Clippy: {}", error.kind), &error.text);
        }
    }
    if options.keeps_crates {
        println!("kept: {}", batch.path().display());
    }
    Ok(agreeing)
}
