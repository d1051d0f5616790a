//! Any text as a type: whatever parses also prints back, and is an instance of itself.

#![no_main]

use hm_core::{Env, Scheme};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let scheme = match text.parse::<Scheme>() {
        Ok(scheme) => scheme,
        Err(error) => return drop(error.to_string()),
    };
    assert_eq!(scheme.to_string().parse::<Scheme>().as_ref(), Ok(&scheme));
    assert!(scheme.is_instance_of(&scheme));
    let mut env = Env::prelude();
    if env.declare("it", scheme.clone()).is_ok() {
        env.check("it", &scheme).expect("a name fits its own scheme");
    }
});
