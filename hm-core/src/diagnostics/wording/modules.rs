//! Messages about imports and exports.

use super::{ProblemSite, did_you_mean, list, name, not_in_prelude};
use crate::diagnostics::{Code, Diagnostic, Fix};
use crate::problem::{MissingImport, ModuleProblem, NotExportedReason};
use crate::syntax::standalone;

/// The maximum number of modules that are listed for an import cycle.
const MAX_CYCLE_MODULES: usize = 24;

pub fn to_diagnostic(at: ProblemSite<'_>, problem: &ModuleProblem) -> Diagnostic {
    let unbound = |message: String, label: &str| at.diagnostic(Code::Unbound, message, label);
    match problem {
        ModuleProblem::Missing { name: module, searched_paths, similar } => {
            let place = match &searched_paths[..] {
                [] => "it is not built in, and no module of that name has been added".to_owned(),
                files => format!("it is not built in, and there is no file {}", list(files, "or")),
            };
            unbound(format!("cannot find the module {}", name(module)), "not found")
                .with_any_help(
                    not_in_prelude::help_for_module(at, module).or(did_you_mean(similar)),
                )
                .with_help(place)
        }
        ModuleProblem::Unreadable { name: module, file, why } => {
            unbound(format!("cannot read the module {}", name(module)), "")
                .with_help(format!("{file}: {why}"))
        }
        ModuleProblem::Misnamed { name: module, found, file } => {
            let text = file
                .as_ref()
                .map_or("the text of that name".to_owned(), |path| format!("`{path}`"));
            unbound(format!("cannot find the module {}", name(module)), "not found").with_help(
                format!("{text} has the header `module {found}`, and the two names must agree"),
            )
        }
        ModuleProblem::NeedsPrelude { name: module } => unbound(
            format!("the module {} needs the prelude", name(module)),
            "there is no prelude here",
        ),
        ModuleProblem::Cycle { names } => cycle(at, names),
        ModuleProblem::NotExported { module, name: item, why } => {
            let help = match why {
                NotExportedReason::Private => {
                    Some("it is declared there: add it to that module's list of exports".to_owned())
                }
                NotExportedReason::Constructor(ty) => Some(format!(
                    "it is a constructor, so import it with its type: `{ty}({})`",
                    standalone(item)
                )),
                NotExportedReason::Similar(similar) => {
                    not_in_prelude::help_for(at, item).or_else(|| did_you_mean(similar))
                }
            };
            unbound(
                format!("the module {} does not export {}", name(module), name(item)),
                "not exported",
            )
            .with_any_help(help)
        }
        ModuleProblem::NotAMember { parent, name: member, module } => {
            let (parent, member) = (name(parent), name(member));
            let message = match module {
                Some(module) => format!(
                    "the module {} does not export {member} as a part of {parent}",
                    name(module)
                ),
                None => format!("no constructor, field or method {member} of {parent} is in scope"),
            };
            unbound(message, "")
        }
        ModuleProblem::HiddenField { name: field, module } => at
            .diagnostic(Code::NoField, format!("the field {} is not in scope", name(field)), "")
            .with_help(format!("it has to be exported by {}, and imported here", name(module))),
        ModuleProblem::NotImported { name: module } => {
            unbound(format!("the module {} is exported, but not imported", name(module)), "")
                .with_help("import it; if the import has an `as`, export it by that name")
        }
        ModuleProblem::ConflictingExports { name: item, modules } => {
            let message = format!("two different things are exported as {}", name(item));
            at.diagnostic(Code::Duplicate, message, "this exports the second")
                .with_help(format!("they are from {}: export only one", list(modules, "and")))
        }
        ModuleProblem::Ambiguous { name: item, meanings } => {
            let (modules, spellings): (Vec<String>, Vec<String>) = meanings.iter().cloned().unzip();
            let label = format!("imported from {}", list(&modules, "and"));
            let spellings: Vec<String> =
                spellings.into_iter().filter(|spelling| spelling != item).collect();
            let choice = match &spellings[..] {
                [] => "give the imports different aliases".to_owned(),
                _ => format!("write {}", list(&spellings, "or")),
            };
            at.diagnostic(Code::Ambiguous, format!("the name {} is ambiguous", name(item)), label)
                .with_help(format!("{choice}, or import only one of them"))
        }
    }
}

fn cycle(at: ProblemSite<'_>, names: &[String]) -> Diagnostic {
    let first = name(&names[0]);
    if names.len() == 1 {
        return at.diagnostic(Code::Cycle, format!("the module {first} imports itself"), "");
    }
    let mut steps: Vec<String> =
        names.iter().take(MAX_CYCLE_MODULES).map(|module| name(module)).collect();
    steps.extend(
        (names.len() > MAX_CYCLE_MODULES)
            .then(|| format!("{} more", names.len() - MAX_CYCLE_MODULES)),
    );
    let message = format!("these modules import each other: {} → {first}", steps.join(" → "));
    at.diagnostic(Code::Cycle, message, "this import closes the cycle")
        .with_help("move what they share into a module that imports none of them")
}

/// Adds a help message for each import that would bring the name into scope, and a fix that inserts
/// the import before the program's first item.
pub fn with_imports(
    at: ProblemSite<'_>,
    mut diagnostic: Diagnostic,
    MissingImport { imports, start, .. }: &MissingImport,
) -> Diagnostic {
    for import in imports {
        let help = format!("import it: `{import}`");
        let fix = at.source.and_then(|source| Fix::importing(&help, source, *start, import));
        diagnostic = diagnostic.with_help(help).with_any_fix(fix);
    }
    diagnostic
}
