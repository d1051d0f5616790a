//! The passes that make explicit what Rust has to be told. A simplified [`Program`] goes in, and
//! comes out with closed functions, strict `let`s, and a decision for each closure and each copy.
//! [`lower`] lists them in order.

mod capture;
mod escape;
mod flatten;
mod laziness;
mod ownership;
mod representation;
mod text_forms;

pub use self::representation::Representation;
use crate::ir::Program;
use crate::refusal::Result;

/// Lowers a program, and returns how its types are represented.
pub fn lower(program: &mut Program<'_>) -> Result<Representation> {
    laziness::place_lazy_bindings(program, &capture::captures(program)?);
    flatten::flatten(program)?;
    capture::pass_captures(program)?;
    let types = representation::check_types(program)?;
    text_forms::infer_text_forms(program, &types)?;
    escape::find_escapes(program)?;
    // The forms of text have made some new types.
    let types = representation::check_types(program)?;
    let representation = Representation::choose(program, &types);
    ownership::find_last_uses(program);
    Ok(representation)
}
