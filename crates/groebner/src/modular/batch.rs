//! The residues of one batch of primes on the wire, in four bytes each.

use premas_cluster::Bytes;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::plan::Residues;

pub(crate) struct Batch(pub(super) Residues);

pub(crate) fn append_words(bytes: &mut Vec<u8>, words: &[u32]) {
    bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()));
}

pub(crate) fn words(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}

impl Serialize for Batch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|(prime, residues)| {
            let mut bytes = Vec::new();
            append_words(&mut bytes, residues);
            (prime, Bytes::from(bytes))
        }))
    }
}

impl<'de> Deserialize<'de> for Batch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let images = Vec::<(u32, &[u8])>::deserialize(deserializer)?;
        Ok(Self(images.into_iter().map(|(prime, bytes)| (prime, words(bytes))).collect()))
    }
}
