use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use gridsight::FogState::{Explored, Unseen, Visible};
use gridsight::{
    Bounds, ChangeLog, FnMap, FogOfWar, IVec2, Light, Lighting, MapLayers, OpacityMap, Sight,
    TerrainMap, Tiling, Wrap,
};

use crate::support::{boxed, distinct, pairs};

fn open() -> OpacityMap {
    OpacityMap::new(Bounds::from_size(9, 3))
}

#[test]
fn a_tile_stays_visible_while_anyone_sees_it() {
    let mut fog = FogOfWar::default();
    let first = fog.add_viewer((1, 1), Sight::new(1));
    fog.add_viewer((3, 1), Sight::new(1));
    fog.update(&open());
    fog.remove_viewer(first);
    fog.update(&open());
    assert_eq!(
        [fog.state((0, 1)), fog.state((2, 1)), fog.state((5, 1))],
        [Explored, Visible, Unseen]
    );
}

#[test]
fn a_stale_id_never_touches_the_viewer_that_took_its_place() {
    let mut fog = FogOfWar::default();
    let stale = fog.add_viewer((1, 1), Sight::new(1));
    fog.update(&open());
    fog.remove_viewer(stale);
    let fresh = fog.add_viewer((7, 1), Sight::new(0));
    assert_eq!(fog.viewers_seeing((1, 1)).count(), 0);
    assert!(
        !fog.move_viewer(stale, (3, 1))
            && !fog.set_sight(stale, Sight::new(9))
            && !fog.remove_viewer(stale)
    );
    assert_eq!(
        (fog.viewer(stale), fog.viewer(fresh)),
        (None, Some((IVec2::new(7, 1), Sight::new(0))))
    );
}

#[test]
fn a_tile_that_is_not_seen_can_change_the_view() {
    let (mut map, mut fog) = ("@....\n..#..".parse::<OpacityMap>().unwrap(), FogOfWar::default());
    fog.add_viewer((0, 0), Sight::unlimited());
    fog.update(&map);
    assert_eq!([fog.state((3, 1)), fog.state((4, 1))], [Unseen, Visible]);
    map.set_opaque((3, 1), true);
    fog.update(&map);
    assert_eq!((pairs(fog.entered()), pairs(fog.left())), (vec![(3, 1)], vec![(4, 1)]));
}

#[test]
fn an_allys_knowledge_is_explored_and_discovered() {
    let (mut ally, mut fog) = (FogOfWar::default(), FogOfWar::default());
    ally.add_viewer((4, 1), Sight::new(1));
    ally.update(&open());
    fog.learn_from(&ally);
    assert_eq!((fog.state((4, 1)), fog.explored_count()), (Explored, 9));
    fog.update(&open());
    assert_eq!(distinct(fog.discovered()), distinct(ally.visible()));
}

#[test]
fn only_what_changed_is_recomputed() {
    let reads = AtomicU32::new(0);
    let map = boxed(FnMap::new(Bounds::ENDLESS, |_| reads.fetch_add(1, Relaxed) == u32::MAX));
    let (mut fog, mut lighting) = (FogOfWar::default(), Lighting::default());
    let places = (0..100).map(|i| IVec2::new(i * 20, -7));
    let ids: Vec<_> = places.clone().map(|tile| fog.add_viewer(tile, Sight::new(8))).collect();
    places.for_each(|tile| _ = lighting.add_light(tile, Light::new(Sight::new(8), [9; 3])));
    let mut log = ChangeLog::new();
    let mut cost = |moved_to: i32, changed: Option<i32>| {
        fog.move_viewer(ids[5], (moved_to, -7));
        changed.inspect(|&x| log.note_tile((x, -7)));
        let map = boxed((&map).with_changes(&log));
        lighting.update(&map);
        fog.update(&map);
        reads.swap(0, Relaxed)
    };
    let one_view = cost(100, None) / 200;
    assert_eq!([cost(100, None), cost(100, Some(10))], [0, 0]);
    assert_eq!([cost(100, Some(8)), cost(101, None)], [2 * one_view, one_view]);
}

#[test]
fn far_apart_viewers_in_an_endless_world_take_little_memory() {
    let map = boxed(FnMap::new(Bounds::ENDLESS, |_| false));
    let heap = allocation_counter::measure(|| {
        let mut fog = FogOfWar::default();
        for corner in [IVec2::MIN, IVec2::MAX - 1, IVec2::ZERO] {
            fog.add_viewer(corner, Sight::new(1));
        }
        fog.update(&map);
        assert_eq!(fog.explored_count(), 4 + 4 + 9);
        assert!(
            fog.reveal(Bounds::ENDLESS).is_err()
                && fog.reveal(Bounds::from_size(1 << 30, 1)).is_err()
        );
        fog.forget(Bounds::ENDLESS);
    });
    assert!(heap.bytes_max < 32 << 10, "{heap:?}");
}

#[test]
fn a_map_that_grows_needs_no_notice() {
    let mut fog = FogOfWar::default();
    fog.add_viewer((10, 1), Sight::new(1));
    fog.update(&open());
    assert_eq!(fog.explored_count(), 0);
    fog.update(&OpacityMap::new(Bounds::from_size(20, 3)));
    assert_eq!(fog.explored_count(), 9);
}

#[test]
fn a_reset_fog_knows_only_the_next_level() {
    let (map, mut fog): (OpacityMap, _) = (".......".parse().unwrap(), FogOfWar::default());
    let [mover, _] = [0, 3].map(|x| fog.add_viewer((x, 0), Sight::new(0)));
    fog.update(&map);
    fog.reset();
    assert_eq!(fog.explored_count(), 0);

    fog.move_viewer(mover, (6, 0));
    fog.update(&map);
    assert!(fog.explored().eq([(3, 0), (6, 0)].map(IVec2::from)));
    assert!(fog.discovered().eq(fog.visible()));
}

#[test]
fn a_changed_area_reaches_across_the_seam() {
    let mut map = TerrainMap::new(Bounds::from_size(10, 10));
    map.set_tiling(Tiling::SQUARE.wrapping(map.bounds(), Wrap::X).unwrap()).unwrap();
    map.set_opaque((9, 5), true);
    let (mut fog, mut lighting) = (FogOfWar::new(), Lighting::new());
    fog.add_viewer((9, 4), Sight::new(2).with_cone((0.0, 1.0), 10.0).unwrap());
    lighting.add_light((7, 5), Light::new(Sight::new(2), [9; 3]));
    let mut log = ChangeLog::new();
    fog.update(&boxed((&map).with_changes(&log)));
    lighting.update(&boxed((&map).with_changes(&log)));

    map.set_opaque((9, 5), false);
    map.set_opaque((8, 5), true);
    log.note_area(Bounds::new((-2, 5), (0, 6)));
    fog.update(&boxed((&map).with_changes(&log)));
    lighting.update(&boxed((&map).with_changes(&log)));
    assert!(fog.state((9, 6)) == Visible && !lighting.is_lit((9, 5)));
}
