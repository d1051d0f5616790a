//! `hm`'s side: a run of `hm eval`.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use super::{Ending, Limits, Outcome};
use crate::command::{self, Run};

/// What `hm eval` makes of a snippet. The binary is optimised if this one is.
pub fn hm_outcome(source: &str, limits: Limits) -> Outcome {
    static RELEASE: LazyLock<PathBuf> = LazyLock::new(command::release_binary);
    let mut hm = if cfg!(debug_assertions) { command::hm() } else { Command::new(&*RELEASE) };
    let (fuel, memory) = (limits.fuel.to_string(), limits.memory.to_string());
    let arguments = ["eval", "--json", "--fuel", &fuel, "--memory", &memory, "-"];
    let run = command::run(hm.args(arguments), source);
    read(&run).unwrap_or_else(|| {
        Outcome::broken(format!("status {:?}\n{}{}", run.status, run.stdout, run.stderr))
    })
}

fn read(run: &Run) -> Option<Outcome> {
    let report: serde_json::Value = serde_json::from_str(&run.stdout).ok()?;
    let error = report["diagnostics"].as_array()?.iter().find(|it| it["severity"] == "error");
    let ending = match (run.status?, error.and_then(|it| it["code"].as_str())) {
        (0, None) => Ending::Value(report["value"].as_str().map(str::to_owned)),
        (3, Some(code)) => Ending::of_code(code)?,
        _ => return None,
    };
    Some(Outcome { ending, output: report["output"].as_str()?.to_owned() })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ending(status: i32, severity: &str, code: &str) -> Option<Ending> {
        let diagnostics = [serde_json::json!({ "severity": severity, "code": code })];
        let report = serde_json::json!({ "diagnostics": diagnostics, "value": "1", "output": "" });
        let run = Run { status: Some(status), stdout: report.to_string(), stderr: String::new() };
        read(&run).map(|it| it.ending)
    }

    #[test]
    fn the_status_and_the_error_give_the_ending() {
        assert_eq!(ending(0, "warning", "overflow"), Some(Ending::Value(Some("1".to_owned()))));
        assert_eq!(ending(3, "error", "arithmetic"), Some(Ending::Failed));
        assert_eq!(ending(3, "error", "out-of-fuel"), Some(Ending::OutOfLimit));
        assert_eq!(ending(1, "error", "mismatch"), None);
    }
}
