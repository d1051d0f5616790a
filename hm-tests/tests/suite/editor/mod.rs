//! `hm::editor`: what is known of a text, with errors or without. `▮` marks the cursor.

mod completion;
mod editions;
mod names;
mod outline;
mod properties;

use hm::Env;
use hm::editor::Inspection;

const SHOP: &str = "\
data Order = Order { total :: Int, buyer :: Person }
data Person = Person { name :: String, age :: Int }
data Box a = Box { content :: a } | Empty { reason :: String }
";

fn env() -> Env {
    let mut env = Env::prelude();
    assert_eq!(env.load_for_editing("shop.hm", SHOP).diagnostics(), []);
    env.add_module(
        "Tax",
        "module Tax (Rate(..), gross) where\ndata Rate = Low | High\ngross x = x * 1.2\nsecret = 1",
    )
    .unwrap();
    env.add_module("Broken", "good = 'a'\nbad = not 1\nworse = (\nlater = [good]").unwrap();
    env
}

fn inspect(marked: &str) -> (Inspection, usize) {
    let offset = marked.find('▮').expect("a cursor");
    (env().inspect(&marked.replace('▮', "")), offset)
}

/// Fails with every pair for which `answer` gives something else.
#[track_caller]
fn assert_answers(answer: impl Fn(&str) -> String, pairs: &[(&str, &str)]) {
    let answers = pairs.iter().map(|&(text, wanted)| (text, wanted, answer(text)));
    let wrong = answers.filter(|(_, wanted, found)| wanted != found);
    let report: String = wrong
        .map(|(text, wanted, found)| format!("{text}\n  wanted: {wanted}\n   found: {found}\n"))
        .collect();
    assert!(report.is_empty(), "{report}");
}
