//! CEL, which is given the order as a map, in a scope inside one lasting context.

use std::collections::HashMap;
use std::sync::Arc;

use cel::{Context, Env, Value};

use super::{Outcome, Repeat, Task, limit, order, repeat};

const RULE: &str = r#"o.total > 100 && o.items < 5 && o.country == "NL""#;

pub fn prepare(task: Task) -> Outcome<Repeat> {
    let env = Arc::new(Env::stdlib());
    let program = env.compile(match task {
        Task::Call => RULE,
        Task::CallBack => "o.total > limit(o.country)",
        Task::Compile => return Ok(repeat(move |_| Ok(env.compile(RULE).map(|_| true)?))),
    })?;
    let mut context = Context::with_env(env);
    context.add_function("limit", |country: Arc<String>| limit(&country))?;
    let keys = ["total", "items", "country"].map(|it| Arc::new(it.to_owned()));
    Ok(repeat(move |number| {
        let (order, mut scope) = (order(number), context.new_inner_scope());
        let values: [Value; 3] = [order.total.into(), order.items.into(), order.country.into()];
        scope.add_variable_from_value(
            "o",
            HashMap::<_, _>::from_iter(keys.clone().into_iter().zip(values)),
        );
        Ok(program.execute(&scope)? == Value::Bool(true))
    }))
}
