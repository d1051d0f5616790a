//! `hm explain` in its three formats, as far as that can be checked without a browser or TeX.

use hm_tests::cases;
use hm_tests::command::{Run, hm, run};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

const FORMATS: [&str; 3] = ["text", "html", "latex"];

fn explain(format: &str, snippet: &str) -> Run {
    run(hm().args(["explain", "--format", format, "-"]), snippet)
}

#[track_caller]
fn assert_lines(snippet: &str, expected: &[&str]) {
    let output = explain("text", snippet).stdout;
    for line in expected {
        let is_there = output.lines().any(|it| it.trim_start_matches(['│', ' ']) == *line);
        assert!(is_there, "no line `{line}` in\n{output}");
    }
}

/// The JSON that a page gives its script.
fn data(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"type="application/json">"#).expect("the page has data");
    let (json, _) = rest.split_once("</script>").expect("the data ends");
    serde_json::from_str(json).expect("the data is JSON")
}

/// Follows the stack that bussproofs keeps: each tree must use up all its premises.
#[track_caller]
fn assert_balanced(document: &str) {
    let rules = ["Axiom", "UnaryInf", "BinaryInf", "TrinaryInf", "QuaternaryInf", "QuinaryInf"];
    let mut stack = 0_usize;
    for line in document.lines() {
        if let Some(premises) = rules.iter().position(|it| line.contains(&format!(r"\{it}C{{"))) {
            stack = stack.checked_sub(premises).expect("a rule has its premises") + 1;
        } else if line == r"\end{derivation}" {
            assert_eq!(std::mem::take(&mut stack), 1);
        }
    }
    assert_eq!(document.matches('{').count(), document.matches('}').count());
    assert!(document.ends_with("\\end{document}\n"));
}

/// Checks that each format is whole and of bounded size, and gives the text.
#[track_caller]
fn explain_in_all_formats(snippet: &str, status: i32) -> String {
    let outputs = FORMATS.map(|format| {
        let Run { status: actual, stdout, stderr } = explain(format, snippet);
        assert_eq!(actual, Some(status), "{format}: {snippet:.200}\n{stderr}");
        stdout
    });
    assert_whole(outputs, status == 0)
}

/// The same for what the library draws, each with the end of line that the command adds.
#[track_caller]
fn draw_in_all_formats(snippet: &str, is_accepted: bool) -> String {
    let trace = hm::Env::prelude().explain(snippet);
    assert_eq!(trace.result().is_ok(), is_accepted, "{snippet:.200}");
    let formats = [hm_explain::text, hm_explain::html, hm_explain::latex];
    assert_whole(formats.map(|draw| draw(&trace, snippet) + "\n"), is_accepted)
}

#[track_caller]
fn assert_whole(outputs: [String; 3], is_accepted: bool) -> String {
    for (format, output) in FORMATS.iter().zip(&outputs) {
        assert!(output.len() < 16 << 20, "{format}: {} bytes", output.len());
    }
    let [text, html, latex] = outputs;
    let page = data(&html);
    assert_eq!(page["accepted"], is_accepted);
    assert_eq!(page["truncation"].is_string(), text.contains("The trace is truncated"));
    assert_balanced(&latex);
    text
}

#[test]
fn twice_fits_on_one_screen() {
    let Run { status, stdout, stderr } = run(hm().args(["explain", r"\f x -> f (f x)"]), "");
    let expected = r"infer \f x -> f (f x)
│ new unknowns u1, u2
│ assume f : u1
│ assume x : u2
│ infer f (f x)                   Γ = f : u1, x : u2
│ │ infer f : u1                  Γ = f : u1, x : u2
│ │ infer (f x)                   Γ = f : u1, x : u2
│ │ │ infer f : u1                Γ = f : u1, x : u2
│ │ │ infer x : u2                Γ = f : u1, x : u2
│ │ │ new unknown u3
│ │ │ unify u1  with  u2 -> u3    for f
│ │ │   u1 := u2 -> u3
│ │ └ (f x) : u3
│ │ unify u3  with  u2            for (f x)
│ │   u3 := u2
│ └ f (f x) : u2
└ \f x -> f (f x) : (u2 -> u2) -> u2 -> u2
generalize (u2 -> u2) -> u2 -> u2  to  forall a. (a -> a) -> a -> a

forall a. (a -> a) -> a -> a
";
    assert_eq!((status, &*stdout, &*stderr), (Some(0), expected, ""));
}

#[test]
fn an_ill_typed_snippet_runs_up_to_the_failing_step() {
    let Run { status, stdout, stderr } = explain("text", r"\x -> x x");
    let expected = r"infer \x -> x x
│ new unknown u1
│ assume x : u1
│ infer x x                     Γ = x : u1
│ │ infer x : u1                Γ = x : u1
│ │ infer x : u1                Γ = x : u1
│ │ new unknown u2
│ │ unify u1  with  u1 -> u2    for x
│ │ failed: `u1` occurs in `u1 -> u2`, so to unify them would make an infinite type.

rejected: infinite type: `a` would have to be `a -> b`, which contains it
";
    assert_eq!((status, &*stdout), (Some(1), expected));
    assert!(stderr.starts_with("error[infinite-type]"), "{stderr}");
}

#[test]
fn each_kind_of_failure_is_named() {
    for (snippet, line) in [
        ("not 1", "`Int` and `Bool` are different types, so they cannot unify."),
        (
            "show not",
            "No instance or signature provides `Show (Bool -> Bool)`, which `show` needs.",
        ),
        ("show []", "`u2` is ambiguous: `show` constrains it, but nothing decides it."),
        ("not _", "The hole needs an expression of type `Bool`."),
        ("not nope", "`nope` is not in scope, or its definition has an error."),
        (r"\x -> (x :: a)", "`a` would escape from the signature that binds it."),
    ] {
        assert_lines(snippet, &[&format!("failed: {line}")]);
    }
}

#[test]
fn a_generalisation_says_what_it_holds_back() {
    assert_lines(
        r"\x -> let f = \y -> (x, y) in f 1",
        &[
            "generalize f : u2 -> (u1, u2)  to  forall a. a -> (u1, a)",
            "`u1` is held back: it occurs in the environment, in `x : u1`.",
            "instantiate forall a. a -> (u1, a)  as  u3 -> (u1, u3)",
        ],
    );
    assert_lines(
        r"\a f -> let y = f 1 in y",
        &["`u3` is held back: it occurs in the environment, in `f : Int -> u3`."],
    );
}

#[test]
fn constraints_are_wanted_and_settled() {
    assert_lines(
        "same :: Eq a => a -> Bool\nsame x = x == x\n\\y -> (same 1, show [y])",
        &[
            "check against the signature a -> Bool, given Eq a",
            "constraint Eq u1 is wanted",
            "constraint Eq a follows from the signature",
            "constraint Eq Int is met by an instance",
            "constraint Show [u2] reduces to Show u2",
        ],
    );
}

#[test]
fn a_name_with_a_signature_shadows_in_the_environment() {
    let output = explain("text", r"\f -> let { f :: a -> a; f x = x } in f").stdout;
    let last_call = output.lines().rfind(|line| line.contains("infer f")).unwrap();
    assert!(last_call.ends_with("Γ = f : forall a. a -> a"), "{output}");
}

#[test]
fn a_long_environment_keeps_its_innermost_names() {
    let names: String = (1..=13).map(|it| format!("x{it} ")).collect();
    let output = explain("text", &format!(r"\{names}-> 1")).stdout;
    assert!(output.contains("Γ = …, x2 : u2, x3 : u3,"), "{output}");
}

#[test]
fn solving_a_field_constraint_is_a_step_in_every_format() {
    let snippet = r"data P = P { x :: Int }; (\p -> let y = p.x in y) (P 1)";
    assert_lines(
        snippet,
        &[
            "constraint u1.x :: u2 is wanted",
            "`u2` is held back: an outer record determines it, in `u1.x :: u2`.",
            "constraint P.x :: u2 is solved: by the declaration, the field is Int",
            "u2 := Int",
        ],
    );
    let page = data(&explain("html", snippet).stdout);
    let step = page["steps"].as_array().unwrap().iter().find(|it| it["title"] == "field").unwrap();
    assert_eq!((&step["prose"][1], &step["range"]), (&json!("P.x :: u2"), &json!([40, 43])));
    let document = explain("latex", snippet).stdout;
    assert!(
        document.contains("{Field constraints}") && document.contains("is solved"),
        "{document}"
    );
}

#[test]
fn every_case_is_explained_in_every_format() {
    for case in cases::all() {
        // A case that is run is well typed, though it need not say how.
        let inferred = case.is_run().then(|| hm::infer(&case.snippet).unwrap().to_string());
        let scheme = case.scheme().or(inferred.as_deref());
        let text = draw_in_all_formats(&case.snippet, scheme.is_some());
        let last = text.lines().last().unwrap();
        match scheme {
            Some(scheme) => assert_eq!(last, scheme, "{}", case.title),
            None => assert!(last.starts_with("rejected: "), "{}: {last}", case.title),
        }
    }
}

#[test]
fn every_step_is_about_some_code() {
    for case in cases::all() {
        for step in hm::Env::prelude().explain(&case.snippet).steps() {
            let code = case.snippet.get(step.range.clone());
            assert!(code.is_some_and(|it| !it.is_empty()), "{}: {step:?}", case.title);
        }
    }
}

#[test]
fn control_characters_reach_no_output() {
    let controls = ['\x1b', '\x07', '\u{9b}', '\u{202e}'];
    for snippet in ["(1, {- \x1b[2J\x07\u{9b}\u{202e} -} 2)", "not {- \x1b[2J -} 1", "\x1b[2J"] {
        for format in FORMATS {
            let output = explain(format, snippet).stdout;
            assert!(!output.is_empty() && !output.contains(controls), "{format}: {output}");
            assert!(!output.contains(r"\u001b"), "{format}: {output}");
        }
    }
}

#[test]
fn markup_stays_inside_the_data() {
    let snippet = r#"not "</script><!--<script>{data}""#;
    let (page, plain) = (explain("html", snippet).stdout, explain("html", "1").stdout);
    assert_eq!(page.matches('<').count(), plain.matches('<').count());
    assert_eq!(data(&page)["source"], snippet);
}

#[test]
fn the_page_refers_to_nothing_outside_it() {
    let page = explain("html", "1").stdout;
    assert!(page.contains("default-src 'none'"));
    for reference in ["://", "src=", "href=", "url(", "@import"] {
        assert!(!page.contains(reference), "{reference}");
    }
}

#[test]
fn the_page_counts_ranges_in_utf16() {
    let page = data(&explain("html", "(\"é😀\", True)").stdout);
    let ranges: Vec<&Value> =
        page["steps"].as_array().unwrap().iter().map(|it| &it["range"]).collect();
    assert_eq!([ranges[1], ranges[3]], [&json!([1, 6]), &json!([8, 12])]);
}

#[test]
fn tex_commands_stay_text() {
    let document = explain("latex", r#""\\input{x} ^^5c % $ λ中""#).stdout;
    let expected = concat!(
        r#""\symbol{92}\symbol{92}input\symbol{123}x\symbol{125}\ \symbol{94}\symbol{94}5c\ "#,
        r#"\symbol{37}\ \symbol{36}\ \ensuremath{\lambda}<U+4E2D>""#
    );
    assert!(document.contains(expected), "{document}");
    assert!(!document.contains(r"\input"));
}

#[test]
fn premises_past_the_fifth_get_trees_of_their_own() {
    let document = explain("latex", "[1, 2, 3, 4, 5, 6, 7]").stdout;
    assert!(document.contains(r"\AxiomC{$\mathcal{D}_{1} \cdots \mathcal{D}_{3}$}"), "{document}");
    assert_eq!(document.matches(r"\byrule{Lit}").count(), 7);
}

#[test]
fn a_syntax_error_has_no_steps() {
    for snippet in ["", "(1 +"] {
        let text = explain_in_all_formats(snippet, 1);
        assert!(text.starts_with("rejected: ") && text.lines().count() == 1, "{text}");
    }
}

#[test]
fn deep_brackets_stop_indenting() {
    let text = explain_in_all_formats(&format!("{}1{}", "[".repeat(10_000), "]".repeat(10_000)), 0);
    assert!(text.contains(&format!("\n{}[9999] infer [1]\n", "│ ".repeat(20))));
}

#[test]
fn deep_parentheses_are_one_call() {
    let text = explain_in_all_formats(&format!("{}1{}", "(".repeat(10_000), ")".repeat(10_000)), 0);
    assert_eq!(text.matches("infer").count(), 1);
}

#[test]
fn deep_lambdas_are_truncated() {
    let text = explain_in_all_formats(&format!("{}x", r"\x -> ".repeat(10_000)), 0);
    assert!(text.contains("The trace is truncated"));
    assert!(text.lines().last().unwrap().starts_with("forall a b c"));
}

#[test]
fn a_long_chain_is_truncated_but_has_its_result() {
    let chain = "1 + ".repeat(50_000);
    let text = explain_in_all_formats(&format!("{chain}1"), 0);
    assert!(text.ends_with("The result is for the whole snippet.\n\nInt\n"));
    let text = explain_in_all_formats(&format!("{chain}True"), 1);
    assert!(text.lines().last().unwrap().starts_with("rejected: "));
}

#[test]
fn a_few_steps_with_huge_types_are_truncated() {
    let snippet = format!(r"let t = ({}1) in [{}t]", "1, ".repeat(3000), "t, ".repeat(3000));
    let trace = hm::Env::prelude().explain(&snippet);
    assert!(trace.is_truncated() && trace.steps().len() < 10_000, "{}", trace.steps().len());
    assert_eq!(trace.result().ok(), hm::infer(&snippet).as_ref().ok());
}

#[test]
fn a_huge_name_is_shortened() {
    let snippet = format!(r"\{} -> [{}1]", "x".repeat(100_000), "1, ".repeat(1000));
    assert!(explain_in_all_formats(&snippet, 0).lines().all(|line| line.len() < 600));
}

fn explain_in_edition_2(options: &[&str], snippet: &str) -> String {
    run(hm().args(["explain", "--edition", "2", "-"]).args(options), snippet).stdout
}

#[test]
fn an_overloaded_number_has_its_own_rule() {
    let page = data(&explain_in_edition_2(&["--format", "html"], "(1, 'a')"));
    let judgements = page["judgements"].as_array().unwrap();
    assert_eq!(Vec::from_iter(judgements.iter().map(|it| &it["rule"])), ["Tuple", "Num", "Lit"]);
    assert!(page["steps"][1].to_string().contains("A number is overloaded"));

    for (snippet, failure) in [
        ("not 1", "failed: `u1` has to be in the class `Num`, and `Bool` is not."),
        ("1.5 :: Int", "failed: `u1` has to be in the class `Fractional`, and `Int` is not."),
    ] {
        let text = explain_in_edition_2(&[], snippet);
        assert!(text.contains(failure), "{text}");
    }
}

#[test]
fn a_default_is_a_step_that_extends_the_substitution() {
    let text = explain_in_edition_2(&["--textbook"], "show 1");
    let steps = "└ show 1 : String\n\
        default u2 := Int, since nothing determines this number\n  \
        table { u1 := Int; u3 := String; u2 := Int }\n";
    assert!(text.contains(steps), "{text}");

    let page = data(&explain_in_edition_2(&["--format", "html"], "show 1"));
    let solutions = page["steps"].as_array().unwrap().iter().filter_map(|it| it["solves"].as_str());
    assert_eq!(Vec::from_iter(solutions), ["u2 := u1", "u1 := Int"]);

    let latex = explain_in_edition_2(&["--format", "latex"], "show 1");
    assert!(latex.contains(r"\texttt{u1\ :=\ Int} by default"), "{latex}");

    let report = explain_in_edition_2(&["--format", "json"], "show 1");
    let default = r#"{"kind":"default","depth":0,"start":0,"end":6,"type":"Int","unknown":"u1"}"#;
    assert!(report.contains(default), "{report}");
}
