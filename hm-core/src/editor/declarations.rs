//! Resolves the names that inference never visits: those in types, declarations, imports and
//! exports.

use super::checked_text::Query;
use super::mention::{Mention, MentionTarget};
use crate::infer::Context;
use crate::scope::Entity;
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::{Name, Signature, TypeExprKind};
use crate::syntax::module::{Export, ListedName, Members, Selection};
use crate::syntax::program::{TypeDeclaration, TypeDefinition};
use crate::types::Constructor;

impl Query<'_> {
    /// Finds the name at `offset` among the names that are not in an expression or a pattern.
    pub fn outside_code(self, offset: usize) -> Option<Mention> {
        let is_here = |name: &Name| name.span.range().contains(&offset);
        let mention = |name, target| Some(Mention { name, target });
        if let Some(name) = self.type_names().chain(self.class_names()).find(is_here) {
            return mention(name, self.type_or_class(name));
        }
        let Context { ast, program, .. } = self.context;
        let signatures = ast[ast.signatures.since(0)].iter().chain(&program.externs);
        // The search runs backwards. When the parser abandons an item and then recovers it, the
        // tree has its signature twice, and the later copy is the one in use.
        if let Some(&signature) = signatures.rev().find(|signature| is_here(&signature.name)) {
            return mention(signature.name, self.declared_by(signature));
        }
        if let Some(name) =
            ast[program.block.fixities].iter().map(|fixity| fixity.operator).find(is_here)
        {
            return mention(name, self.value(name));
        }
        if let Some(declaration) = program.types.iter().find(|ty| ty.span.range().contains(&offset))
        {
            return self.members(declaration).into_iter().find(|member| member.covers(offset));
        }
        if let Some(import) =
            program.imports.iter().find(|import| import.span.range().contains(&offset))
        {
            if let Some(name) = [import.module, import.qualifier].into_iter().find(is_here) {
                return mention(name, MentionTarget::Module(import.module.symbol));
            }
            let (Selection::Only(items) | Selection::Hiding(items)) = &import.selection;
            let (name, is_parent) =
                items.iter().flat_map(listed_names).find(|entry| is_here(&entry.0))?;
            return mention(name, self.exported(import.module, name, is_parent)?);
        }
        program.header.as_ref()?.exports.as_ref()?.iter().find_map(|export| match export {
            Export::Module(name) if is_here(name) => {
                mention(*name, MentionTarget::Module(name.symbol))
            }
            Export::Module(_) => None,
            Export::Item(item) => match listed_names(item).find(|entry| is_here(&entry.0))? {
                (name, true) => mention(name, self.type_or_class(name)),
                (name, false) => mention(name, self.value(name)),
            },
        })
    }

    /// Returns every occurrence of a type's name, except in imports and exports.
    pub fn type_names(self) -> impl Iterator<Item = Name> {
        let ast = self.context.ast;
        let written = ast[ast.types.since(0)].iter().filter_map(|ty| match ty.kind {
            TypeExprKind::Named(symbol) => Some(Name { symbol, span: ty.span }),
            _ => None,
        });
        let declared = self.context.program.types.iter().map(|declaration| declaration.name);
        written.chain(declared).filter(move |name| !self.is_expected_scheme(name.span))
    }

    /// Returns every occurrence of a class's name, except in imports and exports.
    pub fn class_names(self) -> impl Iterator<Item = Name> {
        let Context { ast, program, .. } = self.context;
        let constraints = ast[ast.constraints.since(0)]
            .iter()
            .filter(|constraint| constraint.field_type.is_none());
        let derived = program.types.iter().flat_map(|declaration| match &declaration.definition {
            TypeDefinition::Data { deriving, .. } => &deriving[..],
            TypeDefinition::Synonym(_) => &[],
        });
        (constraints
            .map(|constraint| constraint.name)
            .filter(move |name| !self.is_expected_scheme(name.span)))
        .chain(derived.copied())
        .chain(program.classes.iter().map(|class| class.name))
        .chain(program.instances.iter().map(|instance| instance.class))
    }

    /// Returns the constructors and fields that a type declares, in source order.
    pub fn members(self, declaration: &TypeDeclaration) -> Vec<Mention> {
        let TypeDefinition::Data { constructors, .. } = &declaration.definition else {
            return Vec::new();
        };
        let id = self.context.scope.types.lookup(&self.context.ast[declaration.name.symbol]);
        let of = id.map(|id| Constructor::declared(id.index()));
        let (target, Context { ast, scope, program, .. }) =
            (MentionTarget::field_of(of), self.context);
        // A constructor is looked for in its own type, if other types can have one of its name.
        let own = of
            .filter(|_| program.dialect.shares_extern_constructors)
            .map(|of| scope.constructors(of));
        let mut members = Vec::new();
        for constructor in constructors {
            let name = constructor.name;
            let value = own.and_then(|own| scope.values.lookup_among(&ast[name.symbol], own));
            let meaning = value.map_or_else(|| self.value(name), |_| MentionTarget::value(value));
            members.push(Mention { name, target: meaning });
            let fields = constructor.fields.iter().filter_map(|field| field.name);
            members.extend(fields.map(|name| Mention { name, target }));
        }
        members
    }

    pub fn type_or_class(self, name: Name) -> MentionTarget {
        let (scope, name) = (self.context.scope, &self.context.ast[name.symbol]);
        let (ty, class) = (scope.types.lookup(name), scope.classes.lookup(name));
        // A program's own class hides an earlier type of that name.
        let ty = ty.filter(|_| !class.is_some_and(|class| scope.classes.is_new(class)));
        let entity = ty.map(Entity::Type).or(class.map(Entity::Class));
        entity.map_or(MentionTarget::Unknown, MentionTarget::Declared)
    }

    /// Resolves the name of a value at the top level.
    pub fn value(self, name: Name) -> MentionTarget {
        let Context { ast, scope, declaration_info, .. } = self.context;
        if let Some((value, _)) = declaration_info.value(name.symbol) {
            return MentionTarget::value(Some(value));
        }
        match ast.binders_of(self.context.program.block).find(|&id| ast[id].symbol == name.symbol) {
            Some(binder) => MentionTarget::Binder(binder),
            None => MentionTarget::value(scope.values.lookup(&ast[name.symbol])),
        }
    }

    /// Whether `span` belongs to the scheme that the host expects. That scheme is in the syntax
    /// tree as if it were written over the whole expression.
    fn is_expected_scheme(self, span: Span) -> bool {
        self.context.program.expected.is_some_and(|ty| self.context.ast[ty].span == span)
    }

    fn declared_by(self, Signature { name, ty }: Signature) -> MentionTarget {
        let (ast, resolution) = (self.context.ast, self.context.resolution);
        let has_this_signature = |&binder: &Id<_>| {
            resolution.signature(binder) == Some(ty) && ast[binder].symbol == name.symbol
        };
        match ast.binders.since(0).ids().find(has_this_signature) {
            Some(binder) => MentionTarget::Binder(binder),
            None => MentionTarget::value(
                self.context.declaration_info.value(name.symbol).map(|declared| declared.0),
            ),
        }
    }

    fn exported(self, module: Name, name: Name, is_parent: bool) -> Option<MentionTarget> {
        let ast = self.context.ast;
        let module = self.context.scope.base().imported_module(&ast[module.symbol])?;
        let entities = module.exports.get(&ast[name.symbol])?;
        let is_meant = |entity: &&Entity| entity.is_parent() == is_parent;
        Some(MentionTarget::Declared(*entities.iter().find(is_meant).or(entities.first())?))
    }
}

/// Returns the names in one entry of an import or export list, each with whether it names a type or
/// a class.
fn listed_names(item: &ListedName) -> impl Iterator<Item = (Name, bool)> {
    let members = match &item.members {
        Some(Members::Listed(names)) => &names[..],
        _ => &[],
    };
    [(item.name, item.members.is_some())]
        .into_iter()
        .chain(members.iter().map(|&name| (name, false)))
}
