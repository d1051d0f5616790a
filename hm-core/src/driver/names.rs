//! The two steps of `modules` that have to wait for inference: the exports, and the advice on unknown names.

use crate::infer::Inferred;
use crate::modules;
use crate::problem::Problems;
use crate::resolve::Resolved;

/// Checks the list of exports in a header, and settles what an import of a module will bring.
pub fn export(inferred: &mut Inferred, problems: &mut Problems) {
    let Resolved { program, scope, .. } = &inferred.resolved;
    if program.header.is_some() || scope.module_name().is_some() {
        inferred.define_top_level();
        let Resolved { ast, program, imports, scope, .. } = &mut inferred.resolved;
        scope.set_exports(modules::exports(ast, program, imports, scope, problems));
    }
}

/// Adds what the imports have to do with each name that was not found.
pub fn advise(inferred: &Inferred, source: &str, problems: &mut Problems) {
    let Resolved { ast, program, imports, scope, .. } = &inferred.resolved;
    modules::advise((source, ast), program, imports, scope, problems);
}
