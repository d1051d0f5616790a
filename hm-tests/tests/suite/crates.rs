//! The macros in whole crates, with the editions, flags and folders that `trybuild` cannot vary.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use hm_tests::command::{Run, built_for_tests, run, workspace};
use serde_json::Value;

static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let is_library = |it: &&Value| it["target"]["name"] == "hm" && it["executable"].is_null();
    let library = built_for_tests().iter().find(is_library).unwrap();
    library["filenames"][0].as_str().unwrap().into()
});

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for (name, text) in files {
            let path = folder.0.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        folder
    }

    fn rustc(&self, package: &str, edition: &str) -> Command {
        let (mut command, package) = (Command::new("rustc"), self.0.path().join(package));
        command.args(["--edition", edition, "--extern", &format!("hm={}", LIBRARY.display())]);
        command.arg("-L").arg(LIBRARY.with_file_name("deps")).arg("-L").arg(self.0.path());
        command.arg("--out-dir").arg(self.0.path()).env("CARGO_MANIFEST_DIR", &package);
        command.env_remove("OUT_DIR").current_dir(package);
        command
    }

    /// What rustc says of `src/main.rs`, which it must reject.
    fn errors(&self, edition: &str) -> String {
        let Run { status, stderr, .. } = run(self.rustc("", edition).arg("src/main.rs"), "");
        assert_eq!(status, Some(1), "{stderr}");
        stderr
    }

    /// What `src/main.rs` prints. It must compile without a word.
    fn output(&self, rustc: &mut Command) -> String {
        let Run { status, stderr, .. } = run(rustc.arg("src/main.rs"), "");
        assert_eq!((status, stderr.as_str()), (Some(0), ""));
        run(&mut Command::new(self.0.path().join("main")), "").stdout
    }
}

/// These are no `trybuild` cases, since it would compile every dependency again to link them.
#[test]
fn correct_programs_compile_without_warnings() {
    let mut count = 0;
    for program in fs::read_dir(workspace().join("hm-tests/tests/ui/pass")).unwrap() {
        let folder = Folder::with(&[]);
        let mut rustc = folder.rustc("", "2024");
        let compiled = run(rustc.args(["--crate-name", "main"]).arg(program.unwrap().path()), "");
        assert_eq!((compiled.status, compiled.stderr.as_str()), (Some(0), ""));
        let ran = run(&mut Command::new(folder.0.path().join("main")), "");
        assert_eq!(ran.status, Some(0), "{}", ran.stderr);
        count += 1;
    }
    assert!(count > 0);
}

const INCLUDES: &str =
    "hm::include_source!(\"sub/part.rs\"); // 中文中文中文中文中文中文中文中文\nfn main() {}";

#[test]
fn rustc_neither_slices_nor_rewrites_the_including_file() {
    let calls = (0..12).map(|length| {
        format!("println!(\"{}{{:z}}\", 1);", "x".repeat(length * length * length + 8))
    });
    let part = format!(
        "fn f() {{ {} let _: String = \"\"; let mut idle = (1); }}",
        calls.collect::<String>()
    );
    let folder = Folder::with(&[("src/main.rs", INCLUDES), ("src/sub/part.rs", &part)]);
    let Run { status, stderr, .. } =
        run(folder.rustc("", "2021").args(["src/main.rs", "--error-format=json"]), "");
    assert!(status == Some(1) && stderr.contains("unknown format trait"), "{stderr}");
    let messages: Vec<Value> =
        stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let children = messages.iter().flat_map(|it| it["children"].as_array().unwrap());
    let mut suggestions = children
        .flat_map(|it| it["spans"].as_array().unwrap())
        .filter(|it| it["suggested_replacement"].is_string());
    assert!(suggestions.all(|it| it["file_name"] != "src/main.rs"), "{stderr}");
}

#[test]
fn paths_in_an_included_file_are_relative_to_it() {
    let part = r#"
        use hm::hm as infer;
        macro_rules! with { ($file:literal) => { hm::hm!(env = $file, x) }; }
        hm::include_source!("deeper/inner.rs");
        #[path = "module.rs"] mod module;
        fn main() {
            let schemes = [hm!< env = "e.hm", x >, hm::hm!(env = "e.hm", x), infer!(env = "f.hm", x), with!("f.hm"), INNER];
            schemes.iter().for_each(|it| print!("{it} "));
            print!("{} {} {}", include_str!("t.txt"), include_str!(concat!("t", ".txt")), module::NAME);
        }"#;
    let folder = Folder::with(&[
        ("src/main.rs", "hm::include_source!(\"sub/part.rs\");"),
        ("src/sub/part.rs", part),
        ("src/sub/deeper/inner.rs", "const INNER: hm::Scheme = hm::hm!(env = \"e.hm\", x);"),
        ("src/sub/deeper/e.hm", "x = ()"),
        ("src/sub/e.hm", "x = 1"),
        ("src/sub/f.hm", "x = 'c'"),
        ("src/sub/t.txt", "right"),
        ("src/sub/module.rs", "pub const NAME: &str = \"module\";"),
        ("src/e.hm", "x = True"),
        ("src/f.hm", "x = True"),
        ("src/t.txt", "wrong"),
    ]);
    assert_eq!(
        folder.output(&mut folder.rustc("", "2021")),
        "Int Int Char Char () right right module"
    );
}

#[test]
fn a_path_that_cannot_be_placed_is_an_error() {
    let part = "macro_rules! text { ($file:literal) => { include_str!($file) }; }\nconst T: &str = text!(\"t.txt\");";
    let folder =
        Folder::with(&[("src/main.rs", INCLUDES), ("src/sub/part.rs", part), ("src/t.txt", "")]);
    assert!(
        folder.errors("2021").contains("`include_str!` would look in the including file's folder")
    );
}

#[test]
fn a_rust_syntax_error_has_its_file_and_line() {
    let deep = format!("const A: u8 = {}1 +{};", "(".repeat(3000), ")".repeat(3000));
    for (mistake, place) in [
        ("fn f() { let x = ; }", "4:18"),
        ("struct S { é: u8 b: u8 }", "4:18"),
        ("const B: u8 = 1\nconst C: u8 = 2;", "5:1"),
        ("const B: &str = \"\\q\";", "4:17"),
        ("const B: u8 = \\x;", "4:15"),
        ("fn f() -> ", "4:10"),
        (&deep, "4:3018"),
    ] {
        let part =
            format!("\u{feff}// é\r\nconst S: hm::Scheme = hm!< \\x ->\n  x >;\n{mistake}\n");
        let errors =
            Folder::with(&[("src/main.rs", INCLUDES), ("src/sub/part.rs", &part)]).errors("2021");
        assert!(
            errors.starts_with(&format!("error: src/sub/part.rs:{place}: "))
                && errors.contains("1 previous error"),
            "{errors}"
        );
    }
}

#[test]
fn an_included_file_has_the_callers_edition_and_crate() {
    let main = "#![forbid(unused_imports)]\nextern crate hm;\nhm::include_source!(\"part.rs\");\n\
                fn main() { hm::include_source!(\"local.rs\"); print!(\"{} {} {}\", own!(), A, LOCAL); }";
    let part = "use hm::hm;\nfn async(dyn: u8) -> u8 { let gen = dyn; gen }\n\
                trait Old { fn f(&self, u8) {} }\nimpl Old for u8 {}\n\
                macro_rules! own { () => { { 1.f(0); $crate::async(7) } }; }\nconst A: ::hm::Scheme = hm!< 'a' >;";
    let folder = Folder::with(&[
        ("src/main.rs", main),
        ("src/part.rs", part),
        ("src/local.rs", "const LOCAL: hm::Scheme = hm!< 1 >;"),
    ]);
    assert_eq!(folder.output(folder.rustc("", "2015").arg("-Aanonymous_parameters")), "7 Char Int");
}

#[test]
fn errors_read_the_same_in_every_edition() {
    let main = "extern crate hm;\nmod m { const A: ::hm::Scheme = ::hm::hm!(not 1); ::hm::assert_ill_typed!(1); }\nfn main() {}";
    let folder = Folder::with(&[("src/main.rs", main)]);
    let errors = folder.errors("2015");
    assert!(errors.contains("hm[mismatch]") && errors.contains("2 previous errors"), "{errors}");
    assert_eq!(errors, folder.errors("2024"));
}

#[test]
fn another_crates_macro_reads_its_own_file_or_none() {
    let folder = Folder::with(&[
        (
            "rules/src/lib.rs",
            "#[macro_export]\nmacro_rules! x { () => { hm::hm!(env = \"e.hm\", x) }; }",
        ),
        ("rules/src/e.hm", "x = 1"),
        ("app/src/main.rs", "fn main() { print!(\"{}\", rules::x!()); }"),
        ("app/src/lib.rs", ""),
        ("app/src/e.hm", "x = True"),
    ]);
    let root = folder.0.path();
    for (from, to) in [(root, "/elsewhere"), (&root.join("rules"), ""), (&root.join("rules"), ".")]
    {
        let flag = format!("--remap-path-prefix={}={to}", from.display());
        let library = ["--crate-type=lib", "--crate-name=rules", &flag];
        assert_eq!(
            run(folder.rustc("rules", "2021").args(library).arg(root.join("rules/src/lib.rs")), "")
                .status,
            Some(0)
        );
        assert_eq!(
            folder.output(folder.rustc("app", "2021").args(["--extern=rules", &flag])),
            "Int"
        );
        let unmapped = run(folder.rustc("app", "2021").args(["--extern=rules", "src/main.rs"]), "");
        assert!(
            unmapped.stderr.contains("cannot tell which file \"e.hm\" is written in"),
            "{unmapped:?}"
        );
    }
}

#[test]
fn a_path_may_be_under_out_dir() {
    let main = r#"hm::include_source!(concat!(env!("OUT_DIR"), "/part.rs"));
        fn main() { print!("{A} {}", hm::hm!(env = concat!(env!("OUT_DIR"), "/host.hm"), env = "own.hm", y)); }"#;
    let folder = Folder::with(&[
        ("src/main.rs", main),
        ("src/own.hm", "y = [x]"),
        ("out/host.hm", "extern x :: Int"),
        (
            "out/part.rs",
            r#"const A: hm::Scheme = hm!< env = concat!(env!("OUT_DIR"), "/host.hm"), env = "../src/own.hm", (x, y) >;"#,
        ),
    ]);
    assert!(folder.errors("2021").contains("`OUT_DIR` is not set"));
    let out_dir: &Path = &folder.0.path().join("out");
    assert_eq!(
        folder.output(folder.rustc("", "2021").env("OUT_DIR", out_dir)),
        "(Int, [Int]) [Int]"
    );
}

#[test]
fn the_build_depends_on_the_files_that_a_macro_imports() {
    let main = r#"fn main() { print!("{}", hm::hm!(env = "rules/env.hm", import Shop.Tax; (gross, limit))); }"#;
    let folder = Folder::with(&[
        ("src/main.rs", main),
        ("src/rules/env.hm", "import Limits\nextern rate :: Double"),
        ("src/rules/Limits.hs", "limit = 1"),
        ("src/rules/Shop/Tax.hm", "import Shop.Base\ngross = (* rate)"),
        ("src/rules/Shop/Base.hm", ""),
    ]);
    let printed = folder.output(folder.rustc("", "2021").arg("--emit=link,dep-info"));
    assert_eq!(printed, "(Double -> Double, Int)");
    let dependencies = fs::read_to_string(folder.0.path().join("main.d")).unwrap();
    for file in ["Limits.hs", "Tax.hm", "Base.hm"] {
        assert!(dependencies.contains(file), "{dependencies}");
    }
}

/// The second call finds the environment loaded, and so reads none of its imports.
#[test]
fn the_build_depends_on_imports_whichever_call_has_loaded_them() {
    let main = r#"macro_rules! dropped { ($($any:tt)*) => {}; }
        hm::include_source!("part.rs");
        fn main() { print!("{}", hm::hm!(env = "env.hm", more)); }"#;
    let folder = Folder::with(&[
        ("src/main.rs", main),
        ("src/part.rs", r#"dropped! { hm!< env = "env.hm", 1 > }"#),
        ("src/env.hm", "import Limits\nmore = limit"),
        ("src/Limits.hs", "limit = 1"),
    ]);
    assert_eq!(folder.output(folder.rustc("", "2021").arg("--emit=link,dep-info")), "Int");
    let dependencies = fs::read_to_string(folder.0.path().join("main.d")).unwrap();
    assert!(
        dependencies.contains("Limits.hs") && !dependencies.contains("Limits.hm"),
        "{dependencies}"
    );
}

#[cfg(unix)]
#[test]
fn a_link_to_an_environment_imports_from_its_own_folder() {
    let main = r#"fn main() {
        print!("{} {}", hm::hm!(env = "a/env.hm", import M; x), hm::hm!(env = "b/env.hm", import M; x));
    }"#;
    let folder = Folder::with(&[
        ("src/main.rs", main),
        ("src/a/env.hm", ""),
        ("src/a/M.hm", "x = 1"),
        ("src/b/M.hm", "x = 'x'"),
    ]);
    std::os::unix::fs::symlink("../a/env.hm", folder.0.path().join("src/b/env.hm")).unwrap();
    assert_eq!(folder.output(&mut folder.rustc("", "2021")), "Int Char");
}

#[test]
fn an_error_in_an_imported_file_is_drawn_once_in_a_compilation() {
    let calls = r#"hm::assert_scheme!(env = "env.hm", import Bad; 1, Int);
        hm::assert_ill_typed!(env = "env.hm", import Bad; 1);
        fn main() {}"#;
    let folder =
        Folder::with(&[("src/main.rs", calls), ("src/env.hm", ""), ("src/Bad.hm", "\nx = not 1")]);
    let errors = folder.errors("2021");
    assert_eq!(errors.matches("2 | x = not 1").count(), 1, "{errors}");
    assert_eq!(errors.matches("Bad.hm:2:9").count(), 2, "{errors}");
}

#[test]
fn an_assertion_tells_apart_types_that_are_spelt_alike() {
    let main = r#"hm::assert_scheme!(env = "env.hm", "import qualified A as B; import H; b", "B.T");
        hm::assert_instance!(env = "env.hm", "import qualified A as B; import H; b", "B.T");
        hm::assert_scheme!(env = "env.hm", "import qualified A as B; import H; b", "B'1.T");
        fn main() {}"#;
    let folder = Folder::with(&[
        ("src/main.rs", main),
        ("src/env.hm", ""),
        ("src/A.hm", "data T = T"),
        ("src/B.hm", "data T = T"),
        ("src/H.hm", "module H (b) where\nimport B\nb = T"),
    ]);
    let errors = folder.errors("2021");
    assert!(errors.contains("inferred: B'1.T") && errors.contains("2 previous errors"), "{errors}");
}

#[test]
fn a_file_that_cannot_be_an_expression_gives_one_error() {
    for (file, message) in [("missing.rs", "cannot read"), ("part.rs", "part.rs:2:9: ")] {
        let main = format!("fn main() {{ let _ = hm::include_source!({file:?}); }}");
        let folder = Folder::with(&[("src/main.rs", &main), ("src/part.rs", "(1,\n 2, 3 + ;)")]);
        let errors = folder.errors("2021");
        assert!(errors.contains(message) && errors.contains("1 previous error"), "{errors}");
    }
}

/// The scheme has 65,536 constraints. With the name in each, it would take 655 MB.
#[test]
fn a_large_scheme_costs_rustc_little() {
    let doubling = String::from_iter((0..16).map(|n| format!("f{} = (f{n}, f{n}); ", n + 1)));
    let snippet = format!("f0 r = r.{}; {doubling}f16", "x".repeat(10_000));
    let main = format!(
        r#"fn main() {{ print!("{{}}", hm::hm!({snippet:?}).field_constraints().len()); }}"#
    );
    let folder = Folder::with(&[("src/main.rs", &main)]);
    assert_eq!(folder.output(folder.rustc("", "2021").arg("-Cstrip=symbols")), "65536");
    assert!(fs::metadata(folder.0.path().join("main")).unwrap().len() < 50 << 20);
}
