//! The master's side of a checkpoint: the names of jobs, and their results as bytes.

use std::sync::Arc;

use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use super::Journal;
use crate::erased::{Codec, Context, Kind, Payload, Value};

/// A buffer that has grown past this is not kept.
const LARGEST_BUFFER: usize = 1 << 20;

pub(crate) struct Keeper {
    journal: Arc<Journal>,
    /// Values are encoded here, since allocating would cost a short job more than all the rest.
    buffer: Vec<u8>,
}

impl Keeper {
    pub fn new(journal: Arc<Journal>) -> Keeper {
        Keeper { journal, buffer: Vec::new() }
    }

    pub fn is_resumed(&self) -> bool {
        self.journal.is_resumed()
    }

    /// The name of a job's result.
    pub fn key(&mut self, kind: &Kind, context: &Context, input: &Payload) -> Result<u128, String> {
        let mut parts = [0; 40];
        parts[..8].copy_from_slice(&xxh3_64(kind.name.as_bytes()).to_le_bytes());
        parts[8..24].copy_from_slice(&context.digest(kind)?.to_le_bytes());
        parts[24..].copy_from_slice(&with_bytes(input, &kind.input, &mut self.buffer, xxh3_128)?.to_le_bytes());
        Ok(xxh3_128(&parts))
    }

    /// The result from an earlier run. One that no longer decodes is computed again.
    pub fn find(&self, kind: &Kind, key: u128) -> Option<Value> {
        Payload::Bytes(self.journal.get(key)?).into_value(&kind.output).ok()
    }

    pub fn keep(&mut self, kind: &Kind, key: u128, output: &Payload) -> Result<(), String> {
        with_bytes(output, &kind.output, &mut self.buffer, |bytes| self.journal.add(key, bytes))
    }
}

fn with_bytes<T>(
    payload: &Payload,
    codec: &Codec,
    buffer: &mut Vec<u8>,
    read: impl FnOnce(&[u8]) -> T,
) -> Result<T, String> {
    let value = match payload {
        Payload::Bytes(bytes) => return Ok(read(bytes)),
        Payload::Value(value) => value,
    };
    buffer.clear();
    (codec.encode)(&**value, buffer)?;
    let result = read(buffer);
    if buffer.capacity() > LARGEST_BUFFER {
        *buffer = Vec::new();
    }
    Ok(result)
}
