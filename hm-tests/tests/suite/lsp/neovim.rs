//! A real client, with the set-up that the manual gives.

use std::fs;
use std::path::Path;
use std::process::Command;

use hm_tests::command::{hm, run, workspace};
use pretty_assertions::assert_eq;

#[test]
#[ignore = "needs Neovim"]
fn neovim_with_the_manual_s_set_up_shows_and_mends_an_error() {
    let folder = tempfile::Builder::new().prefix("a b%é").tempdir().unwrap();
    let manual = fs::read_to_string(workspace().join("docs/editors.md")).unwrap();
    let set_up = manual.split_once("```lua\n").unwrap().1.split_once("```").unwrap().0;
    fs::write(folder.path().join("init.lua"), set_up).unwrap();
    fs::write(
        folder.path().join("Shop.hm"),
        "module Shop where\n\ndata Order = Order { total :: Int }\n",
    )
    .unwrap();
    let main = "import Shop\npair = (\"🦀🦀\", take \"abc\" 2)\nlarge o = total o > 100\n";
    fs::write(folder.path().join("Main.hm"), main).unwrap();

    let command = hm();
    let binaries = Path::new(command.get_program()).parent().unwrap();
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "Main.hm", "-S"]);
    neovim.arg(workspace().join("hm-tests/tests/suite/lsp/neovim.lua")).current_dir(&folder);
    neovim.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
    for variable in ["XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"] {
        neovim.env(variable, folder.path());
    }
    let ended = run(&mut neovim, "");
    let expected = r#"highlighting: haskell
marked: "abc"
fixed: pair = ("🦀🦀", take 2 "abc")
hover: total :: Order -> Int
signature: large :: Order -> Bool
fields: total
definition: Shop.hm:3
"#;
    assert_eq!((&*ended.stdout, ended.status), (expected, Some(0)), "{}", ended.stderr);
}
