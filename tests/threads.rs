//! Which threads do the work.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Barrier, Condvar, Mutex, OnceLock};
use std::thread::{self, ThreadId};
use std::time::Duration;

use gridsight::{
    Bounds, FnMap, FogOfWar, IVec2, Light, Lighting, OpacityMap, Sight, TileMap, par_fovs,
};
use rayon::prelude::*;

use crate::support::boxed;

const BOUNDS: Bounds = Bounds::from_size(2000, 2000);

type SharedMap<'a> = &'a (dyn TileMap + Sync);

fn pool(threads: usize) -> rayon::ThreadPool {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    builder.thread_name(|index| format!("game {index}")).build().unwrap()
}

fn crowd() -> FogOfWar {
    let mut fog = FogOfWar::new();
    Bounds::from_size(60, 50).tiles().for_each(|tile| _ = fog.add_viewer(tile, Sight::new(16)));
    fog
}

/// Every kind of call that shares its work. Each reads tiles from x = 1,100 on only in its shared part.
const CALLS: [fn(SharedMap<'_>); 5] = [
    |map| par_fovs(map, &[((1200, 9), Sight::new(8)); 3000], &mut Vec::new()),
    |map| par_fovs(map, &[((1200, 200), Sight::new(128)); 3], &mut Vec::new()),
    |map| drop(Sight::new(900).par_fov(map, (1000, 1000))),
    |map| {
        let mut fog = FogOfWar::new();
        (0..3000).for_each(|y| _ = fog.add_viewer((1200, y / 9), Sight::new(8)));
        fog.update(map);
    },
    |map| {
        let mut lighting = Lighting::new();
        (0..3000)
            .for_each(|y| _ = lighting.add_light((1200, y / 9), Light::new(Sight::new(8), [1; 3])));
        lighting.update(map);
    },
];

/// Open ground that holds up its first reader until a second thread reads it too. So the test does not
/// depend on how soon a helper comes up.
fn map_for_two<'a>(
    on_first_read: impl Fn() + Send + Sync + 'a,
) -> Box<dyn TileMap + Send + Sync + 'a> {
    let (readers, arrival) = (Mutex::new(HashSet::<ThreadId>::new()), Condvar::new());
    boxed(FnMap::new(BOUNDS, move |tile: IVec2| {
        if tile.x == 1200 && readers.lock().unwrap().insert(thread::current().id()) {
            arrival.notify_all();
            let patience = Duration::from_secs(60);
            let waited =
                arrival.wait_timeout_while(readers.lock().unwrap(), patience, |all| all.len() < 2);
            assert!(!waited.unwrap().1.timed_out(), "no second thread came");
            on_first_read();
        }
        false
    }))
}

#[test]
fn a_second_thread_works_and_is_one_of_the_pool() {
    for call in CALLS {
        let names = Mutex::new(Vec::new());
        let map =
            map_for_two(|| names.lock().unwrap().push(thread::current().name().map(String::from)));
        pool(2).install(|| call(&*map));
        let mut names = names.lock().unwrap();
        names.sort();
        assert_eq!(*names, [Some("game 0".into()), Some("game 1".into())]);
    }
}

#[test]
fn a_panic_on_either_thread_reaches_the_caller() {
    let pool = pool(2);
    for (call, is_in_caller) in CALLS.into_iter().flat_map(|call| [(call, false), (call, true)]) {
        let panic = pool.install(|| {
            let caller = thread::current().id();
            let map = map_for_two(|| {
                assert!((thread::current().id() == caller) != is_in_caller, "a bad map")
            });
            catch_unwind(AssertUnwindSafe(|| call(&*map))).unwrap_err()
        });
        assert_eq!(panic.downcast_ref(), Some(&"a bad map"));
    }
}

#[test]
fn a_small_job_or_a_pool_of_one_keeps_to_the_calling_thread() {
    let small: fn(SharedMap<'_>) =
        |map| par_fovs(map, &[((9, 9), Sight::new(8)); 20], &mut Vec::new());
    for (threads, call) in CALLS.map(|call| (1, call)).into_iter().chain([(4, small)]) {
        pool(threads).install(|| {
            let caller = thread::current().id();
            call(&*boxed(FnMap::new(BOUNDS, |tile: IVec2| {
                assert!(tile.x % 8 != 0 || thread::current().id() == caller);
                false
            })));
        });
    }
}

/// The pool's jobs end only after the update has, so an update that waited for them would hang.
#[test]
fn an_update_does_not_wait_for_a_busy_pool() {
    static GATE: OnceLock<Barrier> = OnceLock::new();
    let gate = GATE.get_or_init(|| Barrier::new(rayon::current_num_threads() + 1));
    rayon::spawn_broadcast(|_| (0..2).for_each(|_| _ = gate.wait()));
    gate.wait();
    let mut fog = crowd();
    fog.update(&OpacityMap::new(Bounds::from_size(60, 50)));
    gate.wait();
    assert_eq!(fog.explored_count(), 3000);
}

#[test]
fn helpers_do_not_pile_up_in_a_pool_that_stays_busy() {
    // The guess at the work is high, but the walls end each view at once.
    let map = OpacityMap::from_fn(Bounds::from_size(400, 400), |_| true);
    let (viewers, gate) = ([((200, 200), Sight::unlimited()); 2], Barrier::new(2));
    let kept = pool(2).broadcast(|thread| {
        gate.wait();
        let mut fovs = Vec::new();
        let mut call_often = || (0..1000).for_each(|_| par_fovs(&map, &viewers, &mut fovs));
        let kept = (thread.index() == 0)
            .then(|| [(); 2].map(|()| allocation_counter::measure(&mut call_often).bytes_current));
        gate.wait();
        kept
    });
    assert!(kept[0].is_some_and(|[first, second]| first > 0 && second == 0), "{kept:?}");
}

#[test]
fn an_update_under_a_lock_in_a_pool_finishes() {
    let (map, fogs) =
        (OpacityMap::new(Bounds::from_size(60, 50)), [(); 4].map(|()| Mutex::new(crowd())));
    pool(4).install(|| {
        (0..24).into_par_iter().for_each(|job| {
            let mut fog = fogs[job % 4].lock().unwrap();
            fog.update(&map.clone());
        });
    });
    assert!(fogs.iter().all(|fog| fog.lock().unwrap().explored_count() == 3000));
}
