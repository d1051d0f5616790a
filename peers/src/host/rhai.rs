//! Rhai, which is given the order itself, with a getter for each field.

use std::cell::RefCell;

use rhai::Scope;
use rhai::grain::{Compiler, Vm};

use super::{Order, Outcome, Repeat, Task, limit, order, repeat};

const RULE: &str = r#"o.total > 100 && o.items < 5 && o.country == "NL""#;

pub fn prepare(task: Task, uses_bytecode: bool) -> Outcome<Repeat> {
    let mut engine = crate::engines::rhai::engine();
    engine
        .register_get("total", |it: &mut Order| it.total)
        .register_get("items", |it: &mut Order| it.items)
        .register_get("country", |it: &mut Order| rhai::ImmutableString::from(it.country.as_str()))
        .register_fn("limit", limit);
    let tree = engine.compile_expression(match task {
        Task::Call => RULE,
        Task::CallBack => "o.total > limit(o.country)",
        Task::Compile => {
            return Ok(repeat(move |_| {
                let tree = engine.compile_expression(RULE)?;
                std::hint::black_box(uses_bytecode.then(|| Compiler::new().compile(&tree)));
                Ok(true)
            }));
        }
    })?;
    let (program, scope) = (Compiler::new().compile(&tree), RefCell::new(Scope::new()));
    Ok(Box::new(move |times| {
        let (mut machine, scope) = (Vm::new(&engine), &mut *scope.borrow_mut());
        (0..times).try_fold(0, |yes, number| {
            scope.set_value("o", order(number));
            let answer = if uses_bytecode {
                machine.eval_with_scope(scope, &program)?.as_bool()?
            } else {
                engine.eval_ast_with_scope(scope, &tree)?
            };
            Ok(yes + u32::from(answer))
        })
    }))
}
