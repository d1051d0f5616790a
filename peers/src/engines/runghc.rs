//! GHC's interpreter, in a process of its own, on Haskell made from the hm snippet.

use std::process::{Command, Output};

/// hm's literals are `Int` and `Double`, where GHC would choose the slower `Integer`.
const DEFAULTS: &str = "default (Int, Double)";

pub fn is_installed() -> bool {
    runghc().arg("--version").output().is_ok_and(|output| output.status.success())
}

/// The shown value of a snippet whose expression is its last line.
pub fn run(snippet: &str) -> Result<String, String> {
    let output = interpret(&haskell(snippet)).map_err(|error| error.to_string())?;
    let text = |bytes| String::from_utf8_lossy(bytes).trim().to_owned();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(format!("{}\n{}", output.status, text(&output.stderr)))
    }
}

fn haskell(snippet: &str) -> String {
    let snippet = snippet.trim_end();
    let (declarations, expression) = snippet.rsplit_once('\n').unwrap_or(("", snippet));
    let (imports, others): (Vec<&str>, Vec<&str>) =
        declarations.lines().partition(|line| line.starts_with("import "));
    let (imports, others) = (imports.join("\n"), others.join("\n"));
    format!("{imports}\n{DEFAULTS}\n{others}\nmain = print ({expression})\n")
}

fn interpret(program: &str) -> std::io::Result<Output> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("Main.hs");
    std::fs::write(&file, program)?;
    runghc().arg(file).output()
}

fn runghc() -> Command {
    let mut command = Command::new("runghc");
    // Cargo sets this, and searching it would slow the start.
    command.env_remove("LD_LIBRARY_PATH");
    command
}
