//! Expressions over text, maps, sets and sorting, which reach the machine's fast paths.
//!
//! The text in them is partly packed, partly lazy, partly undefined and not all ASCII. Each
//! expression can be written as a program, which GHC runs too, and as a rule with a host and loaded
//! constants.

mod grammar;
mod host;
mod strings;

use super::library::Call;
use super::rng_for;
use grammar::Expander;
pub use host::Host;
pub use strings::literal;

/// The imports and functions that every expression may use.
pub const SUPPORT: &str = include_str!("Support.hs");

/// A program's version of the host's function `echo`, whose argument has to become a Rust `String`.
pub const ECHO: &str = "echo :: String -> String\n\
    echo text = if any (\\c -> c >= toEnum 55296 && c <= toEnum 57343) text then undefined else text\n";

/// Each loaded constant has a name, a sort of the grammar and a type.
const CONSTANTS: [(&str, &str, &str); 3] = [
    ("phrase", "Text", "String"),
    ("table", "MapKey", "Map.Map String Int"),
    ("allowed", "SetKey", "Set.Set String"),
];

/// A source of choices, which gives a number below its argument. That is never over 256.
pub type Choose<'a> = &'a mut dyn FnMut(usize) -> usize;

/// What an expression's result is compared with.
#[derive(Clone, Copy, PartialEq)]
pub enum Judge {
    /// GHC, so the expression avoids the known differences from it.
    Ghc,
    /// The machine's own slow paths.
    SlowPaths,
}

/// An expression of type `String`, with the data that it reads.
#[derive(Debug)]
pub struct Example {
    expression: String,
    /// The declarations of the constants that the expression uses.
    constants: Vec<String>,
    /// The argument of the rule.
    pub host: Host,
}

impl Example {
    /// The example for a seed.
    pub fn from_seed(seed: u64, judge: Judge) -> Example {
        let mut rng = rng_for("text", seed);
        Example::generate(&mut |bound| rng.usize(..bound), judge)
    }

    /// The example for a sequence of choices. Any sequence gives a well-typed one.
    pub fn generate(choose: Choose<'_>, judge: Judge) -> Example {
        let (depth, is_partial) = ([2, 2, 3, 4][choose(4)], choose(2) == 1);
        let mut expander = Expander { choose, judge, is_closed: false, is_partial };
        let expression = expander.expand("Result", depth);
        expander.is_closed = true;
        let used = CONSTANTS.iter().filter(|(name, ..)| expression.contains(&format!("#{name}")));
        let constants =
            used.map(|(name, sort, ty)| format!("{name} = {} :: {ty}", expander.expand(sort, 2)));
        let constants = constants.collect();
        Example { expression: expression.replace('#', ""), constants, host: Host::generate(choose) }
    }

    /// A program that writes the result. It needs [`SUPPORT`] and [`ECHO`].
    pub fn program(&self) -> Call {
        let fields = self.host.statements(&self.expression);
        let constants = self.constants.iter().map(|constant| format!("let {{ {constant} }}; "));
        let (constants, result) =
            (String::from_iter(constants), self.expression.replace('@', "host'"));
        Call {
            action: format!("do {{ {fields}{constants}putStr {result} }}"),
            input: self.host.input(&self.expression),
        }
    }

    /// A function from a [`Host`] to the result. It needs [`SUPPORT`], `echo` and the constants.
    pub fn rule(&self) -> String {
        format!("\\host -> {}", self.expression.replace('@', "host."))
    }

    /// The file that an engine loads before it compiles the rule.
    pub fn constants(&self) -> String {
        self.constants.join("\n")
    }
}
