//! Dots that read a field which some constructor lacks.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::infer::PartialRead;
use crate::problem::{LISTED_NAMES, Problems, RecordProblem};
use crate::scope::{Scope, ValueId};
use crate::syntax::ast::Ast;

/// Warns where the record's type is settled: at the dot, or at the use of a function that has one.
pub fn check_reads(reads: &[PartialRead], ast: &Ast, scope: &Scope, problems: &mut Problems) {
    let (mut known, mut reported) = (FxHashMap::default(), FxHashSet::default());
    for &PartialRead { field, of, origin } in reads {
        if problems.has_unlisted_warnings {
            break;
        }
        let lacking: &Vec<String> = known.entry((of, field.label)).or_insert_with(|| {
            let declared = scope.field(of, field.label);
            let lacks = |&it: &ValueId| declared.is_some_and(|own| own.position_in(it).is_none());
            let lacking = scope.possible_constructors(of).filter(lacks).take(LISTED_NAMES + 1);
            lacking.map(|it| scope.values.name(it).to_owned()).collect()
        });
        let (user, read) = (origin.span(ast), field.read.map(|name| ast[name].span));
        let span = read.filter(|&it| user.contains(it)).unwrap_or(user);
        if !lacking.is_empty() && reported.insert((span, of, field.label)) {
            let problem = RecordProblem::Partial {
                field: scope.label_name(field.label).to_owned(),
                ty: scope.type_name(of).into_owned(),
                lacking: lacking.clone(),
                read,
            };
            problems.add(span, problem.into());
        }
    }
}
