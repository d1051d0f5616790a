//! Has GHC judge the programs. Starting it costs more than checking one, so one GHCi loads nearly all.

use std::fs;
use std::path::{Path, PathBuf};

use super::Program;
use crate::command::{Run, run};

/// By program: how GHC's verdict differs from the recorded one. Under a title that ends in
/// `(hm only)`, it has to be the opposite.
pub fn confirm_with_ghc(programs: &[Program]) -> Vec<Result<(), String>> {
    let root = tempfile::tempdir().expect("there is a temporary folder");
    let folders =
        programs.iter().enumerate().map(|(at, it)| it.write(root.path().join(at.to_string())));
    let placed: Vec<(&Program, PathBuf)> = programs.iter().zip(folders).collect();
    let mut loaded =
        load_all(placed.iter().filter(|it| !it.0.is_main()).map(|it| &*it.1)).into_iter();
    let confirm = |(program, folder): &(&Program, PathBuf)| {
        // GHCi asks nothing of `main`.
        let is_valid = match program.is_main() {
            true => ghc(folder, &["-fno-code", "Main.hs"], "").status == Some(0),
            false => loaded.next().expect("each has been loaded"),
        };
        if (is_valid == program.errors.is_empty()) == program.title.ends_with("(hm only)") {
            return Err(format!("GHC {} it", if is_valid { "accepts" } else { "refuses" }));
        }
        let Some(expected) = &program.output else { return Ok(()) };
        match ghc(folder, &["-e", "main >> return ()", "Main.hs"], "").stdout {
            output if output == *expected => Ok(()),
            output => Err(format!("with GHC it writes {output:?}")),
        }
    };
    placed.iter().map(confirm).collect()
}

/// By folder: whether its `M.hs` is valid.
fn load_all<'a>(folders: impl Iterator<Item = &'a Path>) -> Vec<bool> {
    let loads: Vec<String> =
        folders.map(|it| format!(":cd {}\n:load M.hs\n", it.display())).collect();
    let session = ghc(Path::new("."), &["--interactive", "-fno-code"], &loads.concat());
    let verdict = |line: &str| Some(line.strip_suffix(" loaded.")?.contains("Ok, "));
    let verdicts: Vec<bool> = session.stdout.lines().filter_map(verdict).collect();
    assert_eq!(verdicts.len(), loads.len(), "GHCi gives one verdict for each load: {session:?}");
    verdicts
}

fn ghc(folder: &Path, arguments: &[&str], input: &str) -> Run {
    run(crate::ghc::command(folder, "-XHaskell2010 -w -ignore-dot-ghci").args(arguments), input)
}

impl Program {
    fn is_main(&self) -> bool {
        self.modules[0].name == "Main"
    }

    fn write(&self, folder: PathBuf) -> PathBuf {
        for module in &self.modules {
            let path = folder.join(module.name.replace('.', "/") + ".hs");
            fs::create_dir_all(path.parent().unwrap_or(&folder)).expect("the folder can be made");
            fs::write(path, &module.text).expect("the file can be written");
        }
        folder
    }
}
