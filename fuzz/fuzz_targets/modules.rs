//! Any texts as modules and as what imports them: errors are in the right text, and neither the order
//! of adding nor the cache changes an answer.
//!
//! Form feeds part the texts. The last is checked, and the first line of each other one is its name.

#![no_main]

use std::collections::BTreeMap;

use hm::{Diagnostic, Env, Error, Scheme};
use hm_fuzz::{SEPARATOR, assert_drawable};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut texts = input.split(SEPARATOR);
    let main = texts.next_back().unwrap_or_default();
    let modules: BTreeMap<&str, &str> = texts.filter_map(|it| it.split_once('\n')).collect();
    let text_of = |it: &Diagnostic| match it.module() {
        Some(name) => *modules.get(name).expect("a built-in module has no errors"),
        None => main,
    };

    let (mut used, mut fresh) = (with(modules.iter()), with(modules.iter().rev()));
    if let Err(error) = used.infer(main) {
        assert_drawable(&error, text_of);
    }
    let (names, loaded) = (used.names().count(), load(&mut used, main));
    assert_eq!(loaded, load(&mut fresh, main));
    match loaded {
        Ok(_) => assert!(used.names().all(|name| used.lookup(name).is_some())),
        Err(error) => {
            assert_drawable(&error, text_of);
            assert_eq!(used.names().count(), names);
        }
    }
});

fn with<'a>(modules: impl Iterator<Item = (&'a &'a str, &'a &'a str)>) -> Env {
    let mut env = hm_fuzz::env();
    for (name, text) in modules {
        if let Err(error) = env.add_module(name, text) {
            assert_drawable(&error, |_| "");
        }
    }
    env
}

fn load(env: &mut Env, source: &str) -> Result<Vec<Scheme>, Error> {
    Ok(env.load(source)?.definitions().iter().map(|it| it.scheme().clone()).collect())
}
