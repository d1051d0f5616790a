//! Programs of one or more modules, with their verdicts. `cases/programs/README.md` gives the format.

mod ghc;
mod ours;

use std::fs;

pub use self::ghc::confirm_with_ghc;
use crate::command::workspace;

/// One program and what is expected of it.
pub struct Program {
    /// The text after `===`.
    pub title: String,
    /// The first is the one that is checked.
    modules: Vec<Module>,
    /// Empty if it is accepted.
    errors: Vec<String>,
    says: Vec<String>,
    output: Option<String>,
}

struct Module {
    name: String,
    text: String,
}

/// The programs of every file in `cases/programs/`.
pub fn all() -> Vec<Program> {
    let entries =
        fs::read_dir(workspace().join("hm-tests/cases/programs")).expect("they are there");
    let mut paths: Vec<_> = entries.flatten().map(|it| it.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "txt"));
    paths.sort();
    let read = |path| format!("\n{}", fs::read_to_string(path).expect("the file is text"));
    let text: String = paths.iter().map(read).collect();
    text.split("\n=== ").skip(1).map(Program::parse).collect()
}

impl Program {
    fn parse(block: &str) -> Program {
        let mut lines = block.trim_end().lines();
        let title = lines.next().unwrap_or_default().to_owned();
        let name = if block.contains("\nmodule Main ") { "Main" } else { "M" };
        let mut modules = vec![Module { name: name.to_owned(), text: String::new() }];
        let (mut errors, mut says, mut output, mut is_accepted) = (vec![], vec![], None, false);
        for line in lines {
            match line.strip_prefix("--- ").map(|it| it.split_once(": ").unwrap_or((it, ""))) {
                None => modules.last_mut().expect("there is one").text.extend([line, "\n"]),
                Some(("file", path)) => modules.push(Module {
                    name: path.trim_end_matches(".hs").replace('/', "."),
                    text: String::new(),
                }),
                Some(("accepted", "")) => is_accepted = true,
                Some(("error", error)) => errors.push(error.to_owned()),
                Some(("says", text)) => says.push(text.to_owned()),
                Some(("output", json)) => {
                    output = Some(serde_json::from_str(json).expect("it is a JSON string"))
                }
                Some((key, _)) => panic!("{title}: unknown expectation `{key}`"),
            }
        }
        let verdicts = [is_accepted, output.is_some(), !errors.is_empty()];
        assert_eq!(verdicts.iter().filter(|&&it| it).count(), 1, "{title} needs one verdict");
        Program { title, modules, errors, says, output }
    }
}
