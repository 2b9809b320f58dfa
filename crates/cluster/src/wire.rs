//! The encoding of values in messages and checkpoints: the standard format of bincode 2.

use std::cell::RefCell;
use std::fmt;
use std::ops::{Deref, Range};
use std::sync::Arc;

use bincode::enc::write::Writer;
use bincode::error::{DecodeError, EncodeError};
use serde::de::{DeserializeOwned, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::compact::OuterTables;

pub(crate) fn encode<T: Serialize>(value: &T) -> Result<Vec<u8>, String> {
    collect(|bytes| append(value, bytes))
}

/// The bytes that `fill` appends to a new buffer. Most values fit the buffer's first allocation.
pub(crate) fn collect(fill: impl FnOnce(&mut Vec<u8>) -> Result<(), String>) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::with_capacity(512);
    fill(&mut bytes).map(|()| bytes)
}

pub(crate) fn append<T: Serialize>(value: &T, bytes: &mut Vec<u8>) -> Result<(), String> {
    let _outer = OuterTables::hide();
    bincode::serde::encode_into_writer(value, Appender(bytes), bincode::config::standard()).map_err(not_encoded)
}

fn not_encoded(error: EncodeError) -> String {
    format!("cannot encode: {error}")
}

fn not_decoded(error: DecodeError) -> String {
    format!("cannot decode: {error}")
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
    let _outer = OuterTables::hide();
    match bincode::serde::borrow_decode_from_slice(bytes, bincode::config::standard()) {
        Ok((value, length)) if length == bytes.len() => Ok(value),
        Ok(_) => Err(not_decoded(DecodeError::Other("bytes are left over"))),
        Err(error) => Err(not_decoded(error)),
    }
}

thread_local! {
    /// The bytes that [`decode_in_place`] is reading.
    static SOURCE: RefCell<Option<Bytes>> = const { RefCell::new(None) };
}

/// As [`decode`], but any [`Bytes`] in the value are parts of these, and not copies.
pub(crate) fn decode_in_place<T: DeserializeOwned>(bytes: &Bytes) -> Result<T, String> {
    let outer = replace_source(Some(bytes.clone()));
    let value = decode(bytes);
    replace_source(outer);
    value
}

fn replace_source(source: Option<Bytes>) -> Option<Bytes> {
    SOURCE.replace(source)
}

pub(crate) fn is_decoding_in_place() -> bool {
    SOURCE.with_borrow(Option::is_some)
}

/// Bytes that are cheap to clone. In a job's output, the master reads them where the message arrived.
#[derive(Clone, Default)]
pub struct Bytes {
    buffer: Arc<Vec<u8>>,
    range: Range<usize>,
}

impl Bytes {
    /// Some of the bytes, with no copy.
    pub fn slice(&self, range: Range<usize>) -> Bytes {
        self.part(&self[range]).expect("the slice is of these bytes")
    }

    /// `None` unless the slice lies within these bytes.
    fn part(&self, slice: &[u8]) -> Option<Bytes> {
        let start = slice.as_ptr().addr().checked_sub(self.buffer.as_ptr().addr())?;
        let range = start..start + slice.len();
        (range.end <= self.buffer.len()).then(|| Bytes { buffer: self.buffer.clone(), range })
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Bytes {
        Bytes { range: 0..bytes.len(), buffer: Arc::new(bytes) }
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.buffer[self.range.clone()]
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
                Ok(SOURCE.with_borrow(|source| source.as_ref()?.part(bytes)).unwrap_or_else(|| bytes.to_vec().into()))
            }
        }

        deserializer.deserialize_bytes(Block)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_are_read_in_place_only_on_request() {
        let message = Bytes::from(encode(&(7u8, Bytes::from(vec![1, 2, 3]))).unwrap());
        let (copied, shared): ((u8, Bytes), (u8, Bytes)) =
            (decode(&message).unwrap(), decode_in_place(&message).unwrap());
        assert_eq!((&*copied.1, &*shared.1), (&[1, 2, 3][..], &[1, 2, 3][..]));
        assert!(message.part(&shared.1).is_some() && message.part(&copied.1).is_none());
    }
}
