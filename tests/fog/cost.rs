//! Cost, counted in memory and in the tiles that are redone.

use allocation_counter::measure;
use gridsight::{Bounds, FnMap, FogOfWar, IVec2, Light, Lighting, OpacityMap, Sight};

use crate::support::boxed;

#[test]
fn many_movers_leave_still_lights_alone() {
    let (mut lighting, light) = (Lighting::new(), |radius| Light::new(Sight::new(radius), [99; 3]));
    (0..20).for_each(|x| _ = lighting.add_light((200 * x, 0), light(64)));
    let torches = Vec::from_iter((0..200).map(|x| lighting.add_light((x, 500), light(1))));
    let map = OpacityMap::new(Bounds::new((-70, -70), (4000, 510)));
    lighting.update(&map);
    (0..).zip(torches).for_each(|(x, torch)| _ = lighting.move_light(torch, (x, 501)));
    lighting.update(&map);
    assert!(lighting.changed().map(Bounds::area).sum::<u64>() < 1000);
}

#[test]
fn endless_corridors_cost_their_tiles_and_not_their_bounds() {
    let cross = boxed(FnMap::new(Bounds::ENDLESS, |tile: IVec2| tile.x != 0 && tile.y != 0));
    let (mut fog, mut lighting) = (FogOfWar::new(), Lighting::new());
    fog.add_viewer((0, 0), Sight::unlimited());
    lighting.add_light((0, 0), Light::new(Sight::unlimited(), [200; 3]));
    let heap = measure(|| (fog.update(&cross), lighting.update(&cross)).1);
    // Each arm is three tiles wide, with its walls.
    assert!(fog.explored_count() == 2 * 3 * 32_769 - 9 && lighting.is_lit((16_000, 1)));
    assert!(heap.bytes_max < 64 << 20, "{heap:?}");
}

#[test]
fn forgetting_frees_the_memory() {
    let (map, mut fog) = (boxed(FnMap::new(Bounds::ENDLESS, |_| false)), FogOfWar::new());
    for is_listed in [false, true] {
        let heap = measure(|| {
            fog.reveal(Bounds::from_size(4096, 4096)).unwrap();
            if is_listed {
                fog.update(&map);
            }
            fog.forget(Bounds::ENDLESS);
            fog.update(&map);
        });
        assert!(heap.bytes_max > 4 << 20 && heap.bytes_current < 1 << 20, "{heap:?}");
    }
}
