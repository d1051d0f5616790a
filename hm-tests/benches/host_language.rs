//! How the time of a host's calls grows with their number, and what its own literals cost.

use std::hint::black_box;
use std::time::Instant;

use hm::tree::{Builder, Expr, Literal};
use hm::{Env, Error};
use hm_tests::schemes::{function, named};

const RUNS: usize = 10;
const COUNTS: [usize; 2] = [10_000, 100_000];

/// Makes one declaration under the given name.
type Declaration = fn(&mut Env, &str) -> Result<(), Error>;

const DECLARATIONS: [(&str, Declaration); 5] = [
    ("`declare`", |env, name| env.declare(name, named("Int"))),
    ("`declare`, all of one name", |env, _| env.declare("same", named("Int"))),
    ("`declare_type`", |env, name| env.declare_type(name, 1)),
    ("A type with a constructor and a field", |env, name| {
        env.declare_type(name, 0)?;
        env.declare_constructors(name, &[(name, function("Int", name))])?;
        env.declare_fields(name, &[("field", function(name, "Int"))])
    }),
    ("`define_tree`", |env, name| {
        let mut tree = Builder::new();
        let (parameter, body) = (tree.variable_pattern("x", 0..1), tree.variable("x", 0..1));
        let root = tree.lambda(&[parameter], body, 0..1);
        env.define_tree(name, &tree, root).map(drop)
    }),
];

fn main() {
    println!("| Call | 10,000 | 100,000 | Ratio |\n|---|---|---|---|");
    for (title, declare) in DECLARATIONS {
        let [small, large] = COUNTS.map(|count| {
            fastest(|| {
                let mut env = Env::empty().with_value_restriction();
                (0..count).for_each(|n| declare(&mut env, &format!("name-{n}?")).unwrap());
            })
        });
        println!("| {title} | {small:.0} ms | {large:.0} ms | {:.1}× |", large / small);
    }

    let int = named("Int");
    let literals = check_list(&|tree| tree.literal(Literal::Int(1), 0..1));
    let constants = check_list(&|tree| tree.constant(&int, 0..1));
    println!(
        "\nA list of constants takes {:.2}× as long as one of literals.",
        constants / literals
    );
}

/// Returns the time to build and check a long list.
fn check_list(item: &dyn Fn(&mut Builder) -> Expr) -> f64 {
    fastest(|| {
        let mut tree = Builder::new();
        let items = Vec::from_iter((0..COUNTS[1]).map(|_| item(&mut tree)));
        let root = tree.list(&items, 0..1);
        black_box(Env::empty().analyze_tree(&tree, root).unwrap());
    })
}

/// Returns the time of the fastest run, in milliseconds.
fn fastest(run: impl Fn()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        run();
        start.elapsed()
    };
    (0..RUNS).map(time).min().unwrap().as_secs_f64() * 1e3
}
