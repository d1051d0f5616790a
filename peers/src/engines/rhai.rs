//! Rhai, in this process, with each of its two evaluators.

use rhai::grain::{Compiler, Vm};
use rhai::{Dynamic, Engine, OptimizationLevel, Scope};

/// Far more than a job needs, for calls and for expressions.
const DEPTH_LIMIT: usize = 1000;

/// The value of a script, by walking its syntax tree.
pub fn walk(source: &str) -> Result<String, String> {
    let value: Dynamic = engine().eval(source).map_err(|error| error.to_string())?;
    Ok(value.to_string())
}

/// The value of a script, by compiling it to bytecode.
pub fn run_bytecode(source: &str) -> Result<String, String> {
    let engine = engine();
    let tree = engine.compile(source).map_err(|error| error.to_string())?;
    let program = Compiler::new().compile(&tree);
    let mut machine = Vm::new(&engine);
    // Callbacks cost a wrapper for each function, so only a script with closures gets them.
    let value = if program.makes_fn_pointers() {
        machine.eval_with_callbacks(&mut Scope::new(), &program.into_shared())
    } else {
        machine.eval(&program)
    };
    value.map(|value| value.to_string()).map_err(|error| error.to_string())
}

pub fn engine() -> Engine {
    let mut engine = Engine::new();
    engine
        .set_optimization_level(OptimizationLevel::Full)
        .set_fast_operators(true)
        .set_max_call_levels(DEPTH_LIMIT)
        .set_max_expr_depths(DEPTH_LIMIT, DEPTH_LIMIT);
    engine
}
