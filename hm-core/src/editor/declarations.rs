//! The names that inference never meets: those in types, declarations, imports and exports.

use super::mention::{Mention, MentionTarget};
use super::snapshot::Query;
use crate::infer::Context;
use crate::scope::Entity;
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::{Name, Signature, TypeExprKind};
use crate::syntax::module::{Export, ListedName, Members, Selection};
use crate::syntax::program::{TypeDeclaration, TypeDefinition};
use crate::types::Constructor;

impl Query<'_> {
    pub fn outside_code(self, offset: usize) -> Option<Mention> {
        let is_here = |name: &Name| name.span.range().contains(&offset);
        let mention = |name, referent| Some(Mention { name, referent });
        if let Some(name) = self.type_names().chain(self.class_names()).find(is_here) {
            return mention(name, self.type_or_class(name));
        }
        let Context { ast, program, .. } = self.context;
        let signatures = ast[ast.signatures.since(0)].iter().chain(&program.externs);
        // A later one comes from mending the item in which an earlier one was given up.
        if let Some(&signature) = signatures.rev().find(|it| is_here(&it.name)) {
            return mention(signature.name, self.declared_by(signature));
        }
        if let Some(name) = ast[program.block.fixities].iter().map(|it| it.operator).find(is_here) {
            return mention(name, self.value(name));
        }
        if let Some(declaration) = program.types.iter().find(|it| it.span.range().contains(&offset))
        {
            return self.members(declaration).into_iter().find(|it| it.covers(offset));
        }
        if let Some(import) = program.imports.iter().find(|it| it.span.range().contains(&offset)) {
            if let Some(name) = [import.module, import.qualifier].into_iter().find(is_here) {
                return mention(name, MentionTarget::Module(import.module.symbol));
            }
            let (Selection::Only(items) | Selection::Hiding(items)) = &import.selection;
            let (name, is_parent) = items.iter().flat_map(listed).find(|it| is_here(&it.0))?;
            return mention(name, self.exported(import.module, name, is_parent)?);
        }
        program.header.as_ref()?.exports.as_ref()?.iter().find_map(|export| match export {
            Export::Module(name) if is_here(name) => {
                mention(*name, MentionTarget::Module(name.symbol))
            }
            Export::Module(_) => None,
            Export::Item(item) => match listed(item).find(|it| is_here(&it.0))? {
                (name, true) => mention(name, self.type_or_class(name)),
                (name, false) => mention(name, self.value(name)),
            },
        })
    }

    /// Every name of a type, but for those in imports and exports.
    pub fn type_names(self) -> impl Iterator<Item = Name> {
        let ast = self.context.ast;
        let written = ast[ast.types.since(0)].iter().filter_map(|it| match it.kind {
            TypeExprKind::Named(symbol) => Some(Name { symbol, span: it.span }),
            _ => None,
        });
        let declared = self.context.program.types.iter().map(|it| it.name);
        written.chain(declared).filter(move |it| !self.is_expected_scheme(it.span))
    }

    /// The same for classes.
    pub fn class_names(self) -> impl Iterator<Item = Name> {
        let Context { ast, program, .. } = self.context;
        let constraints = ast[ast.constraints.since(0)].iter().filter(|it| it.field_type.is_none());
        let derived = program.types.iter().flat_map(|it| match &it.definition {
            TypeDefinition::Data { deriving, .. } => &deriving[..],
            TypeDefinition::Synonym(_) => &[],
        });
        (constraints.map(|it| it.name).filter(move |it| !self.is_expected_scheme(it.span)))
            .chain(derived.copied())
            .chain(program.classes.iter().map(|it| it.name))
            .chain(program.instances.iter().map(|it| it.class))
    }

    /// The constructors and fields that a type declares, in source order.
    pub fn members(self, declaration: &TypeDeclaration) -> Vec<Mention> {
        let TypeDefinition::Data { constructors, .. } = &declaration.definition else {
            return Vec::new();
        };
        let id = self.context.scope.types.lookup(&self.context.ast[declaration.name.symbol]);
        let referent = MentionTarget::field_of(id.map(|it| Constructor::declared(it.index())));
        let mut members = Vec::new();
        for constructor in constructors {
            members
                .push(Mention { name: constructor.name, referent: self.value(constructor.name) });
            let fields = constructor.fields.iter().filter_map(|it| it.name);
            members.extend(fields.map(|name| Mention { name, referent }));
        }
        members
    }

    pub fn type_or_class(self, name: Name) -> MentionTarget {
        let (scope, name) = (self.context.scope, &self.context.ast[name.symbol]);
        let (ty, class) = (scope.types.lookup(name), scope.classes.lookup(name));
        // A program's own class hides an earlier type of that name.
        let ty = ty.filter(|_| !class.is_some_and(|it| scope.classes.is_new(it)));
        let entity = ty.map(Entity::Type).or(class.map(Entity::Class));
        entity.map_or(MentionTarget::Unknown, MentionTarget::Declared)
    }

    /// What a name means at the top level.
    pub fn value(self, name: Name) -> MentionTarget {
        let Context { ast, scope, obligations, .. } = self.context;
        if let Some((value, _)) = obligations.value(name.symbol) {
            return MentionTarget::value(Some(value));
        }
        match ast.binders_of(self.context.program.block).find(|&it| ast[it].symbol == name.symbol) {
            Some(binder) => MentionTarget::Binder(binder),
            None => MentionTarget::value(scope.values.lookup(&ast[name.symbol])),
        }
    }

    /// A host's expected scheme is in the tree as if it were written over the whole expression.
    fn is_expected_scheme(self, span: Span) -> bool {
        self.context.program.expected.is_some_and(|it| self.context.ast[it].span == span)
    }

    fn declared_by(self, Signature { name, ty }: Signature) -> MentionTarget {
        let (ast, resolution) = (self.context.ast, self.context.resolution);
        let is_it =
            |&it: &Id<_>| resolution.signature(it) == Some(ty) && ast[it].symbol == name.symbol;
        match ast.binders.since(0).ids().find(is_it) {
            Some(binder) => MentionTarget::Binder(binder),
            None => {
                MentionTarget::value(self.context.obligations.value(name.symbol).map(|it| it.0))
            }
        }
    }

    fn exported(self, module: Name, name: Name, is_parent: bool) -> Option<MentionTarget> {
        let ast = self.context.ast;
        let module = self.context.scope.base().imported_module(&ast[module.symbol])?;
        let entities = module.exports.get(&ast[name.symbol])?;
        let is_meant = |it: &&Entity| it.is_parent() == is_parent;
        Some(MentionTarget::Declared(*entities.iter().find(is_meant).or(entities.first())?))
    }
}

/// The names in an entry of a list of imports or exports, and whether each is a type's or a class's.
fn listed(item: &ListedName) -> impl Iterator<Item = (Name, bool)> {
    let members = match &item.members {
        Some(Members::Listed(names)) => &names[..],
        _ => &[],
    };
    [(item.name, item.members.is_some())].into_iter().chain(members.iter().map(|&it| (it, false)))
}
