//! Snippets for `hm::function!`, with calls that are written both in Rust and in hm.

mod argument;
mod host;

use std::sync::LazyLock;

use fastrand::Rng;
use hm::Edition;

use super::Runnable;
use super::library::{Catalogue, Function};
use super::print::{Style, edition_pragma, print};
use super::scope::Generator;
use super::types::{Scheme, Substitution, Type};
use argument::Arguments;

/// The declarations that the hm side of a function argument uses.
const WEIGH: &str = include_str!("Weigh.hs");

/// How often a function with parameters is called.
const CALLS: usize = 3;

/// The types for a variable outside `Num`. Rust orders each of them as hm does, unlike `Either`.
const ORDERED: [&str; 8] =
    ["Int", "Int", "Char", "Bool", "[Char]", "[Int]", "Maybe Int", "(Int, [Char])"];

/// A snippet that is to become the Rust function `subject`.
#[derive(Debug)]
pub struct Subject {
    /// The text that the macro gets.
    pub snippet: String,
    /// At least one use of the function.
    pub calls: Vec<TwinCall>,
}

/// One call in two languages.
#[derive(Debug)]
pub struct TwinCall {
    /// A Rust expression that calls `subject`.
    pub rust: String,
    /// A whole snippet that should have the same value.
    pub hm: String,
    /// The type of that value in hm.
    pub ty: String,
}

impl Subject {
    /// The program for a seed. An even seed gives a `String`, and an odd one a function.
    pub fn from_seed(edition: Edition, seed: u64) -> Subject {
        if seed.is_multiple_of(2) {
            return Subject::text(Runnable::for_native(edition, seed).source_in("show {atom}"));
        }
        let mut rng = Rng::with_seed(seed);
        std::iter::repeat_with(|| Subject::function(edition, &mut rng))
            .flatten()
            .next()
            .expect("no end")
    }

    /// A call of a function of the library, unless that is an action.
    pub fn of_library(catalogue: &Catalogue, function: &Function, seed: u64) -> Option<Subject> {
        let call = function.shown_call(seed)?;
        Some(Subject::text(format!("{}{call}\n", catalogue.preamble(&call))))
    }

    /// A snippet of the type `String`.
    pub fn text(snippet: String) -> Subject {
        let call = TwinCall { rust: "subject()".into(), hm: snippet.clone(), ty: "String".into() };
        Subject { snippet, calls: vec![call] }
    }

    /// One attempt at a function. The calls follow its inferred scheme, as the macro's signature does.
    fn function(edition: Edition, rng: &mut Rng) -> Option<Subject> {
        static PRELUDE: LazyLock<hm::Env> = LazyLock::new(hm::Env::prelude);
        let (mut declarations, name) =
            Generator::for_native(edition, rng.fork()).function_snippet();
        if edition >= Edition::Two {
            declarations.drop_rec();
        }
        let (declarations, name) = (print(&declarations, Style::Layout), name.template);
        let pragma = edition_pragma(edition);
        let snippet = format!("{pragma}{declarations}{name}\n");
        let inferred = PRELUDE.infer(&snippet).ok()?.to_string();
        let scheme = Scheme::read(&inferred.replace("String", "[Char]"))
            .filter(|scheme| host::can_say(scheme, edition))?;
        let (parameters, result) = scheme.ty.uncurried(usize::MAX);
        let call = |_| {
            let chosen = &instance(&scheme, rng);
            let mut arguments = Arguments { rng, chosen };
            let (hm, rust): (Vec<_>, Vec<_>) =
                parameters.iter().map(|it| arguments.parameter(it)).unzip();
            let (ty, owned) = (result.substitute(chosen), host::owned(result, chosen));
            let whole = scheme.ty.substitute(chosen);
            TwinCall {
                rust: format!("identity::<{owned}>(subject({}))", rust.join(", ")),
                hm: format!("{pragma}{WEIGH}{declarations}({name} :: {whole}) {}\n", hm.join(" ")),
                ty: ty.to_string(),
            }
        };
        Some(Subject { calls: (0..CALLS).map(call).collect(), snippet })
    }
}

/// Chooses a type for each variable.
fn instance(scheme: &Scheme, rng: &mut Rng) -> Substitution {
    let mut choose = |variable: &str| {
        let choices = host::number_types(scheme, variable).unwrap_or(&ORDERED);
        Type::read(choices[rng.usize(..choices.len())]).expect("the type is readable")
    };
    scheme.quantified.iter().map(|it| (it.clone(), choose(it))).collect()
}
