//! A stranger's rule is compiled within limits, or refused.

use std::time::Duration;

use hm::Limits;
use hm::run::Interrupt;
use hm_tests::workload::untrusted::{compile, rules};

use super::*;

/// `f13 1` has a type of 8,192 nested lists.
fn lists() -> String {
    let doubling = (0..13).map(|n| format!("f{} x = f{n} (f{n} x)\n", n + 1));
    "f0 x = [x]\n".to_owned() + &String::from_iter(doubling)
}

fn definitions(count: usize, body: &str) -> String {
    lists() + &String::from_iter((0..count).map(|n| format!("g{n} = {body}\n")))
}

#[test]
fn each_hostile_rule_is_compiled_or_refused_with_few_errors() {
    for (name, rule) in rules() {
        assert!(rule.len() <= 64 << 10, "{name}");
        match compile(&rule) {
            Ok(_) => assert!(!name.contains("unknown"), "{name}"),
            Err(error) => {
                assert!(error.to_string().len() <= 64 << 10, "{name}");
                assert!(!["ordinary", "one dictionary"].contains(&name), "{name}: {error}");
            }
        }
    }
}

#[test]
fn the_first_error_is_kept_behind_any_number_of_warnings() {
    let long = "x".repeat(1_000);
    let warnings = String::from_iter((0..40).map(|n| format!("g{n} !{long} = 1\n")));
    let error = compile(&format!("{}not", warnings.replace("= 1", "= 2"))).unwrap_err();
    assert_eq!(error.code(), Code::Mismatch);
    assert!(error.to_string().len() <= 64 << 10);
}

#[test]
fn a_host_still_declares_its_own_externs() {
    let mut env = hm::Env::prelude().with_limits(Limits::untrusted());
    env.load("extern rate :: Double").unwrap();
    assert_eq!(env.infer("extern cast :: a -> b; cast rate").unwrap_err().code(), Code::Limit);
}

#[test]
fn steps_bound_checking_and_compiling() {
    let engine = Engine::new().with_limits(Limits::default().with_steps(1_000_000));
    let message = |text: String| fault(engine.eval::<i64>(&(text + "0"))).1;
    assert!(message(definitions(100, "seq (f13 1) 1")).contains("1000000 steps"));
    // Each of these has a dictionary of its own.
    let own = definitions(5, "show (f13 [()])").replacen("[()]", "'c'", 1).replacen("[()]", "1", 1);
    assert!(message(own).contains("62500 nodes"));
    // These have one between them.
    assert_eq!(engine.eval::<i64>(&(definitions(5, "show (f13 1)") + "length g4")), Ok(16_385));
}

/// Left alone, each of these would take hours.
#[test]
fn an_interrupt_stops_checking() {
    let interrupt = Interrupt::new();
    let engine = Engine::new().with_interrupt(&interrupt);
    let file = definitions(100_000, "seq (f13 (f13 (f13 (f13 1)))) 1");
    let (snippet, mut loader) = (file.clone() + "0", engine.clone());
    std::thread::scope(|scope| {
        let compiled = scope.spawn(|| engine.eval::<i64>(&snippet).map(drop));
        let loaded = scope.spawn(|| loader.load(&file).map(drop));
        std::thread::sleep(Duration::from_millis(100));
        interrupt.raise();
        for thread in [compiled, loaded] {
            assert_eq!(thread.join().unwrap().unwrap_err().code(), Code::Interrupted);
        }
    });
    assert!(loader.env().lookup("f0").is_none());
    loader.register("one", || 1).unwrap();
    let import = "import Data.Char (ord); ord 'a' + one";
    assert_eq!(loader.eval::<i64>(import).unwrap_err().code(), Code::Interrupted);
    interrupt.clear();
    assert_eq!(loader.eval::<i64>(import), Ok(98));
}
