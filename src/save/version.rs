//! Reading a form of any version.
//!
//! A later version only appends fields to a form. So in a positional format the version says how many
//! to read, and in one with keys the newer ones are simply missing.

use alloc::format;
use alloc::string::String;
use core::{fmt, marker::PhantomData};

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{DeserializeSeed, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::corrupt;

/// The first field of a form: the version in which that form last changed. A newer one is refused
/// before anything else is read, which could fail for a less helpful reason.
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
pub(super) struct Added<T>(Option<T>);

impl<T: Default> Added<T> {
    pub fn new(value: T) -> Self {
        Self(Some(value))
    }

    pub fn get(self, version: Version, name: &str) -> Result<T, String> {
        match (version, self.0) {
            (Version::One, None) => Ok(T::default()),
            (Version::Two, Some(value)) => Ok(value),
            (Version::One, Some(_)) => Err(corrupt(&format!("version 1 has no field `{name}`"))),
            (Version::Two, None) => Err(corrupt(&format!("the field `{name}` is missing"))),
        }
    }
}

impl<T: Serialize> Serialize for Added<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0
            .as_ref()
            .ok_or_else(|| serde::ser::Error::custom("a field has no value"))?
            .serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Added<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(|value| Self(Some(value)))
    }
}

/// A struct whose first field is `#[serde(skip_deserializing)] version: Version`.
pub(super) trait Form: for<'de> Deserialize<'de> {
    type Value;

    const NAME: &'static str;
    /// All of them, with the version first, and how many of those version 1 has.
    const FIELDS: (&'static [&'static str], usize);

    fn restore(self, version: Version) -> Result<Self::Value, String>;
}

pub(super) fn read<'de, F: Form, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<F::Value, D::Error> {
    let Keyed { version, form } =
        deserializer.deserialize_struct(F::NAME, F::FIELDS.0, Reader::<F>(PhantomData))?;
    form.restore(version).map_err(serde::de::Error::custom)
}

/// serde sets the other fields aside until it has met the version.
#[derive(Deserialize)]
struct Keyed<F> {
    version: Version,
    #[serde(flatten)]
    form: F,
}

struct Reader<F>(PhantomData<F>);

impl<'de, F: Form> Visitor<'de> for Reader<F> {
    type Value = Keyed<F>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a saved {}", F::NAME)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Keyed<F>, A::Error> {
        let version =
            seq.next_element()?.ok_or_else(|| serde::de::Error::missing_field("version"))?;
        let left = if version == Version::One { F::FIELDS.1 } else { F::FIELDS.0.len() } - 1;
        Ok(Keyed {
            version,
            form: F::deserialize(SeqAccessDeserializer::new(Limited { seq, left }))?,
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Keyed<F>, A::Error> {
        match map.next_key()? {
            Some(Key(key)) if key == "version" => {
                let version = map.next_value()?;
                Ok(Keyed { version, form: F::deserialize(MapAccessDeserializer::new(map))? })
            }
            first => Keyed::deserialize(MapAccessDeserializer::new(Rewound { first, map })),
        }
    }
}

/// The name of a field. Some formats do not write those as strings.
pub(super) struct Key(pub String);

impl<'de> Deserialize<'de> for Key {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_identifier(Self(String::new()))
    }
}

impl Visitor<'_> for Key {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a field")
    }

    fn visit_str<E>(self, name: &str) -> Result<Self, E> {
        Ok(Self(name.into()))
    }

    fn visit_bytes<E>(self, name: &[u8]) -> Result<Self, E> {
        Ok(Self(String::from_utf8_lossy(name).into()))
    }

    /// Formats that number fields have the version first.
    fn visit_u64<E>(self, index: u64) -> Result<Self, E> {
        Ok(Self(if index == 0 { "version".into() } else { format!("{index}") }))
    }
}

/// The next few elements of a sequence.
struct Limited<A> {
    seq: A,
    left: usize,
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Limited<A> {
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

/// A map whose first key has been read already.
struct Rewound<A> {
    first: Option<Key>,
    map: A,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Rewound<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        match self.first.take() {
            Some(Key(key)) => seed.deserialize(key.into_deserializer()).map(Some),
            None => self.map.next_key_seed(seed),
        }
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.map.next_value_seed(seed)
    }
}
