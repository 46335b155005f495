//! An update: recompute the lamps that may have changed, and let each storey add up its part of them.

use alloc::vec::Vec;

use glam::IVec3;

use super::Lighting3d;
use crate::light::{AreaSums, Colour, Lamp, LampViews, LightId};
use crate::map::Bounds;
use crate::sight::Sight;
use crate::storeys::map::TileMap3d;
use crate::storeys::read::{DynStack, LocalStack, StackShape, SyncStack};
use crate::storeys::watch::{OnStorey, StoreyViews};
use crate::watch::Watcher;

impl Lighting3d {
    /// Brings the levels up to date, on several [threads](crate#threads) if many lights changed.
    pub fn update(&mut self, map: &(impl TileMap3d + Sync + ?Sized)) {
        self.update_on(&map);
    }

    fn update_on(&mut self, map: SyncStack<'_>) {
        let work = self.lamps.refresh(map, |stack, lamp, view| {
            if stack.shape.has_storey(lamp.z) {
                stack.on_storey(lamp.z, |map| {
                    view.storeys.for_each_mut(|_, fov| lamp.watcher.trim(map, fov))
                });
            }
        });
        for z in self.lamps.stale_storeys() {
            self.storeys.entry(z).or_insert_with(|| self.unlit.clone());
        }
        let (shape, work) =
            (self.lamps.shape(), work / self.lamps.stale_storeys().count().max(1) as u64);
        // No map has the greatest z, so no lamp reaches the storey that stands in for the unlit ones.
        for (&z, storey) in self.storeys.iter_mut().chain([(&i32::MAX, &mut self.unlit)]) {
            let views = self.lamps.on_storey(z);
            storey.take_in(&StoreyLamps { views, map, shape }, views.stale_areas(), work);
        }
        self.lamps.settle();
    }

    /// Areas of one storey that hold every cell whose level the last update may have changed: what a
    /// renderer has to read again. After a change of the ambient light that is [`Bounds::ENDLESS`].
    pub fn changed(&self, z: i32) -> impl Iterator<Item = Bounds> {
        self.storey(z).changed()
    }

    /// The lights that would still be wrong after the next update, because a change of the map was not
    /// reported with [`map_changed`](Self::map_changed). See [`Lighting::stale_lights`](crate::Lighting::stale_lights).
    ///
    /// This recomputes every light, so it is meant for tests and `debug_assert!`.
    #[must_use]
    pub fn stale_lights(&self, map: &(impl TileMap3d + Sync + ?Sized)) -> Vec<LightId> {
        self.stale_lights_on(&map)
    }

    fn stale_lights_on(&self, map: SyncStack<'_>) -> Vec<LightId> {
        let mut updated = self.clone();
        updated.update_on(map);
        let mut fresh = updated.clone();
        fresh.lamps.slots.mark_all();
        fresh.update_on(map);

        let is_level_wrong = |cell: IVec3| updated.level(cell) != fresh.level(cell);
        let stale = self.lamps.slots.iter().filter(|&(id, lamp)| {
            let view = fresh.lamps.view(id);
            view != updated.lamps.view(id)
                || (lamp.watcher.light.is_dimmed_by_haze()
                    && view.is_some_and(|view| view.iter().any(is_level_wrong)))
        });
        stale.map(|(id, _)| LightId(id)).collect()
    }
}

/// What the lamps of all storeys give to one.
struct StoreyLamps<'a> {
    views: StoreyViews<'a, Lamp>,
    map: SyncStack<'a>,
    shape: StackShape,
}

impl LampViews for StoreyLamps<'_> {
    fn paint(&self, sums: &mut AreaSums<'_>) {
        let (stack, z) = (DynStack { reader: self.map, shape: self.shape }, self.views.z);
        for (_, lamp, view) in self.views.near(sums.area) {
            if lamp.z == z {
                stack.on_storey(z, |map| sums.add_lamp(map, &lamp.watcher, view.storey(z)));
            } else {
                sums.add_tiles(&lamp.watcher, view.storey(z), |tile| {
                    lamp.shine(&stack, tile.extend(z))
                });
            }
        }
    }

    fn is_reached(&self, area: Bounds, is_darkening: bool) -> bool {
        self.views.near(area).any(|(_, lamp, _)| lamp.watcher.light.is_darkening() == is_darkening)
    }
}

impl OnStorey<Lamp> {
    /// What it gives to a cell that it sees.
    pub(super) fn shine(&self, stack: &DynStack<'_>, cell: IVec3) -> Colour {
        let (lamp, tile) = (&self.watcher, cell.truncate());
        if cell.z == self.z {
            return stack.on_storey(cell.z, |map| lamp.shine(map, tile));
        }
        let haze = || lamp.sight().haze_before_3d(stack, self.eye(stack.tiling())?, cell);
        lamp.shine_across(stack.tiling(), tile, self.z.abs_diff(cell.z), haze)
    }
}

impl Sight {
    /// The least haze on any way by which a body sees a cell. `None` if it does not.
    fn haze_before_3d(&self, stack: &DynStack<'_>, viewer: IVec3, target: IVec3) -> Option<u32> {
        if self.is_unobstructed() {
            return Some(0);
        }
        let haze_from = |eye| {
            if !stack.is_wall(target) {
                return self.haze_to_clear_cell(stack, eye, target);
            }
            self.places_of_cell(stack, eye, target).next()?;
            let fronts = self.faces_in_sight(stack, eye, target).map(|face| face.front);
            fronts.filter_map(|front| self.haze_to_clear_cell(stack, eye, front)).min()
        };
        self.eyes_3d(stack, viewer).filter_map(haze_from).min()
    }

    fn haze_to_clear_cell(&self, stack: &DynStack<'_>, eye: IVec3, cell: IVec3) -> Option<u32> {
        if cell.z == eye.z {
            let one_eye = self.with_body(1, 1);
            return stack
                .on_storey(eye.z, |map| one_eye.haze_before(map, eye.truncate(), cell.truncate()));
        }
        let rays = LocalStack::new(stack, self, eye);
        let places = self.places_of_cell(stack, eye, cell);
        places.flat_map(|place| rays.haze_of_lanes(place, cell.z)).min()
    }
}
