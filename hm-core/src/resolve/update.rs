//! Which type an update is of, and which of that type's parameters it may change.
//!
//! As in Haskell, the fields decide this and not inference, so an update needs no constraint.

use std::sync::Arc;

use super::Resolver;
use super::record::{latest_file, shared};
use crate::problem::{LISTED_NAMES, NoField, Problems, RecordProblem, Searched};
use crate::scope::{DeclaredField, Scope};
use crate::suggest;
use crate::support::List;
use crate::syntax::SymbolId;
use crate::syntax::ast::{ExprId, FieldBinding, Name};
use crate::types::Constructor;

/// To guess what a wrong update meant, this many fields are looked at, and this many types for each.
const CONSIDERED: usize = 8;

pub struct Update {
    pub of: Constructor,
    /// By parameter: whether a field that is not given mentions it, so that it has to stay.
    pub is_kept: Vec<bool>,
}

/// Why an update has no type.
#[derive(Clone)]
pub enum UpdateError {
    /// No type has any of the fields.
    Unknown,
    /// These types all have the fields.
    Shared(Vec<Constructor>),
    /// The likeliest type lacks some.
    Lacking(Constructor),
    /// The type has them, but none of its constructors has all.
    Apart(Constructor),
}

/// All that an [`Update`] depends on: any type that is named, and the fields in a fixed order.
pub type UpdateKey = (Option<Constructor>, Vec<SymbolId>);

impl Resolver<'_> {
    pub(super) fn update(&mut self, record: ExprId, fields: List<FieldBinding<ExprId>>) {
        let (names, annotated) = (self.field_values(fields), self.annotated_type(record));
        let mut symbols: Vec<SymbolId> = names.iter().map(|name| name.symbol).collect();
        let is_broken = |field: &SymbolId| self.obligations.broken_fields.contains(field);
        if symbols.iter().any(is_broken) || self.has_broken_annotation(record) {
            return;
        }
        if !self.check_qualifiers(&names) {
            return;
        }
        symbols.sort_by_cached_key(|symbol| symbol.index());
        let named = annotated.or_else(|| names.iter().find_map(|&it| self.qualified_owner(it)));
        let key = (named, symbols);
        let found = self.known_updates.get(&key).cloned();
        match found.unwrap_or_else(|| self.find_update(key, &names)) {
            Ok(update) => {
                self.resolution.updates.resize(self.ast.named_exprs.len(), None);
                self.resolution.updates[fields.nth(0).index()] = Some(update);
            }
            Err(misfit) => self.report_misfit(misfit, &names),
        }
    }

    /// Remembers the answer if finding it took a search among types or constructors.
    fn find_update(&mut self, key: UpdateKey, names: &[Name]) -> Result<Arc<Update>, UpdateError> {
        let imported = self.has_imports.then(|| self.imported_owner(names[0])).flatten();
        let scope = &*self.scope;
        let texts: Vec<&str> = names.iter().map(|name| &self.ast[name.symbol]).collect();
        let of = key.0.map_or_else(|| updated_type(scope, &texts, self.problems), Ok);
        let of = of.or_else(|misfit| match (&misfit, imported) {
            (UpdateError::Shared(types), Some(of)) if types.contains(&of) => Ok(of),
            _ => Err(misfit),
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

    fn report_misfit(&mut self, misfit: UpdateError, names: &[Name]) {
        let listed = names.iter().take(LISTED_NAMES + 1);
        let fields: Vec<String> = listed.map(|name| self.ast[name.symbol].to_owned()).collect();
        let all = names[0].span.to(names[names.len() - 1].span);
        let (span, problem) = match misfit {
            UpdateError::Unknown => {
                (names[0].span, RecordProblem::NoField(NoField::new(&fields[0], Searched::Nothing)))
            }
            UpdateError::Shared(types) => (all, shared(self.scope, fields, &types, true)),
            UpdateError::Apart(of) => {
                (all, RecordProblem::Apart { ty: self.scope.type_name(of).into_owned(), fields })
            }
            UpdateError::Lacking(of) => {
                for &name in names {
                    if self.scope.field_named(of, &self.ast[name.symbol]).is_none() {
                        self.lacks_field(of, None, name);
                    }
                }
                return;
            }
        };
        self.problems.add(span, problem.into());
    }
}

/// The type that has all the fields. A later program's types shadow those of an earlier one.
fn updated_type(
    scope: &Scope,
    fields: &[&str],
    problems: &Problems,
) -> Result<Constructor, UpdateError> {
    let rarest = fields.iter().min_by_key(|field| scope.owners.names.count(field)).unwrap_or(&"");
    let has_all = |&of: &Constructor| fields.iter().all(|it| scope.field_named(of, it).is_some());
    match &latest_file(scope, scope.types_with_field(rarest).filter(has_all))[..] {
        [] => Err(likeliest_type(scope, fields, problems)
            .map_or(UpdateError::Unknown, UpdateError::Lacking)),
        &[only] => Ok(only),
        several => Err(UpdateError::Shared(several.to_vec())),
    }
}

/// The type with most of the fields, where one that no type has counts as its nearest name.
fn likeliest_type(scope: &Scope, fields: &[&str], problems: &Problems) -> Option<Constructor> {
    let corrected = |field: &&str| match scope.types_with_field(field).next() {
        Some(_) => vec![(*field).to_owned()],
        None => suggest::similar_names(field, scope.owners.names.all(), problems),
    };
    let names: Vec<String> = fields.iter().take(CONSIDERED).flat_map(corrected).collect();
    let candidates =
        names.iter().rev().flat_map(|name| scope.types_with_field(name).take(CONSIDERED));
    candidates
        .max_by_key(|&of| names.iter().filter(|it| scope.field_named(of, it).is_some()).count())
}

/// By parameter: whether another field mentions it, in some constructor that has all of `names`.
/// The other constructors cannot be updated, and so do not count.
fn kept_parameters(
    scope: &Scope,
    of: Constructor,
    names: &[&str],
) -> Result<Vec<bool>, UpdateError> {
    let fields: Option<Vec<&DeclaredField>> =
        names.iter().map(|name| scope.field_named(of, name)).collect();
    let fields = fields.ok_or(UpdateError::Lacking(of))?;
    let rarest = fields.iter().min_by_key(|field| field.places.len());
    let constructors = rarest.into_iter().flat_map(|field| &field.places).map(|place| place.0);
    let mut layouts = constructors
        .filter(|&it| fields.iter().all(|field| field.position_in(it).is_some()))
        .filter_map(|it| scope.layout(it));
    let mut most = layouts.next().ok_or(UpdateError::Apart(of))?.mentions.clone();
    for layout in layouts {
        most.iter_mut().zip(&layout.mentions).for_each(|(most, &own)| *most = own.max(*most));
    }
    for &parameter in fields.iter().flat_map(|field| &field.parameters) {
        if let Some(count) = most.get_mut(parameter) {
            *count = count.saturating_sub(1);
        }
    }
    Ok(most.into_iter().map(|others| others > 0).collect())
}
