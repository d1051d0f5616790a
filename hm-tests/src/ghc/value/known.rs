//! Programs with known outcomes, which show that GHC's side of the comparison works.

use std::error::Error;

use hm::Edition;

use super::{Limits, ghc_outcomes};

/// Each expression, and how the description of its outcome starts.
const KNOWN: [(&str, &str); 12] = [
    ("(2 ^ 62, 0.1 + 0.2, \"\\955\")", "value (4611686018427387904,0.30000000000000004,\"\\955\")"),
    ("putStrLn \"\\955\"", "done\noutput \"λ\\n\""),
    ("print 1 >> return 'x'", "value 'x'\noutput \"1\\n\""),
    ("putStr ('a' : undefined)", "failed\noutput \"a\""),
    ("maxBound + 1", "failed"),
    ("truncate 1.0e19", "failed"),
    ("do { Just x <- [Nothing, Just 1]; return x }", "value [1]"),
    ("do { 0 <- Right 1; Left 'x' } `asTypeOf` Right 1", "failed"),
    ("let n = n + 1 in n", "a value needs itself"),
    ("not 1", "no answer"),
    ("length (reverse [1 ..])", "out of its limit"),
    ("repeat 1", "out of its limit"),
];

/// Makes sure that GHC tells every kind of ending apart, and has `hm`'s arithmetic and `fail`.
pub fn check_the_runner(edition: Edition) -> Result<(), Box<dyn Error>> {
    let sources = KNOWN.map(|(expression, _)| format!("main = perform ({expression})\n"));
    for ((expression, expected), found) in
        KNOWN.iter().zip(ghc_outcomes(edition, &sources, Limits::USUAL)?)
    {
        if !found.to_string().starts_with(expected) {
            return Err(format!("GHC misjudges `{expression}`: {found}").into());
        }
    }
    Ok(())
}
