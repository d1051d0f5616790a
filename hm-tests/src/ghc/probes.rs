//! Programs with known answers, which show that the comparison itself works.

use std::error::Error;

use super::{Answer, flexible};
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

/// Makes sure that the two preludes match, and that a wrong answer would be noticed.
pub fn check_the_judge() -> Result<(), Box<dyn Error>> {
    let sources = [prelude_probe(), "f x = x == x".to_owned(), "f x = x x".to_owned()];
    let answers = judge(&sources)?;
    let ours = hm_answer(&sources[0]);
    if !ours.is_accepted() || !ours.agrees_with(&answers[0]) {
        return Err(format!("the preludes differ\nGHC: {}\nhm: {ours}", answers[0]).into());
    }
    let wrong = hm_answer("f x = x < x");
    if answers[1..].iter().any(|it| it.agrees_with(&wrong)) {
        return Err("a wrong answer went unnoticed".into());
    }
    check_fields()
}

/// Makes sure that field constraints are compared, and that their extensions allow nothing more.
fn check_fields() -> Result<(), Box<dyn Error>> {
    let with_reader = |rest| format!("f r = not (getField @\"x\" r)\n{rest}");
    let sources: Vec<String> = [""].into_iter().chain(TOO_FLEXIBLE).map(with_reader).collect();
    let answers = judge(&sources)?;
    let agrees = |source| hm_answer(source).agrees_with(&answers[0]);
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

fn judge(files: &[String]) -> std::io::Result<Vec<Answer>> {
    super::judge(&Vec::from_iter(files.iter().map(|it| Sources::of_file(it))))
}

fn hm_answer(file: &str) -> Answer {
    super::hm_answer(&Sources::of_file(file))
}

/// A program that names every value of `hm`'s prelude. If both sides agree on it, then
/// `HmPrelude.hs` has the right types. There, `fromInteger` is what gives a literal its type.
fn prelude_probe() -> String {
    let definition = |(index, name)| format!("probe{index} = ({name})\n");
    hm::Env::prelude()
        .names()
        .filter(|&it| it != "fromInteger")
        .enumerate()
        .map(definition)
        .collect()
}
