//! Seeing a target that is taller or lower than those that the views were cast for.

use glam::IVec2;

use super::{FogOfWar, ViewerId};
use crate::bitmap::ChunkKey;
use crate::light::Lighting;
use crate::map::{Bounds, TileMap};
use crate::sight::Sight;
use crate::sight::read::DynMap;

impl FogOfWar {
    /// Whether any viewer sees a target in `tile` whose top is `height` above the ground.
    ///
    /// The fog itself is for targets of each sight's own [target height](crate::Sight::with_target_height).
    /// A foe who lies down can be hidden in a visible tile, and a flyer can be seen in a tile that is not
    /// visible. Ask after an update, with the lighting that you gave to [`update_lit`](Self::update_lit), or
    /// `None` if you call [`update`](Self::update). It takes one line of sight for each viewer nearby.
    ///
    /// ```
    /// use gridsight::{Bounds, FogOfWar, Sight, TerrainMap};
    ///
    /// let mut map = TerrainMap::new(Bounds::from_size(6, 1));
    /// map.set_elevation((4, 0), 10);
    /// let mut fog = FogOfWar::new();
    /// fog.add_viewer((0, 0), Sight::new(8).with_height(17));
    /// fog.update(&map);
    ///
    /// let (standing, lying) = (17, 4);
    /// assert!(fog.can_see_target(&map, None, (5, 0), standing));
    /// assert!(!fog.can_see_target(&map, None, (5, 0), lying));
    /// ```
    #[must_use]
    #[doc(alias = "stance", alias = "prone")]
    pub fn can_see_target(
        &self,
        map: &(impl TileMap + ?Sized),
        lighting: Option<&Lighting>,
        tile: impl Into<IVec2>,
        height: u16,
    ) -> bool {
        self.can_see_target_on(&DynMap::new(&map), lighting, tile.into(), height)
    }

    fn can_see_target_on(
        &self,
        map: &DynMap<'_>,
        lighting: Option<&Lighting>,
        tile: IVec2,
        height: u16,
    ) -> bool {
        // A view's reach goes on behind hills and low haze, so it holds the tile whatever the height.
        let sight_of = |_, sight: Sight| {
            Some(sight.with_heights_for(map.standing_height).with_target_height(height))
        };
        self.any_viewer_sees(map, lighting.unwrap_or(&Lighting::new()), tile, 0, sight_of)
    }

    /// Whether a viewer sees `tile` with the sight that `sight_of` makes of its own, if any. Only those are
    /// asked whose view reaches to within `margin` of the tile.
    pub(crate) fn any_viewer_sees(
        &self,
        map: &DynMap<'_>,
        lighting: &Lighting,
        tile: IVec2,
        margin: u32,
        sight_of: impl Fn(ViewerId, Sight) -> Option<Sight>,
    ) -> bool {
        let parts = map
            .tiling
            .wrap_area(Bounds::around(tile, margin))
            .map(|part| part.intersection(map.bounds));
        let areas = parts.flat_map(|part| {
            ChunkKey::touching(part).map(move |key| key.bounds().intersection(part))
        });
        areas.flat_map(|area| self.viewers.near(area)).any(|(id, viewer, _)| {
            let Some(sight) = sight_of(ViewerId(id), viewer.sight) else { return false };
            let is_light_enough = |radius| lighting.shows(map, &sight, radius, viewer.tile, tile);
            sight.does_body_see(map, viewer.tile, tile)
                && viewer.dark_radius.is_none_or(is_light_enough)
        })
    }
}
