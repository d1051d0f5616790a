//! The examples in the README and the docs. Their Rust blocks are doctests of this package.
//!
//! A `console` block is run, and must print what it shows. `HM_BLESS=1` writes the real output
//! into the docs instead. An `hm` block must be accepted, with no warning.

#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use hm::Env;
use hm_tests::command::{hm, run, workspace};
use pretty_assertions::assert_eq;

/// No command gives these codes by itself. They take a macro, a signal at the right time and a Rust host.
const WITHOUT_A_COMMAND: [&str; 3] = ["native", "interrupted", "host"];

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(workspace().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain(["README.md", "CONTRIBUTING.md"].map(|name| workspace().join(name)))
        .collect()
}

/// Passes the text of each fenced block in a language to `change`, and gives the page with the results.
fn map_blocks(page: &str, language: &str, mut change: impl FnMut(&str) -> String) -> String {
    let fence = format!("```{language}\n");
    let mut parts = page.split(&fence);
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |done, part| {
        let (block, rest) = part.split_once("```\n").unwrap();
        format!("{done}{fence}{}```\n{rest}", change(block))
    })
}

/// Runs the commands of a block. One goes on over several lines while a quote is open.
fn replay(block: &str) -> String {
    let binary = PathBuf::from(hm().get_program());
    let path = format!("{}:{}", binary.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let (mut lines, mut transcript) = (block.lines(), String::new());
    while let Some(first) = lines.find_map(|line| line.strip_prefix("$ ")) {
        let mut command = first.to_owned();
        while command.matches('\'').count() % 2 == 1 {
            command = format!("{command}\n{}", lines.next().unwrap());
        }
        let script = format!("{{ {command}\n}} 2>&1");
        let output = run(
            Command::new("sh")
                .args(["-c", &script])
                .env("PATH", &path)
                .env("NO_COLOR", "1")
                .current_dir(workspace()),
            "",
        )
        .stdout;
        transcript.extend(["$ ", &command, "\n", output.trim_end(), "\n"]);
    }
    transcript
}

#[test]
fn commands_print_what_the_docs_show() {
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let replayed = map_blocks(&page, "console", replay);
        if std::env::var_os("HM_BLESS").is_some() {
            fs::write(&path, replayed).unwrap();
        } else {
            assert_eq!(page, replayed, "`HM_BLESS=1` renews the output in {}", path.display());
        }
    }
}

#[test]
fn snippets_in_the_docs_are_well_typed() {
    let mut count = 0;
    for path in pages() {
        map_blocks(&fs::read_to_string(path).unwrap(), "hm", |snippet| {
            assert_eq!(Env::prelude().analyze(snippet).unwrap().warnings(), []);
            count += 1;
            String::new()
        });
    }
    assert!(count > 17);
}

#[test]
fn each_code_has_an_example_and_a_fix() {
    let page = fs::read_to_string(workspace().join("docs/errors.md")).unwrap();
    let sections: Vec<(&str, &str)> =
        page.split("\n### `").skip(1).map(|it| it.split_once('`').unwrap()).collect();
    for (code, text) in sections.iter().filter(|(code, _)| !WITHOUT_A_COMMAND.contains(code)) {
        assert!(
            text.contains(&format!("[{code}]: ")) && text.contains("```hm\n"),
            "the section on `{code}` needs a `console` block that shows it, and an `hm` block that fixes it"
        );
    }
    let source = include_str!("../../../hm-core/src/diagnostics/code.rs");
    let codes = source
        .lines()
        .filter(|line| line.trim_start().starts_with("Code::"))
        .filter_map(|line| line.split('"').nth(1));
    assert_eq!(
        sections.iter().map(|(code, _)| *code).collect::<Vec<_>>(),
        codes.collect::<Vec<_>>(),
        "docs/errors.md needs a section for each code, in the order of `Code::as_str`"
    );
}

#[test]
fn links_lead_somewhere_and_the_readme_lists_every_page() {
    let readme = fs::read_to_string(workspace().join("README.md")).unwrap();
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        for link in page.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(path.parent().unwrap().join(link).exists(), "{}: {link}", path.display());
        }
        let name = path.strip_prefix(workspace()).unwrap();
        assert!(
            name == Path::new("README.md") || readme.contains(&format!("]({})", name.display())),
            "{}",
            name.display()
        );
    }
}

#[test]
fn the_readmes_angle_brackets_are_those_of_the_example() {
    let (readme, example) = (
        include_str!("../../../README.md"),
        include_str!("../../../examples/angle_brackets/schemes.rs"),
    );
    let line = r"const TWICE: Scheme = hm!< \f x -> f (f x) >;";
    assert!(readme.contains(line) && example.contains(line));
}

#[test]
fn the_guide_to_embedding_quotes_its_example() {
    let (guide, example) = (
        include_str!("../../../docs/embedding.md"),
        include_str!("../../../examples/pricing/main.rs"),
    );
    let quotes =
        Vec::from_iter(guide.split("```text").skip(1).map(|it| it.split_once("```").unwrap().0));
    assert_eq!(quotes.len(), 2);
    quotes.iter().for_each(|quote| assert!(example.contains(quote), "{quote}"));
}
