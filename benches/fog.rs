//! What keeping a fog costs beyond its views.

use gridsight::{
    Actor, ActorId, FogOfWar, IVec2, Light, Lighting, OpacityMap, Perception, Sight, Team, par_fovs,
};

use crate::maps;
use crate::measure::{Job, heading, job, race};

pub const SIGHT: Sight = Sight::new(8);

/// Viewers in caves, each of which steps back and forth between two clear tiles.
pub struct Crowd {
    pub map: OpacityMap,
    pub beats: Vec<[IVec2; 2]>,
}

impl Crowd {
    pub fn new(side: u32, count: usize) -> Self {
        let map = maps::caves(side);
        let beat = |tile: IVec2| {
            let next = IVec2::AXES.into_iter().flat_map(|axis| [tile + axis, tile - axis]);
            Some([tile, next.into_iter().find(|&next| !map.is_opaque(next))?])
        };
        let beats = maps::viewers(&map, 2 * count).into_iter().filter_map(beat).take(count);
        Self { beats: beats.collect(), map }
    }

    /// Each pass makes `updates` updates. Before each, the next `movers` viewers step.
    pub fn updates(&self, updates: usize, movers: usize) -> Job<'_> {
        let mut fog = FogOfWar::default();
        let ids: Vec<_> = self.beats.iter().map(|beat| fog.add_viewer(beat[0], SIGHT)).collect();
        let mut steps = [1, 0]
            .map(|end| ids.iter().zip(&self.beats).map(move |(&id, beat)| (id, beat[end])))
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .into_iter()
            .cycle();
        job(move || {
            for _ in 0..updates {
                steps.by_ref().take(movers).for_each(|(id, tile)| _ = fog.move_viewer(id, tile));
                fog.update(std::hint::black_box(&self.map));
            }
            fog.explored_count()
        })
    }

    /// The viewers as the actors of one team.
    pub fn actors(&self) -> (Perception, Vec<ActorId>) {
        let mut world = Perception::new();
        let actor = |beat: &[IVec2; 2]| Actor::new(beat[0]).with_team(Team(0)).with_sight(SIGHT);
        let ids = self.beats.iter().map(|beat| world.add(actor(beat))).collect();
        (world, ids)
    }

    /// Those all step in each pass.
    pub fn in_perception(&self) -> Job<'_> {
        let ((mut world, ids), mut end) = (self.actors(), 0);
        job(move || {
            end ^= 1;
            ids.iter().zip(&self.beats).for_each(|(&id, beat)| _ = world.move_to(id, beat[end]));
            world.update(&self.map);
            world.team(Team(0)).explored_count()
        })
    }

    /// Every viewer is a torch, and steps in each pass.
    fn torches(&self, colour: fn(u8) -> [u8; 3]) -> Job<'_> {
        let (mut lighting, mut end) = (Lighting::default(), 0);
        let torch = |(index, beat): (usize, &[IVec2; 2])| {
            lighting.add_light(beat[0], Light::new(SIGHT, colour(index as u8)))
        };
        let ids: Vec<_> = self.beats.iter().enumerate().map(torch).collect();
        job(move || {
            end ^= 1;
            ids.iter()
                .zip(&self.beats)
                .for_each(|(&id, beat)| _ = lighting.move_light(id, beat[end]));
            lighting.update(&self.map);
            0
        })
    }

    fn views_alone(&self) -> Job<'_> {
        let viewers: [Vec<_>; 2] =
            [0, 1].map(|end| self.beats.iter().map(|beat| (beat[end], SIGHT)).collect());
        let (mut fovs, mut end) = (Vec::new(), 0);
        job(move || {
            end ^= 1;
            par_fovs(&self.map, &viewers[end], &mut fovs);
            fovs.len() as u64
        })
    }
}

pub fn report(work: &str, against: &str, [time, base]: [f64; 2]) {
    println!(
        "| {work} | {:.1} | {against} | {:.1} | {:.2}x |",
        time / 1e3,
        base / 1e3,
        time / base
    );
}

pub const COLUMNS: [&str; 5] = ["work", "µs", "against", "µs", "time"];

pub fn costs() {
    heading("Fog of war, radius 8, in caves", &COLUMNS);
    let (many, few) = (Crowd::new(512, 10_000), Crowd::new(51, 100));
    report(
        "all of 10,000 viewers move",
        "`par_fovs` alone",
        race([many.updates(1, 10_000), many.views_alone()]),
    );
    for side in [162, 512] {
        let crowd = Crowd::new(side, 1000);
        let [alike, each, bare] = race([
            crowd.torches(|_| [200, 120, 40]),
            crowd.torches(|index| [200, index, 40]),
            crowd.views_alone(),
        ]);
        report(&format!("1,000 torches move, map side {side}"), "`par_fovs` alone", [alike, bare]);
        report("the same, each of another colour", "`par_fovs` alone", [each, bare]);
    }
    let some = Crowd::new(162, 1000);
    for (work, movers, smaller) in [
        ("one viewer moves", 1, &few),
        ("one viewer moves", 1, &some),
        ("nothing changes", 0, &few),
    ] {
        report(
            &format!("1,000 updates of 10,000 viewers in which {work}"),
            &format!("{} at the same density", smaller.beats.len()),
            race([&many, smaller].map(|crowd| crowd.updates(1000, movers))),
        );
    }
}
