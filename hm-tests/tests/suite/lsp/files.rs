use std::fs::{self, File};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use hm_tests::command::hm;
use hm_tests::lsp::{self, Client, range};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{DOCUMENT, each, hover, usual_abilities};

const NONE: [&str; 0] = [];

/// A folder with a name that has to be escaped.
struct Project(TempDir);

impl Project {
    fn new(files: &[(&str, &str)]) -> Project {
        let project = Project(tempfile::Builder::new().prefix("a b%20é#").tempdir().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    fn uri(&self, name: &str) -> String {
        lsp::uri(&self.path(name))
    }

    /// The server never sees half of it.
    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path("new"), text).unwrap();
        fs::rename(self.path("new"), self.path(name)).unwrap();
    }

    fn server(&self, arguments: &[&str]) -> Client {
        let mut client = Client::spawn(hm().arg("lsp").args(arguments).current_dir(self.path("")));
        let related =
            json!({ "textDocument": { "publishDiagnostics": { "relatedInformation": true } } });
        client.initialize(usual_abilities(related));
        client
    }
}

fn codes(client: &mut Client, uri: &str) -> Vec<String> {
    each(&client.diagnostics(uri)["diagnostics"], "code").into_iter().map(str::to_owned).collect()
}

fn close(client: &mut Client, uri: &str) {
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    assert_eq!(codes(client, uri), NONE);
}

#[test]
fn a_definition_is_found_across_imports_and_in_env_files() {
    let project = Project::new(&[
        (
            "my host.hm",
            "\u{feff}extern data Order = Order { total :: Int }\r\nextern {- 🦀 -} limit :: Int",
        ),
        ("Shop/Tax.hm", "module Shop.Tax (module Shop.Rates) where\nimport Shop.Rates"),
        ("Shop/Rates.hs", "module Shop.Rates where\n\nrate = 2"),
    ]);
    let (mut client, main) = (project.server(&["--env", "my host.hm"]), project.uri("Main.hm"));
    let text = "import Shop.Tax\nimport Data.List\nf o = (o :: Order).total * rate + limit + sum (sort [f o])";
    assert_eq!(client.open(&main, text), json!([]));
    let mut found = |position| client.ask("definition", &main, position);
    let location =
        |name, start, end| json!({ "uri": project.uri(name), "range": range(start, end) });
    assert_eq!(found((2, 13)), location("my host.hm", (0, 12), (0, 17)));
    assert_eq!(found((2, 20)), location("my host.hm", (0, 28), (0, 33)));
    assert_eq!(found((2, 27)), location("Shop/Rates.hs", (2, 0), (2, 4)));
    assert_eq!(found((2, 39)), location("my host.hm", (1, 16), (1, 21)));
    assert_eq!(found((0, 9)), location("Shop/Tax.hm", (0, 0), (0, 0)));
    assert_eq!(found((2, 53)), location("Main.hm", (2, 0), (2, 1)));
    assert_eq!((found((2, 43)), found((2, 48))), (Value::Null, Value::Null));

    // A module in a folder imports from above it, and a text without a file from beside the `--env` file.
    let tax = fs::read_to_string(project.path("Shop/Tax.hm")).unwrap();
    assert_eq!(client.open(&project.uri("Shop/Tax.hm"), &tax), json!([]));
    assert_eq!(client.open(DOCUMENT, text), json!([]));
}

#[test]
fn a_module_is_read_again_when_it_changes_appears_or_goes() {
    let project = Project::new(&[("A.hm", "import B\na = b")]);
    let (mut client, main) = (project.server(&[]), project.uri("Main.hm"));
    let diagnostics = client.open(&main, "import A\nx = not a");
    assert_eq!(
        (each(&diagnostics, "code"), &diagnostics[0]["range"]),
        (vec!["unbound"], &range((0, 7), (0, 8)))
    );
    assert_eq!(
        diagnostics[0]["relatedInformation"][0]["location"],
        json!({ "uri": project.uri("A.hm"), "range": range((0, 7), (0, 8)) })
    );

    for (text, expected) in [
        ("b = True", &[][..]),
        ("b = 1234", &["mismatch"]),
        ("b = (((1", &["syntax"]),
        ("b = True", &[]),
    ] {
        project.write("B.hm", text);
        assert_eq!(codes(&mut client, &main), expected, "{text}");
        assert_eq!(hover(&mut client, &main, (1, 4)), "not :: Bool -> Bool");
    }
    fs::remove_file(project.path("B.hm")).unwrap();
    assert_eq!(codes(&mut client, &main), ["unbound"]);
    assert_eq!(
        hover(&mut client, &main, (1, 8)),
        "-- as it is used here, since its definition has an error\na :: Bool\n-- from A.hm"
    );
}

#[test]
fn a_change_is_noticed_within_one_tick_of_the_clock_and_behind_a_link() {
    let project = Project::new(&[("one", "a = True"), ("two", "a = 1234"), ("three", "a = True")]);
    // A time that is still to come counts as new, however slowly this test runs.
    let time = SystemTime::now() + Duration::from_secs(3600);
    for name in ["one", "two", "three"] {
        File::options().write(true).open(project.path(name)).unwrap().set_modified(time).unwrap();
    }
    let link = |target| {
        std::os::unix::fs::symlink(project.path(target), project.path("new")).unwrap();
        fs::rename(project.path("new"), project.path("A.hm")).unwrap();
    };
    link("one");
    let (mut client, main) = (project.server(&[]), project.uri("Main.hm"));
    assert_eq!(client.open(&main, "import A\nx = not a"), json!([]));
    fs::rename(project.path("two"), project.path("one")).unwrap();
    assert_eq!(codes(&mut client, &main), ["mismatch"]);
    link("three");
    assert_eq!(codes(&mut client, &main), NONE);
}

#[test]
fn an_open_document_comes_before_its_file() {
    let project = Project::new(&[("A.hm", "a = 1")]);
    std::os::unix::fs::symlink(project.path(""), project.path("link")).unwrap();
    let (mut client, main, a) =
        (project.server(&[]), project.uri("Main.hm"), project.uri("link/A.hm"));
    assert_eq!(each(&client.open(&main, "import A\nx = not a"), "code"), ["mismatch"]);
    client.open(&a, "\na = True");
    assert_eq!(codes(&mut client, &main), NONE);
    assert_eq!(
        client.ask("definition", &main, (1, 8)),
        json!({ "uri": a, "range": range((1, 0), (1, 1)) })
    );

    client.change(&a, 2, Value::Null, "import Unsaved");
    assert_eq!(
        (codes(&mut client, &a), codes(&mut client, &main)),
        (vec!["unbound".into()], vec!["unbound".into()])
    );
    client.open(&project.uri("Unsaved.hm"), "module Unsaved where\nimport A");
    assert_eq!(
        (codes(&mut client, &a), codes(&mut client, &main)),
        (vec!["cycle".into()], vec!["cycle".into()])
    );
    close(&mut client, &a);
    assert_eq!(codes(&mut client, &main), ["mismatch"]);
}

#[test]
fn an_env_file_is_read_again_and_its_errors_are_shown() {
    let project = Project::new(&[("second.hm", "other = limit")]);
    let (mut client, first) =
        (project.server(&["--env", "first.hm", "--env", "second.hm"]), project.uri("first.hm"));
    let complaint = |client: &mut Client| {
        client.wait_for(|it| it["method"] == "window/showMessage")["params"]["message"].to_string()
    };
    assert!(complaint(&mut client).contains("cannot read"));
    assert!(
        complaint(&mut client).contains("second.hm has an error: cannot find the name `limit`")
    );
    assert_eq!(codes(&mut client, &project.uri("second.hm")), ["unbound"]);
    assert_eq!(each(&client.open(DOCUMENT, "not limit"), "code"), ["unbound"]);

    project.write("first.hm", "extern limit :: Bool\nbad = not 1");
    assert_eq!(
        (codes(&mut client, &first), codes(&mut client, DOCUMENT)),
        (vec!["mismatch".into()], vec![])
    );
    assert_eq!(codes(&mut client, &project.uri("second.hm")), NONE);

    project.write("first.hm", "extern limit :: Int");
    assert_eq!(
        (codes(&mut client, &first), codes(&mut client, DOCUMENT)),
        (vec![], vec!["mismatch".into()])
    );
}

#[test]
fn an_open_env_file_is_not_checked_against_itself() {
    let text = "data T = T\ninstance Show (a -> b) where show _ = \"\"\nextern limit :: Int";
    let project = Project::new(&[("host.hm", text)]);
    let (mut client, host) = (project.server(&["--env", "./host.hm"]), project.uri("host.hm"));
    assert_eq!(
        (client.open(DOCUMENT, "even limit"), client.open(&host, text)),
        (json!([]), json!([]))
    );
    assert_eq!(codes(&mut client, DOCUMENT), NONE);
    client.change(&host, 2, range((2, 16), (2, 19)), "Bool\nlimit");
    assert_eq!(
        (codes(&mut client, &host), codes(&mut client, DOCUMENT)),
        (vec!["syntax".into()], vec!["mismatch".into()])
    );
}

#[test]
fn an_env_file_that_is_open_twice_has_the_answers_of_each_text() {
    let project = Project::new(&[("host.hm", "")]);
    std::os::unix::fs::symlink(project.path("host.hm"), project.path("link.hm")).unwrap();
    let (mut client, host, link) =
        (project.server(&["--env", "host.hm"]), project.uri("host.hm"), project.uri("link.hm"));
    client.open(&host, "a = 'a'");
    client.open(&link, "a = (True");
    assert_eq!(hover(&mut client, &host, (0, 0)), "a :: Char");
    assert_eq!(hover(&mut client, &link, (0, 5)), "True :: Bool");
}

#[test]
fn a_client_is_told_to_refresh_its_hints_when_another_file_changes_them() {
    let project = Project::new(&[("A.hm", "a = 1")]);
    let mut client = Client::spawn(hm().args(["lsp", "--no-prelude"]));
    let abilities = json!({ "textDocument": { "inlayHint": {} }, "workspace": { "inlayHint": { "refreshSupport": true } } });
    client.request("initialize", json!({ "capabilities": abilities, "workspaceFolders": [{ "uri": project.uri(""), "name": "" }] }));
    assert_eq!(each(&client.open(DOCUMENT, "import A\nx = a\ny = map"), "code"), ["unbound"]);
    project.write("A.hm", "a = 'a'");
    client.wait_for(|it| it["method"] == "workspace/inlayHint/refresh");
    assert_eq!(each(&client.ask("inlayHint", DOCUMENT, (1, 5)), "label"), ["x :: Char"]);
}

#[test]
fn a_uri_that_is_not_escaped_is_understood() {
    let project = Project::new(&[("é 100%/A.hm", "a = 1")]);
    let (mut client, raw) = (project.server(&[]), project.uri("") + "é 100%/Main.hm");
    let document =
        json!({ "uri": raw, "languageId": "hm", "version": 1, "text": "import A\nx = a" });
    client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    assert_eq!(codes(&mut client, &project.uri("é 100%/Main.hm")), NONE);
    assert_eq!(hover(&mut client, &raw, (1, 4)), "a :: Int\n-- from A.hm");
}

#[test]
fn a_query_a_fragment_and_the_local_host_are_no_part_of_a_path() {
    let project = Project::new(&[("A.hm", "a = 1")]);
    let (mut client, main) = (project.server(&[]), project.uri("Main.hm"));
    let with_host = main.replacen("file://", "file://LOCALHOST", 1);
    for uri in [format!("{main}?rev=a/b"), format!("{main}#a/b?c"), with_host] {
        assert_eq!(client.open(&uri, "import A\nx = a"), json!([]), "{uri}");
    }
}

#[test]
fn nothing_in_a_hover_is_markup() {
    let name = "```\n# <b>[x](y).hm";
    let project = Project::new(&[(name, "a <*|*> _b_ = a")]);
    let mut client = project.server(&["--env", name]);
    client.open(DOCUMENT, "(<*|*>)");
    let value = client.ask("hover", DOCUMENT, (0, 2))["contents"]["value"].take();
    let code = value
        .as_str()
        .unwrap()
        .strip_prefix("````haskell\n")
        .unwrap()
        .strip_suffix("\n````")
        .unwrap();
    assert!(
        code.ends_with("\n(<*|*>) :: forall a b. a -> b -> a\n-- from ``` # <b>[x](y).hm"),
        "{code}"
    );
}
