//! The encoding of values in messages and checkpoints: the standard format of bincode 2.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use bincode::enc::write::Writer;
use bincode::error::EncodeError;
use serde::de::{DeserializeOwned, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[cfg(any(feature = "mpi", test))]
pub(crate) fn encode<T: Serialize>(value: &T) -> Result<Vec<u8>, String> {
    collect(|bytes| append(value, bytes))
}

/// What `fill` appends to a new buffer. Most values fit its first allocation.
pub(crate) fn collect(fill: impl FnOnce(&mut Vec<u8>) -> Result<(), String>) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::with_capacity(512);
    fill(&mut bytes).map(|()| bytes)
}

pub(crate) fn append<T: Serialize>(value: &T, bytes: &mut Vec<u8>) -> Result<(), String> {
    bincode::serde::encode_into_writer(value, Appender(bytes), bincode::config::standard())
        .map_err(|error| format!("cannot encode: {error}"))
}

struct Appender<'a>(&'a mut Vec<u8>);

impl Writer for Appender<'_> {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
        self.0.extend_from_slice(bytes);
        Ok(())
    }
}

pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    match bincode::serde::borrow_decode_from_slice(bytes, bincode::config::standard()) {
        Ok((value, length)) if length == bytes.len() => Ok(value),
        Ok(_) => Err("cannot decode: bytes are left over".into()),
        Err(error) => Err(format!("cannot decode: {error}")),
    }
}

/// An encoded value. Cheap to clone, and copied as one block inside a message.
#[derive(Clone, Default)]
pub(crate) struct Bytes(Arc<Vec<u8>>);

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Bytes {
        Bytes(Arc::new(bytes))
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self)
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Bytes, D::Error> {
        struct Block;

        impl Visitor<'_> for Block {
            type Value = Bytes;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("bytes")
            }

            fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Bytes, E> {
                Ok(bytes.to_vec().into())
            }
        }

        deserializer.deserialize_bytes(Block)
    }
}
