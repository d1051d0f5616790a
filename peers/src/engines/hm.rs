//! hm, in this process.

use hm::{Edition, Env};
use hm_run::{Budget, Session, Transcript, Tuning};

/// The shown value of a snippet. The limits are on, as they always are, but out of reach.
pub fn run(source: &str, edition: Edition) -> Result<String, String> {
    let session = Session::new(Env::prelude().with_edition(edition));
    let runnable = session.evaluate(source).map_err(|it| it[0].to_string())?;
    let (budget, mut world) = (Budget::default().with_fuel(u64::MAX), Transcript::default());
    let ran = runnable.compile(Tuning::default()).and_then(|it| it.run(budget, &mut world));
    ran.map_err(|failure| failure.to_string())?;
    Ok(world.result.unwrap_or_default())
}

/// The job without its signatures, each of which has a line to itself.
pub fn without_signatures(source: &str) -> String {
    let lines = source.lines().filter(|line| line.split_whitespace().nth(1) != Some("::"));
    Vec::from_iter(lines).join("\n")
}
