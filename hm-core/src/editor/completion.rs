//! What can be written at a probe: modules, fields, classes, types or values.

use rustc_hash::FxHashSet;

use super::fields::{FieldCandidate, FieldFinder};
use super::probe::{ENDING, Probe};
use super::snapshot::{CheckedText, Query};
use super::symbol::{Symbol, SymbolKind};
use super::unit::TypedUnit;
use crate::modules::Sources;
use crate::scope::{Entity, Layered};
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::{BinderId, PatternKind, TypeExpr, TypeExprKind};
use crate::syntax::module::Import;
use crate::syntax::{TokenKind, is_constructor_name, is_field_name, split_qualified};

impl Probe {
    /// What can follow `import`, if that is where the word is.
    pub fn modules(&self, sources: &Sources) -> Option<Vec<Symbol>> {
        self.follows.filter(|&it| it == TokenKind::Import)?;
        let start = self.word.range().start - self.qualifier().len();
        let known = sources.search().near(&self.text[start..self.word.range().end]);
        Some(modules(known.iter().map(String::as_str), self.qualifier()))
    }

    /// `snapshot` is that of the probe's text.
    pub fn names(&self, snapshot: &CheckedText) -> Vec<Symbol> {
        let unit = snapshot.unit_at(self.word);
        let may_be_field =
            unit.filter(|_| !snapshot.query(&self.text, |query| self.is_qualified(query)));
        let fields = may_be_field.and_then(|it| snapshot.observe(it, FieldFinder::new(self.word)));
        if let Some(fields) = fields.and_then(|it| it.found) {
            return snapshot.query(&self.text, |query| {
                fields.into_iter().map(|it| query.candidate(it)).collect()
            });
        }
        let unit = unit.map(|it| snapshot.typed(&self.text, it));
        let mut symbols = snapshot.query(&self.text, |query| {
            match query.context.program.imports.iter().find(|it| it.span.contains(self.word)) {
                Some(import) => self.in_import(import, query),
                None => self.in_scope(query, unit),
            }
        });
        let is_word = |name: &str| is_field_name(name) || is_constructor_name(name);
        symbols.retain(|it| {
            (is_word(&it.name) || it.kind == SymbolKind::Module) && !it.name.contains(ENDING)
        });
        symbols
    }

    fn in_import(&self, import: &Import, query: Query<'_>) -> Vec<Symbol> {
        let module = &query.context.ast[import.module.symbol];
        if import.qualifier.span.contains(self.word) {
            return Vec::new();
        }
        let exports = query.context.scope.base().imported_module(module).map(|it| &it.exports);
        let entities = exports.into_iter().flatten().map(|(name, all)| query.entity(name, all[0]));
        sorted(entities.collect())
    }

    /// Local names come first, the nearest before the others.
    fn in_scope(&self, query: Query<'_>, unit: Option<&TypedUnit>) -> Vec<Symbol> {
        let (ast, scope, qualifier) = (query.context.ast, query.context.scope, self.qualifier());
        let qualifiers = modules(scope.qualifiers(), qualifier);
        let is_qualified = self.is_qualified(query);
        let qualifier = if is_qualified { qualifier } else { "" };
        let (mut locals, mut others) = (Vec::new(), qualifiers);
        if self.is_class(query) {
            others.extend(named(&scope.classes, qualifier, Entity::Class, query));
        } else if self.is_type(query) {
            others.extend(named(&scope.types, qualifier, Entity::Type, query));
            // A signature's context looks like a type until its `=>` is written.
            if !query.context.program.types.iter().any(|it| it.span.contains(self.word)) {
                others.extend(named(&scope.classes, qualifier, Entity::Class, query));
            }
        } else {
            let own = if is_qualified { Vec::new() } else { query.visible_binders(self.word) };
            let seen: FxHashSet<&str> = own.iter().map(|&(it, _)| &ast[ast[it].symbol]).collect();
            for (binder, is_local) in own {
                if is_local { &mut locals } else { &mut others }.push(query.binder(binder, unit));
            }
            let values = named(&scope.values, qualifier, Entity::Value, query);
            others.extend(values.into_iter().filter(|it| !seen.contains(&*it.name)));
        }
        locals.extend(sorted(others));
        if self.is_pattern(query) {
            locals.retain(|it| matches!(it.kind, SymbolKind::Constructor | SymbolKind::Module));
        }
        locals
    }

    /// Whether the word follows an import's qualifier, or the first parts of one.
    fn is_qualified(&self, query: Query<'_>) -> bool {
        let (written, mut known) = (self.qualifier(), query.context.scope.qualifiers());
        !written.is_empty() && known.any(|it| [it, "."].concat().starts_with(written))
    }

    fn is_class(&self, query: Query<'_>) -> bool {
        query.class_names().any(|it| it.span.contains(self.word))
            || matches!(
                self.follows,
                Some(TokenKind::Instance | TokenKind::Class | TokenKind::Deriving)
            )
    }

    fn is_type(&self, query: Query<'_>) -> bool {
        let ast = query.context.ast;
        let is_variable = |it: &TypeExpr| match it.kind {
            TypeExprKind::Variable(symbol) => ast[symbol].contains(ENDING),
            _ => false,
        };
        query.type_names().any(|it| it.span.contains(self.word))
            || ast[ast.types.since(0)].iter().any(is_variable)
    }

    fn is_pattern(&self, Query { context, .. }: Query<'_>) -> bool {
        context.ast[context.ast.patterns.since(0)].iter().any(|it| match it.kind {
            PatternKind::Variable(_) => it.span.contains(self.word),
            PatternKind::Constructor(name, _) => name.span.contains(self.word),
            _ => false,
        })
    }
}

impl Query<'_> {
    /// The text's own names at the cursor, the nearest first, and whether each is local.
    fn visible_binders(self, cursor: Span) -> Vec<(BinderId, bool)> {
        let (ast, mut seen) = (self.context.ast, FxHashSet::default());
        let top_level = || ast.binders_of(self.context.program.block);
        let is_top_level: FxHashSet<BinderId> = top_level().collect();
        let all = self.context.resolution.binders_around(cursor).chain(top_level());
        all.filter(|&it| seen.insert(ast[it].symbol))
            .map(|it| (it, !is_top_level.contains(&it)))
            .collect()
    }

    fn candidate(self, FieldCandidate { label, owner, ty }: FieldCandidate) -> Symbol {
        let name = self.context.scope.label_name(label);
        let symbol =
            owner.map_or_else(|| Symbol::new(name, SymbolKind::Field), |of| self.field(of, name));
        Symbol { ty: ty.or(symbol.ty), ..symbol }
    }
}

/// All that one namespace has under a qualifier, which is empty or ends in a dot.
fn named<T>(
    table: &Layered<T>,
    qualifier: &str,
    entity: fn(Id<T>) -> Entity,
    query: Query<'_>,
) -> Vec<Symbol> {
    let mut seen = FxHashSet::default();
    let symbol = |whole: &str| {
        let name = whole.strip_prefix(qualifier).filter(|it| split_qualified(it).is_none())?;
        let entity = entity(table.lookup(whole)?);
        let is_ambiguous =
            matches!(entity, Entity::Value(it) if query.context.scope.is_shared_selector(it));
        (!is_ambiguous).then(|| query.entity(name, entity))
    };
    table.names.all().filter(|&it| seen.insert(it)).filter_map(symbol).collect()
}

/// The rest of each module's name that starts with the qualifier.
fn modules<'a>(names: impl Iterator<Item = &'a str>, qualifier: &str) -> Vec<Symbol> {
    let rests = names.filter_map(|it| it.strip_prefix(qualifier));
    let mut modules = sorted(rests.map(|it| Symbol::new(it, SymbolKind::Module)).collect());
    modules.dedup();
    modules
}

fn sorted(mut symbols: Vec<Symbol>) -> Vec<Symbol> {
    symbols.sort_by(|left, right| left.name.cmp(&right.name));
    symbols
}
