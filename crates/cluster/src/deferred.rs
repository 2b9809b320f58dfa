//! A large value that the master only passes on.

use std::fmt;
use std::ops::Deref;
use std::sync::OnceLock;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::wire::{self, Bytes};

/// In a job's output it stays encoded until it is read, and goes into a context as it came. A worker decodes it with the
/// rest of that context. Threads never encode it.
#[derive(Clone)]
pub struct Deferred<T> {
    value: OnceLock<T>,
    bytes: Option<Bytes>,
}

impl<T> From<T> for Deferred<T> {
    fn from(value: T) -> Self {
        Self { value: value.into(), bytes: None }
    }
}

impl<T: DeserializeOwned> Deferred<T> {
    pub fn into_value(mut self) -> T {
        self.value.take().unwrap_or_else(|| self.decoded())
    }

    fn decoded(&self) -> T {
        wire::decode(self.bytes.as_deref().unwrap_or_default()).expect("a job of the same release encoded it")
    }
}

impl<T: DeserializeOwned> Deref for Deferred<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value.get_or_init(|| self.decoded())
    }
}

impl<T: DeserializeOwned + fmt::Debug> fmt::Debug for Deferred<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl<T: Serialize + DeserializeOwned> Serialize for Deferred<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.bytes {
            Some(bytes) => serializer.serialize_bytes(bytes),
            None => serializer.serialize_bytes(&wire::encode::<T>(self).map_err(ser::Error::custom)?),
        }
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Deferred<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if wire::is_decoding_in_place() {
            return Ok(Self { value: OnceLock::new(), bytes: Some(Bytes::deserialize(deserializer)?) });
        }
        wire::decode::<T>(<&[u8]>::deserialize(deserializer)?).map(Self::from).map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_passed_on_unread_with_the_same_bytes() {
        let sent = Bytes::from(wire::encode(&Deferred::from(vec![3u32, 1 << 20])).unwrap());
        let on_master: Deferred<Vec<u32>> = wire::decode_in_place(&sent).unwrap();
        assert_eq!(wire::encode(&on_master).unwrap(), *sent);
        assert_eq!(on_master.value.get(), None);
        let on_worker: Deferred<Vec<u32>> = wire::decode(&sent).unwrap();
        assert_eq!(on_worker.value.get(), Some(&*on_master));
        assert_eq!(*on_master, [3, 1 << 20]);
    }
}
