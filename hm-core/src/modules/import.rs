//! Brings what a program imports into its scope.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::PRELUDE;
use super::allowance::Allowance;
use super::members::{self, Named};
use crate::problem::{Absence, ModuleProblem, Problems};
use crate::scope::{Entity, Exports, Module, Scope};
use crate::source::Limits;
use crate::suggest;
use crate::syntax::ast::{Ast, Name};
use crate::syntax::module::{Import, Item, Selection};
use crate::syntax::program::Program;

/// The prelude's names that Haskell's lacks. An import of one is no clash, as it is none there.
pub(super) const NOT_IN_HASKELL: [&str; 4] = ["fix", "plus", "square", "times"];

/// What the rest of the check needs to know of the imports.
pub struct Imported<'a> {
    /// By qualifier: what the imports with that name or alias have brought.
    pub(super) by_qualifier: FxHashMap<String, Vec<Named>>,
    pub(super) modules: Vec<&'a Module>,
    /// The names that imports have asked for in vain. Their uses are no further errors.
    pub(super) failed: FxHashSet<String>,
    pub(super) hides_prelude: bool,
    pub(super) allowance: Allowance,
}

/// The modules have been checked already. A built-in one imports only its like.
pub fn import_all<'a>(
    ast: &Ast,
    program: &Program,
    (is_built_in, limits): (bool, Limits),
    scope: &mut Scope<'a>,
    problems: &mut Problems,
) -> Imported<'a> {
    let (by_qualifier, modules, failed, hides_prelude) = Default::default();
    let mut imported = Imported {
        by_qualifier,
        modules,
        failed,
        hides_prelude,
        allowance: Allowance::new(limits),
    };
    if program.imports.is_empty() && program.header.is_none() && !program.hides_prelude {
        return imported;
    }
    scope.expect_imports(program.header.as_ref().map(|it| &ast[it.name.symbol]));
    let is_prelude = |import: &Import| ast[import.module.symbol] == *PRELUDE;
    imported.hides_prelude = program.hides_prelude || program.imports.iter().any(is_prelude);
    if imported.hides_prelude {
        scope.hide_prelude();
    }
    let base = scope.base();
    let prelude = LazyCell::new(|| prelude_exports(&Scope::over(base)));
    let Imported { by_qualifier, modules, failed, allowance, .. } = &mut imported;
    for import in program.imports.iter().take_while(|_| !allowance.is_spent()) {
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
        allowance.spend(selected.len(), import.span, problems);
        scope.reach(qualifier, module);
        selected.iter().for_each(|it| bring(scope, it, qualifier, import.is_qualified));
        by_qualifier.entry(qualifier.to_owned()).or_default().extend(selected);
        modules.extend(module);
    }
    imported
}

pub(super) fn prelude_exports(scope: &Scope<'_>) -> Exports {
    let Scope { types, classes, values, .. } = scope;
    let types = types.prelude().map(|id| (types.shared_name(id), Entity::Type(id)));
    let classes = classes.prelude().map(|id| (classes.shared_name(id), Entity::Class(id)));
    let values = values.prelude().map(|id| (values.shared_name(id), Entity::Value(id)));
    let mut exports = Exports::default();
    types
        .chain(classes)
        .chain(values)
        .for_each(|(name, it)| exports.entry(name).or_default().push(it));
    exports
}

fn bring(scope: &mut Scope<'_>, (name, entity): &Named, qualifier: &str, is_qualified: bool) {
    let clashes = |name: &str| !NOT_IN_HASKELL.contains(&name);
    match *entity {
        // `import Prelude hiding (…)` has these too, and they give way there as well.
        Entity::Value(value) if scope.values.is_prelude(value) && !clashes(name) => {
            let is_taken = !scope.values.imported(name).is_empty();
            scope.values.import(value, qualifier, is_qualified || is_taken, clashes);
        }
        Entity::Value(value) => {
            let rivals = scope.values.imported(name);
            if !is_qualified
                && !clashes(name)
                && rivals.iter().all(|&it| scope.values.is_prelude(it))
            {
                scope.values.forget_import(name);
            }
            scope.values.import(value, qualifier, is_qualified, clashes);
        }
        Entity::Type(ty) => scope.types.import(ty, qualifier, is_qualified, clashes),
        Entity::Class(class) => scope.classes.import(class, qualifier, is_qualified, clashes),
        Entity::Field(of) => scope.import_field(of, name),
    }
}

/// Picks from one module's exports.
struct Selector<'a, 'base> {
    ast: &'a Ast,
    scope: &'a Scope<'base>,
    module: &'a str,
    exports: &'a Exports,
    problems: &'a mut Problems,
    failed: &'a mut FxHashSet<String>,
    allowance: &'a Allowance,
}

impl Selector<'_, '_> {
    fn select(&mut self, selection: &Selection) -> Vec<Named> {
        let hidden = match selection {
            Selection::Only(items) => {
                return items.iter().flat_map(|it| self.item(it, false)).collect();
            }
            Selection::Hiding(items) => items.iter().flat_map(|it| self.item(it, true)),
        };
        let hidden: FxHashSet<Named> = hidden.collect();
        let all =
            self.exports.iter().flat_map(|(name, all)| all.iter().map(|&it| (name.clone(), it)));
        all.filter(|it| !hidden.contains(it)).collect()
    }

    /// To hide what is not there is no error, and `hiding (C)` hides a constructor too.
    fn item(&mut self, Item { name, members }: &Item, is_hidden: bool) -> Vec<Named> {
        if self.allowance.is_spent() {
            return Vec::new();
        }
        let is_meant = |it: &Entity| is_hidden || it.is_parent() == members.is_some();
        let named = self.exports.get_key_value(&self.ast[name.symbol]).into_iter();
        let named = named.flat_map(|(name, all)| {
            all.iter().filter(|it| is_meant(it)).map(|&it| (name.clone(), it))
        });
        let mut selected: Vec<Named> = named.collect();
        let parent = selected.iter().map(|it| it.1).find(|&it| it.is_parent());
        if let (Some(parent), Some(wanted)) = (parent, members) {
            let mut available = members::all(self.scope, parent);
            self.allowance.spend(available.len(), name.span, self.problems);
            available
                .retain(|(name, it)| self.exports.get(name).is_some_and(|all| all.contains(it)));
            let (found, missing) = members::select(self.ast, available, wanted);
            selected.extend(found);
            missing.into_iter().filter(|_| !is_hidden).for_each(|it| self.not_a_member(*name, it));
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
        let constructor = self
            .exports
            .get(name)
            .into_iter()
            .flatten()
            .find_map(|&it| members::built_type(scope, it));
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
