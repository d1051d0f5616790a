//! The engines that are compared, each in a file of its own.

mod hm;
mod lua;
pub mod rhai;
mod runghc;

use ::hm::Edition;

#[derive(Clone, Copy, PartialEq)]
pub enum Engine {
    Hm,
    /// hm in its second edition.
    HmTwo,
    /// The second edition, on a program whose signatures are left out.
    HmInferred,
    Lua,
    /// Rhai's default evaluator, which walks the syntax tree.
    Rhai,
    /// Rhai's optional bytecode machine.
    Grain,
    Runghc,
    /// It has no loops or definitions, so it runs only rules.
    Cel,
    /// It is statically typed and compiles to machine code. Here it runs only rules.
    Roto,
    /// hm through `function!`, which rustc compiles beforehand.
    Native,
    /// Rust that is written by hand.
    Rust,
}

impl Engine {
    /// Those that run whole programs.
    pub const ALL: [Engine; 5] =
        [Engine::Hm, Engine::Lua, Engine::Rhai, Engine::Grain, Engine::Runghc];

    /// Those that show what overloaded numbers cost.
    pub const EDITIONS: [Engine; 3] = [Engine::Hm, Engine::HmTwo, Engine::HmInferred];

    /// What the command line calls it.
    pub fn name(self) -> &'static str {
        match self {
            Engine::Hm => "hm",
            Engine::HmTwo => "two",
            Engine::HmInferred => "inferred",
            Engine::Lua => "lua",
            Engine::Rhai => "rhai",
            Engine::Grain => "grain",
            Engine::Runghc => "runghc",
            Engine::Cel => "cel",
            Engine::Roto => "roto",
            Engine::Native => "native",
            Engine::Rust => "rust",
        }
    }

    /// What a table calls it.
    pub fn title(self) -> &'static str {
        match self {
            Engine::Hm | Engine::Runghc | Engine::Cel => self.name(),
            Engine::HmTwo => "Edition 2",
            Engine::HmInferred => "Edition 2, no signatures",
            Engine::Lua => "Lua",
            Engine::Roto => "Roto",
            Engine::Rhai => "Rhai",
            Engine::Grain => "Rhai Grain",
            Engine::Native => "`function!`",
            Engine::Rust => "Rust",
        }
    }

    /// The extension of the files that it runs.
    pub fn extension(self) -> &'static str {
        match self {
            Engine::Hm | Engine::HmTwo | Engine::HmInferred => "hm",
            Engine::Runghc | Engine::Native => "hm",
            Engine::Rust => "rs",
            Engine::Lua | Engine::Roto | Engine::Cel => self.name(),
            Engine::Rhai | Engine::Grain => "rhai",
        }
    }

    pub fn is_installed(self) -> bool {
        self != Engine::Runghc || runghc::is_installed()
    }

    /// Starts a fresh engine, compiles the source, runs it, and gives its result as text.
    pub fn run(self, source: &str) -> Result<String, String> {
        match self {
            Engine::Hm => hm::run(source, Edition::One),
            Engine::HmTwo => hm::run(source, Edition::Two),
            Engine::HmInferred => hm::run(&hm::without_signatures(source), Edition::Two),
            Engine::Lua => lua::run(source),
            Engine::Rhai => rhai::walk(source),
            Engine::Grain => rhai::run_bytecode(source),
            Engine::Runghc => runghc::run(source),
            Engine::Cel | Engine::Roto => Err("it runs only rules".to_owned()),
            Engine::Native | Engine::Rust => Err("it compiles nothing at run time".to_owned()),
        }
    }
}
