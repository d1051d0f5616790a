//! Queries that supply the suggestions in errors about instances and fields.

use super::{Scope, TypeMeaning, class_id};
use crate::problem::{CopiedTypes, InstanceSuggestion, MAX_LISTED_NAMES};
use crate::scheme::{Constraint, SchemeGraph};
use crate::support::Id;
use crate::types::{ClassId, Constructor, Kind, Kinds};

/// The classes of the prelude that can be derived.
pub const DERIVABLE: [&str; 6] = ["Eq", "Ord", "Show", "Read", "Enum", "Bounded"];

/// How many of the first classes in [`DERIVABLE`] can be derived for a data type of any shape.
/// `Enum` and `Bounded` cannot.
const ALWAYS_DERIVABLE: usize = 4;

/// The maximum number of types that are searched for examples that have an instance.
const MAX_SEARCHED_TYPES: usize = 200;

impl Scope {
    /// Returns the name of a class, if the prelude declares it.
    pub fn prelude_class_name(&self, class: ClassId) -> Option<&str> {
        let id = Id::new(class.0 as usize);
        self.classes.is_prelude(id).then(|| self.classes.name(id))
    }

    /// Returns a sample of the data types of this kind, taken from the earliest and the latest
    /// declarations.
    pub fn sample_types(&self, kind: Kind) -> impl Iterator<Item = Constructor> {
        let (count, half) = (self.types.len(), MAX_SEARCHED_TYPES / 2);
        let numbers = (0..count.min(half)).chain(count.saturating_sub(half).max(half)..count);
        let is_data =
            |&number: &usize| matches!(self.types[Id::new(number)].meaning, TypeMeaning::Data(_));
        numbers
            .filter(is_data)
            .map(Constructor::declared)
            .filter(move |&constructor| self.of_constructor(constructor) == kind)
    }

    /// Returns whether a type is declared outside the prelude and the built-in modules.
    pub fn is_users_type(&self, of: Constructor) -> bool {
        of.tuple_size().is_none() && {
            let id = Id::new(of.number());
            let module = self.types.declaring_module(id);
            !self.types.is_prelude(id)
                && module.is_none_or(|name| self.base.module(name, false).is_some())
        }
    }

    /// Returns what to suggest when the type `of` has no instance of `class`.
    pub fn instance_suggestion(&self, class: ClassId, of: Constructor) -> InstanceSuggestion {
        let is_users = of.tuple_size().is_none() && !self.types.is_prelude(Id::new(of.number()));
        let standard = self.prelude_class_name(class);
        if of == Constructor::ARROW && standard.is_some() {
            InstanceSuggestion::Apply
        } else if is_users
            && !self.constructors(of).is_empty()
            && standard.is_some_and(|name| DERIVABLE[..ALWAYS_DERIVABLE].contains(&name))
        {
            self.deriving_clause(class, of)
        } else if is_users || standard.is_none() {
            InstanceSuggestion::Declare
        } else {
            let members =
                self.class(class).kind.into_iter().flat_map(|kind| self.sample_types(kind));
            let members = members.filter(|&member| self.instance(class, member).is_some());
            InstanceSuggestion::UseOneOf(
                members.map(|member| self.type_name(member).into_owned()).collect(),
            )
        }
    }

    /// Suggests a `deriving` clause with the classes that `of` already derives, plus `class` and
    /// any of its superclasses that lack an instance.
    fn deriving_clause(&self, class: ClassId, of: Constructor) -> InstanceSuggestion {
        let (mut classes, mut extends) = (Vec::new(), false);
        for name in DERIVABLE {
            let Some(other) = self.classes.lookup_prelude(name).map(class_id) else { continue };
            let is_needed = other == class || self.class(class).superclasses.contains(&other);
            let is_derived = self.instance(other, of).map(|instance| instance.is_derived);
            extends |= is_derived == Some(true);
            classes.extend(is_derived.unwrap_or(is_needed).then(|| name.to_owned()));
        }
        let is_extern = self.record(of).is_some_and(|record| record.is_extern);
        InstanceSuggestion::Derive {
            name: self.type_name(of).into_owned(),
            classes,
            extends,
            is_extern,
        }
    }

    /// Returns the names of the first few of `types` for a message. The types come latest first,
    /// and the names are in order of declaration.
    pub fn listed_types(&self, types: impl Iterator<Item = Constructor>) -> Vec<String> {
        let mut names: Vec<String> =
            types.take(MAX_LISTED_NAMES + 1).map(|ty| self.type_name(ty).into_owned()).collect();
        names.reverse();
        names
    }

    /// Returns a type applied to distinct variables, as in `Either a b`.
    pub fn applied(&self, of: Constructor, variables: &[&str]) -> CopiedTypes {
        let mut graph = SchemeGraph::default();
        let head = graph.constructor(&self.type_name(of));
        let root = variables.iter().fold(head, |ty, name| {
            let variable = graph.variable(name);
            graph.apply(ty, variable)
        });
        CopiedTypes { graph, roots: vec![root] }
    }

    /// Prints a constraint on the first of `types`, as in `Show (Either a b)`.
    pub fn print_constraint(&self, class: ClassId, types: &CopiedTypes) -> String {
        Constraint::new(&self.class_name(class), types.get(0)).to_string()
    }
}
