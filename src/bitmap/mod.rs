//! Sparse storage for a plane without ends, in *chunks* of 64 by 64 tiles.
//!
//! Unions of views, the fog and blockers all keep their bits this way, and light keeps its colours in the same chunks.

mod bit_chunk;
mod chunk_map;
mod key;
mod reach;

pub(crate) use bit_chunk::BitChunk;
pub(crate) use chunk_map::{Bitmap, ChunkMap};
pub(crate) use key::{CHUNK_SIDE, ChunkKey, Region, Row};
pub(crate) use reach::Reach;
