//! The engine gives the same answers as Algorithm W from the papers.

use fastrand::Rng;
use hm::textbook::{self, Environment, Supply, Term, TypeError};
use hm::{Code, Env, Scheme};

const TERMS: u64 = 2000;

/// Few names, so that they often shadow each other.
const NAMES: [&str; 5] = ["f", "g", "x", "y", "z"];

/// A closed term, if `scope` is empty, with about `size` nodes.
fn term(rng: &mut Rng, scope: &[&'static str], size: usize) -> Term {
    let name = NAMES[rng.usize(..NAMES.len())];
    let inner = [scope, &[name]].concat();
    match rng.u8(..10) {
        0 if size <= 1 => Term::Int(rng.i64(-1..3)),
        1 if size <= 1 => Term::Bool(rng.bool()),
        _ if size <= 1 && !scope.is_empty() => Term::variable(scope[rng.usize(..scope.len())]),
        0..2 if size > 1 => {
            let value = Term::lambda(name, term(rng, &inner, size / 4));
            let value = if rng.u8(..4) == 0 { term(rng, scope, size / 3) } else { value };
            let body =
                if rng.bool() { two_uses(rng, &inner, size) } else { term(rng, &inner, size / 2) };
            Term::let_in(name, value, body)
        }
        2..6 if size > 1 => {
            let left = rng.usize(1..size);
            Term::apply(term(rng, scope, left), term(rng, scope, size - left))
        }
        _ => Term::lambda(name, term(rng, &inner, size.saturating_sub(1))),
    }
}

/// `\k -> k (x a) (x b)` for the innermost `x`, which often needs `x` to be polymorphic.
fn two_uses(rng: &mut Rng, scope: &[&'static str], size: usize) -> Term {
    let mut call =
        || Term::apply(Term::variable(scope[scope.len() - 1]), term(rng, scope, size / 4));
    Term::lambda("k", Term::apply(Term::apply(Term::variable("k"), call()), call()))
}

/// The term with each `let` as an applied lambda, which does not generalise.
fn without_let(term: &Term) -> Term {
    match term {
        Term::Lambda(name, body) => Term::lambda(name, without_let(body)),
        Term::Apply(function, argument) => {
            Term::apply(without_let(function), without_let(argument))
        }
        Term::Let(name, value, body) => {
            Term::apply(Term::lambda(name, without_let(body)), without_let(value))
        }
        _ => term.clone(),
    }
}

fn algorithm_w(term: &Term) -> Result<Scheme, TypeError> {
    let environment = Environment::new();
    let (_, ty) = textbook::infer(&environment, term, &mut Supply::default())?;
    Ok(textbook::generalize(&environment, &ty).to_string().parse().expect("it prints a scheme"))
}

#[test]
fn the_engine_agrees_with_algorithm_w() {
    let (mut large, mut polymorphic, mut mismatched, mut infinite) = (0, 0, 0, 0);
    for seed in 0..TERMS {
        let mut rng = Rng::with_seed(seed);
        let size = rng.usize(4..24);
        let term = term(&mut rng, &[], size);
        match (algorithm_w(&term), Env::empty().infer(&term.to_string())) {
            (Ok(expected), Ok(found)) => {
                assert_eq!(found, expected, "{term}");
                large += u64::from(found.to_string().matches("->").count() >= 3);
                polymorphic += u64::from(algorithm_w(&without_let(&term)).is_err());
            }
            (Err(expected), Err(found)) => {
                let code = found.diagnostics()[0].code();
                assert!(!matches!(code, Code::Syntax | Code::Unbound), "{term}\n{found}");
                mismatched += u64::from(matches!(expected, TypeError::Mismatch(..)));
                infinite += u64::from(matches!(expected, TypeError::Infinite(..)));
            }
            (expected, found) => panic!("{term}\ntextbook: {expected:?}\nengine: {found:?}"),
        }
    }
    assert!(large > TERMS / 5, "only {large} types have three arrows or more");
    assert!(polymorphic > TERMS / 20, "only {polymorphic} terms need let-polymorphism");
    assert!(mismatched > TERMS / 20, "only {mismatched} terms have a mismatch");
    assert!(infinite > TERMS / 20, "only {infinite} terms fail the occurs check");
}
