use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use gridsight::FogState::{Explored, Unseen, Visible};
use gridsight::{
    Bounds, FnMap, FogOfWar, IVec2, Light, Lighting, Memory, OpacityMap, Sight, TerrainMap, Tiling,
    Wrap,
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
    fog.map_changed((3, 1));
    fog.update(&map);
    assert_eq!((pairs(fog.entered()), pairs(fog.left())), (vec![(3, 1)], vec![(4, 1)]));
}

#[test]
fn memory_keeps_a_tile_until_it_is_seen_again() {
    let (mut fog, mut memory) = (FogOfWar::default(), Memory::new());
    let scout = fog.add_viewer((0, 1), Sight::new(1));
    let remembered = [(0, "door"), (8, "rubble"), (0, "rubble")].map(|(x, look)| {
        fog.move_viewer(scout, (x, 1));
        fog.update(&open());
        memory.observe(&fog, |_| look);
        memory.get((1, 1)).copied()
    });
    assert_eq!(remembered, [Some("door"), Some("door"), Some("rubble")]);
}

#[test]
fn an_allys_knowledge_is_explored_discovered_and_remembered() {
    let (mut ally, mut fog, mut memory) = (FogOfWar::default(), FogOfWar::default(), Memory::new());
    ally.add_viewer((4, 1), Sight::new(1));
    ally.update(&open());
    fog.learn_from(&ally);
    assert_eq!((fog.state((4, 1)), fog.explored_count()), (Explored, 9));
    fog.update(&open());
    memory.observe(&fog, |tile| tile.x);
    assert_eq!(
        (distinct(fog.discovered()), memory.get((5, 1))),
        (distinct(ally.visible()), Some(&5))
    );
}

#[test]
fn only_what_changed_is_recomputed() {
    let reads = AtomicU32::new(0);
    let map = boxed(FnMap::new(Bounds::ENDLESS, |_| reads.fetch_add(1, Relaxed) == u32::MAX));
    let (mut fog, mut lighting) = (FogOfWar::default(), Lighting::default());
    let places = (0..100).map(|i| IVec2::new(i * 20, -7));
    let ids: Vec<_> = places.clone().map(|tile| fog.add_viewer(tile, Sight::new(8))).collect();
    places.for_each(|tile| _ = lighting.add_light(tile, Light::new(Sight::new(8), [9; 3])));
    let mut cost = |change: &dyn Fn(&mut FogOfWar, &mut Lighting)| {
        change(&mut fog, &mut lighting);
        lighting.update(&map);
        fog.update_lit(&map, &lighting);
        reads.swap(0, Relaxed)
    };
    let one_view = cost(&|_, _| {}) / 200;
    assert_eq!(cost(&|fog, _| _ = fog.move_viewer(ids[5], (100, -7))), 0);
    assert_eq!(cost(&|fog, _| fog.map_changed((10, -7))), 0);
    assert_eq!(cost(&|fog, _| fog.map_changed((8, -7))), one_view);
    assert_eq!(cost(&|_, lighting| lighting.map_changed((8, -7))), one_view);
    assert_eq!(cost(&|fog, _| _ = fog.move_viewer(ids[5], (101, -7))), one_view);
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
        fog.area_changed(Bounds::ENDLESS);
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
fn memory_takes_an_allys_old_look_and_asks_nothing_outside_the_map() {
    let map: OpacityMap = "....".parse().unwrap();
    let [(mut fog, mut memory), (mut ally, mut old)] =
        [(); 2].map(|()| (FogOfWar::new(), Memory::new()));
    ally.add_viewer((0, 0), Sight::new(1));
    ally.update(&map);
    old.observe(&ally, |_| 'o');

    fog.learn_from(&ally);
    memory.learn_from(&old);
    fog.reveal(Bounds::around((3, 0), 1)).unwrap();
    fog.update(&map);
    memory.observe(&fog, |_| 'n');
    assert_eq!(memory.iter().map(|(_, look)| look).collect::<String>(), "oonn");
}

#[test]
fn a_reset_fog_knows_only_the_next_level() {
    let (map, mut fog): (OpacityMap, _) = (".......".parse().unwrap(), FogOfWar::default());
    let [mover, stayer] = [0, 3].map(|x| fog.add_viewer((x, 0), Sight::new(0)));
    fog.set_dark_radius(stayer, Some(0));
    fog.update(&map);
    fog.reset();
    assert_eq!(fog.explored_count(), 0);

    fog.move_viewer(mover, (6, 0));
    fog.update(&map);
    assert!(fog.explored().eq([(3, 0), (6, 0)].map(IVec2::from)));
    assert!(fog.discovered().eq(fog.visible()));
    assert_eq!([mover, stayer].map(|id| fog.dark_radius(id)), [None, Some(0)]);
}

#[test]
fn a_changed_area_reaches_across_the_seam() {
    let mut map = TerrainMap::new(Bounds::from_size(10, 10));
    map.set_tiling(Tiling::SQUARE.wrapping(map.bounds(), Wrap::X).unwrap()).unwrap();
    map.set_opaque((9, 5), true);
    let (mut fog, mut lighting) = (FogOfWar::new(), Lighting::new());
    fog.add_viewer((9, 4), Sight::new(2).with_cone((0.0, 1.0), 10.0).unwrap());
    lighting.add_light((7, 5), Light::new(Sight::new(2), [9; 3]));
    fog.update(&map);
    lighting.update(&map);

    map.set_opaque((9, 5), false);
    map.set_opaque((8, 5), true);
    fog.area_changed(Bounds::new((-1, 5), (0, 6)));
    lighting.area_changed(Bounds::around((0, 5), 2));
    fog.update(&map);
    lighting.update(&map);
    assert!(fog.state((9, 6)) == Visible && !lighting.is_lit((9, 5)));
}

#[test]
fn a_forgotten_change_names_only_those_that_it_leaves_stale() {
    let mut map = TerrainMap::new(Bounds::from_size(30, 1));
    let (mut fog, mut lighting) = (FogOfWar::new(), Lighting::new());
    let lamp = Light::new(Sight::new(4), [200; 3]);
    let [near, moved, _far] = [0, 1, 25].map(|x| fog.add_viewer((x, 0), Sight::new(4)));
    let [near_lamp, dimmed, _plain] = [(0, lamp), (25, lamp.dimmed_by_haze()), (25, lamp)]
        .map(|(x, light)| lighting.add_light((x, 0), light));
    assert!(fog.stale_viewers(&map, None).is_empty() && lighting.stale_lights(&map).is_empty());
    fog.update(&map);
    lighting.update(&map);

    map.set_opaque((2, 0), true);
    map.set_haze((26, 0), 100);
    fog.move_viewer(moved, (0, 0));
    assert_eq!(fog.stale_viewers(&map, None), [near]);
    assert_eq!(lighting.stale_lights(&map), [near_lamp, dimmed]);
}

#[test]
fn a_light_that_waits_for_its_update_leaves_no_viewer_stale() {
    let map: OpacityMap = "@..#..".parse().unwrap();
    let (mut fog, mut lighting) = (FogOfWar::new(), Lighting::new());
    let thief = fog.add_viewer((0, 0), Sight::new(8));
    fog.set_dark_radius(thief, Some(0));
    let torch = lighting.add_light((2, 0), Light::new(Sight::new(2), [200; 3]));
    lighting.update(&map);
    fog.update_lit(&map, &lighting);
    lighting.move_light(torch, (4, 0));
    assert_eq!(fog.stale_viewers(&map, Some(&lighting)), []);
}
