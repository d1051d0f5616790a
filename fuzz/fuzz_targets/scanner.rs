//! Any text as a file for `include_source!`: the calls found are in order, and can be cut out.

#![no_main]

// A procedural macro crate cannot be linked to, so its scanner is compiled in.
#[path = "../../hm-macros/src/include/scanner.rs"]
mod scanner;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let kind =
        |name: &str| ["hm", "assert_scheme"].iter().position(|it| *it == name).map(|it| it == 1);
    let mut copied = 0;
    let parses = |call: &scanner::Call| hm::infer(&text[call.inside.clone()]).is_ok();
    let calls = scanner::scan(text, kind, parses, |call| text[call.inside.clone()].contains('2'));
    assert_eq!(scanner::rust_tokens(text).collect::<String>(), text);
    for call in calls {
        assert!(text.get(copied..call.whole.start).is_some() && kind(&text[call.name]).is_some());
        assert!(call.commas.iter().all(|comma| call.inside.contains(comma)));
        assert!(!call.is_closed || text[call.whole.clone()].ends_with('>'));
        drop(hm::infer(&text[call.inside]));
        copied = call.whole.end;
    }
    assert!(text.is_char_boundary(copied));
});
