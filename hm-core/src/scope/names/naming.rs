//! Chooses the name under which each entry is printed, and resolves such names back to entries.
//!
//! Invariant: in one scope, different entries get different names, so a scheme can tell types apart
//! by name alone. If no name in scope refers to an entry, it is qualified by its *origin*. That is
//! its module or, for a shadowed entry, `Prelude`, `Old1`, `Old2` and so on. An entry of another
//! edition's prelude has the origin `Edition1` or `Edition2`. An alias or a module can have the
//! same name as an origin, so if the qualified name is already taken, the origin gets a number, as
//! in `B'1.T`.

use std::borrow::Cow;

use super::{Entry, EntryId, Names};
use crate::syntax::{Edition, FIRST_PRELUDE, IMPLICIT_QUALIFIERS, SECOND_PRELUDE};

impl Names {
    /// Returns a name that refers to an entry: `T` if possible, or else `M.T` if an import provides
    /// that, or else a name qualified by the entry's origin.
    pub fn qualified_name(&self, id: EntryId) -> Cow<'_, str> {
        let Entry { name, generation, .. } = self.entry(id);
        if self.is_new(id) || self.lookup_plain(name) == Some(id) {
            return Cow::Borrowed(name);
        }
        // A scheme can name what the second edition adds, in any edition, if nothing else has the
        // name. See `Layered::lookup_written`.
        let is_hidden = self.hides_prelude() && self.lookup_prelude(name) == Some(id);
        if self.is_second_prelude(id) && !self.is_taken(name) && !is_hidden {
            return Cow::Borrowed(name);
        }
        if let Some(spelling) = self.imported_spelling(id)
            && self.lookup_plain(&spelling) == Some(id)
        {
            return Cow::Owned(spelling);
        }
        let (origin, rank) = match (self.declaring_module(id), generation) {
            (Some(module), _) => {
                let rank = self.of_origin(module, name).take_while(|&other| other != id).count();
                (module.to_owned(), rank)
            }
            (None, 0) if self.lookup_prelude(name) == Some(id) => ("Prelude".to_owned(), 0),
            (None, 0) if self.is_second_prelude(id) => (SECOND_PRELUDE.to_owned(), 0),
            (None, 0) => (FIRST_PRELUDE.to_owned(), 0),
            (None, _) => (format!("Old{generation}"), 0),
        };
        let usual = format!("{origin}.{name}");
        if self.lookup_plain(&usual) == Some(id) {
            return usual.into();
        }
        self.free_names(&origin, name).nth(rank).unwrap_or(usual).into()
    }

    fn is_taken(&self, name: &str) -> bool {
        self.newest_first(name).next().is_some() || !self.imported(name).is_empty()
    }

    /// Finds the entry to which [`Names::qualified_name`] gives the name `qualifier.name`. It may
    /// have done so for an earlier text, which used a qualifier that needs no import.
    pub(super) fn lookup_by_origin(&self, qualifier: &str, name: &str) -> Option<EntryId> {
        let implicit = || {
            let (_, module) = IMPLICIT_QUALIFIERS.iter().find(|entry| entry.0 == qualifier)?;
            self.lookup_in_module(module, name).filter(|_| self.view.edition != Edition::One)
        };
        self.of_origin(qualifier, name).next().or_else(implicit).or_else(|| {
            let (origin, _) = qualifier.rsplit_once('\'')?;
            let mut named = self.of_origin(origin, name).zip(self.free_names(origin, name));
            let whole = format!("{qualifier}.{name}");
            named.find(|(_, free)| *free == whole).map(|(id, _)| id)
        })
    }

    /// Returns the entries that have this origin and this name. An entry that belongs to no module
    /// comes first.
    fn of_origin(&self, origin: &str, name: &str) -> impl Iterator<Item = EntryId> {
        let shadowed = match origin {
            "Prelude" => self.lookup_prelude(name),
            FIRST_PRELUDE => self.lookup_generation(name, 0),
            SECOND_PRELUDE => self.lookup_second_prelude(name),
            _ => (origin.strip_prefix("Old"))
                .and_then(|number| self.lookup_generation(name, number.parse().ok()?)),
        };
        shadowed.into_iter().chain(self.declared_in_modules(origin, name))
    }

    /// Returns `B.T`, `B'1.T`, `B'2.T` and so on, skipping the names that already mean something.
    fn free_names(&self, origin: &str, name: &str) -> impl Iterator<Item = String> {
        let numbered = (1_usize..).map(move |number| format!("{origin}'{number}"));
        let numbered = numbered.filter(move |other| self.of_origin(other, name).next().is_none());
        let all = [origin.to_owned()].into_iter().chain(numbered);
        all.map(move |qualifier| format!("{qualifier}.{name}"))
            .filter(|whole| self.lookup_plain(whole).is_none())
    }
}
