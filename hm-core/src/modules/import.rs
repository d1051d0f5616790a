//! Brings what a program imports into its scope.

use std::cell::LazyCell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::allowance::Allowance;
use super::members::{self, NamedEntity};
use super::prelude::{self, PRELUDE, gives_way, is_in_haskell};
use super::sources::ModuleSource;
use crate::problem::{Absence, ModuleProblem, Problems};
use crate::scope::{Declarations, Entity, Exports, ModuleInterface, Scope};
use crate::source::Limits;
use crate::suggest;
use crate::syntax::Parsed;
use crate::syntax::ast::{Ast, Name};
use crate::syntax::module::{Import, ListedName, Selection};
use crate::syntax::program::Program;

/// A program whose imports are in its scope.
pub struct Imported {
    pub ast: Ast,
    pub program: Program,
    /// These are what the program's syntax leaves of the host's limits.
    pub limits: Limits,
    pub scope: Scope,
    pub imports: ProgramImports,
}

/// What the exports and the advice on unknown names need to know of the imports.
pub struct ProgramImports {
    /// By qualifier: what the imports with that name or alias have brought.
    pub(super) by_qualifier: FxHashMap<String, Vec<NamedEntity>>,
    pub(super) modules: Vec<Arc<ModuleInterface>>,
    /// The names that imports have asked for in vain. Their uses are no further errors.
    pub(super) failed: FxHashSet<String>,
    pub(super) hides_prelude: bool,
    pub(super) allowance: Allowance,
}

/// Opens a scope over `base`, which has the modules already, and brings the imported names into it.
/// `module` is the program's own source, if it is checked because it is imported.
pub fn import(
    Parsed { ast, program, .. }: Parsed,
    base: &Arc<Declarations>,
    module: Option<&ModuleSource>,
    limits: Limits,
    problems: &mut Problems,
) -> Imported {
    let mut scope = Scope::over(base);
    scope.longest_name = scope.longest_name.max(ast.symbols.longest());
    let limits = limits.beside(program.footprint).with_names_up_to(scope.longest_name);
    problems.most = limits.problems;
    problems.has_prelude = base.has_prelude() && program.dialect.has_implicit_prelude;
    if let Some(module) = module {
        scope.enter_module(module.text.clone(), module.checkpoint);
    }
    let is_built_in = module.is_some_and(ModuleSource::is_built_in);
    let imports = import_all(&ast, &program, (is_built_in, limits), &mut scope, problems);
    Imported { ast, program, limits, scope, imports }
}

/// A built-in module imports only its like.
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
    let ((by_qualifier, modules, failed), allowance) = (Default::default(), Allowance::new(limits));
    let mut imports = ProgramImports { by_qualifier, modules, failed, hides_prelude, allowance };
    if program.imports.is_empty() && program.header.is_none() && !hides_prelude {
        return imports;
    }
    scope.expect_imports(program.header.as_ref().map(|it| &ast[it.name.symbol]));
    if hides_prelude {
        scope.hide_prelude();
    }
    let base = &scope.base().clone();
    let prelude = LazyCell::new(|| members::by_name(prelude::exports(&Scope::over(base))));
    let ProgramImports { by_qualifier, modules, failed, allowance, .. } = &mut imports;
    for import in &program.imports {
        let (name, qualifier) = (&ast[import.module.symbol], &ast[import.qualifier.symbol]);
        let module = if is_built_in { base.module(name, true) } else { base.imported_module(name) };
        let exports = match module {
            Some(module) => &module.exports,
            None if is_prelude(import) => &*prelude,
            None => {
                let problem = ModuleProblem::Missing {
                    name: name.to_owned(),
                    looked: Vec::new(),
                    similar: Vec::new(),
                };
                problems.add(import.module.span, problem.into());
                continue;
            }
        };
        let mut selector =
            Selector { ast, scope, module: name, exports, problems, failed, allowance };
        let selected = selector.select(&import.selection);
        allowance.spend_on(&selected, qualifier, import.span, problems);
        if allowance.is_spent() {
            break;
        }
        scope.reach(qualifier, module);
        selected.iter().for_each(|it| bring(scope, it, qualifier, import.is_qualified));
        by_qualifier.entry(qualifier.to_owned()).or_default().extend(selected);
        modules.extend(module.cloned());
    }
    imports
}

fn bring(scope: &mut Scope, (name, entity): &NamedEntity, qualifier: &str, is_qualified: bool) {
    match *entity {
        Entity::Value(value) => {
            let rivals = scope.values.imported(name);
            let is_qualified = is_qualified || (gives_way(scope, *entity) && !rivals.is_empty());
            if !is_qualified && matches!(*rivals, [rival] if gives_way(scope, Entity::Value(rival)))
            {
                scope.values.names.forget_import(name);
            }
            scope.values.import(value, qualifier, is_qualified, is_in_haskell);
        }
        Entity::Type(ty) => scope.types.import(ty, qualifier, is_qualified, is_in_haskell),
        Entity::Class(class) => scope.classes.import(class, qualifier, is_qualified, is_in_haskell),
        Entity::Field(of) => scope.import_field(of, name),
    }
}

/// Picks from one module's exports.
struct Selector<'a> {
    ast: &'a Ast,
    scope: &'a Scope,
    module: &'a str,
    exports: &'a Exports,
    problems: &'a mut Problems,
    failed: &'a mut FxHashSet<String>,
    allowance: &'a mut Allowance,
}

impl Selector<'_> {
    fn select(&mut self, selection: &Selection) -> Vec<NamedEntity> {
        let (Selection::Only(items) | Selection::Hiding(items)) = selection;
        let (is_hiding, mut listed) = (matches!(selection, Selection::Hiding(_)), Vec::new());
        for item in items {
            listed.append(&mut self.item(item, is_hiding));
        }
        if !is_hiding {
            return listed;
        }
        let (hidden, mut rest) = (FxHashSet::from_iter(listed), Vec::new());
        for (name, entities) in self.exports {
            rest.extend(entities.iter().map(|&it| (name.clone(), it)));
        }
        rest.retain(|it| !hidden.contains(it));
        rest
    }

    /// To hide what is not there is no error, and `hiding (C)` hides a constructor too.
    fn item(
        &mut self,
        ListedName { name, members }: &ListedName,
        is_hidden: bool,
    ) -> Vec<NamedEntity> {
        if self.allowance.is_spent() {
            return Vec::new();
        }
        let mut selected: Vec<NamedEntity> = Vec::new();
        if let Some((text, entities)) = self.exports.get_key_value(&self.ast[name.symbol]) {
            // Any number of types can have a field of this name.
            self.allowance.spend(entities.len(), name.span, self.problems);
            selected.extend(entities.iter().map(|&it| (text.clone(), it)));
            selected.retain(|(_, it)| is_hidden || it.is_parent() == members.is_some());
        }
        let parent = selected.iter().map(|it| it.1).find(|&it| it.is_parent());
        if let (Some(parent), Some(wanted)) = (parent, members) {
            let mut available = members::all(self.scope, parent);
            self.allowance.spend_on(&available, "", name.span, self.problems);
            available
                .retain(|(name, it)| self.exports.get(name).is_some_and(|all| all.contains(it)));
            let (found, missing) = members::select(self.ast, available, wanted);
            selected.extend(found);
            if !is_hidden {
                missing.into_iter().for_each(|it| self.not_a_member(*name, it));
            }
        }
        if selected.is_empty() && !is_hidden {
            self.not_exported(*name);
        }
        selected
    }

    fn not_a_member(&mut self, parent: Name, member: Name) {
        let [parent, name] = [parent, member].map(|it| self.ast[it.symbol].to_owned());
        self.failed.insert(name.clone());
        let problem =
            ModuleProblem::NotAMember { parent, name, module: Some(self.module.to_owned()) };
        self.problems.add(member.span, problem.into());
    }

    fn not_exported(&mut self, Name { symbol, span }: Name) {
        let (name, scope, module) = (&self.ast[symbol], self.scope, self.module);
        let namesakes = self.exports.get(name).map_or(&[][..], Vec::as_slice);
        let constructor = namesakes.iter().find_map(|&it| members::built_type(scope, it));
        let declares = |is_type| scope.module_declares(module, name, is_type);
        let why = match constructor {
            Some(ty) => Absence::Constructor(ty),
            None if declares(false) || declares(true) => Absence::Private,
            None => Absence::Similar(suggest::similar_names(
                name,
                self.exports.keys().map(|it| &**it),
                self.problems,
            )),
        };
        self.failed.insert(name.to_owned());
        let problem =
            ModuleProblem::NotExported { module: module.to_owned(), name: name.to_owned(), why };
        self.problems.add(span, problem.into());
    }
}
