//! Computes what a module exports, once all its declarations are in the scope.

use super::import::ProgramImports;
use super::members::{self, NamedEntity};
use super::prelude::{self, PRELUDE, is_shadowable};
use crate::problem::{ModuleProblem, NameHint, Namespace, ProblemKind, Problems};
use crate::scope::{Entity, Exports, Scope};
use crate::source::Span;
use crate::suggest;
use crate::support::Id;
use crate::syntax::ast::{Ast, Name};
use crate::syntax::module::{Export, ListedName};
use crate::syntax::program::Program;
use crate::syntax::unqualified;

/// Checks the export list in the program's header, and returns everything that it exports. Without
/// a list, a program exports all its own declarations.
pub fn exports(
    ast: &Ast,
    program: &Program,
    imports: &mut ProgramImports,
    scope: &Scope,
    problems: &mut Problems,
) -> Exports {
    let mut exporter =
        Exporter { ast, program, imports, scope, problems, exports: Exports::default() };
    let Some(list) = program.header.as_ref().and_then(|header| header.exports.as_ref()) else {
        exporter.add(exporter.own(), Span::default());
        return exporter.exports;
    };
    for export in list {
        if exporter.imports.budget.is_exhausted() {
            break;
        }
        let (entities, name) = match export {
            Export::Item(item) => (exporter.item(item), item.name),
            Export::Module(name) => (exporter.module(*name), *name),
        };
        exporter.imports.budget.charge_names(&entities, "", name.span, exporter.problems);
        exporter.add(entities, name.span);
    }
    exporter.exports
}

struct Exporter<'a> {
    ast: &'a Ast,
    program: &'a Program,
    imports: &'a mut ProgramImports,
    scope: &'a Scope,
    problems: &'a mut Problems,
    exports: Exports,
}

impl Exporter<'_> {
    /// Returns everything that the program declares itself.
    fn own(&self) -> Vec<NamedEntity> {
        let Scope { types, classes, values, .. } = self.scope;
        let mut own: Vec<NamedEntity> =
            values.own().map(|id| (values.shared_name(id), Entity::Value(id))).collect();
        own.extend(classes.own().map(|id| (classes.shared_name(id), Entity::Class(id))));
        for ty in types.own() {
            own.push((types.shared_name(ty), Entity::Type(ty)));
            own.extend(members::all(self.scope, Entity::Type(ty)));
        }
        own
    }

    /// Resolves the export `module M`, which stands for everything that is in scope both as `x` and
    /// as `M.x`.
    fn module(&mut self, Name { symbol, span }: Name) -> Vec<NamedEntity> {
        let (name, Scope { types, classes, values, .. }) = (&self.ast[symbol], self.scope);
        let is_own =
            self.program.header.as_ref().is_some_and(|header| header.name.symbol == symbol);
        let mut all = if is_own { self.own() } else { Vec::new() };
        let is_implicit = name == PRELUDE && !self.imports.hides_prelude;
        if is_implicit {
            all.append(&mut prelude::exports(self.scope));
        }
        let imported = self.imports.by_qualifier.get(name);
        self.imports.budget.charge_names(
            imported.map_or(&[], Vec::as_slice),
            "",
            span,
            self.problems,
        );
        let has_plain_name = |(name, entity): &&NamedEntity| match *entity {
            Entity::Value(id) => values.imported(name).contains(&id),
            Entity::Type(id) => types.imported(name).contains(&id),
            Entity::Class(id) => classes.imported(name).contains(&id),
            Entity::Field(of) => {
                let selector = self.scope.field_named(of, name).and_then(|field| field.selector);
                selector.is_none_or(|id| values.imported(name).contains(&id))
            }
        };
        all.extend(imported.map_or(&[][..], Vec::as_slice).iter().filter(has_plain_name).cloned());
        if imported.is_none() && !is_own && !is_implicit && !self.program.broken_items.has_imports {
            self.problems.add(span, ModuleProblem::NotImported { name: name.to_owned() }.into());
        }
        all
    }

    fn item(&mut self, ListedName { name, members }: &ListedName) -> Vec<NamedEntity> {
        let (scope, text) = (self.scope, &self.ast[name.symbol]);
        let named = |entity| (unqualified(text).into(), entity);
        let Some(wanted) = members else {
            let found: Vec<NamedEntity> = self.variable(text).into_iter().map(named).collect();
            if found.is_empty() {
                self.unbound(*name, Namespace::Value);
            }
            return found;
        };
        // A class that the program declares shadows a type of the same name from elsewhere.
        let class = scope.classes.lookup(text);
        let ty = scope
            .types
            .lookup(text)
            .filter(|_| !class.is_some_and(|class| scope.classes.is_new(class)));
        let Some(parent) = ty.map(Entity::Type).or(class.map(Entity::Class)) else {
            self.unbound(*name, Namespace::Type);
            return Vec::new();
        };
        let mut available = members::all(scope, parent);
        self.imports.budget.charge_names(&available, "", name.span, self.problems);
        available.retain(|(name, entity)| match *entity {
            Entity::Value(value) => scope.values.is_in_scope(value),
            Entity::Field(of) => scope.field_named(of, name).is_some(),
            Entity::Type(_) | Entity::Class(_) => false,
        });
        let (mut selected, missing) = members::select(self.ast, available, wanted);
        for member in missing
            .into_iter()
            .filter(|member| !self.program.broken_items.names.contains(&member.symbol))
        {
            let (parent, name) = (text.to_owned(), self.ast[member.symbol].to_owned());
            self.problems
                .add(member.span, ModuleProblem::NotAMember { parent, name, module: None }.into());
        }
        selected.push(named(parent));
        selected
    }

    /// Resolves an exported variable to its value and, if it is a selector, to its field. A field
    /// of `extern data` has no selector, so only the field is returned.
    fn variable(&self, name: &str) -> Vec<Entity> {
        let (scope, plain) = (self.scope, unqualified(name));
        let value = scope.values.lookup(name);
        let is_shared = value.is_some_and(|value| scope.is_shared_selector(value));
        let is_meant = |of| {
            let selector = scope.field_named(of, plain).and_then(|field| field.selector);
            selector == value
                || (is_shared
                    && selector.is_some_and(|selector| scope.is_shared_selector(selector)))
        };
        let mut entities = Vec::from_iter(value.map(Entity::Value));
        for of in scope.types_with_field(plain) {
            if is_meant(of) {
                entities.push(Entity::Field(of));
            }
        }
        entities
    }

    fn unbound(&mut self, Name { symbol, span }: Name, namespace: Namespace) {
        let (name, scope) = (&self.ast[symbol], self.scope);
        let hint = match namespace {
            _ if self.program.broken_items.names.contains(&symbol) => return,
            Namespace::Value => suggest::name_hint(name, scope.values.names.all(), self.problems),
            _ if scope.values.lookup(name).is_some() => {
                Some(NameHint::OtherNamespace(Namespace::Constructor))
            }
            _ => suggest::name_hint(
                name,
                scope.types.names.all().chain(scope.classes.names.all()),
                self.problems,
            ),
        };
        self.problems.add(span, ProblemKind::Unbound { namespace, name: name.to_owned(), hint });
    }

    /// Adds entities to the exports. Exporting one entity twice is harmless, but two entities in
    /// one namespace cannot have the same name.
    fn add(&mut self, entities: Vec<NamedEntity>, span: Span) {
        let (scope, mut conflict) = (self.scope, None);
        for (name, entity) in entities {
            let exported = self.exports.entry(name.clone()).or_default();
            match exported
                .iter_mut()
                .find(|other| **other == entity || would_clash(**other, entity))
            {
                None => exported.push(entity),
                Some(existing) if is_shadowable(scope, *existing) => *existing = entity,
                Some(&mut existing)
                    if existing == entity || are_shared(scope, existing, entity) => {}
                Some(_) if is_shadowable(scope, entity) => {}
                Some(&mut existing) => conflict = conflict.or(Some((name, [existing, entity]))),
            }
        }
        // Without an export list, a clash has already been reported as a duplicate declaration.
        if let Some((name, clashing)) = conflict.filter(|_| span != Span::default()) {
            let (name, modules) =
                (name.to_string(), clashing.map(|entity| self.declaring_module(entity)).into());
            self.problems.add(span, ModuleProblem::ConflictingExports { name, modules }.into());
        }
    }

    /// Returns the name of the module that declares `entity`.
    fn declaring_module(&self, entity: Entity) -> String {
        let Scope { types, classes, values, .. } = self.scope;
        let (imported_from, is_own) = match entity {
            Entity::Value(id) => (values.declaring_module(id), values.is_new(id)),
            Entity::Class(id) => (classes.declaring_module(id), classes.is_new(id)),
            Entity::Type(id) => (types.declaring_module(id), types.is_new(id)),
            Entity::Field(of) => return self.declaring_module(Entity::Type(Id::new(of.number()))),
        };
        let own = self
            .program
            .header
            .as_ref()
            .filter(|_| is_own)
            .map(|header| &self.ast[header.name.symbol]);
        imported_from.map(super::library::as_imported).or(own).unwrap_or(PRELUDE).to_owned()
    }
}

/// Returns whether two entities of the same name would clash. Fields never do, since any number of
/// types can have a field.
fn would_clash(one: Entity, other: Entity) -> bool {
    matches!((one, other), (Entity::Value(_), Entity::Value(_)))
        || (one.is_parent() && other.is_parent())
}

/// Returns whether both entities are selectors of fields that several types share. Such a selector
/// is ambiguous already, so exporting one of them is as good as exporting all.
fn are_shared(scope: &Scope, one: Entity, other: Entity) -> bool {
    [one, other]
        .iter()
        .all(|entity| matches!(*entity, Entity::Value(id) if scope.is_shared_selector(id)))
}
