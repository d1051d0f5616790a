//! A rule language. Its primitives are checked when the host is compiled, and its users' rules
//! when they arrive.

use hm::{Env, Limits, Renderer, Scheme, assert_scheme, scheme};

/// What every rule has to be.
const RULE: Scheme = scheme!(env = "primitives.hm", Order -> Verdict);

// A change to the primitives that would break users' rules stops the build.
assert_scheme!(env = "primitives.hm", quantity, Order -> Int);
assert_scheme!(env = "primitives.hm", firstObjection, [a -> Verdict] -> a -> Verdict);

const SUBMITTED: [(&str, &str); 5] = [
    ("large", r#"\order -> if order.total > limit then Review "large" else Accept"#),
    ("bulk", r#"\order -> if quantity order > 2.5 then Reject "bulk" else Accept"#),
    ("domestic", r#"\order -> order.country == "NZ""#),
    ("misspelt", r#"\order -> if order.totla > limit then Review "large" else Accept"#),
    ("partial", r#"\order -> case order.items of { [] -> Reject "empty" }"#),
];

fn main() -> Result<(), hm::Error> {
    let mut env = Env::prelude();
    env.load(include_str!("primitives.hm"))?;
    env.declare("limit", scheme!(Double))?;
    let env = env.with_limits(Limits::default().with_source_bytes(10_000).with_type_nodes(100_000));

    for (name, source) in SUBMITTED {
        let checked = env.check(source, &RULE);
        println!("{name}: {}", if checked.is_ok() { "accepted" } else { "rejected" });
        let diagnostics =
            checked.as_ref().map_or_else(hm::Error::diagnostics, hm::Analysis::warnings);
        for diagnostic in diagnostics {
            println!("{}\n", Renderer::new().with_file_name(name).render(diagnostic, source));
        }
    }
    Ok(())
}
