//! What imports have to do with a name that is not found: it may have several meanings, be kept
//! back by its module, or only lack an import.

use std::sync::Arc;

use super::import::ProgramImports;
use super::prelude::PRELUDE;
use super::{library, members};
use crate::problem::{
    MissingImport, ModuleProblem, NameHint, Namespace, NoField, ProblemKind, Problems,
    RecordProblem, Searched,
};
use crate::scope::{Entity, Layered, ModuleInterface, Role, Scope};
use crate::source::Span;
use crate::suggest::SEARCHED_ERRORS;
use crate::support::Id;
use crate::syntax::ast::Ast;
use crate::syntax::program::Program;
use crate::syntax::{is_module_name, split_qualified, standalone, unqualified};

/// Only this many of a program's imports are searched for a name.
const MOST_MODULES: usize = 64;
const MOST_OFFERS: usize = 3;
/// These modules have functions of these names, but a program that does not import them hardly means those.
const EVERYDAY_NAMES: [(&[&str], &[&str]); 2] = [
    (
        &["Data.Map", "Data.Set"],
        &["split", "size", "valid", "update", "adjust", "alter", "difference"],
    ),
    (&["Data.Function"], &["&"]),
];

/// Goes over the errors for unknown names.
pub fn advise(
    (source, ast): (&str, &Ast),
    program: &Program,
    imports: &ProgramImports,
    scope: &Scope,
    problems: &mut Problems,
) {
    if problems.errors() == 0 {
        return;
    }
    let header = program.header.as_ref().map(|it| &ast[it.name.symbol]);
    let advisor = Advisor { source, ast, program, header, imports, scope };
    // After an unknown `Data`, the rest of `Data.Map.empty` is no further mistake.
    let mut paths: Vec<Span> = Vec::new();
    for (position, problem) in problems.all.iter_mut().enumerate() {
        if position < SEARCHED_ERRORS
            && let Some(hidden) = advisor.hidden_field(&problem.kind)
        {
            problem.kind = hidden.into();
        }
        let ProblemKind::Unbound { namespace, name, clue } = &mut problem.kind else { continue };
        if let Some(meanings) = advisor.meanings(*namespace, name) {
            problem.kind = ModuleProblem::Ambiguous { name: name.clone(), meanings }.into();
        } else if position < SEARCHED_ERRORS && !paths.iter().any(|it| it.contains(problem.span)) {
            let path = advisor.qualified_path(problem.span);
            paths.extend(path);
            *clue = match path {
                Some(path) => advisor.for_qualifier(&source[path.range()]),
                None => advisor.for_name(*namespace, name, problem.span, clue.take()),
            };
        }
    }
    problems.retain(|problem| {
        let name = match &problem.kind {
            ProblemKind::Unbound { name, .. } => name,
            // The qualifier has had its own error.
            ProblemKind::Orphan { name, .. } | ProblemKind::NotAMethod { name, .. } => {
                return split_qualified(name).is_none();
            }
            _ => return true,
        };
        let is_inside =
            |path: &Span| path.contains(problem.span) && path.start < problem.span.start;
        !program.damage.has_imports
            && !imports.allowance.is_spent()
            && !imports.failed.contains(unqualified(name))
            && !paths.iter().any(is_inside)
    });
}

struct Advisor<'a> {
    source: &'a str,
    ast: &'a Ast,
    program: &'a Program,
    /// The name in the header.
    header: Option<&'a str>,
    imports: &'a ProgramImports,
    scope: &'a Scope,
}

impl Advisor<'_> {
    /// Those of an ambiguous name.
    fn meanings(&self, namespace: Namespace, name: &str) -> Option<Vec<(String, String)>> {
        fn of<T>(table: &Layered<T>, name: &str) -> Option<Vec<(String, String)>> {
            let meaning = |&id| {
                let spelling = table.imported_spelling(id).map(str::to_owned);
                let spelling = spelling.unwrap_or_else(|| format!("{PRELUDE}.{}", table.name(id)));
                (table.home(id).unwrap_or(PRELUDE).to_owned(), spelling)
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
        // Only a header or a written import makes `Prelude.x` a name.
        if self.header.is_none() && !self.imports.hides_prelude {
            meanings.iter_mut().filter(|it| it.0 == PRELUDE).for_each(|it| it.1 = name.to_owned());
        }
        Some(meanings)
    }

    /// A field that is not found, although another module's type has it.
    fn hidden_field(&self, problem: &ProblemKind) -> Option<ModuleProblem> {
        let ProblemKind::Record(problem) = problem else { return None };
        let RecordProblem::NoField(NoField { field, searched, .. }) = &**problem else {
            return None;
        };
        let scope = self.scope;
        let module = match *searched {
            Searched::Type { head, .. } => {
                scope.declared_field(head, scope.label(field)?)?;
                scope.types.home(Id::new(head.number()))?
            }
            Searched::Nothing => {
                let modules = self.imports.modules.iter().take(MOST_MODULES);
                let mut values =
                    modules.filter_map(|it| scope.values.lookup_in_module(&it.text.name, field));
                let is_selector = |&it: &_| matches!(scope.values[it].role, Role::Selector { .. });
                scope.values.home(values.find(is_selector)?)?
            }
            Searched::Constructor { .. } | Searched::Variable { .. } => return None,
        };
        Some(ModuleProblem::HiddenField { name: field.clone(), module: module.to_owned() })
    }

    /// `import Prelude (name)`, if the program's own imports of the prelude leave it out.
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
            .map_or_else(|| standalone(name), |it| format!("{it}(..)"));
        format!("import {module} ({item})")
    }

    /// All of `Data.Map.empty`, if it starts at `span` and has a qualifier that no import gives.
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
            || self.header == Some(qualifier)
            || (self.header.is_some() && qualifier == PRELUDE)
    }

    /// Whether a module that is imported with this qualifier exports the name.
    fn exports(&self, qualifier: &str, name: &str) -> bool {
        let mut imports = self.program.imports.iter().take(MOST_MODULES);
        imports.any(|import| {
            let is_meant =
                |it: &&Arc<ModuleInterface>| *it.text.name == self.ast[import.module.symbol];
            let module = self.imports.modules.iter().take(MOST_MODULES).find(is_meant);
            self.ast[import.qualifier.symbol] == *qualifier
                && module.is_some_and(|it| it.exports.contains_key(name))
        })
    }

    fn for_qualifier(&self, path: &str) -> Option<NameHint> {
        let (qualifier, _) = split_qualified(path).filter(|it| is_module_name(it.0))?;
        let is_meant = |module: &&str| *module == qualifier || unqualified(module) == qualifier;
        let import = library::names().chain([PRELUDE]).find(is_meant).map(|module| match module {
            PRELUDE => format!("import {PRELUDE}"),
            _ if module == qualifier => format!("import qualified {module}"),
            _ => format!("import qualified {module} as {qualifier}"),
        });
        self.offer(import.into_iter().collect(), None).or(Some(NameHint::Qualified))
    }

    fn for_name(
        &self,
        namespace: Namespace,
        name: &str,
        span: Span,
        clue: Option<NameHint>,
    ) -> Option<NameHint> {
        let is_type = matches!(namespace, Namespace::Type | Namespace::Class);
        let has_better = matches!(
            clue,
            Some(NameHint::NeedsRec(_) | NameHint::MissingBackslash | NameHint::NeededBySyntax)
        );
        if has_better || namespace == Namespace::TypeVariable {
            return clue;
        }
        let (plain, mut imports) = (unqualified(name), Vec::new());
        for module in self.imports.modules.iter().take(MOST_MODULES) {
            let exported = module.exports.get(plain).map_or(&[][..], Vec::as_slice);
            let home = &module.text.name;
            match exported.iter().find(|it| it.is_parent() == is_type) {
                Some(_) if module.is_built_in => {}
                Some(&entity) => imports.push(self.import_of(home, plain, entity)),
                None if !module.is_built_in && self.scope.module_declares(home, plain, is_type) => {
                    return Some(NameHint::Private(home.to_string()));
                }
                None => {}
            }
        }
        if let Some((qualifier, _)) = split_qualified(name) {
            return match self.is_qualifier(qualifier) {
                true if !self.exports(qualifier, plain) => clue,
                true => Some(NameHint::NotListed),
                false => self.for_qualifier(name),
            };
        }
        imports.extend(self.prelude_import(name, is_type));
        let is_after_dot =
            self.source.get(..span.range().start).is_some_and(|it| it.ends_with('.'));
        if is_after_dot
            && self.program.dialect.has_composing_dot
            && !self.program.dialect.has_record_dot
            && imports.is_empty()
            && library::exporters(name, is_type).is_empty()
        {
            return Some(NameHint::AfterDot);
        }
        let spelling = self.qualified_spelling(name, is_type).map(|it| NameHint::Similar(vec![it]));
        if self.scope.base().has_prelude() && self.scope.values.lookup_prelude(name).is_none() {
            let is_meant = |module: &str| {
                !EVERYDAY_NAMES.iter().any(|it| it.0.contains(&module) && it.1.contains(&name))
                    || self
                        .imports
                        .modules
                        .iter()
                        .take(MOST_MODULES)
                        .any(|it| *it.text.name == *module)
            };
            let built_in = library::exporters(name, is_type).iter().filter(|it| is_meant(it.0));
            imports.extend(built_in.map(|(module, item)| format!("import {module} ({item})")));
        }
        imports.dedup();
        imports.truncate(MOST_OFFERS);
        // A name that a module has is spelt as it was meant, and is no slip for `sqrt` if it is `sort`.
        let is_of_prelude = |it: &String| self.scope.values.lookup_prelude(it).is_some();
        let is_stray = |clue: &NameHint| {
            !imports.is_empty()
                && matches!(clue, NameHint::Similar(names) if names.iter().all(is_of_prelude))
        };
        let other = spelling.or(clue.filter(|it| !is_stray(it)));
        if imports.is_empty() { other } else { self.offer(imports, other) }
    }

    /// `M.name`, if some import gives that.
    fn qualified_spelling(&self, name: &str, is_type: bool) -> Option<String> {
        let Scope { types, classes, values, .. } = self.scope;
        let qualifiers = self.imports.by_qualifier.keys().take(MOST_MODULES);
        let spellings = qualifiers.map(|qualifier| format!("{qualifier}.{name}"));
        spellings
            .filter(|it| match is_type {
                true => types.lookup(it).is_some() || classes.lookup(it).is_some(),
                false => values.lookup(it).is_some(),
            })
            .min()
    }

    fn offer(&self, imports: Vec<String>, other: Option<NameHint>) -> Option<NameHint> {
        let can_import = self.program.dialect.allows_declarations;
        match self.program.start.filter(|_| can_import && !imports.is_empty()) {
            Some(start) => {
                Some(NameHint::Import(Box::new(MissingImport { imports, start, other })))
            }
            None => other,
        }
    }
}
