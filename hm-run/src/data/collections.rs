//! [`Data`] for the standard library's maps and sets.

use std::borrow::Borrow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};

use super::{Collection, Data, Type};
use crate::machine::Fault;
use crate::machine::host::{Entries, Entry, Keys, Reader, View};

/// A B-tree allocates space for about this many entries at once, and a hash table for fewer.
const MIN_ALLOCATED_ENTRIES: usize = 12;
/// The memory of an entry is estimated as this many times the size of its key and value.
const ENTRY_OVERHEAD_FACTOR: usize = 2;

/// A map or a set with keys of type `K`.
pub trait Table<K> {
    /// Returns the value of a key, or `()` for an element of a set.
    fn get<Q: Hash + Ord + ?Sized>(&self, key: &Q) -> Option<View<'_>>
    where
        K: Borrow<Q>;
}

macro_rules! collection {
    (
        [$($generics:tt)*] $ty:ty: $collection:ident<$key:ident $(, $value:ident)?>,
        |$table:ident, $wanted:ident| $get:expr,
        |$entry:pat_param| $view:expr,
        |$built:ident, $reader:ident, $stored:ident| $insert:expr
    ) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Data for $ty {
            fn __type() -> Type {
                Type::Collection(Collection::$collection, vec![$key::__type() $(, $value::__type())?])
            }

            #[inline]
            fn __view(&self) -> View<'_> {
                View::Map(self)
            }

            fn __build(reader: &mut Reader<'_>) -> Result<Self, Fault> {
                let (mut $built, size) = (Self::default(), size_of::<($key, $($value,)?)>());
                reader.entries([MIN_ALLOCATED_ENTRIES * size, ENTRY_OVERHEAD_FACTOR * size], &mut |$reader, $stored| Ok($insert))?;
                Ok($built)
            }
        }

        impl<$($generics)*> Entries for $ty {
            fn count(&self) -> usize {
                self.len()
            }

            fn entries(&self) -> Box<dyn Iterator<Item = Entry<'_>> + '_> {
                Box::new(self.iter().map(|$entry| $view))
            }

            fn has_values(&self) -> bool {
                Collection::$collection == Collection::Map
            }

            fn keys(&self) -> Keys {
                $key::__KEYS
            }

            fn find(&self, key: View<'_>) -> Option<View<'_>> {
                $key::__find(self, key)
            }
        }

        impl<$($generics)*> Table<$key> for $ty {
            fn get<Q: Hash + Ord + ?Sized>(&self, $wanted: &Q) -> Option<View<'_>>
            where
                $key: Borrow<Q>,
            {
                let $table = self;
                $get
            }
        }
    };
}

macro_rules! map {
    ([$($generics:tt)*] $ty:ty) => {
        collection!([$($generics)*] $ty: Map<K, V>,
            |map, key| map.get(key).map(V::__view),
            |(key, value)| (key.__view(), Some(value.__view())),
            |map, reader, entry| {
                let key = reader.key(entry, K::__build)?;
                map.insert(key, reader.value(entry, V::__build)?).is_none()
            });
    };
}

macro_rules! set {
    ([$($generics:tt)*] $ty:ty) => {
        collection!([$($generics)*] $ty: Set<T>,
            |set, item| set.contains(item).then_some(View::Tag(0)),
            |item| (item.__view(), None),
            |set, reader, entry| set.insert(reader.key(entry, T::__build)?));
    };
}

map!([K: Data + Eq + Hash, V: Data, S: BuildHasher + Default] HashMap<K, V, S>);
map!([K: Data + Ord, V: Data] BTreeMap<K, V>);
set!([T: Data + Eq + Hash, S: BuildHasher + Default] HashSet<T, S>);
set!([T: Data + Ord] BTreeSet<T>);
