//! The document of `hm explain --format latex`, compiled by pdflatex.

use std::fs;
use std::process::Command;

use hm_tests::cases;

const BEGIN: &str = "\\begin{document}\n";
const END: &str = "\\end{document}\n";

fn document(snippet: &str) -> String {
    hm_explain::latex(&hm::Env::prelude().explain(snippet), snippet) + "\n"
}

/// Fails on an error, on anything that leaves the page, and on a character that a font lacks.
#[track_caller]
fn assert_compiles(document: &str) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("proof.tex"), document).unwrap();
    let mut pdflatex = Command::new("pdflatex");
    pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "proof.tex"]);
    // TeX breaks its lines in the middle of characters, so its output need not be UTF-8.
    let status = pdflatex.current_dir(&folder).output().expect("pdflatex starts").status;
    let log = fs::read(folder.path().join("proof.log")).unwrap();
    let log = String::from_utf8_lossy(&log);
    assert!(status.success() && log.contains("Output written on proof.pdf"), "{log}");
    for complaint in ["Overfull", "Missing character", "Font Warning"] {
        assert!(!log.contains(complaint), "{complaint}:\n{log}");
    }
}

#[test]
#[ignore = "needs pdflatex and bussproofs"]
fn every_case_compiles() {
    // One run of TeX for all of them is much quicker than one each.
    let mut joined = document("1").replace(END, "");
    for case in cases::all() {
        joined += document(&case.snippet).split_once(BEGIN).unwrap().1.strip_suffix(END).unwrap();
    }
    assert_compiles(&(joined + END));
}

#[test]
#[ignore = "needs pdflatex and bussproofs"]
fn the_textbooks_tables_compile() {
    let (env, _) = hm_core::exercise::assume(&hm::Env::prelude(), "x_1 :: u_1").unwrap();
    let snippet = r"\f g -> case map f [x_1] of { [] -> g 1 2; y : _ -> foldr g y (f x_1 : []) }";
    let trace = hm_core::exercise::textbook_steps(&env, snippet);
    assert_compiles(&(hm_explain::latex(&trace, snippet) + "\n"));
}

#[test]
#[ignore = "needs pdflatex and bussproofs"]
fn special_characters_compile() {
    assert_compiles(&document(concat!(
        "a ^# b = a\na %~ b = b\na \\\\ b = a\n",
        "größe_1' = λα → ('\"', 1 `div` 2, not $ True && False, 1 ^# 2 %~ 3 \\\\ 4)\n",
        "(größe_1', \"\\\\input{missing} } ^^5cstop \\\\end{document} 中😀ð\") -- \x1b\t\0"
    )));
}

#[test]
#[ignore = "needs pdflatex and bussproofs"]
fn every_character_of_the_common_scripts_compiles() {
    let characters: Vec<char> = (' '..'\u{400}').chain('\u{2000}'..'\u{2300}').collect();
    let lines = characters.chunks(40).map(|line| format!("-- {}\n", String::from_iter(line)));
    assert_compiles(&document(&(lines.collect::<String>() + "1")));
}

#[test]
#[ignore = "needs pdflatex and bussproofs"]
fn rejected_snippets_compile() {
    for snippet in [r"\x -> x x", "show not", "not _", "no_such", "", "[1, %", "\n[1]\n*"] {
        let document = document(snippet);
        assert!(document.contains("Rejected: "), "{document}");
        assert_compiles(&document);
    }
}

#[test]
#[ignore = "needs pdflatex and bussproofs"]
fn wide_and_deep_trees_stay_on_the_page() {
    for snippet in [
        format!("({}1)", "map (foldr (.) id) [], ".repeat(12)),
        format!(r"\{0} -> ({0}, {0}, {0}, {0}, {0})", "中".repeat(2000)),
        format!("[{}1]", "1, ".repeat(5000)),
        format!("{}1{}", "[".repeat(10_000), "]".repeat(10_000)),
        format!("{}x", r"\x -> ".repeat(10_000)),
        format!("{}1", "1 + ".repeat(50_000)),
    ] {
        assert_compiles(&document(&snippet));
    }
}
