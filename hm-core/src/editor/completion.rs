//! What can be written at an offset.
//!
//! The word there is given an ending that makes it an unknown name, even if it was empty or a
//! keyword, and the text is read again. Where that name turns up says what kind of name is wanted.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::fields::{Candidate, FieldFinder};
use super::snapshot::{Query, Snapshot};
use super::symbol::{Symbol, SymbolKind};
use super::unit::TypedUnit;
use crate::modules::Sources;
use crate::scope::{Entity, Layered};
use crate::source::Span;
use crate::support::{Id, sort_by};
use crate::syntax::ast::{PatternKind, TypeExpr, TypeExprKind};
use crate::syntax::module::Import;
use crate::syntax::{TokenKind, is_constructor_name, is_field_name, split_qualified, tokens};

const ENDING: &str = "at_the_cursor";

/// A text with the ending put in.
pub struct Probe {
    pub text: String,
    /// The whole word, with the ending.
    pub word: Span,
}

impl Probe {
    /// There is nothing to complete in a comment or a literal, or right after a number.
    pub fn new(source: &str, offset: usize) -> Option<Probe> {
        let text = [source.get(..offset)?, ENDING, &source[offset..]].concat();
        let reaches = |span: Span| span.range().end > offset;
        let is_number = |kind| matches!(kind, TokenKind::Int | TokenKind::Double);
        let token = tokens(&text)
            .find(|it| reaches(it.span) || (is_number(it.kind) && it.span.range().end == offset))?;
        let is_word = matches!(token.kind, TokenKind::Lower | TokenKind::Upper);
        let Range { start, end } = token.span.range();
        let (before, after) = (text.get(start..offset).filter(|_| is_word)?, &text[offset..end]);
        // A qualifier is no part of the word.
        let (before, after) = (before.rsplit('.').next()?, after.split('.').next()?);
        Some(Probe { word: Span::new(offset - before.len(), offset + after.len()), text })
    }

    /// What can follow `import`, if that is where the word is.
    pub fn modules(&self, sources: &Sources) -> Option<Vec<Symbol>> {
        self.words_before().find(|&it| it != "qualified").filter(|&it| it == "import")?;
        let start = self.word.range().start - self.qualifier().len();
        let known = sources.search().near(&self.text[start..self.word.range().end]);
        Some(modules(known.iter().map(String::as_str), self.qualifier()))
    }

    /// `reading` is that of the probe's text.
    pub fn names(&self, snapshot: &Snapshot) -> Vec<Symbol> {
        let unit = snapshot.unit_at(self.word);
        let may_be_field =
            unit.filter(|_| !snapshot.query(&self.text, |query| self.is_qualified(query)));
        let fields =
            may_be_field.and_then(|it| snapshot.observe(it, &|_| FieldFinder::new(self.word)));
        if let Some(fields) = fields.and_then(|it| it.found) {
            return snapshot.query(&self.text, |query| {
                fields.into_iter().map(|it| query.candidate(it)).collect()
            });
        }
        let unit = unit.map(|it| snapshot.typed(&self.text, it));
        let mut symbols = snapshot.query(&self.text, |query| {
            match query.program.imports.iter().find(|it| it.span.contains(self.word)) {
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
            if !query.program.types.iter().any(|it| it.span.contains(self.word)) {
                others.extend(named(&scope.classes, qualifier, Entity::Class, query));
            }
        } else {
            let top_level =
                ast[query.program.block.bindings].iter().flat_map(|it| it.binders.ids());
            let visible = query.context.resolution.at_cursor.iter().flatten().copied();
            let (top_level, mut seen) = (Vec::from_iter(top_level), FxHashSet::default());
            let is_top_level: FxHashSet<_> = top_level.iter().copied().collect();
            for binder in visible.chain(top_level).filter(|_| !is_qualified) {
                if seen.insert(&ast[ast[binder].symbol]) {
                    let list =
                        if is_top_level.contains(&binder) { &mut others } else { &mut locals };
                    list.push(query.binder(binder, unit));
                }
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

    /// `Data.Map.`, if that stands right before the word.
    fn qualifier(&self) -> &str {
        let before = &self.text[..self.word.range().start];
        let mut rest = before;
        while let Some(without_dot) = rest.strip_suffix('.') {
            let outside =
                without_dot.trim_end_matches(|c: char| c.is_alphanumeric() || "_'".contains(c));
            if !is_constructor_name(&without_dot[outside.len()..]) {
                break;
            }
            rest = outside;
        }
        &before[rest.len()..]
    }

    /// Those before the word and its qualifier, the nearest first.
    fn words_before(&self) -> impl Iterator<Item = &str> {
        let before = &self.text[..self.word.range().start - self.qualifier().len()];
        before.rsplit(|c: char| c.is_whitespace() || ";{(".contains(c)).filter(|it| !it.is_empty())
    }

    /// Whether the word follows an import's qualifier, or the first parts of one.
    fn is_qualified(&self, query: Query<'_>) -> bool {
        let (written, mut known) = (self.qualifier(), query.context.scope.qualifiers());
        !written.is_empty() && known.any(|it| [it, "."].concat().starts_with(written))
    }

    fn is_class(&self, query: Query<'_>) -> bool {
        query.class_names().any(|it| it.span.contains(self.word))
            || matches!(self.words_before().next(), Some("instance" | "class" | "deriving"))
    }

    fn is_type(&self, query: Query<'_>) -> bool {
        let ast = query.context.ast;
        let is_variable = |it: &TypeExpr| matches!(it.kind, TypeExprKind::Variable(symbol) if ast[symbol].contains(ENDING));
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
    fn candidate(self, Candidate { label, owner, ty }: Candidate) -> Symbol {
        let name = self.context.scope.label_name(label);
        let symbol =
            owner.map_or_else(|| Symbol::new(name, SymbolKind::Field), |of| self.field(of, name));
        Symbol { ty: ty.or(symbol.ty), ..symbol }
    }
}

/// All that one namespace has under a qualifier, which is empty or ends in a dot.
fn named<T>(
    table: &Layered<'_, T>,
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
    table.names().filter(|&it| seen.insert(it)).filter_map(symbol).collect()
}

/// The rest of each module's name that starts with the qualifier.
fn modules<'a>(names: impl Iterator<Item = &'a str>, qualifier: &str) -> Vec<Symbol> {
    let rests = names.filter_map(|it| it.strip_prefix(qualifier));
    let mut modules = sorted(rests.map(|it| Symbol::new(it, SymbolKind::Module)).collect());
    modules.dedup();
    modules
}

fn sorted(mut symbols: Vec<Symbol>) -> Vec<Symbol> {
    sort_by(&mut symbols, |left, right| left.name.cmp(&right.name));
    symbols
}
