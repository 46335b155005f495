//! Reading a fog in bulk, for a renderer or an AI.

use alloc::vec;

use glam::IVec2;

use super::{FogOfWar, FogState};
use crate::bitmap::ChunkKey;
use crate::light::Lighting;
use crate::map::{Bounds, TileMap};
use crate::sight::Faces;
use crate::sight::read::DynMap;

impl FogOfWar {
    /// Writes the states of `area` into `states`, row by row.
    ///
    /// # Panics
    /// If `states` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn read_states(&self, area: Bounds, states: &mut [FogState]) {
        area.assert_len(states.len());
        self.knowledge.read_states(area, states);
    }

    /// Writes how many viewers saw each tile of `area` at the last update into `counts`, row by row.
    ///
    /// # Panics
    /// If `counts` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn read_viewer_counts(&self, area: Bounds, counts: &mut [u32]) {
        area.assert_len(counts.len());
        counts.fill(0);
        for part in ChunkKey::touching(area).map(|key| key.bounds().intersection(area)) {
            for view in self.viewers.views_near(part) {
                view.visit_runs(part, |run| {
                    run.for_each(|tile| counts[area.index_inside(tile)] += 1)
                });
            }
        }
    }

    /// Writes the light of `area` into `levels`, row by row, as it looks to the team: a wall shows the
    /// faces that any viewer sees, and a tile that is not visible is black.
    ///
    /// # Panics
    /// If `levels` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn read_levels(
        &self,
        map: &(impl TileMap + ?Sized),
        lighting: &Lighting,
        area: Bounds,
        levels: &mut [[u8; 3]],
    ) {
        area.assert_len(levels.len());
        self.read_levels_on(&DynMap::new(&map), lighting, area, levels);
    }

    fn read_levels_on(
        &self,
        map: &DynMap<'_>,
        lighting: &Lighting,
        area: Bounds,
        levels: &mut [[u8; 3]],
    ) {
        let mut states = vec![FogState::Unseen; levels.len()];
        self.read_states(area, &mut states);
        lighting.read_levels(area, levels);
        for ((tile, level), state) in area.tiles().zip(levels).zip(states) {
            if state != FogState::Visible {
                *level = [0; 3];
            } else if map.is_wall(tile) {
                *level = lighting.level_on_faces(map, tile, &|| self.faces_seen(map, tile));
            }
        }
    }

    /// The faces of a wall that any viewer sees.
    pub(crate) fn faces_seen(&self, map: &DynMap<'_>, wall: IVec2) -> Faces {
        let viewers = self.viewers.seeing(wall);
        let faces = viewers.map(|(_, viewer)| viewer.sight.faces_reached(map, viewer.tile, wall));
        faces.fold(Faces::NONE, Faces::union)
    }
}
