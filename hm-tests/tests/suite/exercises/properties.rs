//! Seeded properties of the textbook's steps, of assumptions and of unification by itself.

use fastrand::Rng;
use hm::trace::StepKind;
use hm::{Code, Env, Limits, Scheme};
use hm_core::exercise::{assume, judge, textbook_steps, unify};
use hm_core::tooling::Verdict;
use hm_tests::cases;
use hm_tests::generate::Program;
use pretty_assertions::assert_eq;

use super::notes::{Notes, Ty, random_term};

const TERMS: u64 = 1500;

fn sorted(entries: &[(String, String)]) -> Vec<(String, String)> {
    let mut entries = entries.to_vec();
    entries.sort();
    entries
}

#[test]
fn the_textbooks_steps_are_those_of_the_notes_and_end_in_the_same_scheme() {
    let (env, mut accepted, mut unifications) = (Env::empty(), 0, 0);
    for seed in 0..TERMS {
        let term = random_term(&mut Rng::with_seed(seed), &[], 4 + seed as usize % 20);
        let (snippet, mut notes) = (term.to_string(), Notes::default());
        let (ty, trace) = (notes.infer(&Vec::new(), &term), textbook_steps(&env, &snippet));
        let steps = Vec::from_iter(trace.steps().iter().filter_map(|step| match &step.kind {
            StepKind::Unify { found, expected, .. } => Some(format!("{found} with {expected}")),
            StepKind::Table { entries, .. } => Some(format!("{:?}", sorted(entries))),
            _ => None,
        }));
        // A trace shortens a large type.
        if !steps.concat().contains('…') {
            assert_eq!(steps, notes.steps, "{snippet}");
            unifications += steps.len();
        }
        assert_eq!(trace.result(), env.infer(&snippet).as_ref(), "{snippet}");
        let scheme = ty.map(|ty| notes.show(&ty).parse::<Scheme>().unwrap());
        assert_eq!(trace.result().ok(), scheme.as_ref(), "{snippet}");
        accepted += u64::from(scheme.is_some());
    }
    assert!((TERMS / 4..TERMS * 9 / 10).contains(&accepted), "{accepted} are accepted");
    assert!(unifications > 4 * TERMS as usize, "only {unifications} steps are compared");
}

/// The cases, and generated programs that end in each of their definitions.
fn snippets() -> Vec<String> {
    let generated = (0..60).map(|seed| {
        let source = Program::from_seed(seed).source();
        let module = Env::prelude().load(&source).ok();
        let definitions = module.iter().flat_map(|it| it.definitions());
        let names = Vec::from_iter(definitions.map(|it| format!("({})", it.name())));
        format!("{source}\n({})", names.join(", "))
    });
    cases::all().into_iter().map(|case| case.snippet).chain(generated).collect()
}

#[test]
fn the_textbook_and_unused_assumptions_change_no_result_in_the_whole_language() {
    let plain = Env::prelude();
    let (assuming, _) = assume(&plain, "unused :: u1 -> u3; never :: forall a. f' a").unwrap();
    for snippet in snippets() {
        let result = plain.infer(&snippet);
        assert_eq!(textbook_steps(&plain, &snippet).result(), result.as_ref(), "{snippet}");
        // The definitions are one unit under assumptions, so blame may choose another place.
        assert_eq!(assuming.explain(&snippet).result().ok(), result.as_ref().ok(), "{snippet}");
    }
}

#[test]
fn assumed_unknowns_are_like_the_parameters_of_a_lambda() {
    let (plain, mut open) = (Env::empty(), 0);
    let (env, _) = assume(&plain, "f :: u2; x :: u1; y :: [u2]").unwrap();
    for seed in 0..TERMS {
        let mut rng = Rng::with_seed(seed);
        let terms = [&["f", "x", "y"][..], &["f", "g", "x", "y"]]
            .map(|scope| random_term(&mut rng, scope, 6));
        let [defined, used] = &terms;
        let snippet = format!("g = {defined}\n(f, x, {used})");
        let closed = format!(r"\f x -> let {{ y = [f]; g = {defined} }} in (f, x, {used})");
        let expected = plain.infer(&closed).ok().map(|scheme| {
            let hm::TypeView::Function(_, rest) = scheme.ty().view() else { panic!("{scheme}") };
            let hm::TypeView::Function(_, result) = rest.view() else { panic!("{scheme}") };
            result.to_string().parse::<Scheme>().unwrap()
        });
        let traces = [env.explain(&snippet), textbook_steps(&env, &snippet)];
        for trace in &traces {
            let found =
                trace.result().ok().map(|it| it.ty().to_string().parse::<Scheme>().unwrap());
            assert_eq!(found, expected, "{snippet}");
        }
        if let [Ok(plain), Ok(textbook)] = traces.each_ref().map(|trace| trace.result()) {
            let verdict = judge(&env, &snippet, &textbook.to_string()).verdict;
            assert_eq!(verdict, Some(Verdict::Principal), "{snippet}");
            open += u64::from(plain.to_string().contains('u'));
        }
    }
    assert!(open > TERMS / 20, "only {open} results have an unknown");
}

fn random_type(rng: &mut Rng, depth: usize) -> Ty {
    let (name, parts) = match rng.u8(..12) {
        0 => ("Int", 0),
        1 => ("Nat", 0),
        2..4 if depth > 0 => ("[]", 1),
        4..6 if depth > 0 => (",", 2),
        6..9 if depth > 0 => ("->", 2),
        _ => return Ty::Unknown(rng.usize(1..9)),
    };
    Ty::Made(name, (0..parts).map(|_| random_type(rng, depth - 1)).collect())
}

#[test]
fn the_unifier_is_that_of_the_notes() {
    let mut solved = 0;
    for seed in 0..TERMS {
        let (mut rng, mut notes) = (Rng::with_seed(seed), Notes::default());
        let pairs = [(); 2].map(|()| [(); 2].map(|()| random_type(&mut rng, 2)));
        let texts = pairs.each_ref().map(|pair| pair.each_ref().map(|ty| notes.show(ty)));
        let found = unify(&Env::empty(), &texts.each_ref().map(|[left, right]| [&**left, right]));
        let expected = pairs.iter().try_for_each(|[left, right]| notes.step(left, right));
        let expected = expected.map(|()| notes.entries());
        assert_eq!(found.result.as_deref().ok().map(sorted), expected, "{}", found.source);
        solved += u64::from(expected.is_some());
    }
    assert!((TERMS / 10..TERMS * 9 / 10).contains(&solved), "{solved} have a unifier");
}

#[test]
fn huge_problems_end_with_a_result_or_a_limit() {
    let tuple = |count: usize, item: &dyn Fn(usize) -> String| {
        format!("({})", Vec::from_iter((0..count).map(item)).join(", "))
    };
    let solve = |left: &str, right: &str| unify(&Env::empty(), &[[left, right]]);

    let (unknowns, ints) = (tuple(30_000, &|n| format!("a{n}")), tuple(30_000, &|_| "Int".into()));
    let wide = solve(&unknowns, &ints);
    assert!(wide.is_truncated && wide.steps.len() < 5000);
    assert_eq!(wide.result.unwrap()[29_999], ("a29999".into(), "Int".into()));

    // Each type is twice as large as the next, and the last one closes a cycle.
    let doubled = |count, last| tuple(count, &|n| format!("(a{0}, a{0})", (n + 1) % last));
    let unknowns = tuple(2000, &|n| format!("a{n}"));
    assert_eq!(
        solve(&unknowns, &doubled(2000, 2000)).result.unwrap_err().code(),
        Code::InfiniteType
    );
    let env = Env::empty().with_limits(Limits::untrusted());
    let exponential = unify(&env, &[[&unknowns, &doubled(2000, 9999)]]);
    assert_eq!(exponential.result.unwrap_err().code(), Code::Limit);

    let chain = Vec::from_iter((0..30_000).map(|n| format!("x{n} : "))).concat();
    let (env, _) = assume(&Env::empty(), "f :: u1").unwrap();
    let trace = textbook_steps(&env, &format!(r"case f 1 of {chain}rest -> x0"));
    let tables = trace.steps().iter().map(|step| match &step.kind {
        StepKind::Table { entries, .. } => entries.len(),
        _ => 0,
    });
    assert!(trace.is_truncated() && tables.sum::<usize>() <= 50_000);
    assert!(trace.result().unwrap().to_string().starts_with('u'));
}
