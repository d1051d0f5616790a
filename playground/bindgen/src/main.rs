//! Does the work of `wasm-bindgen --target web MODULE --out-dir FOLDER`, given those two paths.
//!
//! That command has to be the exact version of the crate that the module was built with. As a
//! dependency in the same `Cargo.lock`, it always is.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, folder] = &Vec::from_iter(std::env::args_os())[..] else {
        return Err("the arguments are a .wasm file and the folder to write to".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("hm").web(true)?.typescript(true);
    Ok(bindgen.remove_name_section(true).omit_default_module_path(true).generate(folder)?)
}
