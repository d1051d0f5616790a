//! The value restriction, in trees and in text.

use hm::trace::{Fault, StepKind};
use hm::tree::{Builder, Expr};
use hm::{Code, Detail, Env};
use hm_tests::ml::{self, Expansive, Term};
use pretty_assertions::assert_eq;

use super::{built, call, ml, ml_env, parse};

fn with_references() -> Env {
    let mut env = Env::prelude().with_value_restriction();
    env.load("data Ref a; extern ref :: a -> Ref a; extern set :: Ref a -> a -> (); data Box a = Box { item :: a }").unwrap();
    env
}

#[test]
fn only_a_value_is_generalised() {
    let env = with_references();
    let at_two_types = |value: &str| {
        format!(
            "let v = {value} in (const 0 (v `asTypeOf` pick v 1), const 0 (v `asTypeOf` pick v True))"
        )
    };
    let is_generalised = |ty: &str, value: &str| {
        let snippet = format!("extern pick :: {ty} -> a -> {ty}\n{}", at_two_types(value));
        assert!(
            Env::prelude().infer(&format!("data Box a = Box {{ item :: a }}\n{snippet}")).is_ok(),
            "{value}"
        );
        env.infer(&snippet).is_ok()
    };
    for (ty, value) in [
        ("[a]", "[]"),
        ("[[a]]", "[] : [[]]"),
        ("Maybe [a]", "Just []"),
        ("(Int, [a])", "(-1, [] :: [b])"),
        ("(Int, [a])", "(,) 1 []"),
        ("Box [a]", "Box { item = [] }"),
        ("(a -> a)", r"\x -> id x"),
        ("(a -> a)", "let rec f x = f x `asTypeOf` x in f"),
    ] {
        assert!(is_generalised(ty, value), "{value}");
    }
    for (ty, value) in [
        ("[a]", "id []"),
        ("[a]", "[] ++ []"),
        ("[a]", "if True then [] else []"),
        ("[a]", "let x = [] in x"),
        ("[a]", "let rec x = id [] in x"),
        ("[a]", "(Box []).item"),
        ("Maybe [a]", "Just (id [])"),
        ("Box [a]", "Box { item = id [] }"),
        ("(a -> a)", "id id"),
    ] {
        assert!(!is_generalised(ty, value), "{value}");
    }
}

#[test]
fn no_way_of_binding_a_reference_makes_it_polymorphic() {
    let mut env = with_references();
    env.add_module("Cells", "r = ref []").unwrap();
    for (definition, code) in [
        ("let r = ref [] in", Code::Mismatch),
        ("let (r, _) = (ref [], 0) in", Code::Mismatch),
        ("let rec { r = const (ref []) f; f x = r } in", Code::Mismatch),
        ("let s = ref []; r = s in", Code::Mismatch),
        ("let s = ref [] in let f _ = s in let r = f () in", Code::Mismatch),
        ("let r | True = ref [] in", Code::Mismatch),
        ("let { r = s where { s = ref [] } } in", Code::Mismatch),
        ("let r = ref [] :: Ref [a] in", Code::Mismatch),
        ("let r :: Ref [a]; r = ref [] in", Code::TooGeneral),
        ("let r :: Ref [a]; (r, _) = (ref [], 0) in", Code::TooGeneral),
        ("r = ref [];", Code::TooGeneral),
        ("r :: Ref [a]; r = ref [];", Code::TooGeneral),
        ("r = const (ref []) f; f x = r;", Code::TooGeneral),
        ("let rec { s = const (ref []) f; f x = s } in let r = f () in", Code::Mismatch),
        ("(r, _) = (ref [], 0);", Code::TooGeneral),
        ("class C a where { r :: Ref a }; instance C [a] where { r = ref [] };", Code::TooGeneral),
        ("import Cells;", Code::TooGeneral),
    ] {
        let error = env.infer(&format!("{definition} (set r [1], set r [True])")).unwrap_err();
        assert_eq!(
            Vec::from_iter(error.diagnostics().iter().map(|it| it.code())),
            [code],
            "{error}"
        );
    }
    assert_eq!(
        env.check("ref []", &"Ref [a]".parse().unwrap()).unwrap_err().code(),
        Code::TooGeneral
    );
}

#[test]
fn what_needs_no_generalisation_is_accepted() {
    let mut env = with_references();
    env.load("counter = ref 0; names = ref [] :: Ref [String]; fresh x = ref [x]").unwrap();
    for (snippet, scheme) in [
        ("ref []", "Ref [a]"),
        ("n = const 1 f; f x = const x n; f", "a -> a"),
        ("let rec { n = const 1 f; f x = const x n } in (f 1, f True)", "(Int, Bool)"),
        (r"\x -> let r = ref [] in set r [x]", "a -> ()"),
        ("let new _ = let r = ref [] in r in (set (new ()) [1], set (new ()) [True])", "((), ())"),
        (r"\x -> let f = id show in f x", "Show a => a -> String"),
        (r"\p -> let size = id p.size in size + 1", "(a.size :: Int) => a -> Int"),
        (
            "import Data.List (sort); import qualified Data.Map as M; sort (M.keys (M.singleton 1 2))",
            "[Int]",
        ),
    ] {
        assert_eq!(env.infer(snippet).unwrap(), scheme.parse().unwrap());
    }
    assert_eq!(env.infer("let f = id show in 1").unwrap_err().code(), Code::Ambiguous);
    assert_eq!(env.infer("let f = typo 1 in (f 1, f True)").unwrap_err().diagnostics().len(), 1);
    assert_eq!(env.lookup("counter"), Some(parse("Ref Int")));
}

#[test]
fn a_form_with_only_one_part_is_a_value_only_if_that_part_is() {
    let wrappers: [fn(&mut Builder, Expr) -> Expr; 5] = [
        |tree, inner| tree.lambda(&[], inner, 0..1),
        |tree, inner| tree.apply(inner, &[], 0..1),
        |tree, inner| tree.tuple(&[inner], 0..1),
        |tree, inner| tree.let_rec(&[], inner, 0..1),
        |tree, inner| tree.constrain(inner, &ml("a"), 0..1),
    ];
    for wrap in wrappers {
        let is_defined = ["Some", "ref"].map(|function| {
            let (tree, root) = built(|tree| {
                let inner = call(tree, function, &["[]"]);
                wrap(tree, inner)
            });
            ml_env().define_tree("it", &tree, root).is_ok()
        });
        assert_eq!(is_defined, [true, false]);
    }
}

#[test]
fn a_refused_definition_has_its_type_as_data() {
    let (mut env, (tree, root)) = (ml_env(), built(|tree| call(tree, "ref", &["[]"])));
    let error = env.define_tree("r", &tree, root).unwrap_err();
    let Detail::NotAValue { ty, .. } = error.diagnostics()[0].detail() else { panic!("{error}") };
    assert_eq!((ty, error.types().unwrap().of_expr(root)), (ml("Ref (List a)").ty(), Some(ty)));
    assert_eq!((error.code(), env.lookup("r")), (Code::TooGeneral, None));
}

#[test]
fn the_error_and_the_trace_name_the_restriction() {
    let env = with_references();
    let names_it = |snippet: &str| {
        env.infer(snippet).unwrap_err().to_string().contains("`r` is the result of a computation")
    };
    assert!(names_it("let r = ref [] in (set r [1], set r [True])"));
    assert!(names_it("let r = id id in (r 1, r True)"));
    assert!(!names_it("let r = ref [] in (set r [1], set r True)"));
    assert!(!names_it("let r = ref [] in (set r [1], not 1)"));

    let trace = env.explain("let r = ref [] in r");
    assert!(trace.steps().iter().any(|step| match &step.kind {
        StepKind::Generalize { held_back, .. } => held_back.iter().any(|it| it.is_restricted),
        _ => false,
    }));
    assert!(matches!(
        env.explain("r = ref []; r").steps().last().unwrap().kind,
        StepKind::Fail(Fault::NotAValue(_))
    ));
}

#[test]
fn an_expansive_let_is_typed_as_a_parameter_is() {
    let (plain, restricted, mut differences) = (ml::environment(), ml_env(), 0);
    for seed in 0..300 {
        let program = Term::from_seed(seed);
        let scheme = |env: &Env, term: &Term| {
            let (tree, root) = term.tree();
            env.analyze_tree(&tree, root).ok().map(|it| it.scheme().clone())
        };
        let ours = scheme(&restricted, &program);
        assert_eq!(
            ours,
            scheme(&plain, &program.with_expansive_as(Expansive::Parameter)),
            "{}",
            program.ocaml()
        );
        differences += usize::from(ours != scheme(&plain, &program));
    }
    assert!(differences > 30, "{differences}");
}
