//! A small ML with references, variants and a top level, which prints the type of each phrase.
//!
//! `cargo run --example mini_ml` checks `tour.ml`, and `cargo run --example mini_ml FILE` checks
//! your own file. hm does the inference, but every name, type and message here is the language's
//! own.

mod lexer;
mod parser;
mod print;
mod types;

use std::ops::Range;

use hm::tree::Builder;
use hm::{Diagnostic, Env, Error, Severity};

use crate::lexer::{SyntaxError, Tokens};
use crate::parser::{Parser, Phrase};

const PRELUDE: &str = include_str!("prelude.ml");

/// The types that the syntax relies on. A scheme names its types, so a new `int` would become the
/// type of every later literal.
const FIXED_TYPES: [&str; 4] = ["int", "string", "unit", "list"];

fn main() -> std::io::Result<()> {
    let source = match std::env::args().nth(1) {
        Some(path) => std::fs::read_to_string(path)?,
        None => include_str!("tour.ml").to_owned(),
    };
    print!("{}", top_level(&mut initial_env(), &source));
    Ok(())
}

fn initial_env() -> Env {
    let mut env = Env::empty().with_value_restriction().with_condition_type("bool");
    let answers = top_level(&mut env, PRELUDE);
    assert!(!answers.contains("Error"), "{answers}");
    env
}

/// Checks each phrase in the environment that the earlier ones have left, and returns the answers.
fn top_level(env: &mut Env, source: &str) -> String {
    let (mut tokens, mut output) = (Tokens::new(source), String::new());
    while !tokens.peek().is_empty() {
        // Checking a tree takes time for all that its builder holds, so each phrase has its own.
        let mut tree = Builder::new();
        let start = tokens.start();
        match (Parser { tokens: &mut tokens, tree: &mut tree }).phrase() {
            Ok(phrase) => output += &answer(env, source, phrase, &tree, tokens.since(start)),
            Err(SyntaxError { span, expected }) => {
                output += &print::located(source, span, &format!("Error: Expected {expected}."));
                tokens.skip_phrase();
            }
        }
    }
    output
}

fn answer(
    env: &mut Env,
    source: &str,
    phrase: Phrase<'_>,
    tree: &Builder,
    span: Range<usize>,
) -> String {
    // A declaration has no tree, so its errors are shown on the whole phrase.
    let is_tree = matches!(phrase, Phrase::Let(..) | Phrase::Expression(_));
    let report = |diagnostic: &Diagnostic| {
        let at = if is_tree { diagnostic.primary_label().range() } else { span.clone() };
        let kind = if diagnostic.severity() == Severity::Error { "Error" } else { "Warning" };
        print::located(source, at, &format!("{kind}: {}.", print::message(diagnostic)))
    };
    let typed = |subject: &str, analysis: hm::Analysis| {
        let warnings: String = analysis.warnings().iter().map(report).collect();
        format!("{warnings}{subject} : {}\n", print::ty(analysis.scheme().ty()))
    };
    let result = match phrase {
        Phrase::Expression(root) => {
            env.analyze_tree(tree, root).map(|analysis| typed("-", analysis))
        }
        Phrase::Let(name, root) => env
            .define_tree(name, tree, root)
            .map(|analysis| typed(&format!("val {name}"), analysis)),
        Phrase::External(name, scheme) => {
            let printed = format!("external {name} : {}\n", print::ty(scheme.ty()));
            env.declare(name, scheme).map(|()| printed)
        }
        Phrase::Type { name, .. } if FIXED_TYPES.contains(&name) && source != PRELUDE => {
            let message = format!("Error: The type {name} cannot be redefined.");
            Ok(print::located(source, span.clone(), &message))
        }
        Phrase::Type { name, parameters, constructors } => {
            declare_variant(env, name, parameters, &constructors).map(|()| format!("type {name}\n"))
        }
    };
    result.unwrap_or_else(|error| error.diagnostics().iter().map(report).collect())
}

/// Declares a type with its constructors. That takes two calls, so they are made on a copy, and a
/// bad constructor leaves no type behind. The copy takes time for all that is declared.
fn declare_variant(
    env: &mut Env,
    name: &str,
    parameters: usize,
    constructors: &[(&str, hm::Scheme)],
) -> Result<(), Error> {
    let mut extended = env.clone();
    extended.declare_type(name, parameters)?;
    extended.declare_constructors(name, constructors)?;
    *env = extended;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tour_prints_its_transcript() {
        assert_eq!(
            top_level(&mut initial_env(), include_str!("tour.ml")),
            include_str!("tour.txt")
        );
    }

    #[test]
    fn any_text_gets_an_answer() {
        let (tour, env) = (include_str!("tour.ml"), initial_env());
        for end in (0..tour.len()).step_by(7) {
            let cut_short = format!("{} é \"", &tour[..end]);
            assert!(
                top_level(&mut env.clone(), &cut_short).contains("Error: Expected"),
                "{cut_short}"
            );
        }
        for opener in ["(", "!", "[", "1 :: ", "fun (", "external f : ("] {
            assert!(
                top_level(&mut env.clone(), &opener.repeat(100_000)).contains("Error"),
                "{opener}"
            );
        }
    }
}
