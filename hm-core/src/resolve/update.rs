//! Which type an update is of, and which of that type's parameters it may change.
//!
//! As in Haskell, the fields decide this and not inference, so an update needs no constraint.

use std::rc::Rc;

use super::Resolver;
use crate::problem::{Holder, LISTED_NAMES, NoField, Problems, RecordProblem};
use crate::scope::{Field, Scope};
use crate::suggest;
use crate::support::{List, sort_by_key};
use crate::syntax::Symbol;
use crate::syntax::ast::{ExprId, Name, Named};
use crate::types::Constructor;

pub struct Update {
    pub of: Constructor,
    /// By parameter: whether a field that is not given mentions it, so that it has to stay.
    pub is_kept: Vec<bool>,
}

/// Why an update has no type.
#[derive(Clone)]
pub enum Misfit {
    /// No type has any of the fields.
    Unknown,
    /// These types all have the fields.
    Shared(Vec<String>),
    /// The likeliest type lacks some.
    Lacking(Constructor),
    /// The type has them, but none of its constructors has all.
    Apart(Constructor),
}

/// All that an [`Update`] depends on: any annotated type, and the fields in a fixed order.
pub type UpdateKey = (Option<Constructor>, Vec<Symbol>);

impl Resolver<'_, '_> {
    pub(super) fn update(&mut self, record: ExprId, fields: List<Named<ExprId>>) {
        let (names, annotated) = (self.field_values(fields), self.annotated_type(record));
        let mut symbols: Vec<Symbol> = names.iter().map(|name| name.symbol).collect();
        if symbols.iter().any(|field| self.obligations.broken_fields.contains(field)) {
            return;
        }
        sort_by_key(&mut symbols, |symbol| symbol.index());
        let found = self.known_updates.entry((annotated, symbols)).or_insert_with(|| {
            let texts: Vec<&str> = names.iter().map(|name| &self.ast[name.symbol]).collect();
            let of =
                annotated.map_or_else(|| updated_type(self.scope, &texts, self.problems), Ok)?;
            Ok(Rc::new(Update { of, is_kept: kept_parameters(self.scope, of, &texts)? }))
        });
        match found.clone() {
            Ok(update) => self.resolution.updates.extend([(fields.nth(0), update)]),
            Err(misfit) => self.report_misfit(misfit, &names),
        }
    }

    fn report_misfit(&mut self, misfit: Misfit, names: &[Name]) {
        let listed = names.iter().take(LISTED_NAMES + 1);
        let fields: Vec<String> = listed.map(|name| self.ast[name.symbol].to_owned()).collect();
        let all = names[0].span.to(names[names.len() - 1].span);
        let (span, problem) = match misfit {
            Misfit::Unknown => {
                (names[0].span, RecordProblem::NoField(NoField::new(&fields[0], Holder::Nothing)))
            }
            Misfit::Shared(types) => {
                (all, RecordProblem::Shared { fields, types, is_update: true })
            }
            Misfit::Apart(of) => {
                (all, RecordProblem::Apart { ty: self.scope.type_name(of).into_owned(), fields })
            }
            Misfit::Lacking(of) => {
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
    scope: &Scope<'_>,
    fields: &[&str],
    problems: &Problems,
) -> Result<Constructor, Misfit> {
    let owner = |field: &str| scope.types_with_field(field).next();
    let known = fields.iter().filter(|field| owner(field).is_some());
    let Some(rarest) = known.min_by_key(|field| scope.owners.count(field)) else {
        let similar = suggest::similar_names(fields[0], scope.owners.names(), problems);
        return Err(similar
            .iter()
            .find_map(|it| owner(it))
            .map_or(Misfit::Unknown, Misfit::Lacking));
    };
    let has_all = |&of: &Constructor| fields.iter().all(|it| scope.field_named(of, it).is_some());
    let mut fitting = scope.types_with_field(rarest).filter(has_all).peekable();
    let Some(&latest) = fitting.peek() else {
        return Err(owner(rarest).map_or(Misfit::Unknown, Misfit::Lacking));
    };
    let file_of = |of: Constructor| scope.record(of).map(|record| record.file);
    let types = scope.listed_types(fitting.take_while(|&of| file_of(of) == file_of(latest)));
    if types.len() == 1 { Ok(latest) } else { Err(Misfit::Shared(types)) }
}

/// By parameter: whether another field mentions it, in some constructor that has all of `names`.
/// The other constructors cannot be updated, and so do not count.
fn kept_parameters(
    scope: &Scope<'_>,
    of: Constructor,
    names: &[&str],
) -> Result<Vec<bool>, Misfit> {
    let fields: Option<Vec<&Field>> =
        names.iter().map(|name| scope.field_named(of, name)).collect();
    let fields = fields.ok_or(Misfit::Lacking(of))?;
    let rarest = fields.iter().min_by_key(|field| field.places.len());
    let constructors = rarest.into_iter().flat_map(|field| &field.places).map(|place| place.0);
    let mut layouts = constructors
        .filter(|&it| fields.iter().all(|field| field.position_in(it).is_some()))
        .filter_map(|it| scope.layout(it));
    let mut most = layouts.next().ok_or(Misfit::Apart(of))?.mentions.clone();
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
