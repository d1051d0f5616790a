//! The prelude's names, types, instances and fixities, which are public for good.
//!
//! `HM_BLESS=1` writes the library's declarations into `hm-core/src/api`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use hm::{Edition, Env, Scheme};
use hm_core::library::PRELUDES;
use hm_tests::command::workspace;
use pretty_assertions::assert_eq;

#[test]
fn the_declarations_are_those_of_the_library() {
    for (file, prelude) in ["prelude.hm", "prelude_2.hm"].into_iter().zip(&PRELUDES) {
        let path = workspace().join("hm-core/src/api").join(file);
        let committed = fs::read_to_string(&path).unwrap();
        let fresh = hm_tests::prelude::generate(prelude);
        // Writing the same text again would make Cargo rebuild every package.
        if std::env::var_os("HM_BLESS").is_some() && committed != fresh {
            fs::write(path, fresh).unwrap();
        } else {
            assert_eq!(committed, fresh, "`HM_BLESS=1` renews hm-core/src/api/{file}");
        }
    }
}

#[test]
fn each_name_has_its_pinned_scheme_and_there_are_no_others() {
    let mut pinned = BTreeMap::new();
    let stored = [
        include_str!("../stored/prelude.txt"),
        include_str!("../stored/prelude-running.txt"),
        include_str!("../stored/prelude-report.txt"),
    ];
    for line in stored.into_iter().flat_map(str::lines) {
        let (names, ty) = line.split_once(" :: ").unwrap();
        pinned.extend(
            names
                .split(", ")
                .map(|name| (name.trim_matches(['(', ')']), ty.parse::<Scheme>().unwrap())),
        );
    }
    let env = Env::prelude();
    assert_eq!(
        env.names().map(|name| (name, env.lookup(name).unwrap())).collect::<BTreeMap<_, _>>(),
        pinned,
        "the prelude is closed, because a new name can change what a dot means"
    );
}

#[test]
fn the_second_edition_adds_and_replaces_only_its_pinned_names() {
    let (first, second) = (Env::prelude(), Env::prelude().with_edition(Edition::Two));
    let differs = |name: &&str| first.lookup(name) != second.lookup(name);
    let line = |name| format!("{name} :: {}\n", second.lookup(name).unwrap());
    let names: BTreeSet<&str> = first.names().chain(second.names()).filter(differs).collect();
    assert_eq!(
        names.into_iter().map(line).collect::<String>(),
        include_str!("../stored/prelude-edition-2.txt")
    );
}

#[test]
fn each_class_has_exactly_its_instances() {
    let tuples: Vec<String> =
        (2..=8).map(|size| format!("({})", vec!["Int"; size].join(", "))).collect();
    let plain =
        ["Int", "Double", "Char", "Bool", "Ordering", "()", "[Int]", "Maybe Int", "Either Int Int"];
    let most: Vec<&str> = plain.into_iter().chain(tuples[..6].iter().map(String::as_str)).collect();
    let types: Vec<&str> = most
        .iter()
        .copied()
        .chain([&tuples[6], "IO Int", "Int -> Int", "[IO Int]", "Either (IO Int) Int"])
        .collect();
    let members = |class: &str, applied: &str, types: &[&str]| {
        let holds = |ty: &&&str| {
            hm::infer(&format!("extern x :: {class} a => a {applied}; x :: ({ty}) {applied}"))
                .is_ok()
        };
        types.iter().filter(holds).map(ToString::to_string).collect::<Vec<_>>()
    };
    for class in ["Eq", "Ord", "Show", "Read"] {
        assert_eq!(members(class, "", &types), most, "{class}");
    }
    assert_eq!(members("Enum", "", &types), plain[..6]);
    assert_eq!(members("Bounded", "", &types), ["Int", "Char", "Bool", "Ordering", "()"]);
    assert_eq!(members("Num", "", &types), ["Int", "Double"]);
    let containers = ["[]", "Maybe", "Either e", "IO", "(->) r", "(,) w"];
    for class in ["Functor", "Applicative", "Monad"] {
        assert_eq!(members(class, "Int", &containers), containers[..5], "{class}");
    }
}

#[test]
fn operators_have_haskells_fixities() {
    let fixities = [
        ("infixr 9", ". "),
        ("infixl 9", "!! `plus`"),
        ("infixr 8", "^ ^^ **"),
        ("infixl 7", "* / `div` `mod` `quot` `rem`"),
        ("infixl 6", "+ -"),
        ("infixr 5", ": ++"),
        ("infix 4", "== /= < <= > >= `elem` `notElem`"),
        ("infixl 4", "<$> <*>"),
        ("infixr 3", "&&"),
        ("infixr 2", "||"),
        ("infixl 1", ">> >>="),
        ("infixr 1", "=<<"),
        ("infixr 0", "$ $! `seq`"),
    ];
    // Two operators clash exactly when they have one precedence but do not associate the same way.
    let clashes = |operator: &str, other: &str| {
        let snippet = format!("{other} %; extern (%), x :: a; x {operator} x % x");
        hm::infer(&snippet).is_err_and(|error| error.code() == hm::Code::Syntax)
    };
    for (fixity, operators) in fixities {
        for operator in operators.split_whitespace() {
            let found = ["infix", "infixl", "infixr"].map(|keyword| {
                clashes(operator, &format!("{keyword} {}", &fixity[fixity.len() - 1..]))
            });
            assert_eq!(
                found,
                [true, !fixity.starts_with("infixl"), !fixity.starts_with("infixr")],
                "{operator}"
            );
        }
    }
}

#[test]
fn haskells_minimal_definitions_complete_an_instance() {
    let source = "data T a = T
instance Eq (T a) where _ == _ = True
instance Ord (T a) where _ <= _ = True
instance Enum (T a) where { toEnum _ = T; fromEnum _ = 0 }
instance Num (T a) where { (+) = const; (*) = const; negate = id; abs = id; signum = id }
instance Read (T a)
instance Functor T where fmap _ _ = T
instance Applicative T where { pure _ = T; _ <*> _ = T }
instance Monad T where _ >>= _ = T";
    assert_eq!(Env::prelude().load(source).unwrap().warnings(), []);
}
