//! Lua, in two ways: on the order itself, with a getter for each field, and on a copy in one table that
//! is filled again for each call, and so makes no garbage.

use mlua::{Function, Lua, UserData, UserDataFields};

use super::{Order, Outcome, Repeat, Task, limit, order, repeat};

const RULE: &str = r#"local o = ...; return o.total > 100 and o.items < 5 and o.country == "NL""#;

impl UserData for Order {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_field_method_get("total", |_, it| Ok(it.total));
        fields.add_field_method_get("items", |_, it| Ok(it.items));
        fields.add_field_method_get("country", |lua, it| lua.create_string(&it.country));
    }
}

pub fn prepare(task: Task, copies: bool) -> Outcome<Repeat> {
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
        let order = order(number);
        if !copies {
            return Ok(rule.call(lua.create_userdata(order)?)?);
        }
        table.raw_set(&keys[0], order.total)?;
        table.raw_set(&keys[1], order.items)?;
        table.raw_set(&keys[2], order.country)?;
        Ok(rule.call(&table)?)
    }))
}
