//! The parallel calls against our own serial ones.

use gridsight::{Fov, IVec2, Sight, par_fovs};

use crate::maps::{self, Random};
use crate::measure::{Job, heading, job, race};

/// Races the two, and a control: what the machine gives when two threads share nothing, and each
/// repeats the serial work for so long that starting them does not count.
fn report<S: FnMut() -> u64 + Send>(call: &str, case: &str, serial: impl Fn() -> S, parallel: Job) {
    const REPEATS: u32 = 8;
    let repeat = |work: &mut S| (0..REPEATS).map(|_| work()).sum::<u64>();
    // In a pool of one, a parallel call stays on its thread.
    let alone = || rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread starts");
    let (pool_here, pool_there) = (alone(), alone());
    let (mut here, mut there, mut single) = (serial(), serial(), serial());
    let both = job(|| {
        std::thread::scope(|scope| {
            scope.spawn(|| pool_there.install(|| repeat(&mut there)));
            pool_here.install(|| repeat(&mut here))
        })
    });
    let once = job(|| pool_here.install(&mut single));
    let nothing = job(|| pool_here.install(|| 0));
    let [once, nothing, parallel, both] = race([once, nothing, parallel, both]);
    // Getting into the pool is no part of the serial call.
    let serial = once - nothing;
    let (ratio, control) = (serial / parallel, serial * f64::from(2 * REPEATS) / both);
    println!(
        "| {call} | {case} | {:.2} | {:.2} | {ratio:.2}x | {control:.2}x |",
        serial / 1e6,
        parallel / 1e6
    );
}

pub fn speed_ups() {
    let title = format!("Threads ({})", rayon::current_num_threads());
    heading(&title, &["call", "case", "serial ms", "parallel ms", "ratio", "two plain threads"]);

    let (caves, pillars) = (maps::caves(512), maps::scattered(512, 2));
    for (name, map, count, radius) in [
        ("caves", &caves, 10_000, 8),
        ("caves", &caves, 10_000, 16),
        ("caves", &caves, 10_000, 32),
        ("0.2% pillars", &pillars, 20, 128),
    ] {
        let with_sight = |tile| (tile, Sight::new(radius));
        let viewers: &[_] = &Vec::from_iter(maps::viewers(map, count).into_iter().map(with_sight));
        let all_views = || {
            let mut fovs = Vec::new();
            move || {
                par_fovs(map, viewers, &mut fovs);
                fovs.len() as u64
            }
        };
        let case = format!("{count} viewers in {name}, radius {radius}");
        report("par_fovs", &case, all_views, job(all_views()));
    }

    for per_thousand in [1, 2, 10] {
        let (map, mut random) = (&maps::scattered(2200, per_thousand), Random(6));
        let viewers = [(); 10].map(|()| random.offset(70) + 1100);
        let each = |view: &dyn Fn(IVec2) -> Fov| {
            viewers.iter().map(|&tile| u64::from(view(tile).contains(tile))).sum()
        };
        let sight = Sight::new(1024);
        let serial = || || each(&|tile| sight.fov(map, tile));
        let parallel = job(|| each(&|tile| sight.par_fov(map, tile)));
        let case = format!("ten views of radius 1024, {}% pillars", f64::from(per_thousand) / 10.0);
        report("par_fov", &case, serial, parallel);
    }
}
