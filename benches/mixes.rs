//! Mixes of rules that could be far dearer than their parts, each against a simpler case.

use gridsight::{
    Actor, Bounds, Corners, FnMap, FogOfWar, IVec2, OpacityMap, Perception, Sight, Team, TerrainMap,
};

use crate::fog::{COLUMNS, report};
use crate::fov::views;
use crate::maps::{self, Random};
use crate::measure::{Job, heading, job, race};
use crate::scenes::{TORCH, Walkers, march, town};

pub fn costs() {
    heading("Mixed rules", &COLUMNS);
    heights();
    light_haze();
    darkness();
    large_jobs();
}

fn heights() {
    let (town, open) = (town(256), OpacityMap::new(Bounds::from_size(256, 256)));
    let viewers = &maps::viewers(&open, 300);
    let soldier = Sight::new(24).with_height(17).with_corners(Corners::Solid);
    for (work, sight) in [
        ("a town, solid corners, radius 24", soldier),
        ("the same, target height 4", soldier.with_target_height(4)),
    ] {
        report(
            work,
            "open ground",
            race([views(&town, viewers, sight), views(&open, viewers, Sight::new(24))]),
        );
    }

    let flat = TerrainMap::new(Bounds::from_size(2001, 2001));
    let (mut bump, mut hill, mut plateau) = (flat.clone(), flat.clone(), flat.clone());
    bump.set_elevation((1003, 1001), 5);
    hill.set_elevation((1023, 1005), 50);
    flat.bounds().tiles().for_each(|tile| plateau.set_elevation(tile, 100));
    let (middle, sight) = (&[IVec2::splat(1000)], Sight::new(1000).with_height(17));
    for (work, map) in [("one low bump", &bump), ("one high rock", &hill), ("a plateau", &plateau)]
    {
        report(
            &format!("{work}, radius 1,000"),
            "flat ground",
            race([views(map, middle, sight), views(&flat, middle, sight)]),
        );
    }
}

fn light_haze() {
    let (mut misty, mut random) = (TerrainMap::new(Bounds::from_size(256, 256)), Random(14));
    misty.bounds().tiles().for_each(|tile| misty.set_haze(tile, random.below(3) as u8));
    let (middle, sight) = (&[IVec2::splat(128); 10], Sight::new(120));
    let jobs = [sight, sight.with_haze_limit(u32::MAX)].map(|sight| views(&misty, middle, sight));
    report("haze of 0 to 2, radius 120", "no haze limit", race(jobs));
}

fn darkness() {
    let map = maps::scattered(64, 100);
    let crowd = |count, dark_radius| {
        march(
            map.clone().into(),
            Walkers::new(&map, count),
            Sight::new(8),
            Some(TORCH),
            dark_radius,
        )
    };
    let [night, day, few] = race([crowd(1000, Some(1)), crowd(1000, None), crowd(100, Some(1))]);
    report("1,000 dark viewers with torches on 64x64", "no dark radius", [night, day]);
    report("the same", "100 of them", [night, few]);

    let map = maps::scattered(2100, 1);
    let torch_beside = |radius| {
        let (mut world, mut x, map) = (Perception::new(), 1054, &map);
        world.set_night([0; 3]);
        world.add(Actor::new((1050, 1050)).with_team(Team(0)).with_sight(Sight::new(radius)));
        let torch = world.add(Actor::new((x, 1050)).with_light(TORCH));
        job(move || {
            x ^= 1;
            world.move_to(torch, (x, 1050));
            world.update(map);
            world.team(Team(0)).explored_count()
        })
    };
    report(
        "a torch moves beside a dark viewer of radius 1,000",
        "of radius 16",
        race([1000, 16].map(torch_beside)),
    );
}

fn large_jobs() {
    let fog_of = |radius| -> Job<'_> {
        job(move || {
            let mut fog = FogOfWar::new();
            fog.add_viewer((0, 0), Sight::new(radius));
            fog.update(&FnMap::new(Bounds::ENDLESS, |_| false));
            fog.explored_count()
        })
    };
    report(
        "a new fog of one viewer of radius 8,192",
        "of radius 1,024, a 64th of the tiles",
        race([8192, 1024].map(fog_of)),
    );

    let open = &OpacityMap::new(Bounds::from_size(100, 100));
    let duel = |side| {
        let giant = Sight::new(80).with_body(side, side);
        job(move || {
            let aim = giant.aim(open, [(10, 40)], giant.body_at((60, 43)));
            aim.among(|tile| tile.x == 55)
                .round_creatures()
                .shot()
                .map_or(0, |shot| shot.path().len() as u64)
        })
    };
    report(
        "`round_creatures` between 8x8 bodies behind a line of creatures",
        "2x2 bodies",
        race([8, 2].map(duel)),
    );
}
