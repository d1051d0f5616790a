//! The two steps of `modules` that run after inference: the exports, and the hints for unknown
//! names.

use crate::infer::Inferred;
use crate::modules;
use crate::problem::Problems;
use crate::resolve::Resolved;

/// Checks the export list of a module header, and records what an import of the module brings into
/// scope.
pub fn export(inferred: &mut Inferred, problems: &mut Problems) {
    let Resolved { program, scope, .. } = &inferred.resolved;
    if program.header.is_some() || scope.module_name().is_some() {
        inferred.define_top_level();
        let Resolved { ast, program, imports, scope, .. } = &mut inferred.resolved;
        scope.set_exports(modules::exports(ast, program, imports, scope, problems));
    }
}

/// Adds a hint to each unknown name that the imports can explain, as when an import is missing.
pub fn add_import_hints(inferred: &Inferred, source: &str, problems: &mut Problems) {
    let Resolved { ast, program, imports, scope, .. } = &inferred.resolved;
    modules::refine_name_errors((source, ast), program, imports, scope, problems);
}
