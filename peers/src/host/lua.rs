//! Lua, which is given the order in one table that is filled again for each call, and so makes no garbage.

use mlua::{Function, Lua};

use super::{Outcome, Repeat, Task, limit, order, repeat};

const RULE: &str = r#"local o = ...; return o.total > 100 and o.items < 5 and o.country == "NL""#;

pub fn prepare(task: Task) -> Outcome<Repeat> {
    let lua = Lua::new();
    let callback = lua.create_function(|_, country: mlua::BorrowedStr| Ok(limit(&country)))?;
    lua.globals().set("limit", callback)?;
    let source = match task {
        Task::Call => RULE,
        Task::CallBack => "local o = ...; return o.total > limit(o.country)",
        Task::Compile => {
            return Ok(repeat(move |_| Ok(lua.load(RULE).into_function().map(|_| true)?)));
        }
    };
    let (rule, table): (Function, _) = (lua.load(source).into_function()?, lua.create_table()?);
    let keys =
        [lua.create_string("total")?, lua.create_string("items")?, lua.create_string("country")?];
    Ok(repeat(move |number| {
        let (order, _alive) = (order(number), &lua);
        table.raw_set(&keys[0], order.total)?;
        table.raw_set(&keys[1], order.items)?;
        table.raw_set(&keys[2], order.country)?;
        Ok(rule.call(&table)?)
    }))
}
