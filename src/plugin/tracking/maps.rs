//! The maps of one run of tracking, and which actor of which map each entity has.

use alloc::vec::Vec;
use core::ops::Range;

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;

use super::locate::{MapSpace, Placement, WorldSpace};
use crate::fog::ActorId;
use crate::perception::Alliances;
use crate::plugin::report_once::ReportOnce;
use crate::plugin::roster::StableId;
use crate::plugin::team_fogs::LastTracked;
use crate::plugin::{GridLayout, SightMap, TeamFogs};
use crate::stamp::Stamp;

/// What the last run found of a map.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct MapRecord {
    pub space: MapSpace,
    pub stamp: Stamp,
    pub storeys: Range<i32>,
}

pub(super) struct LiveMap<'a> {
    pub record: MapRecord,
    pub fogs: Mut<'a, TeamFogs>,
}

/// A map that is disabled, or still lacks its `SightMap`, is left alone.
pub(super) type Maps<'w, 's> = Query<
    'w,
    's,
    (
        &'static SightMap,
        &'static mut TeamFogs,
        &'static mut LastTracked,
        &'static mut Alliances,
        &'static GridLayout,
        Placement,
    ),
>;

/// Finds the maps of this run. Also returns whether they have changed, so that any entity may now be somewhere else. The entities
/// of a map that has gone or been replaced lose their records.
pub(super) fn find_maps<'a>(
    maps: &'a mut Maps,
    space: &WorldSpace,
    tracked: &mut Tracked,
) -> (Vec<LiveMap<'a>>, bool) {
    let mut live = Vec::new();
    for (map, mut own, mut last, mut alliances, layout, placement) in maps {
        // Games take a change of `TeamFogs` for a change of its tiles, and tracking changes no tile.
        let fogs = own.bypass_change_detection();
        fogs.follow_level(&last, map.stamp);
        // Fogs that are put back bring their alliances, unless the game has just set those too.
        let is_put_back = !last.has_fogs(fogs) && fogs.world.core.now > 0;
        let is_untouched = last.alliances.map_or_else(
            || *alliances == Alliances::default(),
            |tick| tick == alliances.last_changed(),
        );
        if is_put_back && is_untouched {
            alliances.set_if_neq(fogs.world.alliances().clone());
        }
        if !last.has_fogs(fogs) || !tracked.knows(fogs) {
            fogs.release_entities();
        }
        *last = LastTracked {
            map: map.stamp,
            fogs: fogs.stamp,
            alliances: Some(alliances.last_changed()),
        };
        if *alliances != *fogs.world.alliances() {
            fogs.set_alliances(&alliances);
        }
        // A server may have hexagons and no use for a layout.
        if layout.shape.hex_layout().is_some_and(|drawn| Some(drawn) != map.tiling().hex_layout()) {
            tracked.errors.wrong_shape.report(format_args!(
                "the GridLayout has the shape {:?}, but the map's Tiling has the hexagons {:?}; give both the same",
                layout.shape,
                map.tiling().hex_layout()
            ));
        }
        let (space, storeys) = (space.of_map(&placement, *layout), map.shape().storeys());
        live.push(LiveMap { record: MapRecord { space, stamp: fogs.stamp, storeys }, fogs: own });
    }

    let has_changed = !live.iter().map(|map| &map.record).eq(&tracked.maps);
    if has_changed {
        tracked.maps = live.iter().map(|map| map.record.clone()).collect();
        let Tracked { records, maps, untold, .. } = tracked;
        untold.extend(
            records
                .extract_if(|_, record| maps.iter().all(|map| map.stamp != record.stamp))
                .map(|(entity, _)| entity),
        );
    }
    (live, has_changed)
}

/// Whether a map has come or gone, begun a level, or been loaded since the last run.
pub(in crate::plugin) fn have_maps_been_replaced(
    maps: Query<(&SightMap, &TeamFogs, &LastTracked)>,
    tracked: Res<Tracked>,
) -> bool {
    let is_known = |(map, fogs, last): (&SightMap, &TeamFogs, &LastTracked)| {
        last.map == map.stamp && last.has_fogs(fogs) && !fogs.is_loaded && tracked.knows(fogs)
    };
    maps.iter().len() != tracked.maps.len() || !maps.iter().all(is_known)
}

/// What tracking keeps between its runs. None of this is saved, since it follows from the entities and the `TeamFogs`.
#[derive(Resource, Debug, Default)]
pub(in crate::plugin) struct Tracked {
    pub records: EntityHashMap<EntityRecord>,
    pub(super) maps: Vec<MapRecord>,
    /// The entities that the next run has to look at again, with their descendants.
    pub(super) dirty: Vec<Entity>,
    /// The entities whose `Spottable` may be out of date, although no update has reviewed their actors.
    pub untold: Vec<Entity>,
    pub errors: SetupErrors,
}

impl Tracked {
    /// `false` if the game has put these fogs in place since the last run, so that their actors have no entities yet.
    pub fn knows(&self, fogs: &TeamFogs) -> bool {
        self.maps.iter().any(|map| map.stamp == fogs.stamp)
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::plugin) struct EntityRecord {
    pub map: Entity,
    /// The stamp of the `TeamFogs` that holds the actor.
    pub stamp: Stamp,
    pub actor: ActorId,
    /// `None` if it has no `Spottable`.
    pub id: Option<StableId>,
    pub(super) storey: i32,
    /// Whether a change of its own tile or transform only moves its actor.
    pub(super) moves_plainly: bool,
}

/// The mistakes in a game's setup, each of which is logged only once.
#[derive(Debug, Default)]
pub(in crate::plugin) struct SetupErrors {
    pub no_map: ReportOnce,
    pub several_maps: ReportOnce,
    pub no_place: ReportOnce,
    pub no_storey: ReportOnce,
    pub no_viewer: ReportOnce,
    pub too_large: ReportOnce,
    pub which_map: ReportOnce,
    pub wrong_kind: ReportOnce,
    pub wrong_shape: ReportOnce,
}
