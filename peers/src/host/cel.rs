//! CEL, which is given three fields as a map, in a scope inside one lasting context.

use std::collections::HashMap;
use std::sync::Arc;

use cel::{Context, Env, Value};

use super::request::limit;
use super::{Outcome, Repeat, Rule, Task, repeat};

pub fn prepare(task: Task, rule: Rule) -> Outcome<Repeat> {
    let env = Arc::new(Env::stdlib());
    let source = match rule {
        Rule::Fields => r#"r.total > 100 && r.items < 5 && r.country == "NL""#,
        Rule::CallBack => "r.total > limit(r.country)",
        _ => unreachable!("the other rules read more than the map has"),
    };
    if task == Task::Compile {
        return Ok(repeat(move |_| Ok(env.compile(source).map(|_| true)?)));
    }
    let program = env.compile(source)?;
    let mut context = Context::with_env(env);
    context.add_function("limit", |country: Arc<String>| limit(&country))?;
    let keys = ["total", "items", "country"].map(|it| Arc::new(it.to_owned()));
    Ok(repeat(move |r| {
        let mut scope = context.new_inner_scope();
        let values: [Value; 3] = [r.total.into(), r.items.into(), r.country.as_str().into()];
        scope.add_variable_from_value(
            "r",
            HashMap::<_, _>::from_iter(keys.clone().into_iter().zip(values)),
        );
        Ok(program.execute(&scope)? == Value::Bool(true))
    }))
}
