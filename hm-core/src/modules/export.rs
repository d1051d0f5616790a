//! What a module exports, once all its declarations are in the scope.

use super::import::ProgramImports;
use super::members::{self, NamedEntity};
use super::prelude::{self, PRELUDE, gives_way};
use crate::problem::{ModuleProblem, NameHint, Namespace, ProblemKind, Problems};
use crate::scope::{Entity, Exports, Scope};
use crate::source::Span;
use crate::suggest;
use crate::support::Id;
use crate::syntax::ast::{Ast, Name};
use crate::syntax::module::{Export, ListedName};
use crate::syntax::program::Program;
use crate::syntax::unqualified;

/// Checks the list in the program's header, and gives all that it exports.
pub fn exports(
    ast: &Ast,
    program: &Program,
    imports: &mut ProgramImports,
    scope: &Scope,
    problems: &mut Problems,
) -> Exports {
    let mut exporter =
        Exporter { ast, program, imports, scope, problems, exports: Exports::default() };
    let Some(list) = program.header.as_ref().and_then(|it| it.exports.as_ref()) else {
        exporter.add(exporter.own(), Span::default());
        return exporter.exports;
    };
    for export in list {
        if exporter.imports.allowance.is_spent() {
            break;
        }
        let (entities, name) = match export {
            Export::Item(item) => (exporter.item(item), item.name),
            Export::Module(name) => (exporter.module(*name), *name),
        };
        exporter.imports.allowance.spend_on(&entities, "", name.span, exporter.problems);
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

    /// `module M` is what is in scope both as `x` and as `M.x`.
    fn module(&mut self, Name { symbol, span }: Name) -> Vec<NamedEntity> {
        let (name, Scope { types, classes, values, .. }) = (&self.ast[symbol], self.scope);
        let is_own = self.program.header.as_ref().is_some_and(|it| it.name.symbol == symbol);
        let mut all = if is_own { self.own() } else { Vec::new() };
        let is_implicit = name == PRELUDE && !self.imports.hides_prelude;
        if is_implicit {
            all.append(&mut prelude::exports(self.scope));
        }
        let imported = self.imports.by_qualifier.get(name);
        self.imports.allowance.spend_on(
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
                let selector = self.scope.field_named(of, name).and_then(|it| it.selector);
                selector.is_none_or(|id| values.imported(name).contains(&id))
            }
        };
        all.extend(imported.map_or(&[][..], Vec::as_slice).iter().filter(has_plain_name).cloned());
        if imported.is_none() && !is_own && !is_implicit && !self.program.damage.has_imports {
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
        // A class of the program's own shadows a type from elsewhere.
        let class = scope.classes.lookup(text);
        let ty =
            scope.types.lookup(text).filter(|_| !class.is_some_and(|it| scope.classes.is_new(it)));
        let Some(parent) = ty.map(Entity::Type).or(class.map(Entity::Class)) else {
            self.unbound(*name, Namespace::Type);
            return Vec::new();
        };
        let mut available = members::all(scope, parent);
        self.imports.allowance.spend_on(&available, "", name.span, self.problems);
        available.retain(|(name, entity)| match *entity {
            Entity::Value(value) => scope.values.is_in_scope(value),
            Entity::Field(of) => scope.field_named(of, name).is_some(),
            Entity::Type(_) | Entity::Class(_) => false,
        });
        let (mut selected, missing) = members::select(self.ast, available, wanted);
        for member in
            missing.into_iter().filter(|it| !self.program.damage.names.contains(&it.symbol))
        {
            let (parent, name) = (text.to_owned(), self.ast[member.symbol].to_owned());
            self.problems
                .add(member.span, ModuleProblem::NotAMember { parent, name, module: None }.into());
        }
        selected.push(named(parent));
        selected
    }

    /// A value, and the field that it selects. A field of `extern data` has no selector.
    fn variable(&self, name: &str) -> Vec<Entity> {
        let (scope, plain) = (self.scope, unqualified(name));
        let value = scope.values.lookup(name);
        let is_shared = value.is_some_and(|it| scope.is_shared_selector(it));
        let is_meant = |of| {
            let selector = scope.field_named(of, plain).and_then(|it| it.selector);
            selector == value
                || (is_shared && selector.is_some_and(|it| scope.is_shared_selector(it)))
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
        let clue = match namespace {
            _ if self.program.damage.names.contains(&symbol) => return,
            Namespace::Value => suggest::clue(name, scope.values.names.all(), self.problems),
            _ if scope.values.lookup(name).is_some() => {
                Some(NameHint::OtherNamespace(Namespace::Constructor))
            }
            _ => suggest::clue(
                name,
                scope.types.names.all().chain(scope.classes.names.all()),
                self.problems,
            ),
        };
        self.problems.add(span, ProblemKind::Unbound { namespace, name: name.to_owned(), clue });
    }

    /// To export one thing twice is harmless, but two things cannot have one name.
    fn add(&mut self, entities: Vec<NamedEntity>, span: Span) {
        let (scope, mut conflict) = (self.scope, None);
        for (name, entity) in entities {
            let exported = self.exports.entry(name.clone()).or_default();
            match exported.iter_mut().find(|it| **it == entity || are_rivals(**it, entity)) {
                None => exported.push(entity),
                Some(rival) if gives_way(scope, *rival) => *rival = entity,
                Some(&mut rival) if rival == entity || are_shared(scope, rival, entity) => {}
                Some(_) if gives_way(scope, entity) => {}
                Some(&mut rival) => conflict = conflict.or(Some((name, [rival, entity]))),
            }
        }
        // Without a list, rivals have been reported as declared twice.
        if let Some((name, rivals)) = conflict.filter(|_| span != Span::default()) {
            let (name, modules) = (name.to_string(), rivals.map(|it| self.home(it)).into());
            self.problems.add(span, ModuleProblem::ConflictingExports { name, modules }.into());
        }
    }

    fn home(&self, entity: Entity) -> String {
        let Scope { types, classes, values, .. } = self.scope;
        let (home, is_own) = match entity {
            Entity::Value(id) => (values.home(id), values.is_new(id)),
            Entity::Class(id) => (classes.home(id), classes.is_new(id)),
            Entity::Type(id) => (types.home(id), types.is_new(id)),
            Entity::Field(of) => return self.home(Entity::Type(Id::new(of.number()))),
        };
        let own =
            self.program.header.as_ref().filter(|_| is_own).map(|it| &self.ast[it.name.symbol]);
        home.or(own).unwrap_or(PRELUDE).to_owned()
    }
}

/// Whether two entities are in one namespace. Any number of types can have a field.
fn are_rivals(one: Entity, other: Entity) -> bool {
    matches!((one, other), (Entity::Value(_), Entity::Value(_)))
        || (one.is_parent() && other.is_parent())
}

/// Selectors that one module's types share are ambiguous already, so one can stand for all.
fn are_shared(scope: &Scope, one: Entity, other: Entity) -> bool {
    [one, other].iter().all(|it| matches!(*it, Entity::Value(it) if scope.is_shared_selector(it)))
}
