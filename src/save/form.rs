//! Saving a type as its form, and reading a form of any version.
//!
//! A later version only appends fields to a form. So in a format that knows fields by position, the
//! version says how many to read. In a format with keys, the newer fields are simply missing.

use alloc::{format, string::String};
use core::{fmt, marker::PhantomData};

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{DeserializeSeed, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::checksum::corrupt;
use super::version::{FieldNameIn, Version};

/// Implements `Serialize` and `Deserialize` for a type by way of its form.
///
/// Saving writes `$form::from(&value)`. Loading calls `$read`, or without that reads a `$form` and
/// calls its `restore`.
macro_rules! save_as {
    ($type:ty, $form:ty) => {
        $crate::save::form::save_as!($type, $form, |deserializer| {
            <$form>::deserialize(deserializer)?.restore().map_err(serde::de::Error::custom)
        });
    };
    ($type:ty, $form:ty, $read:expr) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                <$form>::from(self).serialize(serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let read: fn(D) -> Result<Self, D::Error> = $read;
                read(deserializer)
            }
        }
    };
}
pub(super) use save_as;

/// Like `save_as!`, for a [`VersionedForm`].
macro_rules! save_versioned {
    ($type:ty, $form:ty) => {
        $crate::save::form::save_as!($type, $form, $crate::save::form::read::<$form, D>);
    };
}
pub(super) use save_versioned;

/// A struct whose first field is `#[serde(skip_deserializing)] version: Version`.
pub(super) trait VersionedForm: for<'de> Deserialize<'de> {
    /// The type that this form saves.
    type Value;

    const NAME: &'static str;
    /// The names of all fields, with the version first.
    const FIELDS: &'static [&'static str];
    /// The first version that has this form.
    const SINCE: Version = Version::One;
    /// How many of those fields an older version has. By default, as many as the version after it.
    const FIELDS_IN_VERSION_ONE: usize = Self::FIELDS_IN_VERSION_TWO;
    const FIELDS_IN_VERSION_TWO: usize = Self::FIELDS_IN_VERSION_THREE;
    const FIELDS_IN_VERSION_THREE: usize = Self::FIELDS.len();

    /// Checks the fields and builds the value.
    fn restore(self, version: Version) -> Result<Self::Value, String>;
}

pub(super) fn read<'de, F: VersionedForm, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<F::Value, D::Error> {
    let FormWithVersion { version, form } =
        deserializer.deserialize_struct(F::NAME, F::FIELDS, FormVisitor::<F>(PhantomData))?;
    if version < F::SINCE {
        let fault = format!("a {} has no version before {}", F::NAME, u32::from(F::SINCE));
        return Err(serde::de::Error::custom(corrupt(&fault)));
    }
    form.restore(version).map_err(serde::de::Error::custom)
}

/// The derived reader is for a save whose version is not the first key. It buffers the other fields
/// until it has met the version.
#[derive(Deserialize)]
struct FormWithVersion<F> {
    version: Version,
    #[serde(flatten)]
    form: F,
}

struct FormVisitor<F>(PhantomData<F>);

impl<'de, F: VersionedForm> Visitor<'de> for FormVisitor<F> {
    type Value = FormWithVersion<F>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a saved {}", F::NAME)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<FormWithVersion<F>, A::Error> {
        let version =
            seq.next_element()?.ok_or_else(|| serde::de::Error::missing_field("version"))?;
        let field_count = match version {
            Version::One => F::FIELDS_IN_VERSION_ONE,
            Version::Two => F::FIELDS_IN_VERSION_TWO,
            Version::Three => F::FIELDS_IN_VERSION_THREE,
            Version::Four => F::FIELDS.len(),
        };
        let other_fields = LimitedSeq { seq, left: field_count - 1 };
        Ok(FormWithVersion {
            version,
            form: F::deserialize(SeqAccessDeserializer::new(other_fields))?,
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<FormWithVersion<F>, A::Error> {
        let names = FieldNameIn(F::FIELDS);
        let first = map.next_key_seed(names)?;
        if first.as_deref() != Some("version") {
            let fields = NamedFields { first, names, map };
            return FormWithVersion::deserialize(MapAccessDeserializer::new(fields));
        }
        let version = map.next_value()?;
        let other_fields = NamedFields { first: None, names, map };
        Ok(FormWithVersion {
            version,
            form: F::deserialize(MapAccessDeserializer::new(other_fields))?,
        })
    }
}

/// The next few elements of a sequence.
struct LimitedSeq<A> {
    seq: A,
    left: usize,
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for LimitedSeq<A> {
    type Error = A::Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, A::Error> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        self.seq.next_element_seed(seed)
    }
}

/// A serde map whose keys are handed out as names, even if they were saved as numbers. A form's derived reader does not count the
/// version as a field, so it would take each numbered field for the next one.
struct NamedFields<A> {
    /// A key that has been read already, and is handed out first.
    first: Option<String>,
    names: FieldNameIn,
    map: A,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for NamedFields<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        let name = match self.first.take() {
            Some(name) => Some(name),
            None => self.map.next_key_seed(self.names)?,
        };
        name.map(|name| seed.deserialize(name.into_deserializer())).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.map.next_value_seed(seed)
    }
}
