//! Small functions that are each written three times: in `generated.rs`, `handwritten.rs` and
//! `kernels.lua`. Their arguments arrive at run time, so the optimiser cannot know the answers.

use std::hint::black_box;

use mlua::{Function, Lua, Table, Value};

use super::{generated, handwritten};
use crate::engines::Engine;
use crate::measure::{self, measure_in_turn};
use crate::table;

const ENGINES: [Engine; 3] = [Engine::Rust, Engine::Native, Engine::Lua];

/// The length of the slice. It fits in the cache, so that the code is timed and not the memory.
const LENGTH: i64 = 50_000;

/// Calls a kernel on its size or on the slice, and gives the result as text.
type Call = fn(i64, &[i64]) -> String;

struct Kernel {
    name: &'static str,
    size: i64,
    handwritten: Call,
    generated: Call,
}

/// Pairs the two Rust functions of one name, which get the same arguments.
macro_rules! kernel {
    ($name:ident, $size:expr) => {
        kernel!($name, $size, |size, _| (size))
    };
    ($name:ident, $size:expr, |$n:pat_param, $xs:pat_param| $arguments:tt) => {
        Kernel {
            name: stringify!($name),
            size: $size,
            handwritten: |$n, $xs| (handwritten::$name $arguments).to_string(),
            generated: |$n, $xs| (generated::$name $arguments).to_string(),
        }
    };
}

const KERNELS: [Kernel; 12] = [
    kernel!(fib, 32),
    kernel!(count, 5_000_000),
    kernel!(collatz, 50_000),
    kernel!(gcds, 600),
    kernel!(ackermann, 8),
    kernel!(integral, 2_000_000, |size, _| (|x| 4.0 / (1.0 + x * x), size)),
    kernel!(spring, 2_000_000),
    kernel!(primes, 200_000),
    kernel!(even_squares, LENGTH, |_, xs| (xs)),
    kernel!(triples, 250),
    kernel!(dot, LENGTH, |_, xs| (xs, black_box(xs))),
    kernel!(right_fold, 2_000_000),
];

/// Prints the table and returns what went wrong.
pub fn compare() -> Vec<String> {
    println!("{}", table::heading(&ENGINES));
    let numbers = Vec::from_iter((0..LENGTH).map(|index| index * index % 1009 - 500));
    let mut problems = Vec::new();
    for Kernel { name, size, handwritten, generated } in KERNELS {
        let outcomes = measure_in_turn(
            &ENGINES,
            |_| load_lua(name, &numbers).map_err(|error| error.to_string()),
            |engine, (_, function, table)| match engine {
                Engine::Rust => Ok(black_box(handwritten)(black_box(size), black_box(&numbers))),
                Engine::Native => Ok(black_box(generated)(black_box(size), black_box(&numbers))),
                _ => {
                    function.call((size, table)).and_then(shown).map_err(|error| error.to_string())
                }
            },
        );
        println!("{}", table::row(name, 1, &ENGINES, &outcomes));
        problems.extend(measure::problems(name, &outcomes));
    }
    problems
}

/// Gives a kernel and a copy of the numbers, with the engine that has to outlive them.
fn load_lua(name: &str, numbers: &[i64]) -> mlua::Result<(Lua, Function, Table)> {
    let lua = Lua::new();
    let function = lua.load(include_str!("kernels.lua")).eval::<Table>()?.get(name)?;
    let table = lua.create_sequence_from(numbers.iter().copied())?;
    Ok((lua, function, table))
}

/// Lua prints only 14 digits of a float, so Rust prints it.
fn shown(value: Value) -> mlua::Result<String> {
    value.as_number().map_or_else(|| value.to_string(), |float| Ok(float.to_string()))
}
