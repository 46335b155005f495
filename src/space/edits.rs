//! Finding out where a map has changed since the last update.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::{Shape, Space};
use crate::bitmap::Region;
use crate::map::{Bookmark, Bounds, Change, ChangeLog};

/// Where a map may have changed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edits {
    pub is_everywhere: bool,
    /// Whether the map's [`Shape`] has changed, which counts as a change everywhere too.
    pub has_new_shape: bool,
    /// Parts of the map, and the storeys that each stands for.
    pub areas: Vec<(Bounds, RangeInclusive<i32>)>,
}

impl Edits {
    /// The region may reach past the map's border, or across a seam.
    pub fn add(&mut self, shape: &Shape, region: Region) {
        self.areas.extend(shape.parts_of(region).map(|Region { area, z }| (area, z..=z)));
    }

    fn add_on_all_storeys(&mut self, shape: &Shape, area: Bounds) {
        let parts = shape.parts_of(Region { area, z: shape.lowest });
        self.areas.extend(parts.map(|part| (part.area, shape.lowest..=shape.end - 1)));
    }

    /// Adds the edits of a storey that the game has borrowed to edit, as that storey's own log tells them.
    fn add_storey(&mut self, map: &Space<'_>, z: i32, since: Bookmark) {
        let shape = map.shape();
        map.on_storey(z, |storey| {
            let Some(changes) = storey.reader.as_map().changes().and_then(|log| log.since(since))
            else {
                return self.add(&shape, Region { area: shape.bounds, z });
            };
            for change in changes {
                if let Change::Area { area, .. } = change {
                    self.add(&shape, Region { area, z });
                }
            }
        });
    }
}

/// Remembers the map of the last update, and how far its log had come.
#[derive(Clone, Debug, Default)]
pub(crate) struct MapFollower {
    /// `None` before the first update.
    pub shape: Option<Shape>,
    bookmark: Bookmark,
}

impl MapFollower {
    /// What has changed since the last call. `spare_log` is for a map that keeps none of its own.
    pub fn catch_up(&mut self, map: &Space<'_>, spare_log: Option<&ChangeLog>) -> Edits {
        let (shape, log) = (map.shape(), map.log().or(spare_log));
        let has_new_shape = self.shape != Some(shape);
        let changes = log.filter(|_| !has_new_shape).and_then(|log| log.since(self.bookmark));
        let mut edits =
            Edits { is_everywhere: changes.is_none(), has_new_shape, areas: Vec::new() };
        // The first time that a storey was lent out covers all later times.
        let mut lent_storeys = BTreeSet::new();
        for change in changes.into_iter().flatten() {
            match change {
                Change::Area { area, z: Some(z) } if shape.storey_height.is_some() => {
                    edits.add(&shape, Region { area, z });
                }
                Change::Area { area, .. } => edits.add_on_all_storeys(&shape, area),
                Change::InStorey { z, since } if lent_storeys.insert(z) => {
                    edits.add_storey(map, z, since)
                }
                Change::InStorey { .. } => {}
            }
        }
        self.shape = Some(shape);
        self.bookmark = log.map(|log| log.bookmark()).unwrap_or_default();
        edits
    }
}
