//! Finding the viewers that a forgotten `map_changed` has left with an old view.

use alloc::vec::Vec;

use super::{FogOfWar, ViewerId};
use crate::light::Lighting;
use crate::map::{Bounds, TileMap};
use crate::sight::read::SyncReader;

impl FogOfWar {
    /// The viewers whose view would still be wrong after the next update, because a change of the map
    /// was not reported with [`map_changed`](Self::map_changed). Pass the lighting that you give to
    /// [`update_lit`](Self::update_lit), or `None` if you call [`update`](Self::update).
    ///
    /// This recomputes every view, so it is meant for tests and `debug_assert!`.
    ///
    /// ```
    /// use gridsight::{FogOfWar, OpacityMap, Sight};
    ///
    /// let mut map: OpacityMap = "@#.".parse()?;
    /// let mut fog = FogOfWar::new();
    /// let scout = fog.add_viewer((0, 0), Sight::new(5));
    /// fog.update(&map);
    ///
    /// map.set_opaque((1, 0), false);
    /// assert_eq!(fog.stale_viewers(&map, None), [scout]);
    /// fog.map_changed((1, 0));
    /// assert_eq!(fog.stale_viewers(&map, None), []);
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[must_use]
    pub fn stale_viewers(
        &self,
        map: &(impl TileMap + Sync + ?Sized),
        lighting: Option<&Lighting>,
    ) -> Vec<ViewerId> {
        self.stale_viewers_on(&map, lighting)
    }

    fn stale_viewers_on(&self, map: SyncReader<'_>, lighting: Option<&Lighting>) -> Vec<ViewerId> {
        // A game updates the light first, so a light that has just moved leaves no viewer stale.
        let updated_lighting =
            lighting.filter(|lighting| lighting.needs_update(map)).map(|lighting| {
                let mut copy = lighting.clone();
                copy.update_on(map);
                copy
            });
        let lighting = updated_lighting.as_ref().or(lighting);
        let mut updated = Self {
            viewers: self.viewers.clone(),
            darkness: self.darkness.clone(),
            lit_by: self.lit_by,
            ..Self::new()
        };
        updated.update_views(map, lighting);
        let mut fresh = updated.clone();
        fresh.area_changed(Bounds::ENDLESS);
        fresh.update_views(map, lighting);
        self.viewers().filter(|&id| updated.view(id) != fresh.view(id)).collect()
    }
}
