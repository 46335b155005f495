//! The version of a form, the fields that depend on it, and reading the name of a field in any format.

use alloc::format;
use alloc::string::String;
use core::fmt;

use serde::de::{DeserializeSeed, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::checksum::corrupt;

/// The first field of a form: the version of the format that it was written in. A newer version is
/// refused before the other fields are read, since those could fail with a less helpful message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub(super) enum Version {
    #[default]
    One = 1,
    Two,
    Three,
    Four,
}

impl Version {
    /// The only version that is written.
    pub const CURRENT: Self = Self::Four;
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            1 => Ok(Self::One),
            2 => Ok(Self::Two),
            3 => Ok(Self::Three),
            4 => Ok(Self::Four),
            _ => Err(format!(
                "the save has version {version}, but this gridsight reads only versions 1 to 4"
            )),
        }
    }
}

impl From<Version> for u32 {
    fn from(version: Version) -> Self {
        version as Self
    }
}

/// A field that the version `SINCE` added. Mark it `#[serde(default)]`.
#[derive(Default)]
pub(super) struct AddedField<T, const SINCE: u32 = 2>(Option<T>);

impl<T: Default, const SINCE: u32> AddedField<T, SINCE> {
    pub fn new(value: T) -> Self {
        Self(Some(value))
    }

    /// For a field that a release accepted in any version, and could do without.
    #[cfg(feature = "bevy")]
    pub fn into_value_or_default(self) -> T {
        self.0.unwrap_or_default()
    }

    /// The value, or the default in an earlier version. `name` is the field's name, for the error message.
    pub fn get(self, version: Version, name: &str) -> Result<T, String> {
        self.get_if_saved(version, name).map(Option::unwrap_or_default)
    }

    /// The same, with `None` in an earlier version.
    pub fn get_if_saved(self, version: Version, name: &str) -> Result<Option<T>, String> {
        let version = u32::from(version);
        match (version >= SINCE, self.0) {
            (false, None) => Ok(None),
            (true, Some(value)) => Ok(Some(value)),
            (false, Some(_)) => Err(corrupt(&format!("version {version} has no field `{name}`"))),
            (true, None) => Err(corrupt(&format!("the field `{name}` is missing"))),
        }
    }
}

impl<T: Serialize, const SINCE: u32> Serialize for AddedField<T, SINCE> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Some(value) => value.serialize(serializer),
            None => Err(serde::ser::Error::custom("a field has no value")),
        }
    }
}

impl<'de, T: Deserialize<'de>, const SINCE: u32> Deserialize<'de> for AddedField<T, SINCE> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(|value| Self(Some(value)))
    }
}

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
