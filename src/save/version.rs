//! The version of a form, and the fields that depend on it.

use alloc::{format, string::String};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::corrupt::corrupt;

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
