//! Finding the lights that a forgotten `map_changed` has left shining as they did before.

use alloc::vec::Vec;

use glam::IVec2;

use super::{LightId, Lighting};
use crate::map::{Bounds, TileMap};
use crate::sight::read::SyncReader;

impl Lighting {
    /// The lights that would still be wrong after the next update, because a change of the map was not
    /// reported with [`map_changed`](Self::map_changed). A light that is
    /// [dimmed by haze](crate::Light::dimmed_by_haze) is also listed if any tile that it reaches has a
    /// wrong level.
    ///
    /// This recomputes every light, so it is meant for tests and `debug_assert!`.
    ///
    /// ```
    /// use gridsight::{Light, Lighting, OpacityMap, Sight};
    ///
    /// let mut map: OpacityMap = "...".parse()?;
    /// let mut lighting = Lighting::new();
    /// let torch = lighting.add_light((0, 0), Light::new(Sight::new(5), [200; 3]));
    /// lighting.update(&map);
    ///
    /// map.set_opaque((1, 0), true);
    /// assert_eq!(lighting.stale_lights(&map), [torch]);
    /// lighting.map_changed((1, 0));
    /// assert_eq!(lighting.stale_lights(&map), []);
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[must_use]
    pub fn stale_lights(&self, map: &(impl TileMap + Sync + ?Sized)) -> Vec<LightId> {
        self.stale_lights_on(&map)
    }

    fn stale_lights_on(&self, map: SyncReader<'_>) -> Vec<LightId> {
        let mut updated = self.clone();
        updated.update_on(map);
        let mut fresh = updated.clone();
        fresh.area_changed(Bounds::ENDLESS);
        fresh.update_on(map);

        let is_level_wrong = |tile: IVec2| updated.level(tile) != fresh.level(tile);
        let stale = self.lamps.iter().filter(|&(id, lamp)| {
            let view = fresh.lamps.view(id);
            // Haze can dim a light without changing which tiles it reaches.
            view != updated.lamps.view(id)
                || (lamp.light.is_dimmed_by_haze()
                    && view.into_iter().flatten().any(is_level_wrong))
        });
        stale.map(|(id, _)| LightId(id)).collect()
    }
}
