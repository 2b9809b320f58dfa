//! Jobs without their types, so that the runtime is compiled once and not once a solver.

use std::any::{Any, TypeId};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, OnceLock};

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_128;

use crate::panics::lock;
use crate::wire::{self, Bytes};
use crate::{Cancel, Cancelled, Job};

pub(crate) type Value = Box<dyn Any + Send>;
type ContextValue = Arc<dyn Any + Send + Sync>;

const TYPED: &str = "the registry pairs each kind with one type";

/// Gives an erased value its type back.
pub(crate) fn unerase<T: 'static>(value: Value) -> T {
    *value.downcast().expect(TYPED)
}

/// Does a job, given its context and its input.
pub(crate) type Run = fn(&dyn Any, Value, &Cancel) -> Result<Value, Cancelled>;

pub(crate) fn run<J: Job>(context: &dyn Any, input: Value, cancel: &Cancel) -> Result<Value, Cancelled> {
    Ok(Box::new(J::run(context.downcast_ref().expect(TYPED), unerase(input), cancel)?))
}

/// The functions of one [`Job`] type.
#[derive(Debug)]
pub(crate) struct Kind {
    pub name: &'static str,
    pub type_id: fn() -> TypeId,
    pub is_stored: bool,
    #[cfg_attr(not(feature = "mpi"), expect(dead_code))]
    pub sleeps: bool,
    pub run: Run,
    pub restore: fn(Value) -> Option<Value>,
    pub input: Codec,
    pub output: Codec,
    encode_context: Encode,
    decode_context: fn(&[u8]) -> Result<ContextValue, String>,
}

impl Kind {
    pub const fn of<J: Job>() -> Kind {
        Kind {
            name: J::KIND,
            type_id: TypeId::of::<J>,
            is_stored: J::IS_STORED,
            sleeps: J::SLEEPS,
            run: run::<J>,
            restore: |output| Some(Box::new(J::restore(unerase(output))?)),
            input: Codec::of::<J::Input>(),
            output: Codec::of::<J::Output>(),
            encode_context: encode::<J::Context>,
            decode_context: |bytes| Ok(Arc::new(wire::decode::<J::Context>(bytes)?)),
        }
    }
}

/// Appends a value's bytes.
type Encode = fn(&dyn Any, &mut Vec<u8>) -> Result<(), String>;

fn encode<T: Serialize + 'static>(value: &dyn Any, bytes: &mut Vec<u8>) -> Result<(), String> {
    wire::append::<T>(value.downcast_ref().expect(TYPED), bytes)
}

/// Turns values of one type into bytes and back.
#[derive(Debug)]
pub(crate) struct Codec {
    pub encode: Encode,
    decode: fn(&Bytes) -> Result<Value, String>,
}

impl Codec {
    const fn of<T: Serialize + DeserializeOwned + Send + 'static>() -> Codec {
        Codec { encode: encode::<T>, decode: |bytes| Ok(Box::new(wire::decode_in_place::<T>(bytes)?)) }
    }
}

/// An input or an output, in whichever form it was last needed.
pub(crate) enum Payload {
    Value(Value),
    Bytes(Bytes),
}

impl Payload {
    pub fn to_bytes(&self, codec: &Codec) -> Result<Bytes, String> {
        match self {
            Payload::Value(value) => wire::collect(|bytes| (codec.encode)(&**value, bytes)).map(Bytes::from),
            Payload::Bytes(bytes) => Ok(bytes.clone()),
        }
    }

    pub fn into_value(self, codec: &Codec) -> Result<Value, String> {
        match self {
            Payload::Value(value) => Ok(value),
            Payload::Bytes(bytes) => (codec.decode)(&bytes),
        }
    }

    /// Its size in a message; 0 for a value, which is passed without copying.
    pub fn size(&self) -> u64 {
        match self {
            Payload::Value(_) => 0,
            Payload::Bytes(bytes) => bytes.len() as u64,
        }
    }
}

/// What a group of jobs shares. It is encoded, decoded and hashed at most once.
#[derive(Default)]
pub(crate) struct Context {
    pub id: u64,
    value: OnceLock<ContextValue>,
    bytes: Mutex<Option<Bytes>>,
    /// Held by the one thread of a rank that decodes the bytes.
    decoding: Mutex<()>,
    digest: OnceLock<u128>,
    /// Who to tell when the context is dropped, so that copies on other ranks go too.
    pub on_drop: OnceLock<Sender<u64>>,
}

impl Context {
    pub fn new(value: ContextValue) -> Arc<Context> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let mut context = Context::default();
        context.id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        context.value = value.into();
        Arc::new(context)
    }

    #[cfg(feature = "mpi")]
    pub fn receive(&self, bytes: Bytes) {
        *lock(&self.bytes) = Some(bytes);
    }

    /// False while a rank waits for the bytes.
    #[cfg(feature = "mpi")]
    pub fn has_come(&self) -> bool {
        // The bytes go only after the value has come.
        lock(&self.bytes).is_some() || self.value.get().is_some()
    }

    /// The value of a context that this process made.
    pub fn own_value(&self) -> &dyn Any {
        &**self.value.get().expect("a context starts with its value")
    }

    pub fn value(&self, kind: &Kind) -> Result<&dyn Any, String> {
        if let Some(value) = self.value.get() {
            return Ok(&**value);
        }
        let _decoding = lock(&self.decoding);
        if let Some(value) = self.value.get() {
            return Ok(&**value);
        }
        let bytes = lock(&self.bytes).clone().ok_or("the context has not come")?;
        let value = (kind.decode_context)(&bytes)?;
        let value = self.value.get_or_init(|| value);
        lock(&self.bytes).take();
        Ok(&**value)
    }

    pub fn bytes(&self, kind: &Kind) -> Result<Bytes, String> {
        if let Some(bytes) = &*lock(&self.bytes) {
            return Ok(bytes.clone());
        }
        let bytes = wire::collect(|bytes| (kind.encode_context)(self.value(kind)?, bytes))?;
        Ok(lock(&self.bytes).insert(bytes.into()).clone())
    }

    /// The hash of the bytes. Threads have no other use for those, so they are made in `scratch`.
    pub fn digest(&self, kind: &Kind, scratch: &mut Vec<u8>) -> Result<u128, String> {
        if let Some(digest) = self.digest.get() {
            return Ok(*digest);
        }
        let sent = lock(&self.bytes).clone();
        if sent.is_none() {
            scratch.clear();
            (kind.encode_context)(self.value(kind)?, scratch)?;
        }
        Ok(*self.digest.get_or_init(|| xxh3_128(sent.as_deref().unwrap_or(scratch))))
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        if let Some(on_drop) = self.on_drop.get() {
            // A transport that has gone has no copies left to free.
            let _ = on_drop.send(self.id);
        }
    }
}
