//! A batch whose outcomes are known, which shows that the comparison can notice a fault.

use std::io;

use hm_native::Environment;

use super::{Batch, Tool, Verdict, judge, run, translate};
use crate::generate::native::Subject;

/// Rust expressions that stand in for the call of a function that gives `"a"`. One without a verdict
/// has to be rejected. The error in types hides the warning until the next round.
const KNOWN: [(&str, Option<Verdict>); 6] = [
    ("subject()", Some(Verdict::SameValue)),
    ("subject(1)", None),
    ("(subject() + \"b\")", Some(Verdict::Wrong("the values differ"))),
    ("identity({ let unused = 1; subject() })", None),
    ("subject()[2..]", Some(Verdict::Stricter("panics"))),
    (
        "identity({ fn go(n: i64) -> i64 { if n < 0 { 0 } else { go(n + 1) + 1 } } subject(); go(0) })",
        Some(Verdict::Stricter("overflows its stack")),
    ),
];

/// Fails unless each known call has its outcome. The first use also builds `hm` for the batches.
pub fn check_the_runner() -> io::Result<()> {
    let (batch, mut subject) = (Batch::new(false)?, Subject::text("\"a\" ".to_owned()));
    let translation = translate(&Environment::prelude(), &subject.snippet)
        .map_err(|_| io::Error::other("a string literal is not translated"))?;
    for (number, (rust, _)) in KNOWN.into_iter().enumerate() {
        subject.calls[0].rust = rust.to_owned();
        batch.add(number, &subject, &translation)?;
    }
    let rejected = batch.sift(Tool::Rustc, &Vec::from_iter(0..KNOWN.len()))?;
    for (number, (rust, expected)) in KNOWN.into_iter().enumerate() {
        let found = match rejected.get(&number) {
            Some(complaint) => Err(&complaint.text),
            None => Ok(judge(&subject.calls[0], &run(&batch.binary(), number, 0)?).verdict),
        };
        if found.ok() != expected {
            return Err(io::Error::other(format!("`{rust}` gives {found:?}, not {expected:?}")));
        }
    }
    Ok(())
}
