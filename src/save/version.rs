//! The version of a form, and the fields that depend on it.

use alloc::{format, string::String};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::corrupt::corrupt;

/// The first field of a form: the version in which that form last changed. A newer version is
/// refused before the other fields are read, since those could fail with a less helpful message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub(super) enum Version {
    #[default]
    One = 1,
    Two,
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            1 => Ok(Self::One),
            2 => Ok(Self::Two),
            _ => Err(format!(
                "the save has version {version}, but this gridsight reads only versions 1 and 2"
            )),
        }
    }
}

impl From<Version> for u32 {
    fn from(version: Version) -> Self {
        version as Self
    }
}

/// A field that version 2 added. Mark it `#[serde(default)]`.
#[derive(Default)]
pub(super) struct AddedField<T>(Option<T>);

impl<T: Default> AddedField<T> {
    pub fn new(value: T) -> Self {
        Self(Some(value))
    }

    /// The value, or the default in version 1. `name` is the field's name, for the error message.
    pub fn get(self, version: Version, name: &str) -> Result<T, String> {
        match (version, self.0) {
            (Version::One, None) => Ok(T::default()),
            (Version::Two, Some(value)) => Ok(value),
            (Version::One, Some(_)) => Err(corrupt(&format!("version 1 has no field `{name}`"))),
            (Version::Two, None) => Err(corrupt(&format!("the field `{name}` is missing"))),
        }
    }
}

impl<T: Serialize> Serialize for AddedField<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Some(value) => value.serialize(serializer),
            None => Err(serde::ser::Error::custom("a field has no value")),
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for AddedField<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(|value| Self(Some(value)))
    }
}
