//! A snippet, assumptions and an answer: the textbook's steps give the ordinary verdict, a printed
//! scheme is the right answer, and the last two texts can be unified as types.

#![no_main]

use hm_core::exercise::{assume, judge, textbook_steps, unify};
use hm_core::tooling::Verdict;
use hm_fuzz::{SEPARATOR, assert_drawable, env};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut parts = text.split(SEPARATOR);
    let [snippet, assumptions, answer] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let unification = unify(&env(), &[[assumptions, answer]]);
    if let Err(error) = &unification.result {
        assert_drawable(error, |_| &unification.source);
    }

    let (env, _) = assume(&env(), assumptions).unwrap_or_else(|error| {
        assert_drawable(&error, |_| assumptions);
        assume(&env(), "x :: u1; f :: forall a. a -> u2").expect("these are valid")
    });
    let _ = env.inspect(snippet).name_at(snippet.len() / 2);
    let (plain, textbook) = (env.explain(snippet), textbook_steps(&env, snippet));
    match (plain.result(), textbook.result()) {
        (Ok(scheme), Ok(_)) => {
            judge(&env, snippet, answer);
            // A scheme that is cut short, or names a type that is not imported, is no valid answer.
            let verdict = judge(&env, snippet, &scheme.to_string()).verdict;
            assert!(verdict.is_none_or(|verdict| verdict == Verdict::Principal), "{scheme}");
        }
        (Err(error), Err(_)) => assert_drawable(error, |_| snippet),
        (Err(error), _) | (_, Err(error)) => assert_eq!(error.code(), hm::Code::Limit, "{error}"),
    }
});
