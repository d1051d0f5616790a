//! `hm eval`, `hm run` and `hm repl --run`, run as a user runs them.

use std::io::{Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::channel;
use std::time::Duration;

use hm_tests::command::{Run, hm, run};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};
use wait_timeout::ChildExt;

/// Only a broken command waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// An `Int` that takes no memory, and never comes.
const ENDLESS: &str = "length (repeat ())";

/// The status, the output, and the severity and code of each diagnostic.
type Summary = (i32, String, Vec<String>);

fn summary(Run { status, stdout, stderr }: Run) -> Summary {
    let headings = stderr.lines().filter(|it| it.starts_with("error") || it.starts_with("warning"));
    (status.unwrap(), stdout, headings.map(|it| it.split(':').next().unwrap().into()).collect())
}

fn call(arguments: &[&str], input: impl AsRef<[u8]>) -> Summary {
    summary(run(hm().args(arguments), input))
}

fn eval(snippet: &str) -> Summary {
    call(&["eval", snippet], "")
}

fn prints(output: &str) -> Summary {
    (0, output.into(), Vec::new())
}

fn ends(status: i32, output: &str, codes: &[&str]) -> Summary {
    (status, output.into(), codes.iter().map(|code| format!("error[{code}]")).collect())
}

/// The status, and the object's value, output and codes.
fn report(arguments: &[&str], input: &str) -> Value {
    let Run { status, stdout, stderr } = run(hm().args(arguments).arg("--json"), input);
    assert_eq!((stdout.lines().count(), stderr.as_str()), (1, ""));
    let object: Value = serde_json::from_str(&stdout).unwrap();
    let codes =
        Vec::from_iter(object["diagnostics"].as_array().unwrap().iter().map(|it| &it["code"]));
    json!([status, object.get("value").unwrap(), object["output"], codes])
}

/// A folder with one file, and that file's path.
fn file(name: &str, text: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    (folder, path.to_str().unwrap().to_owned())
}

/// A command that is talked to while it runs.
struct Running(Child);

impl Running {
    fn start(arguments: &[&str]) -> Running {
        let mut command = hm();
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Running(command.spawn().unwrap())
    }

    fn send(&mut self, text: &str) -> &mut Running {
        self.0.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
        self
    }

    /// Waits until this is the next output.
    fn expect(&mut self, text: &str) -> &mut Running {
        let (mut stdout, mut bytes) = (self.0.stdout.take().unwrap(), vec![0; text.len()]);
        let (sender, receiver) = channel();
        std::thread::spawn(move || {
            sender.send(stdout.read_exact(&mut bytes).map(|()| (stdout, bytes)))
        });
        let (stdout, bytes) = receiver.recv_timeout(PATIENCE).expect(text).expect(text);
        assert_eq!(String::from_utf8_lossy(&bytes), text);
        self.0.stdout = Some(stdout);
        self
    }

    fn close_output(&mut self) -> &mut Running {
        self.0.stdout = None;
        self
    }

    #[cfg(unix)]
    fn interrupt(&mut self) -> &mut Running {
        let process = nix::unistd::Pid::from_raw(self.0.id().try_into().unwrap());
        nix::sys::signal::kill(process, nix::sys::signal::SIGINT).unwrap();
        self
    }

    /// Ends the input, and gives the status and what has not been read.
    fn finish(&mut self) -> Run {
        self.0.stdin = None;
        let status = self.0.wait_timeout(PATIENCE).unwrap().expect("the command ends").code();
        let stdout = self.0.stdout.take().map(|it| std::io::read_to_string(it).unwrap());
        let stderr = std::io::read_to_string(self.0.stderr.take().unwrap()).unwrap();
        Run { status, stdout: stdout.unwrap_or_default(), stderr }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn eval_shows_a_value_and_performs_an_action() {
    assert_eq!(eval(r#"(-1, "é", [Just 2.5])"#), prints("(-1,\"\\233\",[Just 2.5])\n"));
    assert_eq!(eval("()"), prints("()\n"));
    assert_eq!(eval(r#"putStr "é""#), prints("é"));
    assert_eq!(eval("print 1 >> return 'x'"), prints("1\n'x'\n"));
    assert_eq!(call(&["eval", "-"], "double x = x + x\ndouble 21"), prints("42\n"));
    assert_eq!(call(&["eval", "--no-prelude", r"(\x -> x) True"], ""), prints("True\n"));
}

#[test]
fn a_warning_does_not_stop_a_run_and_an_error_starts_none() {
    let warned = (0, "1\n".into(), vec!["warning[non-exhaustive]".into()]);
    assert_eq!(eval(r"(\(Just x) -> x) (Just 1)"), warned);
    assert_eq!(eval("print 1 >> print (not 1)"), ends(1, "", &["mismatch"]));
}

#[test]
fn a_value_that_cannot_be_shown_is_rejected() {
    for snippet in ["not", "data T = T; [T]", "print 1 >> return not"] {
        assert_eq!(eval(snippet), ends(1, "", &["no-instance"]), "{snippet}");
    }
}

#[test]
fn run_performs_main() {
    let (_folder, path) = file("hello.hm", "main = putStrLn greeting\ngreeting = \"hello\"");
    assert_eq!(call(&["run", &path], ""), prints("hello\n"));
    assert_eq!(call(&["run", "-"], "main = return 1"), prints("1\n"));
    assert_eq!(call(&["run", "-"], "start = print 1"), ends(1, "", &["unbound"]));
    assert_eq!(call(&["run", "-"], "main = 'x'"), ends(1, "", &["mismatch"]));
}

#[test]
fn bad_usage_ends_with_status_2() {
    let misuses: [&[&str]; 5] = [
        &["run", "missing.hm"],
        &["eval", "--fuel", "-1", "1"],
        &["eval", "--memory", "lots", "1"],
        &["eval", "--core", "--json", "1"],
        &["infer", "--fuel", "1", "1"],
    ];
    for arguments in misuses {
        assert_eq!(call(arguments, ""), (2, String::new(), vec!["error".into()]), "{arguments:?}");
    }
}

#[test]
fn a_failure_ends_with_status_3_after_what_was_written() {
    assert_eq!(eval("print 1 >> print (div 1 0) >> print 2"), ends(3, "1\n", &["arithmetic"]));
    assert_eq!(eval("putStr ('a' : undefined)"), ends(3, "a", &["failed"]));
    assert_eq!(eval("let rec n = n + 1 in n"), ends(3, "", &["loop"]));
}

#[test]
fn a_failure_is_drawn_in_the_file_that_has_it() {
    let (_folder, path) = file("lists.hm", "none = []\nfirst xs = 1 + head xs\n");
    assert_eq!(call(&["eval", "--env", &path, "first [1]"], ""), prints("2\n"));
    let Run { status, stderr, .. } = run(hm().args(["eval", "--env", &path, "first none"]), "");
    assert_eq!(status, Some(3));
    assert!(
        stderr.contains("lists.hm:2:16") && stderr.contains("2 | first xs = 1 + head xs"),
        "{stderr}"
    );
}

#[test]
fn an_extern_that_is_needed_is_found_before_anything_runs() {
    assert_eq!(eval("extern rate :: Int; print 1 >> print rate"), ends(3, "", &["unbound"]));
    assert_eq!(eval("extern rate :: Int; print 1"), prints("1\n"));
}

#[test]
fn fuel_and_memory_limit_each_command() {
    let total = "sum (reverse (map square [1 .. 10000]))";
    assert_eq!(eval(total), prints("333383335000\n"));
    for (option, code) in [("--fuel", "out-of-fuel"), ("--memory", "out-of-memory")] {
        assert_eq!(call(&["eval", option, "9000", total], ""), ends(3, "", &[code]));
        let main = format!("main = print ({total})");
        assert_eq!(call(&["run", option, "9000", "-"], main), ends(3, "", &[code]));
        let entries = format!("{total}\n1 + 1\n");
        assert_eq!(
            call(&["repl", "--run", option, "9000"], entries),
            ends(0, "2 :: Int\n", &[code])
        );
    }
}

#[test]
fn output_counts_as_memory_only_where_it_is_kept() {
    let arguments = ["eval", "--memory", "20000", "putStr (replicate 50000 'x')"];
    assert_eq!(call(&arguments, ""), prints(&"x".repeat(50_000)));
    assert_eq!(report(&arguments, "")[3], json!(["out-of-memory"]));
}

#[test]
fn core_prints_the_dictionaries_and_runs_nothing() {
    let core = |snippet| call(&["eval", "--core", snippet], "");
    let expected = "same = \\{dEq} x -> (==) {dEq} x x\n\nsame {Eq Bool} undefined\n";
    assert_eq!(core("same x = x == x; same (undefined :: Bool)"), prints(expected));
    assert_eq!(core("not"), prints("not\n"));
    assert_eq!(core("not 1"), ends(1, "", &["mismatch"]));
}

#[test]
fn json_has_the_value_and_the_output_up_to_a_failure() {
    let eval = |snippet| report(&["eval", snippet], "typed\n");
    assert_eq!(eval("[1, 2]"), json!([0, "[1,2]", "", []]));
    assert_eq!(eval("getLine >>= putStrLn"), json!([0, null, "typed\n", []]));
    assert_eq!(eval("print 1 >> return 'x'"), json!([0, "'x'", "1\n", []]));
    assert_eq!(eval("print 1 >> return [2, head []]"), json!([3, null, "1\n", ["failed"]]));
    assert_eq!(eval("not 1"), json!([1, null, "", ["mismatch"]]));
    assert_eq!(eval("not"), json!([1, null, "", ["no-instance"]]));
    assert_eq!(eval(r"(\[x] -> x) [1]"), json!([0, "1", "", ["non-exhaustive"]]));
    assert_eq!(report(&["run", "-"], "main = print 1"), json!([0, null, "1\n", []]));
}

#[test]
fn json_is_otherwise_what_infer_gives() {
    let object = |command| -> Value {
        serde_json::from_str(&call(&[command, "--json", "f [x] = x; f [1]"], "").1).unwrap()
    };
    let mut expected = object("infer");
    (expected["value"], expected["output"]) = (json!("1"), json!(""));
    assert_eq!(object("eval"), expected);
}

#[test]
fn get_line_reads_standard_input() {
    let lines = |count, input: &[u8]| {
        call(&["eval", &format!("mapM (const getLine) [1 .. {count}]")], input)
    };
    assert_eq!(lines(4, b"a\r\n\n b \nlast"), prints("[\"a\",\"\",\" b \",\"last\"]\n"));
    assert_eq!(lines(1, b"\xc3\xa9\xff\n"), prints("[\"\\233\\65533\"]\n"));
    assert_eq!(lines(2, b"only\n"), ends(3, "", &["failed"]));
    let long = "x".repeat(100_000);
    let arguments = ["eval", "--memory", "20000", "fmap length getLine"];
    assert_eq!(call(&arguments, long), ends(3, "", &["out-of-memory"]));
}

#[test]
fn output_appears_while_the_program_works_or_waits() {
    Running::start(&["eval", &format!("putStr \"early\" >> print ({ENDLESS})")]).expect("early");
    Running::start(&["eval", &format!("[1, 2, {ENDLESS}]")]).expect("[1,2,");

    let mut asking =
        Running::start(&["eval", r#"putStr "name? " >> getLine >>= putStrLn . reverse"#]);
    assert_eq!(summary(asking.expect("name? ").send("Ann\n").finish()), prints("nnA\n"));
}

#[test]
fn a_closed_pipe_ends_an_endless_program_quietly() {
    for (snippet, start) in [("mapM_ print [1 ..]", "1\n2\n"), ("[1 ..]", "[1,2,")] {
        let mut eval = Running::start(&["eval", snippet]);
        let mut repl = Running::start(&["repl", "--run"]);
        repl.send(&format!("{snippet}\n"));
        for command in [&mut eval, &mut repl] {
            let Run { status, stderr, .. } = command.expect(start).close_output().finish();
            assert_eq!((status, stderr.as_str()), (Some(0), ""), "{snippet}");
        }
    }
}

#[test]
fn a_piped_repl_runs_only_when_it_is_asked_to() {
    let entries = "x = 20\nx + 1\nnot\nprint x\nputStr \"open\"\n:type x\n";
    let types = "x :: Int\nInt\nBool -> Bool\nIO ()\nIO ()\nInt\n";
    let values = "x :: Int\n21 :: Int\nBool -> Bool\n20\nopen\nInt\n";
    assert_eq!(call(&["repl"], entries), prints(types));
    assert_eq!(call(&["repl", "--run"], entries), prints(values));
}

#[test]
fn the_repl_finds_the_end_of_an_entry_by_the_tokens_of_its_edition() {
    let entries = "let f x = x?\ng :: String\ng = r\"\\\"\nh o = o.do\nf (Just g)\n";
    let (status, output, diagnostics) = call(&["repl", "--run", "--edition", "2"], entries);
    assert_eq!((status, diagnostics), (0, vec![]));
    assert_eq!(output.lines().last(), Some(r#"Just "\\" :: Maybe String"#));
}

#[test]
fn a_run_in_the_repl_reads_the_next_line() {
    assert_eq!(
        call(&["repl", "--run"], "getLine\n1 + 1\n2 + 2\n"),
        prints("\"1 + 1\" :: IO String\n4 :: Int\n")
    );
}

#[test]
fn a_definition_in_the_repl_keeps_what_it_was_made_with() {
    let entries = "x = 1\nf y = x + y\nx = 'x'\ndata T = A deriving Show\na = A\ndata T = B | A deriving Show\n(f 1, x, show a, A)\n";
    let (status, output, diagnostics) = call(&["repl", "--run"], entries);
    assert_eq!((status, diagnostics), (0, vec![]));
    assert_eq!(output.lines().last(), Some("(2,'x',\"A\",A) :: (Int, Char, String, T)"));
}

#[test]
fn a_failed_run_leaves_the_repl_as_it_was() {
    let entries = "x = 1\nbad = div x 0\nx = 2; y = 3; bad\nx\ny\nbad\n";
    let (status, output, diagnostics) = call(&["repl", "--run"], entries);
    assert_eq!((status, output.lines().last()), (0, Some("1 :: Int")));
    assert_eq!(diagnostics, ["error[arithmetic]", "error[unbound]", "error[arithmetic]"]);
}

#[cfg(unix)]
#[test]
fn an_interrupt_stops_the_run_of_a_piped_repl_and_ends_eval() {
    // A shell starts a background job with SIGINT ignored, and a child inherits that. A child does
    // not inherit a handler, so this one gives the commands the default however the tests started.
    let always = std::sync::Arc::new(true.into());
    signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, always).unwrap();

    let snippet = format!("putStrLn \"started\" >> print ({ENDLESS})\n");
    let mut repl = Running::start(&["repl", "--run"]);
    repl.send("x = 1\n").expect("x :: Int\n").send(&snippet).expect("started\n").interrupt();
    assert_eq!(summary(repl.send("x + 1\n").finish()), ends(0, "2 :: Int\n", &["interrupted"]));

    let ended = Running::start(&["eval", &snippet]).expect("started\n").interrupt().finish();
    assert_eq!((ended.status, ended.stderr.as_str()), (None, ""));
}

#[cfg(unix)]
#[test]
fn an_input_that_cannot_be_read_is_a_failure() {
    let folder = std::fs::File::open("/").unwrap();
    let output = hm().args(["eval", "getLine"]).stdin(folder).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(errors.starts_with("error[failed]: the input cannot be read: "), "{errors}");
    assert_eq!(output.status.code(), Some(3));
}

#[test]
fn a_main_that_can_have_any_type_is_performed() {
    let todo = run(hm().args(["run", "-"]), r#"main = error "todo""#);
    assert!(todo.status == Some(3) && todo.stderr.starts_with("error[failed]: todo"), "{todo:?}");
    let number = run(hm().args(["run", "-"]), "main = fromInteger 1");
    assert!(number.status == Some(1) && number.stderr.starts_with("error[mismatch]"), "{number:?}");
}
