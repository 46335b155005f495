//! What a tile or an edge blocks, and which of those things each question takes for walls.

use glam::IVec2;

use super::{Edge, TileMap};

/// What a tile or an edge blocks: sight, shots and steps, each by itself.
///
/// ```
/// use gridsight::{Blocks, Bounds, Sight, TerrainMap};
///
/// let mut map = TerrainMap::new(Bounds::from_size(3, 1));
/// map.set_blocks((1, 0), Blocks::GLASS);
/// assert!(Sight::new(8).can_see(&map, (0, 0), (2, 0)));
/// assert!(!Sight::new(8).line_of_fire(&map, (0, 0), (2, 0)).is_clear());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Blocks {
    /// Whether it is opaque, or on an edge, a thin wall.
    pub sight: bool,
    /// Whether it stops arrows, grenades and blasts.
    pub shots: bool,
    /// Whether creatures cannot enter or cross it.
    pub steps: bool,
}

impl Blocks {
    /// Open floor.
    pub const NOTHING: Self = Self { sight: false, shots: false, steps: false };
    /// Blocks everything.
    pub const WALL: Self = Self { sight: true, shots: true, steps: true };
    /// Blocks shots and steps, as a window or a force field does.
    pub const GLASS: Self = Self { sight: false, ..Self::WALL };
    /// Blocks only sight, as a curtain or tall reeds do.
    pub const CURTAIN: Self = Self { sight: true, ..Self::NOTHING };
    /// Blocks only steps, as a chasm, deep water or a railing does.
    pub const CHASM: Self = Self { steps: true, ..Self::NOTHING };
    /// Blocks sight and shots: a shut door that creatures can open.
    pub const DOOR: Self = Self { steps: false, ..Self::WALL };

    /// What a tile of a map blocks. The tile must be on the map.
    #[inline]
    #[must_use]
    pub fn of_tile(map: &(impl TileMap + ?Sized), tile: impl Into<IVec2>) -> Self {
        let tile = tile.into();
        Self {
            sight: map.is_opaque(tile),
            shots: map.blocks_shots(tile),
            steps: map.blocks_steps(tile),
        }
    }

    /// What an edge of a map blocks. Both of its tiles must be on the map.
    #[inline]
    #[must_use]
    pub fn of_edge(map: &(impl TileMap + ?Sized), edge: Edge) -> Self {
        Self {
            sight: map.has_thin_wall(edge),
            shots: map.edge_blocks_shots(edge),
            steps: map.edge_blocks_steps(edge),
        }
    }

    #[inline]
    pub(crate) const fn wall_if(is_wall: bool) -> Self {
        if is_wall { Self::WALL } else { Self::NOTHING }
    }

    /// Whether shots and steps differ from sight, in that order.
    #[inline]
    pub(crate) const fn unlike_sight(self) -> [bool; 2] {
        [self.shots != self.sight, self.steps != self.sight]
    }
}

/// What counts as a wall for one kind of query. Sight, shots and steps follow one rule, and differ only in this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Walls {
    #[default]
    Sight,
    /// What blocks shots or sight, since nobody can aim through what blocks sight.
    AimedShots,
    BlindShots,
    Steps,
}

impl Walls {
    /// Whether a tile is one of these walls.
    ///
    /// Only the test for sight is always inlined. With the other three, a ray's loop would be too large on a stored map.
    #[inline(always)]
    pub fn include_tile(self, map: &(impl TileMap + ?Sized), tile: IVec2) -> bool {
        if self == Self::Sight { map.is_opaque(tile) } else { self.is_tile_blocking(map, tile) }
    }

    /// For shots or steps.
    #[inline]
    fn is_tile_blocking(self, map: &(impl TileMap + ?Sized), tile: IVec2) -> bool {
        match self {
            Self::Steps => map.blocks_steps(tile),
            _ => map.blocks_shots(tile) || (self == Self::AimedShots && map.is_opaque(tile)),
        }
    }

    /// The walls to use when asking whether the target itself is a wall. A wall is easier to hit than floor: any ray will do,
    /// even through a sealed corner. So an aimed shot treats glass as floor here, or it could hit glass that is not seen.
    #[inline(always)]
    pub fn as_targets(self) -> Self {
        if self == Self::AimedShots { Self::Sight } else { self }
    }

    /// Whether an edge has one of these walls.
    #[inline(always)]
    pub fn include_edge(self, map: &(impl TileMap + ?Sized), edge: Edge) -> bool {
        if self == Self::Sight { map.has_thin_wall(edge) } else { self.is_edge_blocking(map, edge) }
    }

    /// For shots or steps.
    #[inline]
    fn is_edge_blocking(self, map: &(impl TileMap + ?Sized), edge: Edge) -> bool {
        match self {
            Self::Steps => map.edge_blocks_steps(edge),
            _ => {
                map.edge_blocks_shots(edge) || (self == Self::AimedShots && map.has_thin_wall(edge))
            }
        }
    }

    /// Its index in [`Blocks::unlike_sight`].
    #[inline]
    pub fn unlike_index(self) -> Option<usize> {
        match self {
            Self::Sight => None,
            Self::AimedShots | Self::BlindShots => Some(0),
            Self::Steps => Some(1),
        }
    }

    /// The bits of these walls in a run. `sight` has the bits that block sight, and `unlike` those where shots, or steps, differ
    /// from sight.
    #[inline]
    pub fn combine(self, sight: u64, unlike: u64) -> u64 {
        if self == Self::AimedShots { sight | unlike } else { sight ^ unlike }
    }
}
