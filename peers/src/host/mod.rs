//! What a host pays to call a rule on its own struct, and to compile the rule.
//!
//! Each engine is made once, and each rule compiled once. Only hm has its limits on.

mod cel;
mod handwritten;
mod hm;
mod lua;
mod native;
mod request;
mod rhai;
mod roto;

use std::error::Error;
use std::hint::black_box;

use self::request::{REQUESTS, Request};
use crate::engines::Engine;
use crate::measure::{self, measure_in_turn};
use crate::options::Options;
use crate::table;

const ENGINES: [Engine; 7] =
    [Engine::Hm, Engine::Lua, Engine::Rust, Engine::Roto, Engine::Rhai, Engine::Grain, Engine::Cel];
const CALLS: u32 = 32_000;
const COMPILATIONS: u32 = 200;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Does one task some number of times, and says how often the answer was yes.
type Repeat = Box<dyn Fn(u32) -> Outcome<u32>>;

/// A question about a request.
#[derive(Clone, Copy)]
enum Rule {
    /// Is its total over 100, with under 5 items, and is it Dutch?
    Fields,
    /// Has its path one of two prefixes, with no "bot" in the lower-cased agent?
    Text,
    /// Do its books cost over 5,000?
    Lines,
    /// Is its header `x-tier` "gold"?
    Header(lua::Headers),
    /// Is its country in a set of 200, which was loaded beforehand?
    Country,
    /// Is its total over the host's `limit` for its country?
    CallBack,
}

#[derive(Clone, Copy, PartialEq)]
enum Task {
    Call,
    Compile,
}

/// A row has a name for the command line, a title, and a task to do with a rule.
type Row = (&'static str, &'static str, Task, Rule);

#[rustfmt::skip]
const ROWS: [Row; 11] = {
    use lua::Headers::{Argument, Callback, Copied};
    [
        ("fields", "compare three fields", Task::Call, Rule::Fields),
        ("text", "two prefixes, and a word in lower-cased text", Task::Call, Rule::Text),
        ("lines", "sum the lines of one kind", Task::Call, Rule::Lines),
        ("header", "look up a header, where Lua gets a copy", Task::Call, Rule::Header(Copied)),
        ("header-callback", "the same, where Lua asks the host", Task::Call, Rule::Header(Callback)),
        ("header-argument", "the same, where Lua gets that header", Task::Call, Rule::Header(Argument)),
        ("country", "look in a loaded set of 200", Task::Call, Rule::Country),
        ("callback", "call the host", Task::Call, Rule::CallBack),
        ("compile", "compile the first rule", Task::Compile, Rule::Fields),
        ("compile-list", "compile the rule with `Data.List`", Task::Compile, Rule::Text),
        ("compile-map", "compile the rule with `Data.Map`", Task::Compile, Rule::Header(Copied)),
    ]
};

/// Prints the table and returns what went wrong. With no arguments, hm's own figures follow.
pub fn compare(arguments: &[String]) -> Result<Vec<String>, String> {
    let options = Options::parse(arguments, &ROWS, |row| row.0, &ENGINES)?;
    let mut problems = print_table(&options.engines, &options.rows);
    if arguments.is_empty() {
        problems.extend(hm::print_own_figures().err().map(|error| error.to_string()));
    }
    Ok(problems)
}

/// Does the same for `function!` beside Lua.
pub fn compare_generated() -> Vec<String> {
    let rows = ROWS.into_iter().filter(|&(.., task, rule)| can_do(Engine::Native, task, rule));
    print_table(&[Engine::Native, Engine::Lua], &Vec::from_iter(rows))
}

fn print_table(columns: &[Engine], rows: &[Row]) -> Vec<String> {
    println!("{}", table::heading(columns));
    let mut problems = Vec::new();
    for &(_, title, task, rule) in rows {
        let times = if task == Task::Call { CALLS } else { COMPILATIONS };
        let engines = columns.iter().copied().filter(|&engine| can_do(engine, task, rule));
        let outcomes = measure_in_turn(
            &Vec::from_iter(engines),
            |engine| prepare(engine, task, rule).map_err(|error| error.to_string()),
            |_, repeat| repeat(times).map(|yes| yes.to_string()).map_err(|it| it.to_string()),
        );
        println!("{}", table::row(title, times, columns, &outcomes));
        problems.extend(measure::problems(title, &outcomes));
    }
    problems
}

fn can_do(engine: Engine, task: Task, rule: Rule) -> bool {
    let reads_only_fields = matches!(rule, Rule::Fields | Rule::CallBack);
    match engine {
        Engine::Rust => task == Task::Call,
        Engine::Native => task == Task::Call && reads_only_fields,
        Engine::Cel => reads_only_fields,
        // Roto has no set, and a search through a list would be another algorithm.
        Engine::Roto => !matches!(rule, Rule::Country),
        _ => true,
    }
}

fn prepare(engine: Engine, task: Task, rule: Rule) -> Outcome<Repeat> {
    match engine {
        Engine::Hm => hm::prepare(task, rule),
        Engine::Lua => lua::prepare(task, rule),
        Engine::Rust => Ok(handwritten::prepare(rule)),
        Engine::Roto => roto::prepare(task, rule),
        Engine::Native => Ok(native::prepare(rule)),
        Engine::Cel => cel::prepare(task, rule),
        _ => rhai::prepare(task, rule, engine == Engine::Grain),
    }
}

fn repeat(once: impl Fn(&'static Request) -> Outcome<bool> + 'static) -> Repeat {
    Box::new(move |times| count_yes(times, &once))
}

/// Asks about the requests in rotation.
fn count_yes(times: u32, mut once: impl FnMut(&'static Request) -> Outcome<bool>) -> Outcome<u32> {
    let mut requests = REQUESTS.iter().cycle().take(times as usize);
    requests.try_fold(0, |yes, request| Ok(yes + u32::from(once(black_box(request))?)))
}
