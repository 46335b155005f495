//! Reading the name of a field in any format.

use alloc::{format, string::String};
use core::fmt;

use serde::de::Visitor;
use serde::{Deserialize, Deserializer};

/// The name of a field. Some formats do not write those as strings.
pub(super) struct FieldName(pub String);

impl<'de> Deserialize<'de> for FieldName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_identifier(FieldNameVisitor)
    }
}

struct FieldNameVisitor;

impl Visitor<'_> for FieldNameVisitor {
    type Value = FieldName;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a field")
    }

    fn visit_str<E>(self, name: &str) -> Result<FieldName, E> {
        Ok(FieldName(name.into()))
    }

    fn visit_bytes<E>(self, name: &[u8]) -> Result<FieldName, E> {
        Ok(FieldName(String::from_utf8_lossy(name).into()))
    }

    /// Formats that number fields have the version first.
    fn visit_u64<E>(self, index: u64) -> Result<FieldName, E> {
        Ok(FieldName(if index == 0 { "version".into() } else { format!("{index}") }))
    }
}
