//! The master's side of a checkpoint: the names of jobs, and their results as bytes.

use std::sync::Arc;

use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use super::journal::{BLOCK_BYTES, Journal};
use crate::erased::{Codec, Context, Kind, Payload, Value};

/// A buffer that has grown past this is not kept.
const LARGEST_BUFFER: usize = 1 << 20;

pub(crate) struct StoredResults {
    journal: Arc<Journal>,
    /// Values are encoded here, since allocating would cost a short job more than all the rest.
    buffer: Vec<u8>,
}

impl StoredResults {
    pub fn new(journal: Arc<Journal>) -> StoredResults {
        StoredResults { journal, buffer: Vec::new() }
    }

    pub fn is_resumed(&self) -> bool {
        self.journal.is_resumed()
    }

    pub fn hash_context(&mut self, kind: &Kind, context: &Context) -> Result<u128, String> {
        let digest = context.digest(kind, &mut self.buffer);
        self.bound_buffer();
        digest
    }

    pub fn hash_input(&mut self, kind: &Kind, input: &Payload) -> Result<u128, String> {
        let digest = match input {
            Payload::Bytes(bytes) => xxh3_128(bytes),
            Payload::Value(value) => xxh3_128(self.encode(&kind.input, value)?),
        };
        self.bound_buffer();
        Ok(digest)
    }

    /// The name of a job's result.
    pub fn key(&mut self, kind: &Kind, context: &Context, input_digest: u128) -> Result<u128, String> {
        let mut parts = [0; 40];
        parts[..8].copy_from_slice(&xxh3_64(kind.name.as_bytes()).to_le_bytes());
        parts[8..24].copy_from_slice(&self.hash_context(kind, context)?.to_le_bytes());
        parts[24..].copy_from_slice(&input_digest.to_le_bytes());
        Ok(xxh3_128(&parts))
    }

    /// The result from an earlier run. One that no longer decodes is computed again.
    pub fn find(&self, kind: &Kind, key: u128) -> Option<Value> {
        Payload::Bytes(self.journal.get(key)?).into_value(&kind.output).ok().and_then(kind.restore)
    }

    pub fn store(&mut self, kind: &Kind, key: u128, output: &Payload) -> Result<(), String> {
        match output {
            Payload::Bytes(bytes) if bytes.len() < BLOCK_BYTES => self.journal.add(key, bytes),
            Payload::Bytes(bytes) => self.journal.add_large(key, bytes.clone()),
            Payload::Value(value) if self.encode(&kind.output, value)?.len() < BLOCK_BYTES => {
                self.journal.add(key, &self.buffer)
            }
            Payload::Value(_) => self.journal.add_large(key, std::mem::take(&mut self.buffer).into()),
        }
        Ok(())
    }

    /// Starts a commit, which then passes while the caller does something else.
    pub fn commit_soon(&self) {
        self.journal.commit_soon();
    }

    fn encode(&mut self, codec: &Codec, value: &Value) -> Result<&[u8], String> {
        self.buffer.clear();
        (codec.encode)(&**value, &mut self.buffer).map(|()| &self.buffer[..])
    }

    fn bound_buffer(&mut self) {
        if self.buffer.capacity() > LARGEST_BUFFER {
            self.buffer = Vec::new();
        }
    }
}
