//! Lua at its best: the host passes only what a rule reads, as plain arguments or in tables that it
//! fills again for each call.

use std::cell::Cell;
use std::rc::Rc;

use mlua::{BorrowedStr, Function, Lua, Table};

use super::request::{LINES, REQUESTS, allowed_countries, limit};
use super::{Outcome, Repeat, Rule, Task, repeat};

/// How a rule gets at the headers.
#[derive(Clone, Copy)]
pub enum Headers {
    /// The host copies all of them into a table.
    Copied,
    /// The rule calls the host with a name.
    Callback,
    /// The host knows which one the rule reads, and looks it up beforehand.
    Argument,
}

fn source(rule: Rule) -> &'static str {
    match rule {
        Rule::Fields => {
            r#"local total, items, country = ...; return total > 100 and items < 5 and country == "NL""#
        }
        Rule::Text => {
            r#"local path, agent = ...
            return (path:sub(1, 5) == "/api/" or path:sub(1, 7) == "/admin/")
              and not agent:lower():find("bot", 1, true)"#
        }
        Rule::Lines => {
            r#"local basket, sum = ..., 0
            for i = 1, #basket do
              local line = basket[i]
              if line.kind == "book" then sum = sum + line.price * line.quantity end
            end
            return sum > 5000"#
        }
        Rule::Header(Headers::Copied) => {
            r#"local headers = ...; return headers["x-tier"] == "gold""#
        }
        Rule::Header(Headers::Callback) => r#"return header("x-tier") == "gold""#,
        Rule::Header(Headers::Argument) => r#"local tier = ...; return tier == "gold""#,
        Rule::Country => "local country = ...; return allowed[country] == true",
        Rule::CallBack => "local total, country = ...; return total > limit(country)",
    }
}

pub fn prepare(task: Task, rule: Rule) -> Outcome<Repeat> {
    let (lua, source) = (Lua::new(), source(rule));
    if task == Task::Compile {
        return Ok(repeat(move |_| Ok(lua.load(source).into_function().map(|_| true)?)));
    }
    let calls = calls(&lua, rule, lua.load(source).into_function()?)?;
    // A function does not keep its Lua state alive, so the closure has to own the state.
    Ok(Box::new(move |times| {
        let _state = &lua;
        calls(times)
    }))
}

fn calls(lua: &Lua, rule: Rule, function: Function) -> Outcome<Repeat> {
    Ok(match rule {
        Rule::Fields => repeat(move |r| Ok(function.call((r.total, r.items, &*r.country))?)),
        Rule::Text => repeat(move |r| Ok(function.call((&*r.path, &*r.agent))?)),
        Rule::Lines => {
            let rows: Vec<Table> =
                (0..LINES).map(|_| lua.create_table()).collect::<Result<_, _>>()?;
            let basket = lua.create_sequence_from(&rows)?;
            let key = |name| lua.create_string(name);
            let (kind, price, quantity) = (key("kind")?, key("price")?, key("quantity")?);
            repeat(move |r| {
                for (row, line) in rows.iter().zip(&r.basket) {
                    row.raw_set(&kind, &*line.kind)?;
                    row.raw_set(&price, line.price)?;
                    row.raw_set(&quantity, line.quantity)?;
                }
                Ok(function.call(&basket)?)
            })
        }
        Rule::Header(Headers::Copied) => {
            let headers = lua.create_table()?;
            // Every request has the same names, so the table needs no clearing.
            repeat(move |r| {
                r.headers
                    .iter()
                    .try_for_each(|(name, value)| headers.raw_set(&**name, &**value))?;
                Ok(function.call(&headers)?)
            })
        }
        Rule::Header(Headers::Callback) => {
            let current = Rc::new(Cell::new(&REQUESTS[0]));
            let request = Rc::clone(&current);
            let header = move |_: &Lua, name: BorrowedStr| {
                Ok(request.get().headers.get(&*name).map(String::as_str))
            };
            lua.globals().set("header", lua.create_function(header)?)?;
            repeat(move |r| {
                current.set(r);
                Ok(function.call(())?)
            })
        }
        Rule::Header(Headers::Argument) => {
            repeat(move |r| Ok(function.call(r.headers.get("x-tier").map(String::as_str))?))
        }
        Rule::Country => {
            let allowed = lua.create_table_from(allowed_countries().map(|code| (code, true)))?;
            lua.globals().set("allowed", allowed)?;
            repeat(move |r| Ok(function.call(&*r.country)?))
        }
        Rule::CallBack => {
            let limit = lua.create_function(|_, country: BorrowedStr| Ok(limit(&country)))?;
            lua.globals().set("limit", limit)?;
            repeat(move |r| Ok(function.call((r.total, &*r.country))?))
        }
    })
}
