//! Finds the type that a record update applies to, and which of that type's parameters the update
//! may change.
//!
//! As in Haskell, the names of the fields decide this before inference, so an update needs no
//! constraint.

use std::sync::Arc;

use super::Resolver;
use super::record::{from_latest_program, shared_field_problem};
use crate::problem::{MAX_LISTED_NAMES, NoField, Problems, RecordProblem, SearchedRecord};
use crate::scope::{DeclaredField, Scope};
use crate::suggest;
use crate::support::List;
use crate::syntax::SymbolId;
use crate::syntax::ast::{ExprId, FieldBinding, Name};
use crate::types::Constructor;

/// The number of fields, and of types for each field, that are examined to guess which type a wrong
/// update meant.
const MAX_CONSIDERED: usize = 8;

/// A resolved record update.
pub struct Update {
    pub of: Constructor,
    /// Whether each parameter of the type must stay the same, because a field that is not updated
    /// mentions it.
    pub is_kept: Vec<bool>,
}

/// The reason why no type was found for an update.
#[derive(Clone)]
pub enum UpdateError {
    /// No type has any of the fields.
    Unknown,
    /// Each of these types has all the fields.
    Ambiguous(Vec<Constructor>),
    /// This is the likeliest type, but it lacks some of the fields.
    MissingFields(Constructor),
    /// This type has all the fields, but no one of its constructors does.
    NoCommonConstructor(Constructor),
}

/// Everything that an [`Update`] depends on: the type that an annotation or a qualified field
/// names, if any, and the sorted fields.
pub type UpdateKey = (Option<Constructor>, Vec<SymbolId>);

impl Resolver<'_> {
    pub(super) fn update(&mut self, record: ExprId, fields: List<FieldBinding<ExprId>>) {
        let (names, annotated) = (self.field_values(fields), self.annotated_type(record));
        let mut symbols: Vec<SymbolId> = names.iter().map(|name| name.symbol).collect();
        let is_broken = |field: &SymbolId| self.declaration_info.broken_fields.contains(field);
        if symbols.iter().any(is_broken) || self.has_broken_annotation(record) {
            return;
        }
        if !self.check_qualifiers(&names) {
            return;
        }
        symbols.sort_by_cached_key(|symbol| symbol.index());
        let named = annotated.or_else(|| names.iter().find_map(|&name| self.qualified_owner(name)));
        let key = (named, symbols);
        let found = self.known_updates.get(&key).cloned();
        match found.unwrap_or_else(|| self.find_update(key, &names)) {
            Ok(update) => {
                self.resolution.updates.resize(self.ast.field_exprs.len(), None);
                self.resolution.updates[fields.nth(0).index()] = Some(update);
            }
            Err(error) => self.report_update_error(error, &names),
        }
    }

    /// Finds the type of an update, and caches the result if that took a search among types or
    /// constructors.
    fn find_update(&mut self, key: UpdateKey, names: &[Name]) -> Result<Arc<Update>, UpdateError> {
        let imported = self.has_imports.then(|| self.imported_owner(names[0])).flatten();
        let scope = &*self.scope;
        let texts: Vec<&str> = names.iter().map(|name| &self.ast[name.symbol]).collect();
        let of = key.0.map_or_else(|| updated_type(scope, &texts, self.problems), Ok);
        let of = of.or_else(|error| match (&error, imported) {
            (UpdateError::Ambiguous(types), Some(of)) if types.contains(&of) => Ok(of),
            _ => Err(error),
        });
        let found = of.and_then(|of| {
            Ok(Arc::new(Update { of, is_kept: kept_parameters(scope, of, &texts)? }))
        });
        let is_plain = found.as_ref().is_ok_and(|update| scope.constructors(update.of).len() == 1);
        if !is_plain || scope.owners.names.count(texts[0]) > 1 {
            self.known_updates.insert(key, found.clone());
        }
        found
    }

    fn report_update_error(&mut self, error: UpdateError, names: &[Name]) {
        let listed = names.iter().take(MAX_LISTED_NAMES + 1);
        let fields: Vec<String> = listed.map(|name| self.ast[name.symbol].to_owned()).collect();
        let all = names[0].span.to(names[names.len() - 1].span);
        let (span, problem) = match error {
            UpdateError::Unknown => (
                names[0].span,
                RecordProblem::NoField(NoField::new(&fields[0], SearchedRecord::Nothing)),
            ),
            UpdateError::Ambiguous(types) => {
                (all, shared_field_problem(self.scope, fields, &types, true))
            }
            UpdateError::NoCommonConstructor(of) => (
                all,
                RecordProblem::NoCommonConstructor {
                    ty: self.scope.type_name(of).into_owned(),
                    fields,
                },
            ),
            UpdateError::MissingFields(of) => {
                for &name in names {
                    if self.scope.field_named(of, &self.ast[name.symbol]).is_none() {
                        self.report_missing_field(of, None, name);
                    }
                }
                return;
            }
        };
        self.problems.add(span, problem.into());
    }
}

/// Returns the one type that has all the fields. A later program's types shadow those of an earlier
/// one.
fn updated_type(
    scope: &Scope,
    fields: &[&str],
    problems: &Problems,
) -> Result<Constructor, UpdateError> {
    let rarest = fields.iter().min_by_key(|field| scope.owners.names.count(field)).unwrap_or(&"");
    let has_all =
        |&of: &Constructor| fields.iter().all(|field| scope.field_named(of, field).is_some());
    match &from_latest_program(scope, scope.types_with_field(rarest).filter(has_all))[..] {
        [] => Err(likeliest_type(scope, fields, problems)
            .map_or(UpdateError::Unknown, UpdateError::MissingFields)),
        &[only] => Ok(only),
        several => Err(UpdateError::Ambiguous(several.to_vec())),
    }
}

/// Returns the type that has the most of these fields. A field that no type has is replaced by the
/// similar names that exist.
fn likeliest_type(scope: &Scope, fields: &[&str], problems: &Problems) -> Option<Constructor> {
    let corrected = |field: &&str| match scope.types_with_field(field).next() {
        Some(_) => vec![(*field).to_owned()],
        None => suggest::similar_names(field, scope.owners.names.all(), problems),
    };
    let names: Vec<String> = fields.iter().take(MAX_CONSIDERED).flat_map(corrected).collect();
    let candidates =
        names.iter().rev().flat_map(|name| scope.types_with_field(name).take(MAX_CONSIDERED));
    candidates
        .max_by_key(|&of| names.iter().filter(|name| scope.field_named(of, name).is_some()).count())
}

/// Returns, for each parameter of the type, whether a field outside `names` mentions it in some
/// constructor that has all of `names`. The other constructors cannot be updated, so they do not
/// count.
fn kept_parameters(
    scope: &Scope,
    of: Constructor,
    names: &[&str],
) -> Result<Vec<bool>, UpdateError> {
    let fields: Option<Vec<&DeclaredField>> =
        names.iter().map(|name| scope.field_named(of, name)).collect();
    let fields = fields.ok_or(UpdateError::MissingFields(of))?;
    let rarest = fields.iter().min_by_key(|field| field.occurrences.len());
    // Without a constructor that has the fields, nothing says what else a value holds.
    if let Some(field) = rarest.filter(|field| field.occurrences.is_empty()) {
        return Ok(field
            .polytype
            .iter()
            .flat_map(|polytype| polytype.variable_kinds())
            .map(|_| true)
            .collect());
    }
    let constructors =
        rarest.into_iter().flat_map(|field| &field.occurrences).map(|occurrence| occurrence.0);
    let mut layouts = constructors
        .filter(|&constructor| fields.iter().all(|field| field.position_in(constructor).is_some()))
        .filter_map(|constructor| scope.layout(constructor));
    let mut mentions = layouts.next().ok_or(UpdateError::NoCommonConstructor(of))?.mentions.clone();
    for layout in layouts {
        mentions
            .iter_mut()
            .zip(&layout.mentions)
            .for_each(|(count, &own)| *count = own.max(*count));
    }
    for &parameter in fields.iter().flat_map(|field| &field.parameters) {
        if let Some(count) = mentions.get_mut(parameter) {
            *count = count.saturating_sub(1);
        }
    }
    Ok(mentions.into_iter().map(|others| others > 0).collect())
}
