//! The solver on small random tangles of field constraints, many of them on records like `f a`.

use fastrand::Rng;
use hm::Env;
use pretty_assertions::assert_eq;

const DECLARATIONS: &str = "
data Wrapped f a = Wrapped { v :: f a }
data Chain a = Chain { x :: a, y :: Chain a }
extern applied :: f a -> f a
extern refilled :: f a -> b -> f b
extern same :: a -> a -> ()
extern sameHead :: f a -> f b -> ()
extern sameItem :: f a -> g a -> ()
extern wraps :: Wrapped f a -> f a -> ()
extern holds :: Chain a -> a -> ()
readX r = r.x";

fn term(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 || rng.u8(..10) < 3 {
        return rng.choice(["p", "q", "r"]).unwrap().to_owned();
    }
    let inner = term(rng, depth - 1);
    match rng.u8(..10) {
        0..4 => format!("{inner}.{}", rng.choice(["x", "x", "y", "v"]).unwrap()),
        4 => format!("(readX {inner})"),
        5 | 6 => format!("(applied {inner})"),
        7 => format!("(let z = {inner} in z)"),
        8 => format!(
            "(let {{ z :: c -> (); z c = const () (refilled {inner} c).x }} in seq (z 1) p)"
        ),
        _ => format!("(refilled {inner} {})", term(rng, depth - 1)),
    }
}

/// Any relation between any terms.
fn varied_fact(rng: &mut Rng) -> String {
    let relations = ["same", "same", "same", "sameHead", "sameItem", "wraps", "holds"];
    format!("{} {} {}", rng.choice(relations).unwrap(), term(rng, 2), term(rng, 2))
}

/// Few records and fields, so that one application is built many times over, and its copies meet.
fn dense_fact(rng: &mut Rng) -> String {
    let facts =
        ["wraps r p", "wraps r p.y", "same p p.y", "same p.x q", "same p.y.y p", "same p.x p.v"];
    rng.choice(facts).unwrap().to_owned()
}

#[test]
fn the_order_does_not_matter_and_the_scheme_is_a_signature() {
    let (mut env, mut accepted) = (Env::prelude(), 0);
    env.load(DECLARATIONS).unwrap();
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let mut facts: Vec<String> = match seed % 2 {
            0 => (0..rng.usize(2..4)).map(|_| varied_fact(&mut rng)).collect(),
            _ => (0..rng.usize(3..7)).map(|_| dense_fact(&mut rng)).collect(),
        };
        let snippet = |facts: &[String]| format!(r"\p q r -> [{}]", facts.join(", "));
        let (first, inferred) = (snippet(&facts), env.infer(&snippet(&facts)).ok());
        rng.shuffle(&mut facts);
        assert_eq!(env.infer(&snippet(&facts)).ok(), inferred, "{first}");
        if let Some(scheme) = inferred {
            assert_eq!(scheme.to_string().parse().as_ref(), Ok(&scheme), "{first}");
            assert_eq!(env.check(&first, &scheme).err(), None, "{first} :: {scheme}");
            accepted += 1;
        }
    }
    assert!(accepted > 350, "only {accepted} were accepted");
}
