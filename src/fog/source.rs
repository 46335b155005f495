//! Where a fog gets its visible tiles from.

use crate::bitmap::BitChunk;
use crate::map::Bounds;

/// Something that sees tiles for a team, such as its own viewers or those of an ally. A tile is
/// visible while any source sees it.
///
/// Each area that is named here lies within one chunk.
pub(crate) trait FogSource: Sync {
    /// Areas that hold every tile which it has begun or ceased to see since the last update.
    fn visit_changed_areas(&self, visit: &mut dyn FnMut(Bounds));

    /// Areas that hold every tile which it sees.
    fn visit_all_areas(&self, visit: &mut dyn FnMut(Bounds));

    /// Adds what it sees of `area` to `seen`. It may add more of what it sees in that chunk.
    fn add_seen(&self, area: Bounds, seen: &mut BitChunk);

    /// A guess at the work of adding all its changed areas, in tiles.
    fn work(&self) -> u64;
}
