//! Calls of each function of the prelude and the built-in modules, on generated arguments.

mod argument;
mod catalogue;
mod instantiate;

use fastrand::Rng;

use super::rng_for;
use super::types::{Scheme, Type};
use argument::Arguments;
pub use catalogue::{Catalogue, Declaration, Export, Module};

/// Declarations that every call may use, in hm and in GHC.
const SUPPORT: &str = include_str!("Support.hs");

/// GHC's prelude lacks these. `fix` is compared as an export of `Data.Function`.
const OUR_OWN: [&str; 4] = ["plus", "times", "square", "fix"];

/// GHC's types for these have an `Integer`, where the library writes its synonym `Int`.
const WITH_INTEGER: [(&str, &str); 4] = [
    ("toInteger", "Int -> Integer"),
    ("floatRadix", "Double -> Integer"),
    ("decodeFloat", "Double -> (Integer, Int)"),
    ("encodeFloat", "Integer -> Int -> Double"),
];

const ROUNDING: [&str; 5] = ["floor", "ceiling", "round", "truncate", "properFraction"];

/// These get only whole texts. How far they look into an endless one is not specified.
const READERS: [&str; 7] =
    ["read", "reads", "readIO", "readParen", "lex", "lexLitChar", "readLitChar"];

/// The types that a call names without a qualifier, and how each is imported.
const TYPES: [(&str, &str); 5] = [
    ("Map", "Data.Map (Map)"),
    ("Set", "Data.Set (Set)"),
    ("Down", "Data.Ord (Down(..))"),
    ("ZipList", "Control.Applicative (ZipList(..))"),
    ("GeneralCategory", "Data.Char (GeneralCategory)"),
];

/// An exported function, method or constant.
#[derive(Debug)]
pub struct Function {
    module: String,
    name: String,
    scheme: Scheme,
}

/// One use of a function.
#[derive(Debug)]
pub struct Call {
    /// An `IO ()` that writes the result, in text that hm and GHC read alike.
    pub action: String,
    /// What it may read.
    pub input: String,
}

impl Catalogue {
    /// The prelude's functions that GHC has too, and all that each module exports.
    pub fn functions(&self) -> Vec<Function> {
        let plain = self.prelude.declarations.iter().filter(|it| it.head().is_none());
        let mut all: Vec<_> = plain.flat_map(Declaration::values).collect();
        all.retain(|it| !OUR_OWN.contains(&it.0));
        let mut functions: Vec<_> =
            all.iter().map(|(name, ty)| Function::new("Prelude", name, ty)).collect();
        for module in &self.modules {
            for Export { entry, declaration, .. } in self.exports(module) {
                let values = declaration.values().into_iter();
                let exported = values.filter(|it| it.0 == entry || entry.ends_with("(..)"));
                functions.extend(exported.map(|(name, ty)| Function::new(&module.name, name, &ty)));
            }
        }
        functions
    }

    /// The imports that some calls need, and the declarations that they share.
    pub fn preamble(&self, actions: &str) -> String {
        let used = self.modules.iter().filter(|it| actions.contains(&format!("{}.", it.name)));
        let modules = used.map(|it| format!("import qualified {}\n", it.name));
        let types = TYPES.iter().filter(|it| actions.contains(it.0));
        let types = types.map(|it| format!("import {}\n", it.1));
        modules.chain(types).chain([SUPPORT.to_owned()]).collect()
    }
}

impl Function {
    fn new(module: &str, name: &str, ty: &str) -> Function {
        let ty = WITH_INTEGER.iter().find(|entry| entry.0 == name).map_or(ty, |entry| entry.1);
        let scheme = Scheme::read(ty).unwrap_or_else(|| panic!("cannot read `{name} :: {ty}`"));
        Function { module: module.into(), name: name.trim_matches(['(', ')']).into(), scheme }
    }

    /// Its name, which is qualified unless it is the prelude's.
    pub fn path(&self) -> String {
        format!("{}.{}", self.module, self.name).replace("Prelude.", "")
    }

    /// The call for a seed. Its annotation also shows that GHC's function has the type.
    pub fn call(&self, seed: u64) -> Call {
        let rng = &mut rng_for(&self.path(), seed);
        let mut arguments = self.arguments(rng, false);
        let (call, result) = self.applied(&mut arguments);
        let action = match result.spine().0 {
            "IO" => format!("{call} >>= observe"),
            tree @ ("Map" | "Set") => format!("(\\t -> observe (t, Data.{tree}.valid t)) {call}"),
            _ => format!("observe {call}"),
        };
        Call { action, input: arguments.input() }
    }

    /// A `String` that shows a call, whose arguments seldom need laziness. There is none for an action.
    pub fn shown_call(&self, seed: u64) -> Option<String> {
        let rng = &mut rng_for(&self.path(), seed);
        let (call, result) = self.applied(&mut self.arguments(rng, true));
        match result.spine().0 {
            "IO" => None,
            tree @ ("Map" | "Set") => {
                Some(format!("(\\t -> show (t, Data.{tree}.valid t)) {call}"))
            }
            _ => Some(format!("take 400 (show {call})")),
        }
    }

    fn arguments<'a>(&self, rng: &'a mut Rng, is_strict: bool) -> Arguments<'a> {
        Arguments { rng, is_rounded: ROUNDING.contains(&self.name.as_str()), is_strict }
    }

    /// The function with all its arguments, and the type of that.
    fn applied(&self, arguments: &mut Arguments<'_>) -> (String, Type) {
        let has_io = !arguments.is_strict;
        let ty = instantiate::instantiate(&self.name, &self.scheme, has_io, arguments.rng);
        let (parameters, result) = ty.uncurried(usize::MAX);
        let given: String =
            parameters.iter().map(|it| format!(" {}", self.argument(it, arguments))).collect();
        (format!("((({}) :: {ty}){given})", self.path()), result.clone())
    }

    /// An argument that meets the function's precondition, without which its result is unspecified.
    fn argument(&self, ty: &Type, arguments: &mut Arguments<'_>) -> String {
        let Function { module, name, .. } = self;
        let (kind, parts) = ty.spine();
        let any = arguments.outermost(ty);
        match kind {
            _ if READERS.contains(&name.as_str()) => arguments.value(ty, 0),
            // An endless one would overflow, which fails here and wraps in GHC.
            _ if name == "product" => arguments.value(ty, 0),
            // Unless it optimises, GHC goes through a `Rational`, which has no infinity or `-0.0`.
            _ if name == "realToFrac" => format!("({:?})", arguments.rng.f64()),
            "[]" if name == "fromDistinctAscList" => {
                format!("({module}.toList ({module}.fromList {any}))")
            }
            "[]" if name.starts_with("fromAscList") => {
                let key = if module == "Data.Map" { "fst" } else { "id" };
                format!("(Data.List.sortOn {key} {any})")
            }
            "->" if name.ends_with("Antitone") => format!("(< {})", arguments.value(parts[0], 1)),
            "->" if name.ends_with("Monotonic") => "(* 2)".to_owned(),
            "->" if name == "sortBy" => {
                "(Data.Ord.comparing (\\x -> choose x \"abcd\"))".to_owned()
            }
            _ => any,
        }
    }
}
