//! Residues in four bytes each, as they are sent and stored.

use std::ops::Range;

use premas_cluster::Bytes;
use serde::{Deserialize, Serialize};

const WORD: usize = size_of::<u32>();

/// A list of words that stays in the message it came in. Clones and slices share its bytes.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Words(Bytes);

impl Words {
    #[inline]
    fn chunks(&self) -> &[[u8; WORD]] {
        self.0.as_chunks().0
    }

    #[inline]
    pub fn get(&self, place: usize) -> u32 {
        u32::from_le_bytes(self.chunks()[place])
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = u32> {
        self.chunks().iter().copied().map(u32::from_le_bytes)
    }

    pub fn slice(&self, places: Range<usize>) -> Self {
        Self(self.0.slice(WORD * places.start..WORD * places.end))
    }
}

impl FromIterator<u32> for Words {
    fn from_iter<I: IntoIterator<Item = u32>>(words: I) -> Self {
        Vec::from_iter(words.into_iter().map(u32::to_le_bytes)).into()
    }
}

/// From the little-endian bytes of each word.
impl From<Vec<[u8; WORD]>> for Words {
    fn from(words: Vec<[u8; WORD]>) -> Self {
        Self(words.into_flattened().into())
    }
}

pub(crate) fn append_words(bytes: &mut Vec<u8>, words: &[u32]) {
    bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()));
}

pub(crate) fn words(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}

pub(crate) fn bytes_of(words: &[u32]) -> Bytes {
    Words::from_iter(words.iter().copied()).0
}
