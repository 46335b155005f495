//! The parallel calls against our own serial ones.

use gridsight::{Fov, IVec2, Sight, par_fovs};

use crate::maps::{self, Random};
use crate::measure::{Job, heading, job, race};

/// Races the two, and a control: what the machine gives when two threads share nothing, and each
/// repeats the serial work for so long that starting them does not count.
fn report<S: FnMut() -> u64 + Send>(call: &str, case: &str, serial: impl Fn() -> S, parallel: Job) {
    const REPEATS: u32 = 8;
    let repeat = |work: &mut S| (0..REPEATS).map(|_| work()).sum::<u64>();
    let (mut here, mut there) = (serial(), serial());
    let both = job(|| {
        std::thread::scope(|scope| {
            scope.spawn(|| repeat(&mut there));
            repeat(&mut here)
        })
    });
    let [serial, parallel, both] = race([job(serial()), parallel, both]);
    let (ratio, control) = (serial / parallel, serial * f64::from(2 * REPEATS) / both);
    println!(
        "| {call} | {case} | {:.1} | {:.1} | {ratio:.2}x | {control:.2}x |",
        serial / 1e6,
        parallel / 1e6
    );
}

pub fn speed_ups() {
    let title = format!("Threads ({})", rayon::current_num_threads());
    heading(&title, &["call", "case", "serial ms", "parallel ms", "ratio", "two plain threads"]);

    let map = &maps::caves(512);
    for radius in [8, 16, 32] {
        let with_sight = |tile| (tile, Sight::new(radius));
        let viewers: &[_] = &Vec::from_iter(maps::viewers(map, 10_000).into_iter().map(with_sight));
        let serial = || {
            let mut fovs = vec![Fov::default(); viewers.len()];
            move || {
                for ((tile, sight), fov) in viewers.iter().zip(&mut fovs) {
                    sight.fov_into(map, *tile, fov);
                }
                fovs.len() as u64
            }
        };
        let mut fovs = Vec::new();
        let parallel = job(|| {
            par_fovs(map, viewers, &mut fovs);
            fovs.len() as u64
        });
        report("par_fovs", &format!("10,000 viewers in caves, radius {radius}"), serial, parallel);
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
