//! An encoding that writes each shared part of a value once.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::hash::Hash;
use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// A value in which the fields marked `#[serde(with = "premas_cluster::shared_part")]` are encoded once for all that
/// are equal, and are one allocation when decoded. Outside such a value they are encoded plainly.
#[derive(Clone, Debug, Default)]
pub struct Compact<T>(pub T);

/// A table for each type of part.
type Tables = FxHashMap<TypeId, Box<dyn Any>>;

thread_local! {
    static TABLES: RefCell<Option<Tables>> = const { RefCell::new(None) };
}

/// Holds the outer tables, and puts them back when it is dropped.
pub(crate) struct OuterTables(Option<Tables>);

impl OuterTables {
    /// From now on parts are encoded plainly.
    pub fn hide() -> Self {
        Self(TABLES.take())
    }

    fn replace() -> Self {
        Self(TABLES.replace(Some(Tables::default())))
    }
}

impl Drop for OuterTables {
    fn drop(&mut self) {
        TABLES.set(self.0.take());
    }
}

/// `None` outside a compact value.
fn in_table<Table: Default + 'static, T>(work: impl FnOnce(&mut Table) -> T) -> Option<T> {
    TABLES.with_borrow_mut(|tables| {
        let table = tables.as_mut()?.entry(TypeId::of::<Table>()).or_insert_with(|| Box::<Table>::default());
        table.downcast_mut().map(work)
    })
}

impl<T> Deref for Compact<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Serialize> Serialize for Compact<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let _outer = OuterTables::replace();
        self.0.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Compact<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let _outer = OuterTables::replace();
        T::deserialize(deserializer).map(Self)
    }
}

/// The encoding of an `Arc<T>` for [`Compact`]. A part has no part of its own type.
pub mod shared_part {
    use super::*;

    #[derive(Serialize, Deserialize)]
    enum Entry<T> {
        New(T),
        /// A part that was written before, by its index among the `New` entries.
        Seen(usize),
    }

    /// Equality decides, so that equal values have equal bytes. Addresses only spare most of the hashing.
    struct Written<T> {
        by_value: FxHashMap<Arc<T>, usize>,
        by_address: FxHashMap<*const T, (Arc<T>, usize)>,
    }

    impl<T> Default for Written<T> {
        fn default() -> Self {
            Self { by_value: FxHashMap::default(), by_address: FxHashMap::default() }
        }
    }

    pub fn serialize<T: Serialize + Hash + Eq + 'static, S: Serializer>(
        part: &Arc<T>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let entry = in_table(|Written { by_value, by_address }: &mut Written<T>| {
            let count = by_value.len();
            let first_time = || (part.clone(), *by_value.entry(part.clone()).or_insert(count));
            let place = by_address.entry(Arc::as_ptr(part)).or_insert_with(first_time).1;
            if place == count { Entry::New(&**part) } else { Entry::Seen(place) }
        });
        match entry {
            Some(entry) => entry.serialize(serializer),
            None => T::serialize(part, serializer),
        }
    }

    pub fn deserialize<'de, T: Deserialize<'de> + 'static, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Arc<T>, D::Error> {
        if TABLES.with_borrow(Option::is_none) {
            return T::deserialize(deserializer).map(Arc::new);
        }
        let entry = Entry::deserialize(deserializer)?;
        let part = in_table(|read: &mut Vec<Arc<T>>| match entry {
            Entry::New(part) => {
                read.push(Arc::new(part));
                read.last().cloned()
            }
            Entry::Seen(place) => read.get(place).cloned(),
        });
        part.flatten().ok_or_else(|| de::Error::custom("a part is named before it is written"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Bytes, Deferred, wire};

    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Part(#[serde(with = "shared_part")] Arc<String>);

    fn part(letter: &str) -> Part {
        Part(Arc::new(letter.repeat(100)))
    }

    #[test]
    fn equal_parts_are_written_once_whether_or_not_they_are_shared() {
        let a = part("a");
        let b = part("b");
        let bytes = wire::encode(&Compact([&a, &b, &a, &b, &a])).unwrap();
        assert_eq!(bytes, wire::encode(&Compact(["a", "b", "a", "b", "a"].map(part))).unwrap());
        assert!(bytes.len() < 220);
        let Compact::<[Part; 5]>(read) = wire::decode(&bytes).unwrap();
        assert!(read == [&a, &b, &a, &b, &a].map(Part::clone) && Arc::ptr_eq(&read[1].0, &read[3].0));
        assert_eq!(wire::encode(&a).unwrap(), wire::encode(&*a.0).unwrap());
        assert!(wire::decode::<Compact<Part>>(&[1, 0]).is_err());
    }

    #[test]
    fn a_deferred_value_inside_stands_alone() {
        let bytes = Bytes::from(wire::encode(&Compact((part("a"), Deferred::from(part("a")), part("a")))).unwrap());
        for read in [wire::decode(&bytes), wire::decode_in_place(&bytes)] {
            let Compact::<(Part, Deferred<Part>, Part)>((first, second, third)) = read.unwrap();
            assert_eq!([first, second.into_value(), third], ["a"; 3].map(part));
        }
    }
}
