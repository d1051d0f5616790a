//! What must hold of generated programs in edition 2. A failure prints the program.

use hm::{Code, Edition};
use hm_run::{Budget, Tuning};
use hm_tests::blame::Trial;
use hm_tests::evaluate::evaluate;
use hm_tests::generate::Runnable;
use hm_tests::generate::package::Package;
use hm_tests::ghc::{Answer, hm_answer};

const PROGRAMS: u64 = 160;
const SNIPPETS: u64 = 30;
const FUEL: u64 = 100_000;

/// If the generator lost one of these, both checkers could agree without it being noticed.
#[test]
fn accepted_programs_have_each_feature_of_the_edition() {
    let (mut texts, mut rejected) = (Vec::new(), 0);
    for seed in 0..PROGRAMS {
        let sources = Package::in_edition(Edition::Two, seed).sources();
        match hm_answer(&sources) {
            answer @ Answer::Accepted(_) => texts.push(format!("{}{answer}", sources.whole)),
            Answer::Rejected(_) => rejected += 1,
            Answer::Broken(why) => panic!("{why}:\n{}", sources.texts().concat()),
        }
    }
    assert!(
        texts.len() > rejected * 2 / 3 && rejected > texts.len() / 3,
        "{rejected} are rejected"
    );
    let classes = ["Num", "Real", "Integral", "Fractional", "Floating", "RealFrac", "RealFloat"];
    let declarations = ["\ndefault", "fromInteger =", "fromDouble =", "Monoid"];
    for feature in classes.into_iter().chain(declarations) {
        let count = texts.iter().filter(|text| text.contains(&format!("{feature} "))).count();
        assert!(count >= 2, "only {count} accepted programs have `{feature}`");
    }
}

/// The optimiser specialises literals and dictionaries, and without it they are passed while
/// running.
#[test]
fn most_snippets_give_a_value_and_the_optimiser_changes_none() {
    let (mut values, mut rejected) = (0, 0);
    for seed in 0..SNIPPETS {
        let snippet = Runnable::in_edition(Edition::Two, seed);
        let source = snippet.source();
        rejected += snippet.rejected_attempts();
        let usual = evaluate(&source, Budget::default().with_fuel(FUEL), Tuning::default());
        match usual.code() {
            None => values += 1,
            Some(Code::Failed | Code::Arithmetic | Code::Loop) => {}
            Some(Code::OutOfFuel | Code::OutOfMemory) => continue,
            Some(_) => panic!("{source}\n{usual:#?}"),
        }
        let tuning = Tuning { skips_optimiser: true, ..Tuning::default() };
        let plain = evaluate(&source, Budget::default().with_fuel(40 * FUEL), tuning);
        assert!(plain.agrees_with(&usual), "{source}\n{usual:#?}\n{plain:#?}");
    }
    assert!(values > SNIPPETS / 2, "only {values} give a value");
    assert!(rejected < SNIPPETS as usize, "{rejected} attempts were rejected");
}

#[test]
fn overloading_makes_errors_no_worse() {
    let trials = Vec::from_iter((0..PROGRAMS / 2).flat_map(Trial::all_from_seed));
    assert!(trials.len() > 200, "only {} mistakes are rejected", trials.len());
    for trial in &trials {
        assert!(!trial.has_class_of_non_number(), "{}\n{}", trial.mistake.source, trial.errors[1]);
    }
    let [one, two] = [0, 1].map(|edition| trials.iter().filter(|it| it.hits()[edition]).count());
    assert!(one > trials.len() / 2, "edition 1 finds only {one} of {}", trials.len());
    assert!(two * 100 >= one * 95, "edition 1 finds {one} mistakes, and edition 2 only {two}");
}
