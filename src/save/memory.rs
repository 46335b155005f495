//! A memory's values are the game's own, so unlike other forms they are never set aside until the
//! version is known: that would not work for every type.

use alloc::{string::String, vec::Vec};
use core::{fmt, marker::PhantomData};

use glam::IVec2;
use serde::de::{Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::version::{Key, Version};
use super::{corrupt, require};
use crate::bits::set_bits;
use crate::fog::Memory;

/// The least tile of 8 by 8, and two halves of a word with a bit for each tile that has a value.
type BlockForm = (i32, i32, u32, u32);

#[derive(Serialize)]
#[serde(rename = "Memory")]
struct MemoryForm<'a, T> {
    version: Version,
    blocks: Vec<BlockForm>,
    values: Vec<&'a T>,
}

impl<T: Serialize> Serialize for Memory<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let blocks =
            self.blocks().map(|(IVec2 { x, y }, known)| (x, y, known as u32, (known >> 32) as u32));
        let values = self.iter().map(|(_, value)| value).collect();
        MemoryForm { version: Version::Two, blocks: blocks.collect(), values }.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Memory<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields = deserializer.deserialize_struct(
            "Memory",
            &["version", "blocks", "values"],
            Reader(PhantomData),
        )?;
        fields.restore().map_err(D::Error::custom)
    }
}

/// The fields of every version.
struct Fields<T> {
    version: Option<Version>,
    tiles: Option<Vec<(IVec2, T)>>,
    blocks: Option<Vec<BlockForm>>,
    values: Option<Vec<T>>,
}

impl<T> Fields<T> {
    const NONE: Self = Self { version: None, tiles: None, blocks: None, values: None };

    fn restore(self) -> Result<Memory<T>, String> {
        let tiles = match self {
            Self { version: Some(Version::One), tiles: Some(tiles), .. } => tiles,
            Self {
                version: Some(Version::Two),
                blocks: Some(blocks),
                values: Some(values),
                ..
            } => {
                require(
                    blocks.iter().all(|(x, y, ..)| (x | y) % 8 == 0),
                    "a block's origin is not a multiple of 8",
                )?;
                let tiles = blocks.iter().flat_map(|&(x, y, low, high)| {
                    set_bits(u64::from(low) | u64::from(high) << 32)
                        .map(move |bit| IVec2::new(x + bit as i32 % 8, y + bit as i32 / 8))
                });
                let count: u64 = blocks
                    .iter()
                    .map(|(.., low, high)| u64::from(low.count_ones() + high.count_ones()))
                    .sum();
                require(
                    count == values.len() as u64,
                    "a memory does not have one value for each tile",
                )?;
                tiles.zip(values).collect()
            }
            _ => return Err(corrupt("a field of a memory is missing")),
        };
        let mut memory = Memory::new();
        for (tile, value) in tiles {
            require(memory.remember(tile, value).is_none(), "a tile is remembered twice")?;
        }
        Ok(memory)
    }
}

struct Reader<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Reader<T> {
    type Value = Fields<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a saved Memory")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Fields<T>, A::Error> {
        Ok(match seq.next_element()? {
            version @ Some(Version::One) => {
                Fields { version, tiles: seq.next_element()?, ..Fields::NONE }
            }
            version => Fields {
                version,
                tiles: None,
                blocks: seq.next_element()?,
                values: seq.next_element()?,
            },
        })
    }

    /// After a fault it reads on as far as it can, in case a newer version explains it.
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Fields<T>, A::Error> {
        let (mut fields, mut fault) = (Fields::NONE, None);
        while let Some(key) = map.next_key().transpose() {
            let Key(key) = key.map_err(|error| fault.take().unwrap_or(error))?;
            let result = match key.as_str() {
                "version" => map.next_value().map(|version| fields.version = Some(version)),
                "tiles" => map.next_value().map(|tiles| fields.tiles = Some(tiles)),
                "blocks" => map.next_value().map(|blocks| fields.blocks = Some(blocks)),
                "values" => map.next_value().map(|values| fields.values = Some(values)),
                _ => map.next_value().map(|IgnoredAny| ()),
            };
            match result {
                Err(error) if key == "version" || fields.version.is_some() => return Err(error),
                result => fault = fault.or(result.err()),
            }
        }
        fault.map_or(Ok(fields), Err)
    }
}
