//! Huge and hostile input, in whatever build the tests run in, on a thread with 2 MiB of stack.

use std::collections::HashSet;

use hm::{Code, Env, Limits, Scheme};
use hm_tests::stack::on_stack;
use hm_tests::workload::{Language, SHAPES, Shape};
use pretty_assertions::assert_eq;

fn on_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    on_stack(2 << 20, work)
}

/// The printed scheme, or the codes of the errors. Errors are rendered too, and must stay short.
fn answer_in(env: &Env, snippet: &str) -> Result<String, Vec<Code>> {
    on_small_stack(|| match env.infer(snippet) {
        Ok(scheme) => Ok(scheme.to_string()),
        Err(error) => {
            assert!(error.to_string().len() < 4000 * error.diagnostics().len(), "{error}");
            Err(error.diagnostics().iter().map(hm::Diagnostic::code).collect())
        }
    })
}

fn answer(snippet: &str) -> Result<String, Vec<Code>> {
    answer_in(&Env::prelude(), snippet)
}

pub fn nest(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

pub fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn every_kind_of_nesting_is_accepted_to_the_limit_and_rejected_past_it() {
    let kinds = [
        ("", "(", "1", ")", ""),
        ("", "(1 + ", "1", ")", ""),
        ("", r"id (\() -> ", "1", ") ()", ""),
        ("", "(if True then 1 else ", "1", ")", ""),
        ("", "let x = ", "1", " in x", ""),
        ("", "let rec x = ", "1", " in x", ""),
        ("", "let x :: Int; x = ", "1", " in x", ""),
        ("", "case 1 of x | True -> ", "x", "", ""),
        ("", "do { ", "1", " }", ""),
        ("", "(", "1", " :: Int)", ""),
        ("", "head [x | let y = 1, x <- repeat $ ", "1", "]", ""),
        ("length ", "[", "", "]", ""),
        ("data R = R { r :: R, n :: Int }; ", "R { n = 1, r = ", "undefined", " }", ".n"),
        ("data R = R { r :: R }; f ", "R { r = ", "_", " }", " = 1; f undefined"),
        ("f ", "(Just ", "_", ")", " = 1; f undefined"),
        ("extern x :: ", "[", "Int", "]", "; length x"),
        ("f = x where { ", "x = x where { ", "x = 1", " }", " }; f + 1"),
    ];
    for (before, open, inside, close, after) in kinds {
        let snippet = |depth| format!("{before}{}{after}", nest(open, inside, close, depth));
        assert_eq!(answer(&snippet(9_998)), Ok("Int".into()), "{open}");
        assert_eq!(answer(&snippet(10_001)), Err(vec![Code::Limit]), "{open}");
    }
    assert_eq!(answer(&nest("(", "1", ")", 10_000)), Ok("Int".into()));
}

#[test]
fn a_million_of_anything_that_nests_is_a_limit_error() {
    for open in ["(", "[", r"\x -> ", "if ", "case ", "do ", "let x = ", "r { x = "] {
        assert_eq!(answer(&open.repeat(1_000_000)), Err(vec![Code::Limit]), "{open}");
    }
    assert_eq!(answer(&format!("f {}x = 1; f", "x@".repeat(1_000_000))), Err(vec![Code::Limit]));
    assert_eq!(
        on_small_stack(|| "(".repeat(1_000_000).parse::<Scheme>().unwrap_err().code()),
        Code::Limit
    );
}

#[test]
fn lambdas_and_mixed_chains_nest_deeper_than_brackets() {
    assert_eq!(
        answer(&format!("{}Just 1", r"Just 1 >>= \x -> ".repeat(100_000))),
        Ok("Maybe Int".into())
    );
    assert_eq!(
        answer(&format!("{}1", "let x = 1 in if True then x else ".repeat(50_000))),
        Ok("Int".into())
    );
}

#[test]
fn chains_are_limited_only_by_the_source() {
    let chains = [
        format!("length [{}1]", "1, ".repeat(200_000)),
        format!("{}1", "1 + ".repeat(150_000)),
        format!("length ({}[])", "1 : ".repeat(50_000)),
        format!("const 1 $ {}1", "Just $ ".repeat(50_000)),
        format!("const 1 ({}id)", "Just . ".repeat(50_000)),
        format!("{}x", "let x = 1 in ".repeat(150_000)),
        format!("{}1", "if True then 1 else ".repeat(150_000)),
        format!("{}1", "id ".repeat(50_000)),
        format!("{}f _ = 0\nf 1", numbered(50_000, |n| format!("f {n} = {n}\n"))),
        format!(
            "f x\n{} | otherwise = 0\nf 1",
            numbered(50_000, |n| format!(" | x == {n} = {n}\n"))
        ),
        format!("{}x50000 = 1\nx0", numbered(50_000, |n| format!("x{n} = x{}\n", n + 1))),
        format!("f ({}_) = 1; f _ = 2; f []", "_ : ".repeat(50_000)),
        format!("f \"{}\" = 1; f _ = 2; f []", "a".repeat(50_000)),
        format!("length (do {{ {}\"\" }})", "x <- \"a\"; ".repeat(50_000)),
        format!("extern f :: {}Int; f {}", "Int -> ".repeat(50_000), "1 ".repeat(50_000)),
        format!("const 1 ({}1)", "1, ".repeat(50_000)),
        format!("data T {} = T\nconst 1 T", numbered(20_000, |n| format!("a{n} "))),
        format!(
            "{}type T20000 = Int\n1 :: T0",
            numbered(20_000, |n| format!("type T{n} = T{}\n", n + 1))
        ),
        format!(
            "class C0 a where c :: a -> Int\n{}f :: C20000 a => a -> Int\nf = c\n1",
            numbered(20_000, |n| format!("class C{n} a => C{} a\n", n + 1))
        ),
    ];
    for chain in chains {
        assert_eq!(answer(&chain), Ok("Int".into()), "{}", &chain[..40]);
    }
}

#[test]
fn chains_of_fields_and_updates_are_limited_only_by_the_source() {
    let node = "data N = N { next :: N, n :: Int }; ring = N ring 1; ";
    let dots = ".next".repeat(50_000);
    let chains = [
        format!("ring{}.n", " { n = 1 }.next".repeat(50_000)),
        format!("({dots}.n) ring"),
        format!(r"let same r s = length [r{dots}, s{dots}] + length [r, s] in same ring ring"),
        format!(r"(\r -> length [r{dots}, r, r.next]) ring"),
        format!(
            "(\\r0 -> {}r20000.n) ring",
            numbered(20_000, |n| format!("let r{} = r{n}.next in ", n + 1))
        ),
        format!("({}id) 1", "succ.".repeat(50_000)),
    ];
    for chain in chains {
        assert_eq!(answer(&format!("{node}{chain}")), Ok("Int".into()), "{}", &chain[..40]);
    }
    let node = "{-# EDITION 2 #-} data N = N { next :: Maybe N, type :: N, n :: Int }; ring = N (Just ring) ring 1; ";
    let marks = ".next?".repeat(50_000);
    for chain in [
        format!("ring{marks}.n"),
        format!("({marks}.n) ring"),
        format!("ring{}.next?.n", ".type".repeat(50_000)),
        format!("ring{}.n", ".next? { type = ring }".repeat(30_000)),
    ] {
        assert_eq!(answer(&format!("{node}{chain}")), Ok("Maybe Int".into()), "{}", &chain[..40]);
    }
    assert_eq!(answer(&format!("{node}ring{marks}.n?")), Err(vec![Code::Mismatch]));
    on_small_stack(|| {
        let far = hm::infer(&format!("({dots})")).unwrap();
        let stored: Scheme = serde_json::from_str(&serde_json::to_string(&far).unwrap()).unwrap();
        assert!(far == stored && far.is_instance_of(&stored));
        assert_eq!(far.field_constraints().len(), 50_000);
    });
}

#[test]
fn many_mistakes_with_wide_records_each_get_a_short_error() {
    let size = 3000;
    let wide =
        format!("data R = R {{ x :: Int{} }}\n", numbered(size, |n| format!(", x{n} :: Int")));
    let sum =
        format!("data T = C{}\n", numbered(size, |n| format!(" | C{n} {{ a{} :: Int }}", n % 2)));
    let shared = numbered(size, |n| format!("data T{n} = T{n} {{ a :: Int }}\n"));
    for (declarations, mistake, code) in [
        (&wide, "(r :: R).y", Code::NoField),
        (&sum, "r { a0 = 1, a1 = 1 }", Code::NoField),
        (&shared, "r { a = 1 }", Code::Ambiguous),
    ] {
        let mistakes = numbered(size, |n| format!("f{n} r = {mistake}\n"));
        assert_eq!(
            answer(&format!("{declarations}{mistakes}1")),
            Err(vec![code; size]),
            "{mistake}"
        );
    }
}

#[test]
fn every_benchmark_shape_gets_its_verdict() {
    for shape in &SHAPES {
        let program = shape.program(if shape.name == "doubling" { 12 } else { 3000 }, Language::Hm);
        let expected = if shape.mistakes == 0 { Ok("Int".to_owned()) } else { Err(shape.mistakes) };
        assert_eq!(
            answer(&format!("{program}result")).map_err(|codes| codes.len()),
            expected,
            "{}",
            shape.name
        );
    }
}

#[test]
fn types_that_explode_are_a_limit_error() {
    let doubling = Shape::named("doubling").unwrap().program(40, Language::Hm);
    assert_eq!(answer(&format!("{doubling}result")), Err(vec![Code::Limit]));

    let small = Env::prelude().with_limits(Limits::default().with_type_nodes(100_000));
    let at_top_level = numbered(40, |n| format!("f{} x = f{n} (f{n} x)\n", n + 1));
    assert_eq!(
        answer_in(&small, &format!("f0 x = (x, x)\n{at_top_level}1")),
        Err(vec![Code::Limit])
    );
    let synonyms = numbered(40, |n| format!("type T{} a = T{n} (T{n} a)\n", n + 1));
    assert_eq!(
        answer_in(&small, &format!("type T0 a = (a, a)\n{synonyms}1")),
        Err(vec![Code::Limit])
    );
    let ever_deeper = numbered(2000, |n| format!("x{} = [x{n}]\n", n + 1));
    assert_eq!(answer_in(&small, &format!("x0 = 1\n{ever_deeper}1")), Err(vec![Code::Limit]));
}

#[test]
fn shared_types_cost_their_graph_not_their_tree() {
    let pairs = numbered(200, |n| format!("x{} = (x{n}, x{n})\n", n + 1));
    assert_eq!(answer(&format!("x0 = 1\n{pairs}x200 == x200")), Ok("Bool".into()));
    let synonyms = numbered(200, |n| format!("type T{} = (T{n}, T{n})\n", n + 1));
    assert_eq!(
        answer(&format!("type T0 = Int\n{synonyms}x0 = 1\n{pairs}show (x200 :: T200)")),
        Ok("String".into())
    );
    assert_eq!(answer(&format!("x0 = 1\n{pairs}not x200")), Err(vec![Code::Mismatch]));
    let constraints = numbered(200, |n| format!("let f{} m = f{n} m ++ f{n} m in ", n + 1));
    assert_eq!(
        answer(&format!("let f0 m = show (fmap not m) in {constraints}f200 []")),
        Ok("String".into())
    );
}

#[test]
fn huge_schemes_can_be_compared_hashed_printed_stored_and_dropped() {
    let wide = format!(
        "let f0 x = (x, x) in {}f16",
        numbered(16, |n| format!("let f{} x = f{n} (f{n} x) in ", n + 1))
    );
    on_small_stack(|| {
        let [first, second] = [&wide, &wide].map(|snippet| hm::infer(snippet).unwrap());
        let printed = first.to_string();
        assert!(printed.len() <= 64 << 10 && printed.len() > 60 << 10 && printed.ends_with('…'));
        let stored: Scheme = serde_json::from_str(&serde_json::to_string(&first).unwrap()).unwrap();
        assert!(first.is_instance_of(&second));
        let mut env = Env::prelude();
        env.declare("wide", first.clone()).unwrap();
        assert_eq!(HashSet::from([env.infer("wide").unwrap(), first, second, stored]).len(), 1);

        let deep = hm::infer(&nest("Just (", "1", ")", 5000)).unwrap();
        assert!(deep == deep.to_string().parse().unwrap());
    });
}

#[test]
fn mistakes_are_found_in_huge_definitions() {
    assert_eq!(
        answer(&format!("not ({})", nest("Just (", "1", ")", 5000))),
        Err(vec![Code::Mismatch])
    );
    assert_eq!(answer(&format!("{}True + 1", "1 + ".repeat(20_000))), Err(vec![Code::Mismatch]));
    for depth in [100, 5000] {
        let deep = nest("Just (", "x", ")", depth);
        assert_eq!(
            answer(&format!(r"const 1 (\x -> [x, {deep}])")),
            Err(vec![Code::InfiniteType]),
            "{depth}"
        );
        let two_cycles =
            format!(r"\x y -> ([x, {deep}], [y, {}], [x, y], show x)", deep.replace('x', "y"));
        assert!(
            answer(&two_cycles).unwrap_err().iter().all(|&code| code == Code::InfiniteType),
            "{depth}"
        );
    }
    let many = numbered(3000, |n| format!("x{n} = not {n}; y{n} = unknown{n}; "));
    assert_eq!(answer(&format!("{many}1")).unwrap_err().len(), 6000);
}

#[test]
fn coverage_copes_with_wide_matches_and_says_when_it_gives_up() {
    let warnings = |env: &Env, source: &str| {
        on_small_stack(|| {
            env.clone()
                .load(source)
                .unwrap()
                .warnings()
                .iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
        })
    };
    let row = |tests: &[(usize, &str)]| {
        format!(
            "f {}= 1\n",
            numbered(30, |at| format!(
                "{} ",
                tests.iter().find(|test| test.0 == at).map_or("_", |test| test.1)
            ))
        )
    };
    let prelude = Env::prelude();
    let diagonal = numbered(30, |n| row(&[(n, "True")]));
    assert_eq!(
        warnings(&prelude, &diagonal),
        [format!("warning[non-exhaustive]: `f` does not cover `{}`", ["False"; 30].join(" "))]
    );
    for rows in [
        diagonal.clone(),
        numbered(15, |n| row(&[(n, "True"), (n + 15, "True")])),
        numbered(29, |n| row(&[(n, "True"), (n + 1, "False")])),
    ] {
        assert_eq!(warnings(&prelude, &(rows + &row(&[]))), [""; 0]);
    }
    let both = numbered(30, |n| row(&[(29 - n, "True")])) + &numbered(30, |n| row(&[(n, "False")]));
    assert_eq!(warnings(&prelude, &both), ["warning[redundant]: this clause is unreachable"; 29]);

    let constructors = format!("data T = C{}\n", numbered(2000, |n| format!(" | C{n}")));
    let pairs = numbered(2000, |n| format!("f C{n} C{n} = 1\n"));
    assert_eq!(warnings(&prelude, &format!("{constructors}{pairs}f _ _ = 0")), [""; 0]);
    assert_eq!(
        warnings(
            &prelude,
            &format!("{constructors}{}", numbered(2000, |n| format!("g C{n} = 1\n")))
        ),
        ["warning[non-exhaustive]: `g` does not cover `C`"]
    );

    let hasty = prelude.with_limits(Limits::default().with_coverage_steps(10));
    assert_eq!(
        warnings(&hasty, &diagonal),
        ["warning[non-exhaustive]: coverage checking gave up on these patterns"]
    );
}

#[test]
fn the_source_limit_is_64_mib() {
    let mut source = format!("1 --{}", "x".repeat((64 << 20) - 4));
    assert_eq!(answer(&source), Ok("Int".into()));
    source.push('x');
    assert_eq!(answer(&source), Err(vec![Code::Limit]));
}

#[test]
fn a_source_that_would_take_too_much_memory_is_refused() {
    // Each constructor is short, and stands for far more than its bytes.
    let error = hm::infer(&format!("data T = A{}; 1", "|A".repeat(3_300_000))).unwrap_err();
    assert_eq!((error.code(), error.diagnostics().len()), (Code::Limit, 1));
    assert!(error.diagnostics()[0].message().contains("too large to check"), "{error}");
}

#[test]
fn a_long_name_in_many_schemes_is_a_limit_error() {
    let name = "T".repeat(1 << 20);
    let definitions = numbered(1000, |n| format!("data D{n} = D{n}\nx{n} = (C, D{n})\n"));
    let error = Env::prelude().load(&format!("data {name} = C\n{definitions}")).unwrap_err();
    assert_eq!(error.code(), Code::Limit);
}

#[test]
fn only_so_many_errors_are_listed() {
    assert_eq!(answer(&format!("{}1", ");".repeat(100_010))), Err(vec![Code::Syntax; 100_000]));
}

#[test]
fn fewer_problems_are_listed_beside_a_very_long_name() {
    let declaration = format!("data T = A | {}\n", "N".repeat(1_000_000));
    let (errors, warnings) =
        (numbered(50, |n| format!("x{n} = not A\n")), numbered(50, |n| format!("f{n} A = 1\n")));
    assert_eq!(answer(&format!("{declaration}{errors}1")), Err(vec![Code::Mismatch; 10]));

    let mut env = Env::prelude();
    env.load(&declaration).unwrap();
    assert_eq!(env.load(&warnings).unwrap().warnings().len(), 10);
}

#[test]
fn a_host_can_lower_each_limit_but_not_raise_it() {
    let limited =
        |limits: Limits, snippet: &str| answer_in(&Env::prelude().with_limits(limits), snippet);
    let default = Limits::default();
    assert_eq!(limited(default.with_source_bytes(4), "not True"), Err(vec![Code::Limit]));
    assert_eq!(limited(default.with_nesting(1), "((1))"), Err(vec![Code::Limit]));
    assert_eq!(limited(default.with_type_nodes(10), "map map"), Err(vec![Code::Limit]));
    assert_eq!(limited(default.with_printed_bytes(12), "map"), Ok("forall a …".into()));
    assert_eq!(
        default.with_nesting(usize::MAX).with_type_nodes(usize::MAX).with_source_bytes(usize::MAX),
        default
    );
}
