//! Lua 5.4, in this process.

use mlua::Lua;

/// The number or string that a chunk returns.
pub fn run(source: &str) -> Result<String, String> {
    let lua = Lua::new();
    lua.load(source).set_name("=job").call(()).map_err(|error| error.to_string())
}
