//! Programs with known answers, which show that the comparison itself works.

use std::error::Error;

use hm::Edition;

use super::{Answer, defaulting, flexible};
use crate::generate::package::Sources;

/// What GHC accepts only under `FlexibleContexts`, and has to go on rejecting.
const TOO_FLEXIBLE: [&str; 6] = [
    "g x = negate [x]",
    "g = let h x = negate [x] in ()",
    "g = let h x = getField @\"x\" [x] in ()",
    "g = let { h :: Eq [a] => a; h = h } in ()",
    "class Eq [a] => C a",
    "class C a\ninstance Eq [a] => C (Either a b)",
];

/// Programs of edition 2, and whether GHC has to default only numbers in them.
const DEFAULTED: [(&str, bool); 7] = [
    ("f = show (1 + 2.5)", true),
    ("class C a where c :: a -> Bool\ninstance C Double\nf = c 1", true),
    ("(f, g) = (1, 2.5)", true),
    ("f = show []", false),
    ("(f, g) = (show, 2.5)", false),
    ("f = (show 1, minBound == maxBound)", false),
    ("f = let g x = read x < read \"Num\" in 1", false),
];

/// Makes sure that the two preludes match, and that a wrong answer would be noticed.
pub fn check_the_judge(edition: Edition) -> Result<(), Box<dyn Error>> {
    let sources = [prelude_probe(edition), "f x = x == x".to_owned(), "f x = x x".to_owned()];
    let answers = judge(edition, &sources)?;
    let ours = hm_answer(edition, &sources[0]);
    if !ours.is_accepted() || !ours.agrees_with(&answers[0]) {
        return Err(format!("the preludes differ\nGHC: {}\nhm: {ours}", answers[0]).into());
    }
    let wrong = hm_answer(edition, "f x = x < x");
    if answers[1..].iter().any(|it| it.agrees_with(&wrong)) {
        return Err("a wrong answer went unnoticed".into());
    }
    if edition >= Edition::Two {
        check_defaulting(edition)?;
    }
    check_fields(edition)
}

/// Makes sure that `ExtendedDefaultRules` is on, and that it counts for numbers only.
fn check_defaulting(edition: Edition) -> Result<(), Box<dyn Error>> {
    let answers = judge(edition, &DEFAULTED.map(|(source, _)| source.to_owned()))?;
    for ((source, is_numeric), answer) in DEFAULTED.into_iter().zip(answers) {
        let is_refused = answer.to_string().contains(defaulting::OBJECTION);
        if (answer.is_accepted(), is_refused) != (is_numeric, !is_numeric) {
            return Err(format!("defaulting is misjudged in: {source}\nGHC: {answer}").into());
        }
    }
    Ok(())
}

/// Makes sure that field constraints are compared, and that their extensions allow nothing more.
fn check_fields(edition: Edition) -> Result<(), Box<dyn Error>> {
    let with_reader = |rest| format!("f r = not (getField @\"x\" r)\n{rest}");
    let sources: Vec<String> = [""].into_iter().chain(TOO_FLEXIBLE).map(with_reader).collect();
    let answers = judge(edition, &sources)?;
    let agrees = |source| hm_answer(edition, source).agrees_with(&answers[0]);
    let wrong = ["f r = not r.y", "f r = even r.x", "f r = True"];
    if !agrees("f r = not r.x") || wrong.into_iter().any(agrees) {
        return Err(format!("field constraints are misread\nGHC: {}", answers[0]).into());
    }
    for (source, answer) in TOO_FLEXIBLE.iter().zip(&answers[1..]) {
        if !answer.to_string().contains(flexible::OBJECTION) {
            return Err(format!("this context went unnoticed: {source}\nGHC: {answer}").into());
        }
    }
    Ok(())
}

fn judge(edition: Edition, files: &[String]) -> std::io::Result<Vec<Answer>> {
    super::judge(&Vec::from_iter(files.iter().map(|it| Sources::of_file(edition, it))))
}

fn hm_answer(edition: Edition, file: &str) -> Answer {
    super::hm_answer(&Sources::of_file(edition, file))
}

/// A program that names every value of `hm`'s prelude. If both sides agree on it, then
/// `HmPrelude.hs` has the right types. In edition 1, its `fromInteger` is what gives a literal its
/// type.
fn prelude_probe(edition: Edition) -> String {
    let definition = |(index, name)| format!("probe{index} = ({name})\n");
    hm::Env::prelude()
        .with_edition(edition)
        .names()
        .filter(|&it| it != "fromInteger" || edition >= Edition::Two)
        .enumerate()
        .map(definition)
        .collect()
}
