//! The form of a `Memory`.
//!
//! Other forms buffer their fields until the version is known. A memory's values are of the game's
//! own type, and buffering does not work for every type, so this form has a reader of its own.

use alloc::{string::String, vec::Vec};
use core::{fmt, marker::PhantomData};

use glam::IVec2;
use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::checksum::{corrupt, require};
use super::version::{FieldNameIn, Version};
use crate::bits::set_bits;
use crate::fog::Memory;

/// A block as it is saved: a tuple of its origin's x and y, and the low and high half of `known`.
type BlockForm = (i32, i32, u32, u32);

/// 8 by 8 tiles of a memory.
#[derive(Clone, Copy)]
struct MemoryBlock {
    /// The tile with the least coordinates.
    origin: IVec2,
    /// A bit for each tile that has a value, row by row.
    known: u64,
}

impl MemoryBlock {
    const SIDE: i32 = 8;

    fn from_form((x, y, low, high): BlockForm) -> Self {
        Self { origin: IVec2::new(x, y), known: u64::from(low) | u64::from(high) << 32 }
    }

    fn to_form(self) -> BlockForm {
        (self.origin.x, self.origin.y, self.known as u32, (self.known >> 32) as u32)
    }

    fn tiles(self) -> impl Iterator<Item = IVec2> {
        set_bits(self.known).map(move |bit| {
            self.origin + IVec2::new(bit as i32 % Self::SIDE, bit as i32 / Self::SIDE)
        })
    }
}

const FIELDS: &[&str] = &["version", "blocks", "values"];
const FIELDS_IN_VERSION_ONE: &[&str] = &["version", "tiles"];
const WRONG_COUNT: &str = "a memory does not have one value for each tile";

fn tile_count(blocks: &[BlockForm]) -> u64 {
    blocks.iter().map(|&form| u64::from(MemoryBlock::from_form(form).known.count_ones())).sum()
}

/// The values are saved in the order of the tiles that the blocks know.
fn memory_of_blocks<T>(blocks: &[BlockForm], values: Vec<T>) -> Result<Memory<T>, String> {
    require(tile_count(blocks) == values.len() as u64, WRONG_COUNT)?;
    let blocks = blocks.iter().copied().map(MemoryBlock::from_form);
    let are_aligned = blocks.clone().all(|block| block.origin % MemoryBlock::SIDE == IVec2::ZERO);
    require(are_aligned, "a block's origin is not a multiple of 8")?;
    memory_of_tiles(blocks.flat_map(MemoryBlock::tiles).zip(values))
}

fn memory_of_tiles<T>(tiles: impl IntoIterator<Item = (IVec2, T)>) -> Result<Memory<T>, String> {
    let mut memory = Memory::new();
    for (tile, value) in tiles {
        require(memory.remember(tile, value).is_none(), "a tile is remembered twice")?;
    }
    Ok(memory)
}

#[derive(Serialize)]
#[serde(rename = "Memory")]
struct MemoryForm<'a, T> {
    version: Version,
    blocks: Vec<BlockForm>,
    values: Vec<&'a T>,
}

impl<T: Serialize> Serialize for Memory<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let blocks = self.blocks().map(|(origin, known)| MemoryBlock { origin, known }.to_form());
        let values = self.iter().map(|(_, value)| value).collect();
        MemoryForm { version: Version::CURRENT, blocks: blocks.collect(), values }
            .serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Memory<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields =
            deserializer.deserialize_struct("Memory", FIELDS, MemoryVisitor(PhantomData))?;
        fields.restore().map_err(D::Error::custom)
    }
}

/// The fields of every version: version 1 has `tiles`, and the later ones have `blocks` and `values`.
struct MemoryFields<T> {
    version: Option<Version>,
    tiles: Option<Vec<(IVec2, T)>>,
    blocks: Option<Vec<BlockForm>>,
    values: Option<Vec<T>>,
}

impl<T> MemoryFields<T> {
    const NONE: Self = Self { version: None, tiles: None, blocks: None, values: None };

    fn restore(self) -> Result<Memory<T>, String> {
        match self {
            Self { version: Some(Version::One), tiles: Some(tiles), .. } => memory_of_tiles(tiles),
            Self {
                version: Some(Version::Two | Version::Three | Version::Four),
                blocks: Some(blocks),
                values: Some(values),
                ..
            } => memory_of_blocks(&blocks, values),
            _ => Err(corrupt("a field of a memory is missing")),
        }
    }
}

struct MemoryVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for MemoryVisitor<T> {
    type Value = MemoryFields<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a saved Memory")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<MemoryFields<T>, A::Error> {
        Ok(match seq.next_element()? {
            version @ Some(Version::One) => {
                MemoryFields { version, tiles: seq.next_element()?, ..MemoryFields::NONE }
            }
            version => {
                let blocks: Option<Vec<_>> = seq.next_element()?;
                let most = blocks.as_deref().map_or(0, tile_count);
                let values = seq.next_element_seed(ValueList { most, values: Vec::new() })?;
                MemoryFields { version, tiles: None, blocks, values }
            }
        })
    }

    /// If a field fails before the version is known, this reads on as far as it can. The save may
    /// turn out to have a newer version, which is the more helpful error.
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<MemoryFields<T>, A::Error> {
        let mut fields = MemoryFields::NONE;
        let mut first_error = None;
        loop {
            let names =
                if fields.version == Some(Version::One) { FIELDS_IN_VERSION_ONE } else { FIELDS };
            let key = match map.next_key_seed(FieldNameIn(names)) {
                Ok(Some(key)) => key,
                Ok(None) => break,
                Err(error) => return Err(first_error.unwrap_or(error)),
            };
            let result = match key.as_str() {
                "version" => map.next_value().map(|version| fields.version = Some(version)),
                "tiles" => map.next_value().map(|tiles| fields.tiles = Some(tiles)),
                "blocks" => map.next_value().map(|blocks| fields.blocks = Some(blocks)),
                "values" => map.next_value().map(|values| fields.values = Some(values)),
                _ => map.next_value().map(|IgnoredAny| ()),
            };
            if let Err(error) = result {
                if key == "version" || fields.version.is_some() {
                    return Err(error);
                }
                first_error.get_or_insert(error);
            }
        }
        match first_error {
            Some(error) => Err(error),
            None => Ok(fields),
        }
    }
}

/// Reads no more values than there are tiles. A value such as `()` takes no bytes in a compact
/// format, so a damaged length alone could otherwise keep the reader busy for years.
struct ValueList<T> {
    most: u64,
    values: Vec<T>,
}

impl<'de, T: Deserialize<'de>> DeserializeSeed<'de> for ValueList<T> {
    type Value = Vec<T>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Vec<T>, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for ValueList<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of values")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut seq: A) -> Result<Vec<T>, A::Error> {
        while let Some(value) = seq.next_element()? {
            require((self.values.len() as u64) < self.most, WRONG_COUNT)
                .map_err(A::Error::custom)?;
            self.values.push(value);
        }
        Ok(self.values)
    }
}
