//! Any text as a stranger's rule, under `Limits::untrusted()`: it is compiled, or refused with at most
//! 64 KiB of errors. The fuzzer's own `-timeout` and `-rss_limit_mb` hold it to time and memory.
//!
//! A short input could never come near the limits. So what stands between two form feeds is repeated
//! until the text is full, with the number of the copy for each `#` and the one before for each `~`.
//! Types that double thirteen times are declared before it.

#![no_main]

use std::sync::LazyLock;

use hm::Limits;
use hm::run::Engine;
use hm_fuzz::{SEPARATOR, assert_drawable};

const MOST_BYTES: usize = 64 << 10;

static ENGINE: LazyLock<Engine> = LazyLock::new(|| {
    let mut engine = Engine::new();
    let doubling = (0..13).map(|n| format!("f{} x = f{n} (f{n} x)\n", n + 1));
    engine.load(&("f0 x = [x]\n".to_owned() + &String::from_iter(doubling))).expect("it is typed");
    engine.with_limits(Limits::untrusted())
});

libfuzzer_sys::fuzz_target!(|input: &str| {
    let rule = filled(&hm_fuzz::with_long_names(input));
    if let Err(error) = ENGINE.compile::<fn(i64) -> i64>(&rule) {
        assert_drawable(&error, |_| &rule);
        assert!(error.to_string().len() <= MOST_BYTES);
    }
});

fn filled(input: &str) -> String {
    let [start, template, end] = Vec::from_iter(input.splitn(3, SEPARATOR))[..] else {
        return input.to_owned();
    };
    let mut text = start.to_owned();
    for number in 1..MOST_BYTES {
        let copy =
            template.replace('#', &number.to_string()).replace('~', &(number - 1).to_string());
        if text.len() + copy.len() + end.len() > MOST_BYTES {
            break;
        }
        text += &copy;
    }
    text + end
}
