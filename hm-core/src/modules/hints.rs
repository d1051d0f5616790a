//! Explains a name that is not found in terms of imports. The name may be ambiguous, be private to
//! its module, or only lack an import.

use std::sync::Arc;

use super::import::ProgramImports;
use super::prelude::PRELUDE;
use super::{library, members};
use crate::problem::{
    MissingImport, ModuleProblem, NameHint, Namespace, NoField, ProblemKind, Problems,
    RecordProblem, SearchedRecord,
};
use crate::scope::{Entity, Layered, ModuleInterface, Role, Scope};
use crate::source::Span;
use crate::suggest::MAX_SEARCHED_ERRORS;
use crate::support::Id;
use crate::syntax::ast::Ast;
use crate::syntax::program::Program;
use crate::syntax::{is_module_name, split_qualified, standalone, unqualified};

/// Only this many of a program's imports are searched for a name.
const MAX_MODULES: usize = 64;
/// The maximum number of imports that are suggested for one name.
const MAX_SUGGESTED_IMPORTS: usize = 3;
/// Groups of built-in modules, each with exported names that are also everyday identifiers. A
/// program that uses such a name and does not import the module is unlikely to mean that function,
/// so the import is not suggested.
const COMMON_NAMES: [(&[&str], &[&str]); 2] = [
    (
        &["Data.Map", "Data.Set"],
        &["split", "size", "valid", "update", "adjust", "alter", "difference"],
    ),
    (&["Data.Function"], &["&"]),
];

/// Revises the errors about unknown names with what is known about the imports. It adds hints, and
/// removes the errors that only follow from a failed import.
pub fn refine_name_errors(
    (source, ast): (&str, &Ast),
    program: &Program,
    imports: &ProgramImports,
    scope: &Scope,
    problems: &mut Problems,
) {
    if problems.errors() == 0 {
        return;
    }
    let header = program.header.as_ref().map(|header| &ast[header.name.symbol]);
    let hinter = ImportHinter { source, ast, program, header, imports, scope };
    // Once `Data` is reported as unknown, the rest of `Data.Map.empty` is not a further error.
    let mut paths: Vec<Span> = Vec::new();
    for (position, problem) in problems.all.iter_mut().enumerate() {
        if position < MAX_SEARCHED_ERRORS
            && let Some(hidden) = hinter.hidden_field(&problem.kind)
        {
            problem.kind = hidden.into();
        }
        let ProblemKind::Unbound { namespace, name, hint } = &mut problem.kind else { continue };
        if let Some(meanings) = hinter.meanings(*namespace, name) {
            problem.kind = ModuleProblem::Ambiguous { name: name.clone(), meanings }.into();
        } else if position < MAX_SEARCHED_ERRORS
            && program.dialect.has_haskell_syntax
            && !paths.iter().any(|path| path.contains(problem.span))
        {
            let path = hinter.qualified_path(problem.span);
            paths.extend(path);
            *hint = match path {
                Some(path) => hinter.for_qualifier(&source[path.range()]),
                None => hinter.for_name(*namespace, name, problem.span, hint.take()),
            };
        }
    }
    problems.retain(|problem| {
        let name = match &problem.kind {
            ProblemKind::Unbound { name, .. } => name,
            // An error has already been reported for the qualifier.
            ProblemKind::WithoutDefinition { name, .. } | ProblemKind::NotAMethod { name, .. } => {
                return split_qualified(name).is_none();
            }
            _ => return true,
        };
        let is_inside =
            |path: &Span| path.contains(problem.span) && path.start < problem.span.start;
        !program.broken_items.has_imports
            && !imports.budget.is_exhausted()
            && !imports.failed.contains(unqualified(name))
            && !paths.iter().any(is_inside)
    });
}

struct ImportHinter<'a> {
    source: &'a str,
    ast: &'a Ast,
    program: &'a Program,
    /// The name in the program's module header.
    header: Option<&'a str>,
    imports: &'a ProgramImports,
    scope: &'a Scope,
}

impl ImportHinter<'_> {
    /// If `name` is ambiguous, returns the module and a qualified name for each of its meanings.
    fn meanings(&self, namespace: Namespace, name: &str) -> Option<Vec<(String, String)>> {
        fn of<T>(table: &Layered<T>, name: &str) -> Option<Vec<(String, String)>> {
            let meaning = |&id| {
                let spelling = table.imported_spelling(id);
                let spelling = spelling.unwrap_or_else(|| format!("{PRELUDE}.{}", table.name(id)));
                (
                    library::as_imported(table.declaring_module(id).unwrap_or(PRELUDE)).to_owned(),
                    spelling,
                )
            };
            let meanings = table.imported(name);
            (meanings.len() > 1).then(|| meanings.iter().map(meaning).collect())
        }
        let Scope { types, classes, values, .. } = self.scope;
        let mut meanings = match namespace {
            Namespace::Value | Namespace::Constructor => of(values, name)?,
            Namespace::Type => of(types, name).or_else(|| of(classes, name))?,
            Namespace::Class => of(classes, name)?,
            Namespace::TypeVariable => return None,
        };
        // `Prelude.x` is a valid name only with a module header or an explicit import of `Prelude`.
        if self.header.is_none() && !self.imports.hides_prelude {
            meanings
                .iter_mut()
                .filter(|meaning| meaning.0 == PRELUDE)
                .for_each(|meaning| meaning.1 = name.to_owned());
        }
        Some(meanings)
    }

    /// Returns a more precise problem if a missing field exists in another module, but is not
    /// imported.
    fn hidden_field(&self, problem: &ProblemKind) -> Option<ModuleProblem> {
        let ProblemKind::Record(problem) = problem else { return None };
        let RecordProblem::NoField(NoField { field, searched, .. }) = &**problem else {
            return None;
        };
        let scope = self.scope;
        let module = match *searched {
            SearchedRecord::Type { head, .. } => {
                scope.declared_field(head, scope.label(field)?)?;
                scope.types.declaring_module(Id::new(head.number()))?
            }
            SearchedRecord::Nothing => {
                let modules = self.imports.modules.iter().take(MAX_MODULES);
                let mut values = modules
                    .filter_map(|module| scope.values.lookup_in_module(&module.text.name, field));
                let is_selector =
                    |&value: &_| matches!(scope.values[value].role, Role::Selector { .. });
                scope.values.declaring_module(values.find(is_selector)?)?
            }
            SearchedRecord::Constructor { .. } | SearchedRecord::Variable { .. } => return None,
        };
        Some(ModuleProblem::HiddenField { name: field.clone(), module: module.to_owned() })
    }

    /// Returns `import Prelude (name)`, if the prelude has the name and is not imported implicitly.
    fn prelude_import(&self, name: &str, is_type: bool) -> Option<String> {
        let Scope { types, classes, values, .. } = self.scope;
        let entity = match is_type {
            _ if !self.imports.hides_prelude => return None,
            true => (types.lookup_prelude(name).map(Entity::Type))
                .or_else(|| classes.lookup_prelude(name).map(Entity::Class))?,
            false => Entity::Value(values.lookup_prelude(name)?),
        };
        Some(self.import_of(PRELUDE, name, entity))
    }

    fn import_of(&self, module: &str, name: &str, entity: Entity) -> String {
        let item = members::built_type(self.scope, entity)
            .map_or_else(|| standalone(name), |ty| format!("{ty}(..)"));
        format!("import {module} ({item})")
    }

    /// Returns the span of a whole path such as `Data.Map.empty`, if one starts at `span` and no
    /// import provides its qualifier.
    fn qualified_path(&self, span: Span) -> Option<Span> {
        let rest = self.source.get(span.range().start..)?;
        let is_part = |c: char| c.is_alphanumeric() || matches!(c, '.' | '_' | '\'');
        let path = rest[..rest.find(|c| !is_part(c)).unwrap_or(rest.len())].trim_end_matches('.');
        let (qualifier, _) = split_qualified(path)?;
        let start = span.range().start;
        (!self.is_qualifier(qualifier)).then(|| Span::new(start, start + path.len()))
    }

    fn is_qualifier(&self, qualifier: &str) -> bool {
        self.imports.by_qualifier.contains_key(qualifier)
            || self.scope.base().qualifiers().contains(qualifier)
            || self.program.implicit_imports.iter().any(|import| import.qualifier == qualifier)
            || self.header == Some(qualifier)
            || (self.header.is_some() && qualifier == PRELUDE)
    }

    /// Returns whether a module that is imported with this qualifier exports the name.
    fn exports(&self, qualifier: &str, name: &str) -> bool {
        let mut imports = self.program.imports.iter().take(MAX_MODULES);
        imports.any(|import| {
            let is_meant = |module: &&Arc<ModuleInterface>| {
                *module.text.name == self.ast[import.module.symbol]
            };
            let module = self.imports.modules.iter().take(MAX_MODULES).find(is_meant);
            self.ast[import.qualifier.symbol] == *qualifier
                && module.is_some_and(|module| module.exports.contains_key(name))
        })
    }

    /// Returns the hint for a `path` whose qualifier is unknown.
    fn for_qualifier(&self, path: &str) -> Option<NameHint> {
        let (qualifier, _) = split_qualified(path).filter(|parts| is_module_name(parts.0))?;
        let constructors = self.scope.qualified_constructors(qualifier);
        if self.program.dialect.has_implicit_qualifiers && !constructors.is_empty() {
            return Some(NameHint::Similar(constructors));
        }
        let is_meant = |module: &&str| *module == qualifier || unqualified(module) == qualifier;
        let import = library::names().chain([PRELUDE]).find(is_meant).map(|module| match module {
            PRELUDE => format!("import {PRELUDE}"),
            _ if module == qualifier => format!("import qualified {module}"),
            _ => format!("import qualified {module} as {qualifier}"),
        });
        self.suggest_imports(import.into_iter().collect(), None).or(Some(NameHint::Qualified))
    }

    /// Returns the best hint for an unknown name, given the `hint` that was found without regard to
    /// imports.
    fn for_name(
        &self,
        namespace: Namespace,
        name: &str,
        span: Span,
        hint: Option<NameHint>,
    ) -> Option<NameHint> {
        let is_type = matches!(namespace, Namespace::Type | Namespace::Class);
        let has_better = matches!(
            hint,
            Some(NameHint::NeedsRec(_) | NameHint::MissingBackslash(_) | NameHint::NeededBySyntax)
        );
        if has_better || namespace == Namespace::TypeVariable {
            return hint;
        }
        let (plain, mut imports) = (unqualified(name), Vec::new());
        for module in self.imports.modules.iter().take(MAX_MODULES) {
            let exported = module.exports.get(plain).map_or(&[][..], Vec::as_slice);
            let module_name = &module.text.name;
            match exported.iter().find(|entity| entity.is_parent() == is_type) {
                Some(_) if module.is_built_in => {}
                Some(&entity) => imports.push(self.import_of(module_name, plain, entity)),
                None if !module.is_built_in
                    && self.scope.module_declares(module_name, plain, is_type) =>
                {
                    return Some(NameHint::Private(module_name.to_string()));
                }
                None => {}
            }
        }
        if let Some((qualifier, _)) = split_qualified(name) {
            return match self.is_qualifier(qualifier) {
                true if !self.exports(qualifier, plain) => hint,
                true => Some(NameHint::NotListed),
                false => self.for_qualifier(name),
            };
        }
        imports.extend(self.prelude_import(name, is_type));
        let is_after_dot =
            self.source.get(..span.range().start).is_some_and(|before| before.ends_with('.'));
        if is_after_dot
            && self.program.dialect.has_composing_dot
            && !self.program.dialect.has_record_dot
            && imports.is_empty()
            && library::exporters(name, is_type).is_empty()
        {
            return Some(NameHint::AfterDot);
        }
        let spelling = self
            .qualified_spelling(name, is_type)
            .map(|qualified| NameHint::Similar(vec![qualified]));
        if self.scope.base().has_prelude() && self.scope.values.lookup_prelude(name).is_none() {
            let is_meant = |module: &str| {
                !COMMON_NAMES
                    .iter()
                    .any(|entry| entry.0.contains(&module) && entry.1.contains(&name))
                    || self
                        .imports
                        .modules
                        .iter()
                        .take(MAX_MODULES)
                        .any(|imported| *imported.text.name == *module)
            };
            let built_in =
                library::exporters(name, is_type).iter().filter(|exporter| is_meant(exporter.0));
            imports.extend(built_in.map(|(module, item)| format!("import {module} ({item})")));
        }
        imports.dedup();
        imports.truncate(MAX_SUGGESTED_IMPORTS);
        // If a module exports the name, it is spelt correctly: `sort` is not a typo for the
        // prelude's `sqrt`.
        let is_of_prelude = |similar: &String| self.scope.values.lookup_prelude(similar).is_some();
        let is_misleading = |hint: &NameHint| {
            !imports.is_empty()
                && matches!(hint, NameHint::Similar(names) if names.iter().all(is_of_prelude))
        };
        let other = spelling.or(hint.filter(|hint| !is_misleading(hint)));
        if imports.is_empty() { other } else { self.suggest_imports(imports, other) }
    }

    /// Returns `M.name`, if some import provides that.
    fn qualified_spelling(&self, name: &str, is_type: bool) -> Option<String> {
        let Scope { types, classes, values, .. } = self.scope;
        let qualifiers = self.imports.by_qualifier.keys().take(MAX_MODULES);
        let spellings = qualifiers.map(|qualifier| format!("{qualifier}.{name}"));
        spellings
            .filter(|spelling| match is_type {
                true => types.lookup(spelling).is_some() || classes.lookup(spelling).is_some(),
                false => values.lookup(spelling).is_some(),
            })
            .min()
    }

    /// Returns a hint that suggests `imports` along with `other`. Returns only `other` if there are
    /// no imports, or the program cannot have any.
    fn suggest_imports(&self, imports: Vec<String>, other: Option<NameHint>) -> Option<NameHint> {
        let can_import = self.program.dialect.allows_declarations;
        match self.program.start.filter(|_| can_import && !imports.is_empty()) {
            Some(start) => {
                Some(NameHint::Import(Box::new(MissingImport { imports, start, other })))
            }
            None => other,
        }
    }
}
