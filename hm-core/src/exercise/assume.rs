//! Adds assumptions such as `x :: u2` to an environment.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::api::{Env, rejection};
use crate::declare::WrittenScheme;
use crate::diagnostics::{Diagnostic, Error};
use crate::problem::{ExerciseProblem, ProblemKind};
use crate::resolve::Resolved;
use crate::scope::Assumptions;
use crate::support::List;
use crate::syntax::Goal;
use crate::types::{PolytypeBuilder, Ref, TypeId};

/// Returns `env` with the signatures in `text` as its Γ, and their warnings. They are separated
/// by lines, semicolons or commas.
///
/// Only the variables under a `forall` are polymorphic. The others are unknowns, which all the
/// signatures share, and which a snippet may solve but never generalises. `env` must have no
/// assumptions yet. The [module](super) has an example.
pub fn assume(env: &Env, text: &str) -> Result<(Env, Vec<Diagnostic>), Error> {
    let (mut accepted, warnings) = super::check_types(env, text, Goal::Assumptions, true)?;
    let Resolved { ast, program, scope, declaration_info, .. } = &mut accepted.0.resolved;
    let values = scope.values.since(scope.values.len() - program.externs.len());
    let mut assumptions = Assumptions { values, ..Assumptions::default() };
    // This maps the name of each unknown to its index, and to the type that first has it.
    let mut seen = FxHashMap::default();
    let mut values = values.ids();
    for group in program.externs.chunk_by(|a, b| a.ty == b.ty) {
        let WrittenScheme { polytype, variables, span, .. } =
            declaration_info.scheme(group[0].ty).expect("an accepted signature has a scheme");
        let quantified = ast[group[0].ty].forall.map_or(0, List::len);
        let mut arguments = Vec::from_iter((0..quantified as u32).map(Ref::Part));
        for (&symbol, kind) in variables.iter().zip(polytype.variable_kinds()).skip(quantified) {
            let (index, first) = *seen.entry(symbol).or_insert_with(|| {
                assumptions.unknowns.push((ast[symbol].to_owned(), kind));
                assumptions.names.insert(ast[symbol].to_owned());
                (assumptions.unknowns.len() - 1, *span)
            });
            if assumptions.unknowns[index].1 != kind {
                let problem = ExerciseProblem::UnknownKinds { name: ast[symbol].to_owned(), first };
                return Err(rejection(*span, ProblemKind::Exercise(problem.into()), Some(text)));
            }
            arguments.push(Ref::Shared(TypeId::at(index)));
        }
        let builder = PolytypeBuilder::with_variables(polytype.variable_kinds().take(quantified));
        let open = Arc::new(builder.finish_substituted(polytype, &arguments));
        for value in values.by_ref().take(group.len()) {
            scope.values[value].polytype = Some(open.clone());
        }
    }
    let mut env = env.clone();
    accepted.keep_in(&mut env);
    Arc::make_mut(&mut env.declarations).assumptions = assumptions;
    Ok((env, warnings))
}
