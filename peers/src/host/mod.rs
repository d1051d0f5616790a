//! What a host pays: to call a rule on its own struct, for the rule to call back, and to compile it.
//!
//! Each engine is made once, and each rule compiled once. Only hm has its limits on.

mod cel;
mod hm;
mod lua;
mod native;
mod rhai;

use std::error::Error;
use std::hint::black_box;

use crate::engines::Engine;
use crate::measure::{self, measure_in_turn};
use crate::table;

const ENGINES: [Engine; 6] =
    [Engine::Hm, Engine::Lua, Engine::LuaTable, Engine::Rhai, Engine::Grain, Engine::Cel];
const CALLS: u32 = 200_000;
const COMPILATIONS: u32 = 500;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Does one task some number of times, and says how often the answer was yes.
type Repeat = Box<dyn Fn(u32) -> Outcome<u32>>;

#[derive(Clone, Copy)]
enum Task {
    /// Builds an order, and asks if its total is over 100, it has under 5 items, and it is Dutch.
    Call,
    /// Builds an order, and asks if its total is over `limit` of its country.
    CallBack,
    /// Compiles the first rule.
    Compile,
}

#[derive(Clone, ::hm::run::Data)]
struct Order {
    total: i64,
    items: i64,
    country: String,
}

/// Most orders pass the rule's first two tests, so the text is mostly compared too.
fn order(number: u32) -> Order {
    let country = black_box(if number.is_multiple_of(4) { "BE" } else { "NL" }).to_owned();
    black_box(Order {
        total: 90 + i64::from(number % 101),
        items: i64::from(number % 11 / 2),
        country,
    })
}

fn limit(country: &str) -> i64 {
    if country == "NL" { 120 } else { 150 }
}

fn repeat(once: impl Fn(u32) -> Outcome<bool> + 'static) -> Repeat {
    Box::new(move |times| (0..times).try_fold(0, |yes, number| Ok(yes + u32::from(once(number)?))))
}

/// A row's title, its task, and how many times one run does it.
type Row = (&'static str, Task, u32);

const CALL: Row = ("call a rule", Task::Call, CALLS);
const CALL_BACK: Row = ("call a rule that calls the host", Task::CallBack, CALLS);
const COMPILE: Row = ("compile a rule", Task::Compile, COMPILATIONS);

/// Prints the table and returns what went wrong.
pub fn compare() -> Vec<String> {
    let mut problems = print_table(&ENGINES, &[CALL, CALL_BACK, COMPILE]);
    problems.extend(hm::print_own_figures().err().map(|error| error.to_string()));
    problems
}

/// Does the same for `function!` beside Lua.
pub fn compare_generated() -> Vec<String> {
    print_table(&[Engine::Native, Engine::Lua, Engine::LuaTable], &[CALL, CALL_BACK])
}

fn print_table(engines: &[Engine], rows: &[Row]) -> Vec<String> {
    println!("{}", table::heading(engines));
    let mut problems = Vec::new();
    for &(title, task, times) in rows {
        let prepare = |engine| match engine {
            Engine::Hm => hm::prepare(task),
            Engine::Lua | Engine::LuaTable => lua::prepare(task, engine == Engine::LuaTable),
            Engine::Native => native::prepare(task),
            Engine::Cel => cel::prepare(task),
            _ => rhai::prepare(task, engine == Engine::Grain),
        };
        let outcomes = measure_in_turn(
            engines,
            |engine| prepare(engine).map_err(|it| it.to_string()),
            |_, repeat| repeat(times).map(|it| it.to_string()).map_err(|it| it.to_string()),
        );
        println!("{}", table::row(title, times, &outcomes));
        problems.extend(measure::problems(title, &outcomes));
    }
    problems
}
