//! Reading the name of a field in any format.

use alloc::string::String;
use core::fmt;

use serde::Deserializer;
use serde::de::{DeserializeSeed, Visitor};

/// Reads the key of a field as its name. Some formats write bytes there, and packed CBOR writes the
/// field's number in this list of names.
#[derive(Clone, Copy)]
pub(super) struct FieldNameIn(pub &'static [&'static str]);

impl<'de> DeserializeSeed<'de> for FieldNameIn {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for FieldNameIn {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a field")
    }

    fn visit_str<E>(self, name: &str) -> Result<String, E> {
        Ok(name.into())
    }

    fn visit_bytes<E>(self, name: &[u8]) -> Result<String, E> {
        Ok(String::from_utf8_lossy(name).into())
    }

    /// An unknown number gets a name that no field has, and so is skipped as an unknown name is.
    fn visit_u64<E>(self, number: u64) -> Result<String, E> {
        let name = usize::try_from(number).ok().and_then(|number| self.0.get(number));
        Ok(name.copied().unwrap_or_default().into())
    }
}
