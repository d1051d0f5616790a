//! Compares the value restriction with OCaml's, on programs with references.
//!
//! OCaml checks each program in three forms: as written, with only its relaxed rule left to
//! generalise what is not a value, and with nothing left. hm has to agree with the last exactly,
//! and the second says why OCaml accepts more.

use std::collections::BTreeMap;
use std::io::{Seek, Write};
use std::process::Command;

use hm::Env;
use hm_tests::ml::{self, Expansive, Term};

use crate::Result;
use crate::options::Options;

/// How many programs one OCaml process checks.
const BATCH: usize = 1000;

/// Compares generated programs, and gives the number of disagreements.
pub fn compare(options: &Options) -> Result<usize> {
    let (mut tally, mut disagreements, unrestricted) =
        (BTreeMap::<_, usize>::new(), 0, ml::environment());
    for seeds in options.seeds().chunks(BATCH) {
        let programs = Vec::from_iter(seeds.iter().copied().map(Term::from_seed));
        let forms = programs.iter().flat_map(|program| {
            let [relaxed, strict] =
                [Expansive::Call, Expansive::Parameter].map(|form| program.with_expansive_as(form));
            [program.ocaml(), relaxed.ocaml(), strict.ocaml()]
        });
        let types = ocaml_types(&Vec::from_iter(forms))?;
        for ((seed, program), types) in seeds.iter().zip(&programs).zip(types.as_chunks().0) {
            let verdict = judge(program, types, &unrestricted).unwrap_or_else(|fault| {
                println!("seed {seed}: {fault}\n{}\n", program.ocaml());
                disagreements += 1;
                "disagreements"
            });
            *tally.entry(verdict).or_default() += 1;
        }
    }
    tally.iter().for_each(|(verdict, count)| println!("{count:7} {verdict}"));
    Ok(disagreements)
}

/// Describes how the two sides agree, or else how they disagree. `types` are OCaml's answers for
/// the three forms.
fn judge(
    program: &Term,
    [written, relaxed, strict]: &[Option<String>; 3],
    unrestricted: &Env,
) -> std::result::Result<&'static str, &'static str> {
    let ((tree, root), mut env) = (program.tree(), unrestricted.clone().with_value_restriction());
    let is_accepted = env.analyze_tree(&tree, root).is_ok();
    let is_definable = strict.as_ref().is_some_and(|ty| program.is_value() || !ty.contains('\''));
    if is_accepted && written.is_none() {
        return Err("hm accepts what OCaml rejects");
    } else if is_accepted != strict.is_some() {
        return Err("hm differs from OCaml without its relaxations");
    } else if env.define_tree("it", &tree, root).is_ok() != is_definable {
        return Err("`define_tree` is wrong about the variables of the type");
    }
    Ok(match (written, relaxed) {
        _ if is_definable => "accepted by both",
        _ if is_accepted => "accepted by both, but not as a definition",
        (Some(_), Some(_)) => "accepted only by OCaml, for a variable in covariant positions",
        (Some(_), None) => "accepted only by OCaml, for its wider class of values",
        _ if unrestricted.analyze_tree(&tree, root).is_ok() => {
            "rejected by both, for the restriction"
        }
        _ => "rejected by both, for another error",
    })
}

/// Returns the type that OCaml's top level gives each expression, or `None` for a type error.
fn ocaml_types(expressions: &[String]) -> Result<Vec<Option<String>>> {
    let mut input = tempfile::tempfile()?;
    input.write_all(ml::OCAML_PRELUDE.as_bytes())?;
    for (number, expression) in expressions.iter().enumerate() {
        writeln!(input, "let program{number} () = {expression};;")?;
    }
    input.rewind()?;
    let output =
        Command::new("ocaml").args(["-noinit", "-noprompt", "-w", "-a"]).stdin(input).output()?;
    let output = String::from_utf8(output.stdout)?;

    let mut types = vec![None; expressions.len()];
    for answer in output.split("val program").skip(1) {
        let (number, ty) = answer.split_once(" :").ok_or("OCaml's answer has no type")?;
        types[number.parse::<usize>()?] = ty.split('=').next().map(str::to_owned);
    }
    let errors = ["Error: This", "Error: The"].map(|start| output.matches(start).count());
    if errors.iter().sum::<usize>() != types.iter().filter(|ty| ty.is_none()).count() {
        return Err("OCaml rejected a program for something other than its types".into());
    }
    Ok(types)
}
