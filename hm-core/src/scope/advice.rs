//! What errors about instances and fields need to know.

use super::{Scope, TypeMeaning, class_id};
use crate::problem::{LISTED_NAMES, Remedy};
use crate::scheme::{Constraint, SchemeGraph};
use crate::support::Id;
use crate::types::{ClassId, Constructor, Kind, Kinds};

/// The prelude's classes that `deriving` can give an instance of.
pub const DERIVABLE: [&str; 6] = ["Eq", "Ord", "Show", "Read", "Enum", "Bounded"];

/// How many types are searched for some that have an instance.
const SEARCHED_TYPES: usize = 200;

impl Scope {
    /// The name of a class, if it is the prelude's.
    pub fn prelude_class_name(&self, class: ClassId) -> Option<&str> {
        let id = Id::new(class.0 as usize);
        self.classes.is_prelude(id).then(|| self.classes.name(id))
    }

    /// Some data types of this kind: the first few declared, then the last few.
    pub fn sample_types(&self, kind: Kind) -> impl Iterator<Item = Constructor> {
        let (count, half) = (self.types.len(), SEARCHED_TYPES / 2);
        let numbers = (0..count.min(half)).chain(count.saturating_sub(half).max(half)..count);
        let is_data =
            |&number: &usize| matches!(self.types[Id::new(number)].meaning, TypeMeaning::Data(_));
        numbers
            .filter(is_data)
            .map(Constructor::declared)
            .filter(move |&it| self.of_constructor(it) == kind)
    }

    /// What to do about `of` having no instance of `class`.
    pub fn remedy(&self, class: ClassId, of: Constructor) -> Remedy {
        let is_users = of.tuple_size().is_none() && !self.types.is_prelude(Id::new(of.number()));
        let standard = self.prelude_class_name(class);
        if of == Constructor::ARROW && standard.is_some() {
            Remedy::Apply
        } else if is_users
            && !self.constructors(of).is_empty()
            && standard.is_some_and(|it| DERIVABLE[..4].contains(&it))
        {
            self.deriving_clause(class, of)
        } else if is_users || standard.is_none() {
            Remedy::Declare
        } else {
            let members =
                self.class(class).kind.into_iter().flat_map(|kind| self.sample_types(kind));
            let members = members.filter(|&it| self.instance(class, it).is_some());
            Remedy::UseOneOf(members.map(|it| self.type_name(it).into_owned()).collect())
        }
    }

    /// What `of` derives already, with `class` and those of its superclasses that are missing.
    fn deriving_clause(&self, class: ClassId, of: Constructor) -> Remedy {
        let (mut classes, mut extends) = (Vec::new(), false);
        for name in DERIVABLE {
            let Some(other) = self.classes.lookup_prelude(name).map(class_id) else { continue };
            let is_needed = other == class || self.class(class).superclasses.contains(&other);
            let is_derived = self.instance(other, of).map(|it| it.is_derived);
            extends |= is_derived == Some(true);
            classes.extend(is_derived.unwrap_or(is_needed).then(|| name.to_owned()));
        }
        let is_extern = self.record(of).is_some_and(|it| it.is_extern);
        Remedy::Derive { name: self.type_name(of).into_owned(), classes, extends, is_extern }
    }

    /// The names of some types, which come latest first, in order of declaration.
    pub fn listed_types(&self, types: impl Iterator<Item = Constructor>) -> Vec<String> {
        let mut names: Vec<String> =
            types.take(LISTED_NAMES + 1).map(|it| self.type_name(it).into_owned()).collect();
        names.reverse();
        names
    }

    /// `Either a b`, or with a class, `Show (Either a b)`.
    pub fn print_applied<'v>(
        &self,
        of: Constructor,
        variables: impl Iterator<Item = &'v str>,
        class: Option<ClassId>,
    ) -> String {
        let mut graph = SchemeGraph::default();
        let head = graph.constructor(&self.type_name(of));
        let ty = variables.fold(head, |ty, name| {
            let variable = graph.variable(name);
            graph.apply(ty, variable)
        });
        match class {
            Some(class) => Constraint::new(&self.class_name(class), graph.ty(ty)).to_string(),
            None => graph.ty(ty).to_string(),
        }
    }
}
