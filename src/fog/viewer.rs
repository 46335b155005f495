use glam::IVec2;

use crate::map::Tiling;
use crate::sight::Sight;
use crate::watch::{Watcher, WatcherId};

/// Names a viewer of one [`FogOfWar`](super::FogOfWar) or [`FogOfWar3d`](crate::FogOfWar3d).
/// Once that viewer is removed, the id
/// never refers to another.
///
/// It belongs to that fog, its clones and its saves. In any other fog it may refer to a different
/// viewer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct ViewerId(pub(crate) WatcherId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FogViewer {
    pub tile: IVec2,
    pub sight: Sight,
    pub dark_radius: Option<u32>,
}

impl Watcher for FogViewer {
    const MOST_CHUNKS: u64 = 1 << 17;

    #[inline]
    fn sight(&self) -> &Sight {
        &self.sight
    }

    #[inline]
    fn eye(&self, _: Tiling) -> Option<IVec2> {
        Some(self.tile)
    }
}
