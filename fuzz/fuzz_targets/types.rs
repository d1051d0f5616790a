//! Any text as a type, written or stored: whatever is read can be written back, and is an instance of
//! itself.

#![no_main]

use hm::{Env, Scheme};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let scheme = match (text.parse::<Scheme>(), serde_json::from_str::<Scheme>(text)) {
        (Ok(written), _) => {
            assert_eq!(written.to_string().parse::<Scheme>().as_ref(), Ok(&written));
            assert!(written.is_instance_of(&written));
            written
        }
        // It may have what no text can say, such as a data type called `String`.
        (_, Ok(stored)) => {
            let _ = (stored.to_string(), stored.is_instance_of(&stored));
            stored
        }
        (Err(error), _) => return drop(error.to_string()),
    };
    let json = serde_json::to_string(&scheme).expect("every scheme can be stored");
    assert_eq!(json.starts_with(r#"{"version":1,"#), scheme.field_constraints().len() == 0);
    assert_eq!(serde_json::from_str::<Scheme>(&json).expect("it opens again"), scheme);

    let mut env = Env::prelude();
    if env.declare("it", scheme.clone()).is_ok() {
        env.check("it", &scheme).expect("a name fits its own scheme");
    }
});
