//! Brings what a program imports into its scope.

use std::cell::LazyCell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::NameBudget;
use super::library;
use super::members::{self, NamedEntity};
use super::prelude::{self, PRELUDE, is_in_haskell};
use super::sources::ModuleSource;
use crate::problem::{ModuleProblem, NotExportedReason, Problems};
use crate::scope::{Declarations, Entity, Exports, ImportList, ModuleInterface, Scope};
use crate::source::Limits;
use crate::suggest;
use crate::syntax::Parsed;
use crate::syntax::ast::{Ast, Name};
use crate::syntax::module::{ImplicitImport, Import, ListedName, Selection};
use crate::syntax::program::Program;

/// The result of the import phase: a program with its imported names in scope.
pub struct Imported {
    pub ast: Ast,
    pub program: Program,
    /// The host's limits, reduced by the memory that the program's syntax tree takes.
    pub limits: Limits,
    pub scope: Scope,
    pub imports: ProgramImports,
}

/// What is remembered about a program's imports, to resolve its exports and to explain unknown
/// names.
pub struct ProgramImports {
    /// Each module name or alias, with the entities imported under it if the program has a header.
    pub(super) by_qualifier: FxHashMap<String, Vec<NamedEntity>>,
    pub(super) modules: Vec<Arc<ModuleInterface>>,
    /// The names that an import listed but could not find. Their uses are not reported as further
    /// errors.
    pub(super) failed: FxHashSet<String>,
    pub(super) hides_prelude: bool,
    pub(super) budget: NameBudget,
}

/// Opens a scope over `base`, which must already contain the imported modules, and brings the
/// imported names into it. `module` is the program's own source, if it is being checked as an
/// imported module, and `text` is the source text.
pub fn import(
    Parsed { ast, program, .. }: Parsed,
    base: &Arc<Declarations>,
    (text, module): (Option<&str>, Option<&ModuleSource>),
    limits: Limits,
    problems: &mut Problems,
) -> Imported {
    let mut scope = Scope::over(base);
    scope.set_edition(program.dialect.edition);
    scope.longest_name = scope.longest_name.max(ast.symbols.longest());
    let limits =
        limits.reduced_by_footprint(program.footprint).with_names_up_to(scope.longest_name);
    problems.max_listed = limits.problems;
    problems.has_prelude = base.has_prelude() && program.dialect.has_implicit_prelude;
    problems.dialect = program.dialect;
    problems.has_haskell_syntax = program.dialect.has_haskell_syntax;
    if let Some(module) = module {
        scope.enter_module(module.text.clone(), module.checkpoint);
    }
    let is_built_in = module.is_some_and(ModuleSource::is_built_in);
    import_implicitly(&program, text.unwrap_or_default(), &mut scope);
    let imports = import_all(&ast, &program, (is_built_in, limits), &mut scope, problems);
    Imported { ast, program, limits, scope, imports }
}

/// Brings in the names under each qualifier that the program uses without an import. A module of
/// the user's that is named like the qualifier wins, unless it is the program's own `text`.
fn import_implicitly(program: &Program, text: &str, scope: &mut Scope) {
    if program.implicit_imports.is_empty() {
        return;
    }
    let (base, mut lists) = (scope.base().clone(), <[Vec<ImportList>; 3]>::default());
    for &ImplicitImport { qualifier, module, .. } in &program.implicit_imports {
        let users = base.module(qualifier, false).filter(|users| *users.text.text != *text);
        let Some(module) = users.or_else(|| base.imported_module(module)) else { continue };
        scope.import_instances(module);
        let own = import_lists(scope, &all_exports(&module.exports), qualifier.into(), true);
        lists.iter_mut().zip(own).for_each(|(all, list)| all.push(list));
    }
    let [values, types, classes] = lists;
    scope.values.names.import_implicitly(values);
    scope.types.names.import_implicitly(types);
    scope.classes.names.import_implicitly(classes);
}

fn all_exports(exports: &Exports) -> Vec<NamedEntity> {
    let mut all = Vec::with_capacity(exports.len());
    for (name, entities) in exports {
        entities.iter().for_each(|&entity| all.push((name.clone(), entity)));
    }
    all
}

/// Processes every import declaration. If the program `is_built_in`, it can import only other
/// built-in modules.
fn import_all(
    ast: &Ast,
    program: &Program,
    (is_built_in, limits): (bool, Limits),
    scope: &mut Scope,
    problems: &mut Problems,
) -> ProgramImports {
    let is_prelude = |import: &Import| ast[import.module.symbol] == *PRELUDE;
    let hides_prelude =
        !program.dialect.has_implicit_prelude || program.imports.iter().any(is_prelude);
    let ((by_qualifier, modules, failed), budget) = (Default::default(), NameBudget::new(limits));
    let mut imports = ProgramImports { by_qualifier, modules, failed, hides_prelude, budget };
    if program.imports.is_empty() && program.header.is_none() && !hides_prelude {
        return imports;
    }
    scope.expect_imports(program.header.as_ref().map(|header| &ast[header.name.symbol]));
    if hides_prelude {
        scope.hide_prelude();
    }
    let base = &scope.base().clone();
    let prelude = LazyCell::new(|| {
        let mut bare = Scope::over(base);
        bare.set_edition(program.dialect.edition);
        members::by_name(prelude::exports(&bare))
    });
    let ProgramImports { by_qualifier, modules, failed, budget, .. } = &mut imports;
    let mut lists: [Vec<ImportList>; 3] = Default::default();
    for import in &program.imports {
        let (name, qualifier) = (&ast[import.module.symbol], &ast[import.qualifier.symbol]);
        let users = base.module(name, false).filter(|_| !is_built_in);
        let module =
            users.or_else(|| base.module(library::in_dialect(name, program.dialect), true));
        let exports = match module {
            Some(module) => &module.exports,
            None if is_prelude(import) => &*prelude,
            None => {
                let problem = ModuleProblem::Missing {
                    name: name.to_owned(),
                    searched_paths: Vec::new(),
                    similar: Vec::new(),
                };
                problems.add(import.module.span, problem.into());
                continue;
            }
        };
        let mut selector =
            ImportSelector { ast, scope, module: name, exports, problems, failed, budget };
        let selected = selector.select(&import.selection);
        budget.charge_names(&selected, qualifier, import.span, problems);
        if budget.is_exhausted() {
            break;
        }
        scope.record_import(qualifier, module);
        let own = import_lists(scope, &selected, qualifier.into(), import.is_qualified);
        lists.iter_mut().zip(own).for_each(|(all, list)| all.push(list));
        // Only an export list reads the entities.
        let exportable = by_qualifier.entry(qualifier.to_owned()).or_default();
        if program.header.is_some() {
            exportable.extend(selected);
        }
        modules.extend(module.cloned());
    }
    let [values, types, classes] = lists;
    scope.values.names.import(values, is_in_haskell);
    scope.types.names.import(types, is_in_haskell);
    scope.classes.names.import(classes, is_in_haskell);
    imports
}

/// Sorts the entities of one import into the lists of the values, the types and the classes. Fields
/// are brought into the scope at once.
fn import_lists(
    scope: &mut Scope,
    entities: &[NamedEntity],
    qualifier: Arc<str>,
    is_qualified: bool,
) -> [ImportList; 3] {
    let (mut values, mut types, mut classes) =
        (Vec::with_capacity(entities.len()), Vec::new(), Vec::new());
    for (name, entity) in entities {
        match *entity {
            Entity::Value(value) => values.push(value.cast()),
            Entity::Type(ty) => types.push(ty.cast()),
            Entity::Class(class) => classes.push(class.cast()),
            Entity::Field(of) => scope.import_field(of, name),
        }
    }
    [values, types, classes].map(|entries| ImportList {
        entries,
        qualifier: qualifier.clone(),
        is_qualified,
    })
}

/// Resolves one import list against the exports of its module.
struct ImportSelector<'a> {
    ast: &'a Ast,
    scope: &'a Scope,
    module: &'a str,
    exports: &'a Exports,
    problems: &'a mut Problems,
    failed: &'a mut FxHashSet<String>,
    budget: &'a mut NameBudget,
}

impl ImportSelector<'_> {
    fn select(&mut self, selection: &Selection) -> Vec<NamedEntity> {
        let (Selection::Only(items) | Selection::Hiding(items)) = selection;
        let (is_hiding, mut listed) = (matches!(selection, Selection::Hiding(_)), Vec::new());
        for item in items {
            listed.append(&mut self.item(item, is_hiding));
        }
        if !is_hiding {
            return listed;
        }
        let (hidden, mut rest) = (FxHashSet::from_iter(listed), all_exports(self.exports));
        if !hidden.is_empty() {
            rest.retain(|entity| !hidden.contains(entity));
        }
        rest
    }

    /// Returns the entities that one item of an import list names. In a `hiding` list, a name that
    /// is not exported is not an error, and `C` also names a data constructor.
    fn item(
        &mut self,
        ListedName { name, members }: &ListedName,
        is_hidden: bool,
    ) -> Vec<NamedEntity> {
        if self.budget.is_exhausted() {
            return Vec::new();
        }
        let mut selected: Vec<NamedEntity> = Vec::new();
        if let Some((text, entities)) = self.exports.get_key_value(&self.ast[name.symbol]) {
            // Any number of types can have a field of this name.
            self.budget.charge(entities.len(), name.span, self.problems);
            selected.extend(entities.iter().map(|&entity| (text.clone(), entity)));
            selected.retain(|(_, entity)| is_hidden || entity.is_parent() == members.is_some());
        }
        let parent = selected.iter().map(|named| named.1).find(|&entity| entity.is_parent());
        if let (Some(parent), Some(wanted)) = (parent, members) {
            let mut available = members::all(self.scope, parent);
            self.budget.charge_names(&available, "", name.span, self.problems);
            available.retain(|(name, entity)| {
                self.exports.get(name).is_some_and(|all| all.contains(entity))
            });
            let (found, missing) = members::select(self.ast, available, wanted);
            selected.extend(found);
            if !is_hidden {
                missing.into_iter().for_each(|member| self.not_a_member(*name, member));
            }
        }
        if selected.is_empty() && !is_hidden {
            self.not_exported(*name);
        }
        selected
    }

    fn not_a_member(&mut self, parent: Name, member: Name) {
        let [parent, name] = [parent, member].map(|name| self.ast[name.symbol].to_owned());
        self.failed.insert(name.clone());
        let problem =
            ModuleProblem::NotAMember { parent, name, module: Some(self.module.to_owned()) };
        self.problems.add(member.span, problem.into());
    }

    fn not_exported(&mut self, Name { symbol, span }: Name) {
        let (name, scope, module) = (&self.ast[symbol], self.scope, self.module);
        let same_name = self.exports.get(name).map_or(&[][..], Vec::as_slice);
        let constructor = same_name.iter().find_map(|&entity| members::built_type(scope, entity));
        let declares = |is_type| scope.module_declares(module, name, is_type);
        let why = match constructor {
            Some(ty) => NotExportedReason::Constructor(ty),
            None if declares(false) || declares(true) => NotExportedReason::Private,
            None => NotExportedReason::Similar(suggest::similar_names(
                name,
                self.exports.keys().map(|exported| &**exported),
                self.problems,
            )),
        };
        self.failed.insert(name.to_owned());
        let problem =
            ModuleProblem::NotExported { module: module.to_owned(), name: name.to_owned(), why };
        self.problems.add(span, problem.into());
    }
}
