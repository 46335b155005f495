//! Cost, counted in questions to the map.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use gridsight::{
    Bounds, ChangeLog, FnMap, FogOfWar3d, Fov3d, IVec2, IVec3, Light, Lighting3d, MapLayers, Sight,
    TileMap, TileMap3d,
};

use crate::support::noise;

/// Endless in all three directions.
struct Counted {
    is_opaque: fn(IVec3) -> bool,
    has_floor: fn(IVec3) -> bool,
    reads: AtomicU32,
    log: ChangeLog,
}

impl Counted {
    fn new(is_opaque: fn(IVec3) -> bool, has_floor: fn(IVec3) -> bool) -> Self {
        Self { is_opaque, has_floor, reads: AtomicU32::new(0), log: ChangeLog::new() }
    }

    fn reads(&self, query: impl FnOnce()) -> u32 {
        self.reads.store(0, Relaxed);
        query();
        self.reads.load(Relaxed)
    }
}

impl TileMap3d for Counted {
    fn storeys(&self) -> Range<i32> {
        i32::MIN..i32::MAX
    }

    fn storey(&self, z: i32) -> impl TileMap {
        FnMap::new(Bounds::ENDLESS, move |tile: IVec2| {
            self.reads.fetch_add(1, Relaxed);
            (self.is_opaque)(tile.extend(z))
        })
    }

    fn has_floor(&self, cell: IVec3) -> bool {
        self.reads.fetch_add(1, Relaxed);
        (self.has_floor)(cell)
    }

    fn changes(&self) -> Option<&ChangeLog> {
        Some(&self.log)
    }
}

#[test]
fn under_an_unbroken_ceiling_a_view_reads_only_its_storey_and_what_bounds_that() {
    let sight = Sight::new(24);
    let (offices, slab) =
        (Counted::new(|_| false, |_| true), Counted::new(|cell| cell.z != 0, |_| false));
    let flat = offices.reads(|| drop(sight.fov(&offices.storey(0), (0, 0))));
    let between_floors =
        offices.reads(|| assert_eq!(sight.fov_3d(&offices, (0, 0, 0)).storeys().count(), 1));
    let between_voxels =
        slab.reads(|| assert_eq!(sight.fov_3d(&slab, (0, 0, 0)).storeys().count(), 3));
    assert!(between_floors < 4 * flat, "{between_floors} against {flat}");
    assert!(between_voxels < 16 * flat, "{between_voxels} against {flat}");
}

#[test]
fn a_room_costs_the_same_whatever_the_radius() {
    // Its air, the six faces of its walls, and the four corner stones of the viewer's own storey.
    let room = Counted::new(|cell| cell.abs().max_element() >= 4, |_| false);
    let [near, far] = [300, Sight::MAX_RADIUS].map(|radius| {
        room.reads(|| {
            assert_eq!(Sight::new(radius).fov_3d(&room, (0, 0, 0)).len(), 7 * 7 * 7 + 6 * 7 * 7 + 4)
        })
    });
    assert!(near == far && far < 60_000, "{near} and {far}");
}

#[test]
fn a_warm_view_and_a_pair_query_allocate_nothing() {
    let map =
        Counted::new(|cell| (cell.x * 7 + cell.y * 3 + cell.z) % 11 == 0, |cell| cell.x % 3 == 0);
    let (sight, mut fov) = (Sight::new(12), Fov3d::default());
    (0..2).for_each(|_| sight.fov_3d_into(&map, (1, 0, 0), &mut fov));
    let heap = allocation_counter::measure(|| {
        sight.fov_3d_into(&map, (1, 0, 0), &mut fov);
        assert!(fov.iter().all(|cell| sight.can_see_3d(&map, (1, 0, 0), cell)));
    });
    assert_eq!(heap.count_total, 0);
}

#[test]
fn an_update_costs_what_changed() {
    let mut map = Counted::new(|_| false, |_| true);
    let (mut fog, mut lighting) = (FogOfWar3d::new(), Lighting3d::new());
    for z in 0..200 {
        fog.add_viewer((0, 0, z), Sight::new(8));
        lighting.add_light((0, 0, z), Light::new(Sight::new(8), [200; 3]));
    }
    let mut update_after = |changed: Option<IVec3>| {
        changed.inspect(|&cell| map.log.note_cell(cell));
        map.reads(|| {
            lighting.update(&map);
            fog.update(&map);
        })
    };
    let for_each_storey = update_after(None) / 200;
    assert_eq!(update_after(None), 0);
    assert_eq!(update_after(Some(IVec3::new(40, 0, 100))), 0);
    let after_one_floor = update_after(Some(IVec3::new(1, 0, 100)));
    assert!((1..=3 * for_each_storey).contains(&after_one_floor), "{after_one_floor}");
}

#[test]
fn a_view_that_is_too_large_to_keep_is_refused() {
    let map = Counted::new(|_| false, |_| false);
    let mut lighting = Lighting3d::new();
    let sun = lighting.add_light((0, 0, 0), Light::new(Sight::new(2000).unobstructed(), [1; 3]));
    lighting.update(&map);
    assert!(lighting.refused().map(|(id, _)| id).eq([sun]) && !lighting.is_lit((0, 0, 0)));
    lighting.set_light(sun, Light::new(Sight::new(3), [1; 3]));
    lighting.update(&map);
    assert!(lighting.refused().next().is_none() && lighting.is_lit((0, 0, 3)));
}

#[test]
fn a_view_of_an_endless_sky_is_refused_in_little_memory() {
    let world = Counted::new(|cell| cell.z < 0, |_| false);
    let mut fov = Fov3d::default();
    let heap =
        allocation_counter::measure(|| Sight::new(1000).fov_3d_into(&world, (0, 0, 1), &mut fov));
    assert!(fov.is_empty() && heap.bytes_max < 200 << 20, "{heap:?}");
    assert!(fov.refused().unwrap().to_string().contains("above the limit of 32768"));
    Sight::new(2).fov_3d_into(&world, (0, 0, 1), &mut fov);
    assert!(fov.refused().is_none() && !fov.is_empty());
}

#[test]
fn the_search_for_an_arc_over_a_tall_wall_grows_with_its_height() {
    /// A wall at x = 4 on every storey.
    struct Shaft(i32, Counted);
    impl TileMap3d for Shaft {
        fn storeys(&self) -> Range<i32> {
            0..self.0
        }
        fn storey(&self, z: i32) -> impl TileMap {
            self.1.storey(z)
        }
    }
    let [low, tall] = [384, 3840].map(|storeys| {
        let map = Shaft(storeys, Counted::new(|cell| cell.x == 4, |_| false));
        let aim = Sight::new(9).aim_3d(&map, [(0, 0, 0)], [(8, 0, 0)]).arcing_up_to(u16::MAX);
        map.1.reads(|| assert_eq!(aim.shot().unwrap().apex(), 0))
    });
    assert!(tall < 11 * low, "{tall} against {low}");
}

#[test]
fn thin_haze_costs_in_proportion_to_the_cells() {
    /// Uneven haze of 1.5 a cell, on all storeys but the eye's.
    struct Mist(AtomicU32);
    impl TileMap3d for Mist {
        fn storeys(&self) -> Range<i32> {
            0..4
        }
        fn storey(&self, z: i32) -> impl TileMap {
            FnMap::new(Bounds::ENDLESS, |_| false).with_haze(move |tile| {
                self.0.fetch_add(1, Relaxed);
                (noise(z as u64, tile, 0) % 4) as u8 * u8::from(z > 0)
            })
        }
    }
    let mist = Mist(AtomicU32::new(0));
    let cells = Sight::new(120).fov_3d(&mist, (0, 0, 0)).len() as u32;
    let reads = mist.0.into_inner();
    assert!(cells > 180_000 && reads < 10 * cells, "{reads} reads for {cells} cells");
}
