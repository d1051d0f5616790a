//! What must hold of every generated program. A failure prints the program.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use fastrand::Rng;
use hm::{Code, Env, Scheme, Severity};
use hm_tests::generate::Program;
use hm_tests::generate::package::Package;
use hm_tests::ghc::{Answer, hm_answer};

const PROGRAMS: u64 = 160;

struct Sample {
    program: Program,
    source: String,
    answer: Answer,
}

static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let sample = |program: Program| {
        let source = program.source();
        Sample { answer: Answer::of_hm(&source), program, source }
    };
    (0..PROGRAMS).map(Program::from_seed).map(sample).collect()
});

fn well_typed() -> impl Iterator<Item = (&'static Sample, &'static BTreeMap<String, Scheme>)> {
    SAMPLES.iter().filter_map(|sample| match &sample.answer {
        Answer::Accepted(schemes) => Some((sample, schemes)),
        _ => None,
    })
}

fn assert_answer(source: &str, expected: &Answer) {
    let found = Answer::of_hm(source);
    assert!(found.agrees_with(expected), "{source}\nexpected: {expected}\nfound: {found}");
}

/// A name as a term.
fn variable(name: &str) -> String {
    if name.starts_with(char::is_alphabetic) { name.to_owned() } else { format!("({name})") }
}

#[test]
fn the_samples_are_large_and_a_good_share_is_well_typed_and_a_good_share_is_not() {
    let accepted = well_typed().count();
    assert!(accepted > SAMPLES.len() / 2, "only {accepted} are accepted");
    let size = well_typed().map(|(it, _)| it.program.size()).sum::<usize>() / accepted;
    assert!(size > 100, "the accepted ones have only {size} nodes each");

    let is_ill_typed = |sample: &&Sample| {
        let Err(error) = Env::prelude().load(&sample.source) else { return false };
        error.diagnostics().iter().all(|it| !matches!(it.code(), Code::Syntax | Code::Unbound))
    };
    let ill_typed = SAMPLES.iter().filter(is_ill_typed).count();
    assert!(ill_typed > SAMPLES.len() / 5, "only {ill_typed} are ill typed");
}

#[test]
fn the_samples_have_records_and_field_constraints() {
    let with_records = well_typed().filter(|(it, _)| it.program.uses_records()).count();
    assert!(with_records > SAMPLES.len() / 5, "only {with_records} accepted ones use records");
    let schemes = well_typed().flat_map(|(_, schemes)| schemes.values());
    let with_fields = schemes.filter(|it| it.field_constraints().len() > 0).count();
    assert!(with_fields > SAMPLES.len() / 10, "only {with_fields} schemes have field constraints");
}

/// If the cut or the imports went wrong, both checkers would reject, and so agree.
#[test]
fn cutting_a_program_into_two_modules_mostly_keeps_it_well_typed_and_changes_no_scheme() {
    let (mut kept, mut lost) = (0, 0);
    for package in (0..PROGRAMS).map(Package::from_seed) {
        let sources = package.sources();
        if sources.library.is_none() {
            continue;
        }
        let headless = package.shrinks().next().expect("the first has the simplest form");
        let (whole, cut) = (hm_answer(&headless.sources()), hm_answer(&sources));
        assert!(!cut.is_accepted() || cut.agrees_with(&whole), "{}", sources.texts().concat());
        kept += usize::from(cut.is_accepted());
        lost += usize::from(whole.is_accepted() && !cut.is_accepted());
    }
    assert!(kept > 10 && lost < kept / 3, "{kept} stay well typed, and {lost} do not");
}

#[test]
fn a_printed_scheme_parses_back() {
    for scheme in well_typed().flat_map(|(_, schemes)| schemes.values()) {
        let parsed: Scheme = scheme.to_string().parse().expect("a printed scheme parses");
        assert_eq!(parsed, *scheme);
        assert_eq!(parsed.to_string(), scheme.to_string());
    }
}

#[test]
fn a_definition_can_have_its_inferred_scheme_as_a_signature() {
    let mut signed = 0;
    for (sample, schemes) in well_typed() {
        for (name, scheme) in schemes {
            let start = format!("{} :: ", variable(name));
            if sample.source.lines().any(|line| line.starts_with(&start)) {
                continue;
            }
            // The others in its group may become more general, so only its own scheme is compared.
            let source = format!("{}{start}{scheme}\n", sample.source);
            match Env::prelude().load(&source) {
                Ok(module) => {
                    let found = module.definitions().iter().find(|it| it.name() == name);
                    assert_eq!(found.map(|it| it.scheme()), Some(scheme), "{source}");
                    signed += 1;
                }
                // Under a signature a recursive call is polymorphic, so its constraints can be left
                // undecided. GHC rejects these too.
                Err(error) => {
                    let mut errors =
                        error.diagnostics().iter().filter(|it| it.severity() == Severity::Error);
                    let is_ambiguous = errors.all(|it| it.code() == Code::Ambiguous);
                    assert!(is_ambiguous && sample.program.may_recurse(name), "{source}\n{error}");
                }
            }
        }
    }
    assert!(signed > PROGRAMS / 2, "only {signed} signatures were added");
}

#[test]
fn a_term_can_be_annotated_with_its_inferred_scheme() {
    let mut annotated = 0;
    for (sample, schemes) in well_typed() {
        let mut env = Env::prelude();
        env.load(&sample.source).expect("it is well typed");
        for (left, right) in schemes.keys().zip(schemes.keys().rev()) {
            let (left, right) = (variable(left), variable(right));
            for term in [format!("({left}, {right})"), format!("{left} . {right}")] {
                let Ok(scheme) = env.infer(&term) else { continue };
                let found = env.infer(&format!("{term} :: {scheme}")).map_err(|it| it.to_string());
                assert_eq!(found, Ok(scheme), "{}{term}", sample.source);
                annotated += 1;
            }
        }
    }
    assert!(annotated > PROGRAMS, "only {annotated} terms were annotated");
}

/// Renames the generated variables, of terms and of types, so that they sort in another order.
fn rename(text: &str) -> String {
    let rename_word = |piece: &str| {
        let (word, after) =
            piece.split_at(piece.trim_end_matches(|c: char| !c.is_alphanumeric()).len());
        match word.strip_prefix(['x', 'v', 'a', 'm']).and_then(|it| it.parse::<u32>().ok()) {
            // The length stays, and so does the layout.
            Some(_) => {
                let flip = |digit: u8| char::from(b'9' - digit + b'0');
                format!("q{}{after}", word[1..].bytes().map(flip).collect::<String>())
            }
            None => piece.to_owned(),
        }
    };
    text.split_inclusive(|c: char| !c.is_alphanumeric()).map(rename_word).collect()
}

#[test]
fn renaming_variables_changes_nothing() {
    assert_eq!(rename("v12 x3 = max x3 0x1F"), "q87 q6 = max q6 0x1F");
    for sample in SAMPLES.iter() {
        let mut expected = sample.answer.clone();
        if let Answer::Accepted(schemes) = &mut expected {
            *schemes = schemes.iter().map(|(name, it)| (rename(name), it.clone())).collect();
        }
        assert_answer(&rename(&sample.source), &expected);
    }
}

#[test]
fn reordering_declarations_changes_nothing() {
    let mut rng = Rng::with_seed(0);
    for sample in SAMPLES.iter() {
        assert_answer(&sample.program.shuffled(&mut rng).source(), &sample.answer);
    }
}

#[test]
fn braces_mean_the_same_as_layout() {
    for sample in SAMPLES.iter() {
        assert_answer(&sample.program.source_with_braces(), &sample.answer);
    }
}

#[test]
fn traced_analysed_and_plain_inference_agree() {
    let env = Env::prelude();
    let text = |error: &hm::Error| error.to_string();
    for sample in SAMPLES.iter() {
        let names: Vec<String> = match &sample.answer {
            Answer::Accepted(schemes) => schemes.keys().take(3).map(|it| variable(it)).collect(),
            _ => Vec::new(),
        };
        let snippet = format!("{}id ({})", sample.source, names.join(", "));
        let (plain, analysed) = (env.infer(&snippet), env.analyze(&snippet));
        let plain = plain.as_ref().map_err(text);
        assert_eq!(plain.is_ok(), sample.answer.is_accepted(), "{snippet}\n{plain:?}");
        assert_eq!(analysed.as_ref().map(|it| it.scheme()).map_err(text), plain, "{snippet}");
        assert_eq!(env.explain(&snippet).result().map_err(text), plain, "{snippet}");
    }
}

#[test]
fn no_near_miss_panics() {
    let mut rng = Rng::with_seed(0);
    for sample in SAMPLES.iter() {
        // Faults pile up, so that recovery from one meets the next.
        let mut program = sample.program.clone();
        for _ in 0..3 {
            program = program.near_miss(&mut rng);
            let source = program.source();
            assert!(!matches!(Answer::of_hm(&source), Answer::Broken(_)), "{source}");
        }
    }
}
