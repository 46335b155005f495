//! Which pages of shades there are, and keeping them up to date.
//!
//! A team's fog on a map is cut into pages of 64 by 64 tiles. Only a page with something to show takes a slot in the image of shades.
//! So the size of the map does not matter, and any number of teams and storeys share the one image.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use gridsight::plugin::display::{FogRevision, Spotlight};
use gridsight::{Ambience, Bounds, GridLayout, SightMap, Team, TeamFogs};

use super::ground::nearest_storey;
use super::look::FogLook;
use super::page::{FADE_STEPS, PAGE_SIDE, Page, page_of, pages_of, rows_in, tiles_of};
use super::settings::period_of;
use crate::fog_camera::{View, Views};

/// The side of the image of shades, which every GPU takes, even under WebGL2.
pub(super) const IMAGE_SIDE: u32 = 2048;
pub(super) const SLOTS: u32 = (IMAGE_SIDE / PAGE_SIDE as u32).pow(2);

#[derive(Resource, Default)]
pub(super) struct Shades {
    /// One for each map and team that any camera shows.
    pub fogs: Vec<ShownFog>,
    /// How often the texels in each slot have changed. The renderer compares these counts to tell what it must upload.
    pub slot_changes: Vec<u64>,
    /// How often the slots have been given out to the pages.
    pub page_changes: u64,
    /// Whether some pages have no slot.
    is_full: bool,
    /// What was left over of a step of the fade in the last frame.
    part_of_step: f32,
}

pub(super) struct ShownFog {
    map: Entity,
    team: Team,
    pub pages: HashMap<IVec3, Page>,
    /// `None` until it has been painted.
    revision: Option<FogRevision>,
    ambient: Option<[u8; 3]>,
    spotlights: HashMap<IVec3, Vec<Spotlight>>,
    /// The pages that its cameras look at.
    focus: Vec<IVec3>,
    /// The pages to paint in this frame.
    stale: Vec<IVec3>,
    /// Whether it shows another level or moment than in the last frame, and so must not fade from that.
    is_new: bool,
}

type Maps<'w, 's> = Query<'w, 's, ShownMap>;
type ShownMap = (
    &'static SightMap,
    &'static TeamFogs,
    Option<&'static Ambience>,
    &'static GridLayout,
    &'static GlobalTransform,
);

pub(super) fn update_shades(
    mut shades: ResMut<Shades>,
    views: Res<Views>,
    maps: Maps,
    cameras: Query<&GlobalTransform>,
    look: Res<FogLook>,
    time: Option<Res<Time<Real>>>,
) {
    let mut needs_slots = shades.follow_views(&views);
    let is_full = shades.is_full;
    for fog in &mut shades.fogs {
        let Ok((map, fogs, ambience, layout, place)) = maps.get(fog.map) else { continue };
        let own_views = views.cameras.iter().filter(|view| fog.is_shown_by(view));
        let focus = Vec::from_iter(own_views.filter_map(|view| {
            let tile = tile_looked_at(cameras.get(view.camera).ok()?, layout, place)?;
            let storey = if view.top_storey == i32::MAX { 0 } else { view.top_storey };
            Some(page_of(tile.extend(nearest_storey(map, storey))))
        }));
        needs_slots |= is_full && focus != fog.focus;
        fog.focus = focus;
        needs_slots |= fog.find_stale_pages(map, fogs, ambience.map(|own| own.colour));
    }
    if needs_slots {
        shades.give_out_slots(&maps);
    }

    let passed = time.map(|time| time.delta()).unwrap_or_default();
    let share = if passed >= look.fade { 1.0 } else { passed.div_duration_f32(look.fade) };
    let steps = shades.part_of_step + share * f32::from(FADE_STEPS);
    shades.part_of_step = steps.fract();

    let Shades { fogs: shown, slot_changes, .. } = &mut *shades;
    for fog in shown {
        let Ok((_, fogs, ..)) = maps.get(fog.map) else { continue };
        fog.paint_stale_pages(fogs);
        let steps = if core::mem::take(&mut fog.is_new) { FADE_STEPS } else { steps as u8 };
        for page in fog.pages.values_mut() {
            slot_changes[page.slot as usize] += u64::from(page.fade(steps));
        }
    }
}

/// Where the middle of a camera's picture meets the grid. If it looks away from that, the tile below it.
fn tile_looked_at(
    camera: &GlobalTransform,
    layout: &GridLayout,
    map: &GlobalTransform,
) -> Option<IVec2> {
    let from_world = map.affine().inverse();
    let eye = from_world.transform_point3(camera.translation());
    let forward = from_world.transform_vector3(*camera.forward());
    let distance = (layout.origin - eye).dot(layout.up()) / forward.dot(layout.up());
    // Near the horizon, the ground around the camera matters more than that far away.
    let most = 256.0 * layout.tile_size.x;
    layout.tile_at(eye + forward * if distance > 0.0 { distance.min(most) } else { 0.0 })
}

impl Shades {
    /// The index of the fog that a view shows.
    pub fn fog_of(&self, view: &View) -> Option<usize> {
        self.fogs.iter().position(|fog| fog.is_shown_by(view))
    }

    /// Returns whether any fog has come or gone.
    fn follow_views(&mut self, views: &Views) -> bool {
        let count = self.fogs.len();
        self.fogs.retain(|fog| views.cameras.iter().any(|view| fog.is_shown_by(view)));
        let kept = self.fogs.len();
        for view in &views.cameras {
            if let (Some(map), Some(team), None) = (view.map, view.team, self.fog_of(view)) {
                self.fogs.push(ShownFog::new(map, team));
            }
        }
        kept != count || kept != self.fogs.len()
    }

    /// Gives a slot to each page with something to show. If there are too many, those nearest to a camera come first.
    fn give_out_slots(&mut self, maps: &Maps) {
        let mut wanted = Vec::new();
        for (index, fog) in self.fogs.iter().enumerate() {
            let Ok((map, fogs, ..)) = maps.get(fog.map) else { continue };
            let unexplored =
                fog.spotlights.keys().filter(|&&key| !fogs.has_explored_in(fog.team, key));
            let (keys, period) =
                (fogs.explored_chunks(fog.team), period_of(map) / PAGE_SIDE as f32);
            wanted.extend(
                keys.chain(unexplored.copied())
                    .map(|key| (fog.distance_to(key, period), index, key)),
            );
        }
        self.is_full = wanted.len() > SLOTS as usize;
        if self.is_full {
            wanted.select_nth_unstable_by_key(SLOTS as usize, |&(distance, index, key)| {
                (distance, index, key.to_array())
            });
            wanted.truncate(SLOTS as usize);
        }

        let mut before =
            Vec::from_iter(self.fogs.iter_mut().map(|fog| core::mem::take(&mut fog.pages)));
        let mut is_taken = [false; SLOTS as usize];
        wanted.retain(|&(_, index, key)| {
            let Some(page) = before[index].remove(&key) else { return true };
            is_taken[page.slot as usize] = true;
            self.fogs[index].pages.insert(key, page);
            false
        });
        self.slot_changes.resize(SLOTS as usize, 0);
        let free_slots = (0..SLOTS).filter(|&slot| !is_taken[slot as usize]);
        for ((_, index, key), slot) in wanted.into_iter().zip(free_slots) {
            self.fogs[index].pages.insert(key, Page::unseen(slot));
            self.fogs[index].stale.push(key);
            self.slot_changes[slot as usize] += 1;
        }
        self.page_changes += 1;
    }
}

impl ShownFog {
    fn new(map: Entity, team: Team) -> Self {
        Self {
            map,
            team,
            pages: default(),
            revision: None,
            ambient: None,
            spotlights: default(),
            focus: Vec::new(),
            stale: Vec::new(),
            is_new: true,
        }
    }

    fn is_shown_by(&self, view: &View) -> bool {
        (view.map, view.team) == (Some(self.map), Some(self.team))
    }

    /// Lists the pages to paint again. Returns whether a page may need a slot, or no longer needs its own.
    fn find_stale_pages(
        &mut self,
        map: &SightMap,
        fogs: &TeamFogs,
        ambient: Option<[u8; 3]>,
    ) -> bool {
        let old_ambient = core::mem::replace(&mut self.ambient, ambient);
        if old_ambient != ambient {
            let are_all_stale = old_ambient.is_some() != ambient.is_some();
            let pages = self.pages.iter().filter(|(_, page)| are_all_stale || page.has_darkness);
            self.stale.extend(pages.map(|(&key, _)| key));
        }
        let (now, since) = (fogs.revision(), self.revision.replace(fogs.revision()));
        if since == Some(now) {
            return false;
        }
        self.is_new = !since.is_some_and(|since| since.is_same_history(now));
        self.follow_spotlights(fogs.spotlights(map, self.team));
        let Some(repainted) = since.and_then(|since| fogs.repainted_since(since, self.team)) else {
            self.stale.extend(self.pages.keys());
            return true;
        };
        self.stale.extend(repainted);
        self.stale.iter().any(|key| {
            let is_wanted =
                self.spotlights.contains_key(key) || fogs.has_explored_in(self.team, *key);
            is_wanted != self.pages.contains_key(key)
        })
    }

    fn follow_spotlights(&mut self, spotlights: Vec<Spotlight>) {
        let mut before = core::mem::take(&mut self.spotlights);
        for spotlight in spotlights {
            for key in pages_of(spotlight.tiles, spotlight.storey) {
                self.spotlights.entry(key).or_default().push(spotlight);
            }
        }
        for (&key, now) in &self.spotlights {
            if before.remove(&key).as_ref() != Some(now) {
                self.stale.push(key);
            }
        }
        self.stale.extend(before.into_keys());
    }

    fn paint_stale_pages(&mut self, fogs: &TeamFogs) {
        self.stale.sort_unstable_by_key(IVec3::to_array);
        self.stale.dedup();
        for key in self.stale.drain(..) {
            if let Some(page) = self.pages.get_mut(&key) {
                let spotlights = self.spotlights.get(&key).map_or(&[][..], Vec::as_slice);
                page.paint(key, fogs.chunk_fog(self.team, key), spotlights, self.ambient);
            }
        }
    }

    /// In pages, from the nearest place that a camera looks at. `period` is in pages too.
    fn distance_to(&self, key: IVec3, period: Vec2) -> u32 {
        let from = |focus: &IVec3| {
            let way = key.as_vec3() - focus.as_vec3();
            let laps = (way.xy() / period).round();
            let shortest = Vec2::select(laps.is_finite_mask(), way.xy() - laps * period, way.xy());
            // A storey is far nearer than the next page.
            shortest.extend(way.z / 8.0).length_squared() as u32
        };
        self.focus.iter().map(from).min().unwrap_or(u32::MAX)
    }

    pub fn shows(&self, cell: IVec3) -> bool {
        let in_page = cell.truncate().as_uvec2() % PAGE_SIDE as u32;
        let page = self.pages.get(&page_of(cell));
        page.is_some_and(|page| page.shown_tiles[in_page.y as usize] >> in_page.x & 1 == 1)
    }

    /// Whether it shows any tile in `area` for which `counts` returns true.
    pub fn shows_any(
        &self,
        area: Bounds,
        storeys: [i32; 2],
        counts: impl Fn(IVec2) -> bool,
    ) -> bool {
        let has_any = |key: IVec3, page: &Page| {
            rows_in(key, area).any(|(y, bits)| {
                let shown = page.shown_tiles[y] & bits;
                let columns = shown.trailing_zeros()..u64::BITS - shown.leading_zeros();
                let tile_at = |x: u32| tiles_of(key).min() + ivec2(x as i32, y as i32);
                columns.filter(|x| shown >> x & 1 == 1).map(tile_at).any(&counts)
            })
        };
        let storeys = storeys[0]..=storeys[1];
        let is_small = area.width().max(area.height()) <= 256 && storeys.size_hint().0 <= 8;
        if is_small {
            let mut keys = storeys.flat_map(|storey| pages_of(area, storey));
            keys.any(|key| self.pages.get(&key).is_some_and(|page| has_any(key, page)))
        } else {
            self.pages.iter().any(|(&key, page)| storeys.contains(&key.z) && has_any(key, page))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prelude::*;

    #[test]
    fn only_the_pages_that_look_different_are_uploaded() {
        let mut app = App::new();
        app.add_plugins(FogPlugin::default())
            .insert_resource(FogLook::default().with_fade(default()));
        let (world, bounds) = (app.world_mut(), Bounds::from_size(640, 640));
        let map =
            world.spawn((SightMap::new(OpacityMap::new(bounds)), Ambience::new([90; 3], 0))).id();
        world.get_mut::<TeamFogs>(map).unwrap().reveal(Team(0), bounds).unwrap();
        world.spawn((Camera2d, FogCamera::default()));
        let [own, enemy] = [0, 1].map(|team| {
            world
                .spawn((Viewer::new(Sight::new(5), Team(team)), TilePosition(IVec2::splat(30))))
                .id()
        });
        app.update();

        let mut changed_pages = |entity, change: &dyn Fn(EntityWorldMut)| {
            let before = app.world().resource::<Shades>().slot_changes.clone();
            change(app.world_mut().entity_mut(entity));
            app.update();
            app.world()
                .resource::<Shades>()
                .slot_changes
                .iter()
                .zip(before)
                .filter(|&(&now, before)| now != before)
                .count()
        };
        assert_eq!(
            changed_pages(own, &|mut own| _ = own.insert(TilePosition(IVec2::splat(31)))),
            1
        );
        assert_eq!(changed_pages(own, &|mut own| _ = own.insert(TilePosition(ivec2(63, 31)))), 2);
        assert_eq!(
            changed_pages(enemy, &|mut enemy| _ = enemy.insert(TilePosition(IVec2::splat(300)))),
            0
        );
        assert_eq!(changed_pages(map, &|mut map| _ = map.insert(Ambience::new([80; 3], 0))), 0);
    }
}
