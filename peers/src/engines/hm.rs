//! hm, in this process.

use hm::Env;
use hm_run::{Budget, Session, Transcript, Tuning};

/// The shown value of a snippet. The limits are on, as they always are, but out of reach.
pub fn run(source: &str) -> Result<String, String> {
    let runnable = Session::new(Env::prelude()).evaluate(source).map_err(|it| it[0].to_string())?;
    let (budget, mut world) = (Budget::default().with_fuel(u64::MAX), Transcript::default());
    let ran = runnable.compile(Tuning::default()).and_then(|it| it.run(budget, &mut world));
    ran.map_err(|failure| failure.to_string())?;
    Ok(world.result.unwrap_or_default())
}
