//! Builds the [`Symbol`] that describes what a name refers to.

use super::checked_text::Query;
use super::mention::{Mention, MentionTarget};
use super::symbol::{Place, Symbol, SymbolKind};
use super::unit::{LocalScheme, TypedUnit};
use crate::infer::{BinderType, Context};
use crate::scheme::{
    Constraint, FieldConstraint, Scheme, Type, TypePosition, TypePrinter, TypeView,
};
use crate::scope::{Entity, Layered, Role, TypeMeaning, ValueId};
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::BinderId;
use crate::syntax::{abbreviated, unqualified};
use crate::types::{Constructor, Kinds, Polytype, Predicate};

/// The maximum number of parts that a polytype may have for its scheme to be built.
const MAX_SCHEME_PARTS: usize = 5000;
/// The total size in bytes of the schemes in one answer, past which no more are built.
const MAX_SCHEME_BYTES: usize = 256 << 20;

impl Query<'_> {
    /// Describes the target of a mention. `unit` is the unit that contains the mention, if any
    /// does.
    pub fn symbol(self, Mention { name, target }: Mention, unit: Option<&TypedUnit>) -> Symbol {
        let (ast, name) = (self.context.ast, unqualified(&self.context.ast[name.symbol]));
        match target {
            MentionTarget::Binder(binder) => self.binder(binder, unit),
            MentionTarget::Declared(entity) => self.entity(name, entity),
            MentionTarget::UnresolvedField => self.unresolved_field(name),
            MentionTarget::Module(module) => self.module(&ast[module]),
            MentionTarget::Unknown => Symbol::new(name, SymbolKind::Variable),
        }
    }

    pub fn binder(self, binder: BinderId, unit: Option<&TypedUnit>) -> Symbol {
        let (ast, local) =
            (self.context.ast, unit.and_then(|unit| Some((unit, unit.locals.get(&binder)?))));
        let name = &ast[ast[binder].symbol];
        let inferred = match &self.binders[binder.index()] {
            BinderType::Polymorphic(polytype) | BinderType::Tainted(polytype) => Some(&**polytype),
            _ => None,
        };
        let signature = self.context.resolution.signature(binder);
        let signature =
            signature.and_then(|signature| self.context.declaration_info.scheme(signature));
        let symbol = match (signature.map(|scheme| &scheme.polytype).or(inferred), local) {
            (None, Some((unit, scheme))) => Symbol {
                ty: Some(self.print_local(scheme, unit)),
                ..Symbol::new(name, kind_of(unit.table.graph.ty(scheme.ty)))
            },
            (polytype, _) => self.typed_value(name, polytype),
        };
        let is_doubtful =
            signature.is_none() && matches!(self.binders[binder.index()], BinderType::Tainted(_));
        Symbol { place: Some(Place::here(ast[binder].span)), is_doubtful, ..symbol }
    }

    pub fn entity(self, name: &str, entity: Entity) -> Symbol {
        let scope = self.context.scope;
        match entity {
            Entity::Value(value) => self.declared_value(value),
            Entity::Field(of) => self.field(of, name),
            Entity::Type(id) => {
                let is_known = !matches!(scope.types[id].meaning, TypeMeaning::Broken);
                let ty = is_known.then(|| scope.table().print(scope.types[id].kind));
                Symbol { ty, place: place(&scope.types, id), ..Symbol::new(name, SymbolKind::Type) }
            }
            Entity::Class(id) => {
                Symbol { place: place(&scope.classes, id), ..Symbol::new(name, SymbolKind::Class) }
            }
        }
    }

    pub fn field(self, of: Constructor, name: &str) -> Symbol {
        let (scope, unknown) = (self.context.scope, Symbol::new(name, SymbolKind::Field));
        let Some(field) = scope.field_named(of, name) else { return unknown };
        let place = place(&scope.types, Id::new(of.number()));
        let symbol =
            Symbol { place: place.map(|place| Place { span: field.span, ..place }), ..unknown };
        match field
            .polytype
            .as_deref()
            .and_then(|polytype| self.scheme(polytype))
            .as_ref()
            .map(|scheme| scheme.ty().view())
        {
            Some(TypeView::Function(record, ty)) => {
                Symbol { ty: Some(self.print(ty)), owner: Some(self.print(record)), ..symbol }
            }
            _ => symbol,
        }
    }

    pub fn module(self, name: &str) -> Symbol {
        let text =
            self.context.scope.base().imported_module(name).map(|module| module.text.clone());
        let place = text.is_some().then(|| Place { span: Span::default(), text });
        Symbol { place, ..Symbol::new(name, SymbolKind::Module) }
    }

    /// Builds the scheme of a polytype. Returns `None` for a huge one, since a few lines can have a
    /// type with millions of parts, which no one would read. Also returns `None` once the schemes
    /// of this answer exceed [`MAX_SCHEME_BYTES`], as they can if they contain very long names.
    pub fn scheme(self, polytype: &Polytype) -> Option<Scheme> {
        let (Context { scope, limits, .. }, used_bytes) = (self.context, self.scheme_bytes);
        (polytype.parts.len() <= MAX_SCHEME_PARTS && used_bytes.get() <= MAX_SCHEME_BYTES).then(
            || {
                let scheme = scope.scheme(polytype).with_print_limit(limits);
                used_bytes.set(used_bytes.get() + scheme.bytes());
                scheme
            },
        )
    }

    fn print(self, ty: Type<'_>) -> String {
        let mut printer = TypePrinter::new(self.context.limits.printed_bytes);
        printer.ty(ty, TypePosition::Alone);
        printer.finish()
    }

    /// Describes a field whose record type is unknown. Any record with the field would fit, but if
    /// only one is in scope, the field is taken to belong to it.
    fn unresolved_field(self, name: &str) -> Symbol {
        let mut owners = self.context.scope.types_with_field(name);
        let only = owners.next().filter(|_| owners.next().is_none());
        only.map_or_else(|| Symbol::new(name, SymbolKind::Field), |of| self.field(of, name))
    }

    fn declared_value(self, value: ValueId) -> Symbol {
        let (scope, declared) = (self.context.scope, &self.context.scope.values[value]);
        let symbol = self.typed_value(scope.values.name(value), declared.polytype.as_deref());
        let (kind, owner) = match declared.role {
            Role::Plain | Role::Selector { .. } => (symbol.kind, None),
            Role::Constructor { .. } => (SymbolKind::Constructor, None),
            Role::Method { class, .. } => {
                (SymbolKind::Method, Some(abbreviated(&scope.class_name(class)).into()))
            }
        };
        Symbol { kind, owner, place: place(&scope.values, value), ..symbol }
    }

    fn typed_value(self, name: &str, polytype: Option<&Polytype>) -> Symbol {
        match polytype.and_then(|polytype| self.scheme(polytype)) {
            Some(scheme) => with_scheme(name, &scheme),
            None => Symbol {
                ty: polytype.map(|_| "…".to_owned()),
                ..Symbol::new(name, SymbolKind::Variable)
            },
        }
    }

    fn print_local(self, scheme: &LocalScheme<u32>, unit: &TypedUnit) -> String {
        let graph = &unit.table.graph;
        // Each constraint prints as at least one byte.
        let shown = scheme.constraints.iter().take(self.context.limits.printed_bytes);
        let name = |constraint: &Predicate<u32>| {
            abbreviated(&self.context.scope.predicate_name(constraint.head())).into_owned()
        };
        let named = Vec::from_iter(shown.map(|constraint| (name(constraint), *constraint)));
        let (mut classes, mut fields) = (Vec::new(), Vec::new());
        for (name, constraint) in &named {
            match constraint.map(|node| graph.ty(node)) {
                Predicate::Class(_, argument) => classes.push(Constraint::new(name, argument)),
                Predicate::Field(field) => {
                    fields.push(FieldConstraint::new(field.record, name, field.ty))
                }
            }
        }
        let mut printer = TypePrinter::new(self.context.limits.printed_bytes);
        printer.quantifier(
            scheme.quantified.iter().filter_map(|&variable| graph.ty(variable).leaf_name()),
        );
        printer.context(classes.into_iter(), fields.into_iter());
        printer.ty(graph.ty(scheme.ty), TypePosition::Alone);
        printer.finish()
    }
}

pub fn with_scheme(name: &str, scheme: &Scheme) -> Symbol {
    Symbol { ty: Some(scheme.to_string()), ..Symbol::new(name, kind_of(scheme.ty())) }
}

fn kind_of(ty: Type<'_>) -> SymbolKind {
    match ty.view() {
        TypeView::Function(..) => SymbolKind::Function,
        _ => SymbolKind::Variable,
    }
}

fn place<T>(table: &Layered<T>, id: Id<T>) -> Option<Place> {
    let (span, text) = table.origin(id);
    (text.is_some() || table.is_new(id)).then(|| Place { span, text: text.cloned() })
}
