//! Rhai, which is given a reference to the request, with a getter for each field.

use std::cell::RefCell;

use rhai::grain::{Compiler, Vm};
use rhai::{Array, Dynamic, ImmutableString, Map, Scope};

use super::request::{Line, Request, allowed_countries, limit};
use super::{Outcome, Repeat, Rule, Task, count_yes, repeat};

fn source(rule: Rule) -> &'static str {
    match rule {
        Rule::Fields => r#"r.total > 100 && r.items < 5 && r.country == "NL""#,
        Rule::Text => {
            r#"let path = r.path;
            (path.starts_with("/api/") || path.starts_with("/admin/"))
                && !r.agent.to_lower().contains("bot")"#
        }
        Rule::Lines => {
            r#"let sum = 0;
            for line in r.basket { if line.kind == "book" { sum += line.price * line.quantity; } }
            sum > 5000"#
        }
        Rule::Header(_) => r#"r.header("x-tier") == "gold""#,
        Rule::Country => "r.country in allowed",
        Rule::CallBack => "r.total > limit(r.country)",
    }
}

pub fn prepare(task: Task, rule: Rule, uses_bytecode: bool) -> Outcome<Repeat> {
    let (engine, source) = (engine(), source(rule));
    if task == Task::Compile {
        return Ok(repeat(move |_| {
            let tree = engine.compile(source)?;
            std::hint::black_box(uses_bytecode.then(|| Compiler::new().compile(&tree)));
            Ok(true)
        }));
    }
    let (tree, mut scope) = (engine.compile(source)?, Scope::new());
    scope.push("allowed", Map::from_iter(allowed_countries().map(|it| (it.into(), Dynamic::TRUE))));
    let (program, scope) = (Compiler::new().compile(&tree), RefCell::new(scope));
    Ok(Box::new(move |times| {
        let (mut machine, scope) = (Vm::new(&engine), &mut *scope.borrow_mut());
        count_yes(times, |request| {
            scope.rewind(1).push("r", request);
            Ok(if uses_bytecode {
                machine.eval_with_scope(scope, &program)?.as_bool()?
            } else {
                engine.eval_ast_with_scope(scope, &tree)?
            })
        })
    }))
}

fn engine() -> rhai::Engine {
    type RequestRef = &'static Request;
    type LineRef = &'static Line;
    let mut engine = crate::engines::rhai::engine();
    engine
        .register_get("total", |r: &mut RequestRef| r.total)
        .register_get("items", |r: &mut RequestRef| r.items)
        .register_get("country", |r: &mut RequestRef| ImmutableString::from(&r.country))
        .register_get("path", |r: &mut RequestRef| ImmutableString::from(&r.path))
        .register_get("agent", |r: &mut RequestRef| ImmutableString::from(&r.agent))
        .register_get("basket", |r: &mut RequestRef| {
            Array::from_iter(r.basket.iter().map(Dynamic::from))
        })
        .register_get("kind", |line: &mut LineRef| ImmutableString::from(&line.kind))
        .register_get("price", |line: &mut LineRef| line.price)
        .register_get("quantity", |line: &mut LineRef| line.quantity)
        .register_fn("header", |r: &mut RequestRef, name: &str| {
            r.headers.get(name).map_or(Dynamic::UNIT, |value| value.as_str().into())
        })
        .register_fn("limit", limit);
    engine
}
