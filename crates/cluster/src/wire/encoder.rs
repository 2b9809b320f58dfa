//! Writes bincode's standard format. Bincode's own encoder makes a call for each integer, which was most of the cost
//! of a checkpoint; here a vector of integers becomes one loop.

use std::fmt::Display;

use serde::ser::{self, Serialize};

/// Integers below this are one byte. The bytes from it on announce 2, 4, 8 and 16 little-endian bytes.
const FIRST_TAG: u8 = 251;

#[derive(Debug, thiserror::Error)]
#[error("cannot encode: {0}")]
pub(super) struct Failure(Box<str>);

impl ser::Error for Failure {
    fn custom<T: Display>(message: T) -> Failure {
        Failure(message.to_string().into())
    }
}

type Written = Result<(), Failure>;

pub(super) struct Encoder(pub Vec<u8>);

impl Encoder {
    #[inline(always)]
    fn raw(&mut self, bytes: &[u8]) -> Written {
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    #[inline(always)]
    fn tagged<const LENGTH: usize>(&mut self, tag: u8, value: u64) -> Written {
        let mut bytes = [tag; LENGTH];
        bytes[1..].copy_from_slice(&value.to_le_bytes()[..LENGTH - 1]);
        self.raw(&bytes)
    }

    #[inline(always)]
    fn unsigned(&mut self, value: u64) -> Written {
        if value < FIRST_TAG.into() {
            self.raw(&[value as u8])
        } else if value <= u16::MAX.into() {
            self.tagged::<3>(FIRST_TAG, value)
        } else if value <= u32::MAX.into() {
            self.tagged::<5>(FIRST_TAG + 1, value)
        } else {
            self.tagged::<9>(FIRST_TAG + 2, value)
        }
    }

    /// Zigzag: 0, −1, 1, −2, … become 0, 1, 2, 3, …
    #[inline(always)]
    fn signed(&mut self, value: i64) -> Written {
        self.unsigned((value << 1 ^ value >> 63) as u64)
    }

    #[inline(always)]
    fn length(&mut self, length: Option<usize>) -> Written {
        self.unsigned(length.ok_or_else(|| ser::Error::custom("a collection has no known length"))? as u64)
    }
}

/// Methods of a serializer that write all there is.
macro_rules! whole {
    ($($method:ident($this:ident $(, $name:tt: $type:ty)*) => $body:expr;)*) => {$(
        #[inline(always)]
        fn $method(self $(, $name: $type)*) -> Written {
            let $this = self;
            $body
        }
    )*};
}

/// Methods of a serializer that write what comes before a value's parts.
macro_rules! opening {
    ($($method:ident($this:ident $(, $name:tt: $type:ty)*) => $body:expr;)*) => {$(
        #[inline(always)]
        fn $method(self $(, $name: $type)*) -> Result<Self, Failure> {
            let $this = self;
            $body.map(|()| $this)
        }
    )*};
}

impl ser::Serializer for &mut Encoder {
    type Ok = ();
    type Error = Failure;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    whole! {
        serialize_bool(out, value: bool) => out.raw(&[value.into()]);
        serialize_u8(out, value: u8) => out.raw(&[value]);
        serialize_u16(out, value: u16) => out.unsigned(value.into());
        serialize_u32(out, value: u32) => out.unsigned(value.into());
        serialize_u64(out, value: u64) => out.unsigned(value);
        serialize_u128(out, value: u128) => match u64::try_from(value) {
            Ok(value) => out.unsigned(value),
            Err(_) => out.raw(&[FIRST_TAG + 3]).and_then(|()| out.raw(&value.to_le_bytes())),
        };
        serialize_i8(out, value: i8) => out.raw(&value.to_le_bytes());
        serialize_i16(out, value: i16) => out.signed(value.into());
        serialize_i32(out, value: i32) => out.signed(value.into());
        serialize_i64(out, value: i64) => out.signed(value);
        serialize_i128(out, value: i128) => out.serialize_u128((value << 1 ^ value >> 127) as u128);
        serialize_f32(out, value: f32) => out.raw(&value.to_le_bytes());
        serialize_f64(out, value: f64) => out.raw(&value.to_le_bytes());
        serialize_char(out, value: char) => out.raw(value.encode_utf8(&mut [0; 4]).as_bytes());
        serialize_str(out, value: &str) => out.serialize_bytes(value.as_bytes());
        serialize_bytes(out, value: &[u8]) => out.length(Some(value.len())).and_then(|()| out.raw(value));
        serialize_none(out) => out.raw(&[0]);
        serialize_unit(_out) => Ok(());
        serialize_unit_struct(_out, _: &str) => Ok(());
        serialize_unit_variant(out, _: &str, index: u32, _: &str) => out.serialize_u32(index);
    }

    opening! {
        serialize_seq(out, length: Option<usize>) => out.length(length);
        serialize_map(out, length: Option<usize>) => out.length(length);
        serialize_tuple(out, _: usize) => Ok(());
        serialize_tuple_struct(out, _: &str, _: usize) => Ok(());
        serialize_struct(out, _: &str, _: usize) => Ok(());
        serialize_tuple_variant(out, _: &str, index: u32, _: &str, _: usize) => out.serialize_u32(index);
        serialize_struct_variant(out, _: &str, index: u32, _: &str, _: usize) => out.serialize_u32(index);
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written {
        self.raw(&[1])?;
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(self, _: &str, index: u32, _: &str, value: &T) -> Written {
        self.serialize_u32(index)?;
        value.serialize(self)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// The parts of a value follow each other, with no names, separators or end.
macro_rules! parts {
    ($($compound:ident: $($method:ident($($name:ty)?)),+;)*) => {$(
        impl ser::$compound for &mut Encoder {
            type Ok = ();
            type Error = Failure;

            $(#[inline(always)]
            fn $method<T: Serialize + ?Sized>(&mut self, $(_: $name,)? value: &T) -> Written {
                value.serialize(&mut **self)
            })+

            #[inline(always)]
            fn end(self) -> Written {
                Ok(())
            }
        }
    )*};
}

parts! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key(), serialize_value();
    SerializeStruct: serialize_field(&str);
    SerializeStructVariant: serialize_field(&str);
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::net::Ipv4Addr;

    use serde::{Serialize, Serializer};
    use xxhash_rust::xxh3::xxh3_128;

    use crate::wire::{Bytes, encode};

    /// Checkpoints name their results by hashes of these bytes, so the two must never differ.
    fn assert_as_bincode(value: impl Serialize) {
        assert_eq!(
            encode(&value).unwrap(),
            bincode::serde::encode_to_vec(&value, bincode::config::standard()).unwrap()
        );
    }

    #[test]
    fn numbers_of_every_size_are_written_as_bincode_writes_them() {
        let edges = (0..128).flat_map(|shift| [(1u128 << shift) - 1, 1 << shift]);
        let random = (0..2000u32).map(|seed| xxh3_128(&seed.to_le_bytes()) >> (seed % 128));
        for bits in (0..300).chain(edges).chain(random).flat_map(|bits| [bits, !bits]) {
            assert_as_bincode((bits as u8, bits as u16, bits as u32, bits as u64, bits, bits as usize));
            assert_as_bincode((bits as i8, bits as i16, bits as i32, bits as i64, bits as i128, bits as isize));
            assert_as_bincode((f32::from_bits(bits as u32), f64::from_bits(bits as u64), char::from_u32(bits as u32)));
        }
    }

    #[test]
    fn every_shape_is_written_as_bincode_writes_it() {
        #[derive(Serialize)]
        struct Unit;
        #[derive(Serialize)]
        struct Newtype(u32);
        #[derive(Serialize)]
        struct Pair(bool, i32);
        #[derive(Serialize)]
        struct Named {
            unit: Unit,
            newtype: Newtype,
            pair: Pair,
        }
        #[derive(Serialize)]
        enum Variant {
            Unit,
            Newtype(Named),
            Pair((), Option<u16>),
            Named { text: String, array: [u32; 2] },
        }

        assert_as_bincode(vec![
            Variant::Unit,
            Variant::Newtype(Named { unit: Unit, newtype: Newtype(70_000), pair: Pair(true, -300) }),
            Variant::Pair((), None),
            Variant::Pair((), Some(251)),
            Variant::Named { text: "√2 ".repeat(100), array: [1, 1000] },
        ]);
        assert_as_bincode((0..300).map(|key| (key, vec![key * key; key % 3])).collect::<BTreeMap<_, _>>());
        assert_as_bincode(Bytes::from(vec![255; 300]));
        // An address is text in a format for people, and four bytes otherwise.
        assert_as_bincode(Ipv4Addr::LOCALHOST);
    }

    #[test]
    fn a_sequence_of_unknown_length_is_an_error() {
        struct Odd;

        impl Serialize for Odd {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_seq((0..9).filter(|number| number % 2 == 1))
            }
        }

        assert_eq!(encode(&Odd).unwrap_err(), "cannot encode: a collection has no known length");
    }
}
