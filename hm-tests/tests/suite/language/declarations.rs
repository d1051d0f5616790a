//! Types, constructors, fields, definitions, constants and constraints, without source text.

use hm::run::Engine;
use hm::tree::{Builder, Expr, Literal, Pattern};
use hm::{Code, Env, Scheme, scheme};
use hm_tests::schemes::named;
use pretty_assertions::assert_eq;

use super::{answer, built, call, ml, ml_env, parse, rejected};

fn warnings(env: &Env, patterns: impl FnOnce(&mut Builder) -> Vec<Pattern>) -> Vec<String> {
    let (tree, root) = built(|tree| {
        let arms = Vec::from_iter(patterns(tree).into_iter().map(|it| (it, tree.tuple(&[], 0..1))));
        let (parameter, scrutinee) = (tree.variable_pattern("x", 0..1), tree.variable("x", 0..1));
        let body = tree.case(scrutinee, &arms, 0..1);
        tree.lambda(&[parameter], body, 0..1)
    });
    env.analyze_tree(&tree, root)
        .unwrap()
        .warnings()
        .iter()
        .map(|it| it.message().to_owned())
        .collect()
}

#[test]
fn a_call_that_makes_no_sense_changes_nothing() {
    let mut env = ml_env();
    env.declare_type("pair", 2).unwrap();
    env.load("type Synonym = Int").unwrap();
    let (before, good) = (format!("{env:?}"), ("Good", ml("Pair a b")));
    for (name, scheme, code) in [
        ("P", ml("a -> Option a"), Code::Kind),
        ("P", ml("a"), Code::Kind),
        ("P", ml("a -> Pair a"), Code::Kind),
        ("P", ml("Pair a b c"), Code::Kind),
        ("P", ml("Pair a a"), Code::Kind),
        ("P", ml("Pair a Int"), Code::Kind),
        ("P", ml("c -> Pair a b"), Code::Kind),
        ("P", ml("Nothing -> Pair a b"), Code::Unbound),
        ("Good", ml("Pair a b"), Code::Duplicate),
        ("", ml("Pair a b"), Code::Syntax),
    ] {
        let error = env.declare_constructors("pair", &[good.clone(), (name, scheme)]).unwrap_err();
        assert_eq!(
            (error.code(), error.diagnostics()[0].primary_label().range()),
            (code, 1..2),
            "{error}"
        );
    }
    let good = ("good", ml("Pair a b -> a"));
    for (name, scheme, code) in [
        ("f", ml("Pair a b"), Code::Kind),
        ("f", ml("Option a -> a"), Code::Kind),
        ("f", ml("Pair a b -> c"), Code::Kind),
        ("", ml("Pair a b -> a"), Code::Syntax),
        ("good", ml("Pair a b -> a"), Code::Duplicate),
    ] {
        assert_eq!(
            env.declare_fields("pair", &[good.clone(), (name, scheme)]).unwrap_err().code(),
            code
        );
    }
    for (ty, code) in [
        ("bool", Code::Duplicate),
        ("piar", Code::Unbound),
        ("Int", Code::Kind),
        ("Synonym", Code::Kind),
        ("()", Code::Syntax),
    ] {
        assert_eq!(
            env.declare_constructors(ty, &[("C", named(ty))]).unwrap_err().code(),
            code,
            "{ty}"
        );
    }
    assert_eq!(env.declare_type("huge", usize::MAX).unwrap_err().code(), Code::Limit);
    assert_eq!(format!("{env:?}"), before);

    env.declare_constructors("pair", &[("P", ml("Pair a b"))]).unwrap();
    env.declare_fields("pair", std::slice::from_ref(&good)).unwrap();
    assert_eq!(env.declare_fields("pair", &[good]).unwrap_err().code(), Code::Duplicate);

    let mut env = Env::prelude();
    env.declare_type("Set", 1).unwrap();
    assert_eq!(
        env.declare_constructors("Set", &[("Set", parse("Eq a => a -> Set a"))])
            .unwrap_err()
            .code(),
        Code::Kind
    );
}

#[test]
fn a_clone_keeps_the_type_as_it_was() {
    let mut env = Env::empty();
    env.declare_type("T", 0).unwrap();
    let mut other = env.clone();
    env.declare_constructors("T", &[("A", named("T")), ("B", named("T"))]).unwrap();
    other.declare_constructors("T", &[("A", named("T"))]).unwrap();
    assert_eq!([env, other].map(|env| env.analyze(r"\A -> ()").unwrap().warnings().len()), [1, 0]);
}

#[test]
fn members_behave_as_those_of_text_in_either_order() {
    let constructors = [("Pair", "Int -> b -> a -> Pair a b".parse().unwrap())];
    let fields =
        [("size", "Pair a b -> Int"), ("second", "Pair a b -> b"), ("first", "Pair a b -> a")]
            .map(|(name, ty)| (name, ty.parse::<Scheme>().unwrap()));
    let mut envs = [Env::prelude(), Env::prelude(), Env::prelude()];
    envs[0].load("extern data Pair a b = Pair { size :: Int, second :: b, first :: a }").unwrap();
    envs[1..].iter_mut().for_each(|env| env.declare_type("Pair", 2).unwrap());
    envs[1].declare_constructors("Pair", &constructors).unwrap();
    envs[1..].iter_mut().for_each(|env| env.declare_fields("Pair", &fields).unwrap());
    envs[2].declare_constructors("Pair", &constructors).unwrap();
    for snippet in [
        "Pair { first = 'a', second = True, size = 1 }",
        "Pair { first = 'a' }",
        "(Pair 1 'a' True).first",
        r"\p -> p { first = () }",
        r"\Pair { second = True } -> ()",
        r"\(Pair 0 _ x) -> x",
        "(Pair 1 2 3).frist",
        "size",
    ] {
        let [text, rest @ ..] = envs.each_ref().map(|env| {
            env.analyze(snippet).map(|it| (it.scheme().clone(), it.warnings().to_vec()))
        });
        assert_eq!(rest, [text.clone(), text], "{snippet}");
        for env in &envs {
            let inspection = env.inspect(snippet);
            assert!((0..snippet.len()).any(|at| !inspection.completions(at).1.is_empty()));
            assert!((0..snippet.len()).any(|at| inspection.name_at(at).is_some()));
        }
    }
}

#[test]
fn fields_without_a_constructor_are_read_and_updated_at_one_type() {
    let mut env = Env::prelude();
    env.declare_type("Cell", 1).unwrap();
    env.declare_fields("Cell", &[("value", parse("Cell a -> a"))]).unwrap();
    env.declare_constructors("Cell", &[("Empty", parse("Cell a")), ("Full", parse("a -> Cell a"))])
        .unwrap();
    assert_eq!(env.infer(r"\c -> c { value = True }").unwrap(), parse("Cell Bool -> Cell Bool"));
    assert!(env.analyze("(Full 1).value").unwrap().warnings().is_empty());
    assert_eq!(env.infer("Full { value = 1 }").unwrap_err().code(), Code::NoField);
    assert_eq!(env.infer("Full {}").unwrap_err().code(), Code::MissingField);

    env.load("data Strict = Strict !Int").unwrap();
    env.declare_fields("Strict", &[("size", parse("Strict -> Int"))]).unwrap();
    assert_eq!(env.infer("(Strict { size = 1 }).size").unwrap(), scheme!(Int));
}

#[test]
fn a_definition_sees_the_earlier_one_and_a_failed_one_changes_nothing() {
    let mut env = ml_env();
    let (tree, root) = built(|tree| call(tree, "Some", &["x"]));
    let error = env.define_tree("x", &tree, root).unwrap_err();
    assert_eq!((error.code(), env.lookup("x")), (Code::Unbound, None));
    assert_eq!(error.types().unwrap().iter().len(), 3);
    assert_eq!(env.define_tree("", &tree, root).unwrap_err().code(), Code::Syntax);

    env.declare("x", ml("List a")).unwrap();
    let types = env.analyze_tree(&tree, root).unwrap().types().clone();
    let analysis = env.define_tree("x", &tree, root).unwrap();
    assert_eq!(format!("{:?}", analysis.types()), format!("{types:?}"));
    assert_eq!(
        (analysis.scheme(), env.lookup("x").as_ref()),
        (&ml("Option (List a)"), Some(&ml("Option (List a)")))
    );
    assert_eq!((analysis.definitions()[0].name(), analysis.definitions()[0].range()), ("x", 0..2));
}

#[test]
fn the_condition_type_is_the_first_of_its_name() {
    let choice = |condition: &'static str| {
        move |tree: &mut Builder| {
            let [condition, then, otherwise] =
                [condition, "yes", "yes"].map(|name| tree.variable(name, 0..1));
            tree.if_else(condition, then, otherwise, 0..1)
        }
    };
    let mut env = Env::empty().with_condition_type("Logical");
    env.declare("yes", scheme!(Bool)).unwrap();
    assert_eq!(answer(&env, |tree| tree.variable("yes", 0..1)), Ok("Bool".into()));
    assert_eq!(answer(&env, choice("yes")), Err(Code::Unbound));
    for name in ["first", "second"] {
        env.declare_type("Logical", 0).unwrap();
        env.declare(name, named("Logical")).unwrap();
    }
    assert_eq!(
        ["yes", "first", "second"].map(|it| answer(&env, choice(it)).is_ok()),
        [false, true, false]
    );
    assert_eq!(env.infer("if yes then 1 else 2").unwrap(), scheme!(Int));
    assert!(answer(&env.clone().with_condition_type("Logical"), choice("second")).is_ok());
    assert_eq!(answer(&env.with_condition_type("[]"), choice("yes")), Err(Code::Kind));
}

#[test]
fn a_host_with_its_own_booleans_is_not_offered_the_built_in_ones() {
    let mut env = Env::empty();
    env.declare("TRUE", scheme!(Int)).unwrap();
    assert_eq!(answer(&env, |tree| tree.variable("true", 0..1)), Ok("Bool".into()));
    let error = rejected(&env.with_condition_type("Int"), |tree| tree.variable("true", 0..1));
    assert_eq!(error.diagnostics()[0].help(), ["did you mean `TRUE`?"]);
}

#[test]
fn constraints_narrow_and_share_no_variables() {
    let env = ml_env();
    let constrained = |tree: &mut Builder, name: &str| {
        let inner = tree.variable(name, 0..1);
        tree.constrain(inner, &ml("a"), 0..1)
    };
    let pair = answer(&env, |tree| {
        let components = [constrained(tree, "true"), constrained(tree, "None")];
        tree.tuple(&components, 0..1)
    });
    assert_eq!(pair, Ok("forall a. (bool, option a)".into()));
    let parameter = |ty: &'static str, inner: fn(&mut Builder) -> Pattern| {
        answer(&env, |tree| {
            let (inner, body) = (inner(tree), tree.tuple(&[], 0..1));
            let pattern = tree.constrain_pattern(inner, &ml(ty), 0..1);
            tree.lambda(&[pattern], body, 0..1)
        })
    };
    assert_eq!(
        parameter("(a, a)", |tree| tree.variable_pattern("x", 0..1)),
        Ok("forall a. (a, a) -> ()".into())
    );
    assert_eq!(
        parameter("Int", |tree| tree.constructor_pattern("None", &[], 0..1)),
        Err(Code::Mismatch)
    );
    let polymorphic = answer(&env, |tree| {
        let (name, value, body) =
            (tree.variable_pattern("f", 0..1), constrained(tree, "id"), call(tree, "f", &["f"]));
        let pattern = tree.constrain_pattern(name, &ml("a -> a"), 0..1);
        tree.let_in(pattern, value, body, 0..1)
    });
    assert_eq!(polymorphic, Ok("forall a. a -> a".into()));
}

#[test]
fn a_constant_can_be_polymorphic_and_its_type_is_reported_once() {
    let sum = |scheme: Scheme| {
        built(|tree| {
            let _in_another_tree = tree.constant(&scheme, 100..101);
            let (plus, operands) =
                (tree.variable("+", 2..3), [0..1, 4..5].map(|at| tree.constant(&scheme, at)));
            tree.apply(plus, &operands, 0..5)
        })
    };
    let (tree, root) = sum(scheme!(Ord a => a));
    assert_eq!(
        Env::prelude().analyze_tree(&tree, root).unwrap().scheme(),
        &scheme!((Num a, Ord a) => a)
    );
    let (tree, root) = sum(named("number"));
    let error = Env::prelude().analyze_tree(&tree, root).unwrap_err();
    assert_eq!(
        Vec::from_iter(
            error.diagnostics().iter().map(|it| (it.code(), it.primary_label().range()))
        ),
        [(Code::Unbound, 0..1)]
    );
}

#[test]
fn constants_never_cover_a_type_and_can_stand_beside_constructors() {
    let env = ml_env();
    let check = |names: &[&str]| {
        warnings(&env, |tree| {
            let pattern = |name: &&str| match *name {
                "_" => tree.wildcard_pattern(0..1),
                "true" | "false" => tree.constructor_pattern(name, &[], 0..1),
                text => tree.constant_pattern(&ml("a"), text, 0..1),
            };
            names.iter().map(pattern).collect()
        })
    };
    assert_eq!(check(&["0", "1"]), ["this match does not cover every value"]);
    assert_eq!(check(&["0", "1", "0", "_"]), ["this pattern is unreachable"]);
    assert_eq!(check(&["null", "true"]), ["this match does not cover `false`"]);
    assert_eq!(check(&["true", "null"]), ["this match does not cover `false`"]);
    assert!(check(&["null", "true", "false"]).is_empty());
    let in_pairs = warnings(&env, |tree| {
        let firsts = [tree.constant_pattern(&ml("a"), "null", 0..1), tree.tuple_pattern(&[], 0..1)];
        let seconds = [tree.constructor_pattern("true", &[], 0..1), tree.wildcard_pattern(0..1)];
        vec![
            tree.tuple_pattern(&[firsts[0], seconds[0]], 0..1),
            tree.tuple_pattern(&[firsts[1], seconds[1]], 0..1),
        ]
    });
    assert!(in_pairs.is_empty(), "{in_pairs:?}");
}

#[test]
fn a_constraint_runs_and_a_constant_is_refused() {
    let run = |build: fn(&mut Builder) -> Expr| {
        let (tree, root) = built(|tree| {
            let (name, body) = (tree.variable_pattern("x", 0..1), call(tree, "negate", &["x"]));
            let (pattern, value) =
                (tree.constrain_pattern(name, &scheme!(Num a => a), 0..1), build(tree));
            let value = tree.constrain(value, &scheme!(Eq a => a), 0..1);
            tree.let_in(pattern, value, body, 0..1)
        });
        Engine::new().compile_tree::<fn() -> i64>(&tree, root).and_then(|it| it.call())
    };
    assert_eq!(run(|tree| tree.literal(Literal::Int(2), 7..8)), Ok(-2));
    let error = run(|tree| tree.constant(&scheme!(Int), 7..8)).unwrap_err();
    assert_eq!(
        (error.code(), error.diagnostics()[0].primary_label().range()),
        (Code::Syntax, 7..8)
    );
}
