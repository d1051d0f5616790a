//! Warns of a field access `e.x` where some constructor of the record's type lacks the field.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::infer::PartialRead;
use crate::problem::{MAX_LISTED_NAMES, Problems, RecordProblem};
use crate::scope::{Scope, ValueId};
use crate::syntax::ast::Ast;

/// Warns at the place where the record's type becomes known. That is the field access itself, or
/// else the use of a function that contains the access.
pub fn check_reads(reads: &[PartialRead], ast: &Ast, scope: &Scope, problems: &mut Problems) {
    let (mut known, mut reported) = (FxHashMap::default(), FxHashSet::default());
    for &PartialRead { field, of, origin } in reads {
        if problems.has_unlisted_warnings {
            break;
        }
        let lacking: &Vec<String> = known.entry((of, field.label)).or_insert_with(|| {
            let declared = scope.field(of, field.label);
            let lacks = |&constructor: &ValueId| {
                declared.is_some_and(|own| own.position_in(constructor).is_none())
            };
            let lacking = scope.possible_constructors(of).filter(lacks).take(MAX_LISTED_NAMES + 1);
            lacking.map(|constructor| scope.values.name(constructor).to_owned()).collect()
        });
        let (use_site, read) = (origin.span(ast), field.read.map(|name| ast[name].span));
        let span = read.filter(|&name| use_site.contains(name)).unwrap_or(use_site);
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
