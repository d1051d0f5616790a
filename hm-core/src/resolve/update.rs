//! Which type an update is of, and which of that type's parameters it may change.
//!
//! As in Haskell, the fields decide this and not inference, so an update needs no constraint.

use std::rc::Rc;

use super::Resolver;
use crate::problem::{Holder, LISTED_NAMES, NoField, RecordProblem};
use crate::scope::{Field, Scope};
use crate::source::Span;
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

/// All that an [`Update`] depends on: any annotated type, and the fields in a fixed order.
pub type UpdateKey = (Option<Constructor>, Vec<Symbol>);

impl Resolver<'_, '_> {
    pub(super) fn update(&mut self, record: ExprId, fields: List<Named<ExprId>>) {
        let names = self.field_values(fields);
        let mut key =
            (self.annotated_type(record), names.iter().map(|it| it.symbol).collect::<Vec<_>>());
        if key.1.iter().any(|field| self.obligations.broken_fields.contains(field)) {
            return;
        }
        sort_by_key(&mut key.1, |symbol| symbol.index());
        let update = self.known_updates.get(&key).cloned().or_else(|| {
            let of = key.0.or_else(|| self.updated_type(&names))?;
            let update = Rc::new(Update { of, is_kept: self.kept_parameters(of, &names)? });
            self.known_updates.insert(key, update.clone());
            Some(update)
        });
        self.resolution.updates.extend(update.map(|update| (fields.nth(0), update)));
    }

    /// The latest type with all these fields. Failing that, the one that was most likely meant.
    fn updated_type(&mut self, names: &[Name]) -> Option<Constructor> {
        let (scope, texts) = (&*self.scope, self.texts(names));
        let rarest = texts.iter().min_by_key(|it| scope.owners.count(it))?;
        let has_all =
            |&of: &Constructor| texts.iter().all(|it| scope.field_named(of, it).is_some());
        let fitting = || scope.types_with_field(rarest).filter(has_all);
        let latest = fitting().next();
        let Some(latest) = latest else { return self.nearest_type(names) };
        let file_of = |of: Constructor| scope.record(of).map(|it| it.file);
        let types = scope.listed_types(fitting().take_while(|&of| file_of(of) == file_of(latest)));
        if types.len() == 1 {
            return Some(latest);
        }
        let problem = RecordProblem::Shared { fields: texts, types, is_update: true };
        self.problems.add(extent(names), problem.into());
        None
    }

    /// A type with the rarest of the fields that any type has, or else with a near name.
    fn nearest_type(&mut self, names: &[Name]) -> Option<Constructor> {
        let (scope, texts) = (&*self.scope, self.texts(names));
        let owner = |field: &String| scope.types_with_field(field).next();
        let known = texts.iter().filter(|it| owner(it).is_some());
        let nearest = known.min_by_key(|it| scope.owners.count(it)).and_then(owner).or_else(|| {
            owner(suggest::similar_names(&texts[0], scope.owners.names(), self.problems).first()?)
        });
        if nearest.is_none() {
            let problem = RecordProblem::NoField(NoField::new(&texts[0], Holder::Nothing));
            self.problems.add(names[0].span, problem.into());
        }
        nearest
    }

    /// Only the constructors that have all the fields can be updated, so only they count.
    fn kept_parameters(&mut self, of: Constructor, names: &[Name]) -> Option<Vec<bool>> {
        let scope = &*self.scope;
        let field = |name: &Name| scope.field_named(of, &self.ast[name.symbol]);
        let Some(fields) = names.iter().map(field).collect::<Option<Vec<&Field>>>() else {
            let lacking: Vec<Name> =
                names.iter().copied().filter(|it| field(it).is_none()).collect();
            lacking.into_iter().for_each(|name| self.lacks_field(of, None, name));
            return None;
        };
        let is_kept = mentioned_by_others(scope, &fields);
        if is_kept.is_none() {
            let (ty, mut fields) = (scope.type_name(of).into_owned(), self.texts(names));
            fields.truncate(LISTED_NAMES + 1);
            self.problems.add(extent(names), RecordProblem::Apart { ty, fields }.into());
        }
        is_kept
    }

    fn texts(&self, names: &[Name]) -> Vec<String> {
        names.iter().map(|name| self.ast[name.symbol].to_owned()).collect()
    }
}

/// By parameter: whether another field mentions it, in some constructor that has all of `fields`.
fn mentioned_by_others(scope: &Scope<'_>, fields: &[&Field]) -> Option<Vec<bool>> {
    let rarest = fields.iter().min_by_key(|field| field.places.len())?;
    let constructors = rarest.places.iter().map(|&(constructor, _)| constructor);
    let mut layouts = constructors
        .filter(|&it| fields.iter().all(|field| field.position_in(it).is_some()))
        .filter_map(|it| scope.layout(it));
    let mut most = layouts.next()?.mentions.clone();
    for layout in layouts {
        most.iter_mut().zip(&layout.mentions).for_each(|(most, &own)| *most = own.max(*most));
    }
    for &parameter in fields.iter().flat_map(|field| &field.parameters) {
        most[parameter] = most[parameter].saturating_sub(1);
    }
    Some(most.into_iter().map(|others| others > 0).collect())
}

fn extent(names: &[Name]) -> Span {
    names[0].span.to(names[names.len() - 1].span)
}
