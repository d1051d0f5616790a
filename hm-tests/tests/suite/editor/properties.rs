//! What holds of every text, and of every state that it passes through while it is typed.

use fastrand::Rng;
use hm::{Diagnostic, Env, Error};
use hm_tests::cases;
use hm_tests::generate::Program;

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("HM_PROGRAMS").map_or(40, |it| it.parse().unwrap())
}

fn diagnostics(warnings: Result<Vec<Diagnostic>, Error>) -> Vec<Diagnostic> {
    warnings.unwrap_or_else(|error| error.diagnostics().to_vec())
}

fn boundary(text: &str, rng: &mut Rng) -> usize {
    (0..=rng.usize(..=text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap()
}

/// The text without the rest of a line, or with a stray token for some stretch, and where that was.
fn half_typed(text: &str, rng: &mut Rng) -> (String, usize) {
    const STRAY: [&str; 16] = [
        "", "", "", "", ".", "(", "{", "}", "|", "\\", "::", "=", "\"", " where ", " do ",
        "module ",
    ];
    let start = if rng.u8(..8) == 0 { 0 } else { boundary(text, rng) };
    let rest = &text[start..];
    let end = if rng.bool() { rest.find('\n').unwrap_or(rest.len()) } else { boundary(rest, rng) };
    ([&text[..start], STRAY[rng.usize(..STRAY.len())], &rest[end..]].concat(), start)
}

/// Asks every question, and checks that each range is one of the text.
fn ask_everything(source: &str, cursor: usize, rng: &mut Rng) {
    let inspection = Env::prelude().inspect(source);
    let assert_inside = |range| assert!(source.get(range).is_some(), "{source}");
    for offset in [cursor, cursor.saturating_sub(1), rng.usize(..source.len() + 2), usize::MAX] {
        if let Some((range, symbol)) = inspection.name_at(offset) {
            assert!(range.contains(&offset), "{source}");
            assert_inside(range);
            let place = symbol.place().filter(|it| it.source().is_none());
            place.into_iter().for_each(|it| assert_inside(it.range()));
        }
        inspection
            .types_around(offset)
            .iter()
            .flat_map(|it| it.iter())
            .for_each(|it| assert_inside(it.0));
    }
    inspection.outline().iter().for_each(|it| assert_inside(it.range()));
    assert_inside(inspection.completions(cursor).0);
    assert_eq!(inspection.completions(usize::MAX).1, []);

    // What it leaves in scope has broken parts, and is safe to check against all the same.
    let mut env = Env::prelude();
    env.load_for_editing("first", source);
    env.inspect(source).outline().iter().for_each(|it| assert_inside(it.range()));
}

#[test]
fn the_diagnostics_are_those_of_a_file_or_of_a_snippet() {
    let (env, mut rng) = (Env::prelude(), Rng::with_seed(0));
    for case in cases::all() {
        let as_snippet = env.analyze(&case.snippet).map(|it| it.warnings().to_vec());
        let as_file = env.clone().load(&case.snippet).map(|it| it.warnings().to_vec());
        let (as_snippet, as_file) = (diagnostics(as_snippet), diagnostics(as_file));
        let lacks_expression = as_snippet.iter().any(|it| it.message().contains("no expression"));
        let last_item = case.snippet.rsplit(['\n', ';']).next().unwrap();
        let may_end_in_signature = last_item.split_whitespace().nth(1) == Some("::");
        let found = env.inspect(&case.snippet).diagnostics().to_vec();
        let is_right = match (lacks_expression, may_end_in_signature) {
            (true, _) => found == as_file,
            (_, true) => found == as_file || found == as_snippet,
            _ => found == as_snippet,
        };
        assert!(is_right, "{}: {found:?}\n{as_snippet:?}", case.title);
    }
    for seed in seeds() {
        let source = Program::from_seed(seed).near_miss(&mut rng).source();
        let as_file = env.clone().load(&source).map(|it| it.warnings().to_vec());
        assert_eq!(env.inspect(&source).diagnostics(), diagnostics(as_file), "{source}");
    }
}

#[test]
fn each_part_of_an_accepted_file_has_the_type_that_the_whole_table_gives_it() {
    let (env, mut compared) = (Env::prelude(), 0);
    for source in seeds().map(|seed| Program::from_seed(seed).source()) {
        let Ok(table) = env.types_in_file(&source) else { continue };
        // An error elsewhere changes nothing.
        for text in
            [source.clone(), format!("{source}\nspoilt = not 1"), format!("{source}\nspoilt = (")]
        {
            let inspection = env.inspect(&text);
            for (range, ty) in table.iter() {
                let mut own = inspection.types_around(range.start).expect(&text).iter();
                assert!(own.any(|it| it == (range.clone(), ty)), "{range:?} :: {ty} in\n{text}");
                compared += 1;
            }
        }
    }
    assert!(compared > 5000, "only {compared} parts were compared");
}

#[test]
fn every_question_about_a_half_typed_text_has_an_answer() {
    let mut rng = Rng::with_seed(0);
    let rounds = seeds().end.div_ceil(200);
    let snippets = cases::all().into_iter().map(|it| it.snippet).filter(|it| it.len() < 2000);
    for whole in snippets.chain(seeds().map(|seed| Program::from_seed(seed).source())) {
        for _ in 0..rounds {
            let (source, cursor) = half_typed(&whole, &mut rng);
            ask_everything(&source, cursor, &mut rng);
        }
    }
}
