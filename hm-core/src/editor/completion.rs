//! Finds the completions at the cursor: modules, fields, classes, types or values.

use rustc_hash::FxHashSet;

use super::checked_text::{CheckedText, Query};
use super::fields::{FieldCandidate, FieldFinder};
use super::marker::{MARKER, MarkedText};
use super::symbol::{Symbol, SymbolKind};
use super::unit::TypedUnit;
use crate::infer::Context;
use crate::modules::{PRELUDE, Sources};
use crate::scope::{Entity, Layered};
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::{BinderId, PatternKind, TypeExpr, TypeExprKind};
use crate::syntax::module::Import;
use crate::syntax::{
    IMPLICIT_QUALIFIERS, TokenKind, field_after_dot, is_constructor_name, is_field_name,
    split_qualified,
};
use crate::types::Constructor;

impl MarkedText {
    /// Returns the modules that can be imported, or `None` if the word does not follow `import`.
    pub fn modules(&self, sources: &Sources) -> Option<Vec<Symbol>> {
        self.follows.filter(|&kind| kind == TokenKind::Import)?;
        let start = self.word.range().start - self.qualifier().len();
        let known =
            sources.search().importable_instead_of(&self.text[start..self.word.range().end]);
        Some(modules(known.iter().map(String::as_str), self.qualifier()))
    }

    /// Returns the completions anywhere other than after `import`. `checked` must be the result of
    /// checking this marked text.
    pub fn names(&self, checked: &CheckedText) -> Vec<Symbol> {
        let unit = checked.unit_at(self.word);
        let may_be_field =
            unit.filter(|_| !checked.query(&self.text, |query| self.is_qualified(query)));
        let fields =
            may_be_field.and_then(|unit| checked.observe(unit, FieldFinder::new(self.word)));
        if let Some(fields) = fields.and_then(|finder| finder.found) {
            return checked.query(&self.text, |query| {
                fields.into_iter().map(|field| query.candidate(field)).collect()
            });
        }
        let unit = unit.map(|unit| checked.typed(&self.text, unit));
        let mut symbols = checked.query(&self.text, |query| {
            match query.context.program.imports.iter().find(|item| item.span.contains(self.word)) {
                Some(import) => self.in_import(import, query),
                None => self.in_scope(query, unit),
            }
        });
        let is_word = |name: &str| is_field_name(name) || is_constructor_name(name);
        symbols.retain(|symbol| {
            (is_word(&symbol.name) || symbol.kind == SymbolKind::Module)
                && !symbol.name.contains(MARKER)
        });
        symbols
    }

    fn in_import(&self, import: &Import, query: Query<'_>) -> Vec<Symbol> {
        let module = &query.context.ast[import.module.symbol];
        if import.qualifier.span.contains(self.word) {
            return Vec::new();
        }
        let exports =
            query.context.scope.base().imported_module(module).map(|module| &module.exports);
        let entities = exports.into_iter().flatten().map(|(name, all)| query.entity(name, all[0]));
        sorted(entities.collect())
    }

    /// Returns the names in scope at the word. Local names come first, the innermost before the
    /// others.
    fn in_scope(&self, query: Query<'_>, unit: Option<&TypedUnit>) -> Vec<Symbol> {
        let (ast, scope, qualifier) = (query.context.ast, query.context.scope, self.qualifier());
        let qualifiers = modules(query.qualifiers(), qualifier);
        let is_qualified = self.is_qualified(query);
        let qualifier = if is_qualified { qualifier } else { "" };
        let (mut locals, mut others) = (Vec::new(), qualifiers);
        if self.is_class(query) {
            others.extend(symbols_in(&scope.classes, qualifier, Entity::Class, query));
        } else if self.is_type(query) {
            others.extend(symbols_in(&scope.types, qualifier, Entity::Type, query));
            // A signature's context looks like a type until its `=>` is written.
            if !query.context.program.types.iter().any(|ty| ty.span.contains(self.word)) {
                others.extend(symbols_in(&scope.classes, qualifier, Entity::Class, query));
            }
        } else {
            let own = if is_qualified { Vec::new() } else { query.visible_binders(self.word) };
            let seen: FxHashSet<&str> =
                own.iter().map(|&(binder, _)| &ast[ast[binder].symbol]).collect();
            for (binder, is_local) in own {
                if is_local { &mut locals } else { &mut others }.push(query.binder(binder, unit));
            }
            let mut values = symbols_in(&scope.values, qualifier, Entity::Value, query);
            let constructors = self.constructors_of_qualifier(query);
            values.retain(|value| constructors.iter().all(|own| own.name != value.name));
            others.extend(constructors);
            others.extend(values.into_iter().filter(|symbol| !seen.contains(&*symbol.name)));
        }
        locals.extend(sorted(others));
        if self.is_pattern(query) {
            locals.retain(|symbol| {
                matches!(symbol.kind, SymbolKind::Constructor | SymbolKind::Module)
            });
        }
        locals
    }

    /// Whether the word follows a module's qualifier, such as `Data.Map.`, or a prefix of one, such
    /// as `Data.`, or a type that qualifies its constructors.
    fn is_qualified(&self, query: Query<'_>) -> bool {
        let (written, mut known) = (self.qualifier(), query.qualifiers());
        !written.is_empty()
            && (known.any(|qualifier| [qualifier, "."].concat().starts_with(written))
                || !self.constructors_of_qualifier(query).is_empty())
    }

    /// Returns the constructors of the type before the word, as in `Tier.`. There are none if the
    /// word has begun in lower case, since the dot is then a composition.
    fn constructors_of_qualifier(&self, query: Query<'_>) -> Vec<Symbol> {
        let (Context { scope, program, .. }, qualifier) = (query.context, self.qualifier());
        let word = &self.text[self.word.range()];
        let may_be_constructor = program.dialect.has_implicit_qualifiers
            && (word.starts_with(MARKER) || is_constructor_name(word));
        let ty = qualifier.strip_suffix('.').filter(|_| may_be_constructor);
        let of =
            ty.and_then(|ty| scope.types.lookup(ty)).map(|id| Constructor::declared(id.index()));
        let constructors = of.into_iter().flat_map(|of| scope.constructors(of).ids());
        let in_scope = constructors.filter(|&id| !scope.values.is_unimported(id));
        in_scope.map(|id| query.entity(scope.values.name(id), Entity::Value(id))).collect()
    }

    fn is_class(&self, query: Query<'_>) -> bool {
        query.class_names().any(|name| name.span.contains(self.word))
            || matches!(
                self.follows,
                Some(TokenKind::Instance | TokenKind::Class | TokenKind::Deriving)
            )
    }

    fn is_type(&self, query: Query<'_>) -> bool {
        let ast = query.context.ast;
        let is_variable = |ty: &TypeExpr| match ty.kind {
            TypeExprKind::Variable(symbol) => ast[symbol].contains(MARKER),
            _ => false,
        };
        query.type_names().any(|name| name.span.contains(self.word))
            || ast[ast.types.since(0)].iter().any(is_variable)
    }

    fn is_pattern(&self, Query { context, .. }: Query<'_>) -> bool {
        context.ast[context.ast.patterns.since(0)].iter().any(|pattern| match pattern.kind {
            PatternKind::Variable(_) => pattern.span.contains(self.word),
            PatternKind::Constructor(name, _) => name.span.contains(self.word),
            _ => false,
        })
    }
}

impl<'a> Query<'a> {
    /// Returns the qualifiers of the imports, and those that need none.
    fn qualifiers(self) -> impl Iterator<Item = &'a str> {
        let Context { scope, program, .. } = self.context;
        let has_implicit = program.dialect.has_implicit_qualifiers && scope.base().has_prelude();
        let implicit = IMPLICIT_QUALIFIERS.iter().map(|entry| entry.0).chain([PRELUDE]);
        scope.qualifiers().chain(implicit.filter(move |_| has_implicit))
    }

    /// Returns the binders of this text that are in scope at the cursor, innermost first, each with
    /// whether it is local.
    fn visible_binders(self, cursor: Span) -> Vec<(BinderId, bool)> {
        let (ast, mut seen) = (self.context.ast, FxHashSet::default());
        let top_level = || ast.binders_of(self.context.program.block);
        let is_top_level: FxHashSet<BinderId> = top_level().collect();
        let all = self.context.resolution.binders_around(cursor).chain(top_level());
        all.filter(|&binder| seen.insert(ast[binder].symbol))
            .map(|binder| (binder, !is_top_level.contains(&binder)))
            .collect()
    }

    fn candidate(self, FieldCandidate { label, owner, ty }: FieldCandidate) -> Symbol {
        let name = self.context.scope.label_name(label);
        let symbol =
            owner.map_or_else(|| Symbol::new(name, SymbolKind::Field), |of| self.field(of, name));
        // A completion is inserted as it is, so it has the quotes that it needs.
        let is_quotable = self.context.program.dialect.has_any_field_names;
        let name = if is_quotable { field_after_dot(name).into_owned() } else { symbol.name };
        Symbol { name, ty: ty.or(symbol.ty), ..symbol }
    }
}

/// Returns the symbols of one namespace that are in scope under `qualifier`, which is empty or ends
/// in a dot.
fn symbols_in<T>(
    table: &Layered<T>,
    qualifier: &str,
    entity: fn(Id<T>) -> Entity,
    query: Query<'_>,
) -> Vec<Symbol> {
    let symbol = |whole: &str| {
        let name = whole.strip_prefix(qualifier).filter(|rest| split_qualified(rest).is_none())?;
        let entity = entity(table.lookup(whole)?);
        let is_ambiguous =
            matches!(entity, Entity::Value(value) if query.context.scope.is_shared_selector(value));
        (!is_ambiguous).then(|| query.entity(name, entity))
    };
    // No list has the prelude's qualified names, since they need no import.
    let is_prelude = query.context.program.dialect.has_implicit_qualifiers
        && qualifier.strip_suffix('.') == Some(PRELUDE);
    let prelude = table.prelude().filter(|_| is_prelude);
    let prelude = Vec::from_iter(prelude.map(|id| [qualifier, table.name(id)].concat()));
    let mut seen = FxHashSet::default();
    let all = table.names.all().chain(prelude.iter().map(String::as_str));
    all.filter(|&name| seen.insert(name)).filter_map(symbol).collect()
}

/// Returns a symbol for each module name that starts with `qualifier`, with that prefix removed.
fn modules<'a>(names: impl Iterator<Item = &'a str>, qualifier: &str) -> Vec<Symbol> {
    let rests = names.filter_map(|name| name.strip_prefix(qualifier));
    let mut modules = sorted(rests.map(|rest| Symbol::new(rest, SymbolKind::Module)).collect());
    modules.dedup();
    modules
}

fn sorted(mut symbols: Vec<Symbol>) -> Vec<Symbol> {
    symbols.sort_by(|a, b| a.name.cmp(&b.name));
    symbols
}
