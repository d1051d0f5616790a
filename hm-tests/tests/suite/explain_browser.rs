//! The page of `hm explain --format html`, driven in headless Chromium.

use std::fs;
use std::process::Command;

use hm_tests::command::{hm, run};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

/// Does each of `ACTIONS`, and puts what the page shows after it where `--dump-dom` prints it.
const DRIVER: &str = r##"
const errors = [];
addEventListener("error", (event) => errors.push(event.message));
const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((it) => it.textContent);
const isInView = (it) => {
  const { left, top, bottom } = it.getBoundingClientRect();
  return it.contains(document.elementFromPoint(left + 3, (top + bottom) / 2));
};
const views = ACTIONS.map((action) => {
  if (action.startsWith("#")) document.querySelector(action).click();
  else document.body.dispatchEvent(new KeyboardEvent("keydown", { key: action, bubbles: true }));
  return {
    counter: texts("#counter")[0],
    source: texts("#source")[0],
    before: document.querySelector("#source mark").previousSibling?.textContent ?? "",
    marked: texts("#source mark")[0],
    current: texts("#tree .current"),
    inView: all("#tree .current").every(isInView),
    judgements: texts("#tree .judgement"),
    narration: texts("#narration")[0],
    substitution: texts("#substitution li"),
    notices: texts("#truncation:not([hidden]), #diagnostics:not([hidden])").join(),
    foreign: all("img, b, script").length - 3,
    title: document.title,
  };
});
// Percent-encoding comes through the serialising of the DOM unchanged.
document.body.textContent = `REPORT=${encodeURIComponent(JSON.stringify({ errors, views }))}=`;
"##;

/// What the page shows after each action: a selector to click, or a key to press.
fn drive(snippet: &str, actions: &[&str]) -> Vec<Value> {
    let page = run(hm().args(["explain", "--format", "html", "-"]), snippet).stdout;
    let folder = tempfile::tempdir().unwrap();
    let (path, driver) =
        (folder.path().join("page.html"), DRIVER.replace("ACTIONS", &json!(actions).to_string()));
    fs::write(&path, format!("{page}<script>{{{driver}}}</script>")).unwrap();

    let mut chromium = Command::new("chromium");
    chromium
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"])
        .args(["--disable-background-networking", "--disable-component-update", "--disable-sync"])
        .args(is_root().then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .args(["--window-size=1100,800", "--dump-dom"])
        .arg(&path);
    let dump = run(&mut chromium, "");
    let report = dump
        .stdout
        .split_once("<body")
        .and_then(|(_, body)| body.split_once('>')?.1.strip_prefix("REPORT=")?.split('=').next());
    let report = report.unwrap_or_else(|| panic!("the driver did not finish:\n{}", dump.stderr));
    let report: Value = serde_json::from_slice(&percent_decode(report)).unwrap();
    assert_eq!(report["errors"], json!([]));
    report["views"].as_array().unwrap().clone()
}

/// Chromium refuses to start as root with its sandbox on.
fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout.trim_ascii() == b"0")
}

fn percent_decode(text: &str) -> Vec<u8> {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap());
    for piece in pieces {
        bytes.push(u8::from_str_radix(&piece[..2], 16).unwrap());
        bytes.extend(piece[2..].bytes());
    }
    bytes
}

#[track_caller]
fn assert_has(value: &Value, part: &str) {
    assert!(value.as_str().unwrap().contains(part), "no `{part}` in {value}");
}

#[test]
#[ignore = "needs chromium"]
fn buttons_and_keys_move_the_highlight() {
    let actions = [
        "#previous",
        "#next",
        "#next",
        "ArrowRight",
        "ArrowRight",
        "ArrowLeft",
        "#previous",
        "End",
        "ArrowRight",
        "Home",
        "#last",
        "#first",
        "#tree .premises .premises > :last-child > .conclusion > *",
    ];
    let views = drive(r"\f x -> f (f x)", &actions);
    let counters: Vec<Value> = views.iter().map(|it| it["counter"].clone()).collect();
    let expected = [1, 2, 3, 4, 5, 4, 3, 22, 22, 1, 22, 1, 11];
    assert_eq!(counters, expected.map(|step| json!(format!("Step {step} of 22"))));
    assert_eq!(views[4]["marked"], "f (f x)");
    assert_eq!(views[4]["current"], json!(["Γ₁ ⊢ f (f x) : ?"]));
    assert_has(&views[4]["narration"], "Find the type of f (f x).");
    assert_eq!(views[5]["marked"], "x");
    assert_eq!(views[12]["current"], json!(["Γ₁ ⊢ x : ?"]));
    assert_has(&views[7]["narration"], "forall a. (a -> a) -> a -> a");
    assert_eq!(views[7]["judgements"][0], "Γ₁ ⊢ f : u2 -> u2");
}

#[test]
#[ignore = "needs chromium"]
fn the_substitution_grows_and_shrinks() {
    let views = drive(r"\f x -> f (f x)", &[["#next"; 21].as_slice(), &["ArrowLeft"; 21]].concat());
    let mut seen: Vec<Value> = views.iter().map(|it| it["substitution"].clone()).collect();
    seen.dedup();
    let (one, two) = (json!(["u1 := u2 -> u3"]), json!(["u1 := u2 -> u3", "u3 := u2"]));
    assert_eq!(seen, [json!([]), one.clone(), two, one, json!([])]);
}

#[test]
#[ignore = "needs chromium"]
fn a_failure_is_marked_after_lines_of_non_ascii_text() {
    let before = "größe = \"😀λ\"\n\nnot ";
    let views = drive(&format!("{before}größe"), &["End", "ArrowLeft"]);
    assert_has(&views[0]["notices"], "error[mismatch]");
    assert_eq!([&views[1]["before"], &views[1]["marked"]], [before, "größe"]);
    assert_eq!(views[1]["current"], json!(["∅ ⊢ größe : String"]));
    assert_has(&views[1]["narration"], "cannot unify");
}

#[test]
#[ignore = "needs chromium"]
fn markup_stays_text() {
    let snippet = concat!(
        r#"not ["<b>bold</b><!--<script>", "</script><script>document.title=1</script>", "#,
        r#""<img src=x onerror='document.title=2'>&amp;"]"#
    );
    let views = drive(snippet, &["ArrowRight"; 20]);
    for view in &views {
        assert_eq!([&view["source"], &view["title"]], [snippet, "hm explain"]);
        assert_eq!(view["foreign"], 0);
    }
    assert_has(&views[3]["narration"], r#""<b>bold</b><!--<script>""#);
    assert_has(&views[19]["notices"], "<b>bold</b>");
}

#[test]
#[ignore = "needs chromium"]
fn a_syntax_error_is_the_only_step() {
    let view = &drive("1 + )", &["#next"])[0];
    assert_eq!([&view["counter"], &view["marked"]], ["Step 1 of 1", ")"]);
    assert_has(&view["notices"], "error[syntax]");
}

#[test]
#[ignore = "needs chromium"]
fn a_large_tree_is_drawn_around_the_current_step() {
    let deep = format!("{}x", r"\x -> ".repeat(10_000));
    let chain = format!("{}1", "1 + ".repeat(50_000));
    let wide = format!("[{}1]", "1, ".repeat(10_000));
    for snippet in [deep, chain, wide] {
        for view in drive(&snippet, &["End", "ArrowLeft", "Home"]).iter().skip(1) {
            assert_has(&view["notices"], "truncated");
            assert_eq!(view["current"].as_array().unwrap().len(), 1);
            assert_eq!(view["inView"], true);
            assert!(view["judgements"].as_array().unwrap().len() <= 130);
        }
    }
}
