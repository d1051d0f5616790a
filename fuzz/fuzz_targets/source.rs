//! Any bytes as a snippet and as a file: nothing panics, and the ways of checking agree.

#![no_main]

use hm::Scheme;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = match hm::decode(bytes) {
        Ok(source) => hm_fuzz::with_long_names(&source),
        Err(error) => return drop(error.to_string()),
    };
    let env = hm_fuzz::env();
    let (inferred, trace) = (env.infer(&source), env.explain(&source));
    match &inferred {
        Ok(scheme) => {
            assert_eq!(trace.result().ok(), Some(scheme));
            let printed = scheme.to_string();
            assert!(printed.ends_with('…') || printed.parse::<Scheme>().is_ok(), "{printed}");
            if let Ok(analysis) = env.analyze(&source) {
                assert_eq!(analysis.scheme(), scheme);
                analysis.types().iter().for_each(|(range, _)| assert!(source.get(range).is_some()));
            }
        }
        Err(error) => {
            assert!(trace.result().is_err());
            hm_fuzz::assert_drawable(error, |_| &source);
        }
    }
    let mut loaded = env.clone();
    if loaded.load(&source).is_ok() {
        assert!(loaded.names().all(|name| loaded.lookup(name).is_some()));
    }
});
