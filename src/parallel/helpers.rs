//! Lending a job to rayon's pool without ever waiting for the pool.
//!
//! `rayon::scope` waits until all its jobs have run, so it waits behind a game's long jobs. And a
//! caller that is itself in the pool would run those meanwhile, under whatever lock it holds. So the
//! job is only *offered*. A helper that comes up in time joins in, and one that comes too late finds
//! the offer withdrawn. The caller waits only for helpers that are at work.

use alloc::{boxed::Box, sync::Arc};
use core::any::Any;
use core::panic::AssertUnwindSafe;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, PoisonError, RwLock};

type Job<'a> = &'a (dyn Fn() + Sync);

/// The helpers of this many calls may wait in a pool's queue. Beyond that the pool is clearly busy,
/// and more would only pile up.
const MOST_WAITING_CALLS: usize = 16;

/// How often the caller tries the lock before it sleeps. When the caller runs out of work, the helpers are usually on their last
/// piece, which takes less time than going to sleep and being woken.
const LOOKS_BEFORE_SLEEP: u32 = 2000;

struct Offer {
    /// A helper holds the read lock for as long as it works.
    job: RwLock<Option<Job<'static>>>,
    /// What the first helper that panicked has thrown.
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

impl Offer {
    fn help(&self) {
        // The lock is only ever refused while the offer is being withdrawn.
        let Ok(guard) = self.job.try_read() else { return };
        let Some(job) = *guard else { return };
        if let Err(panic) = std::panic::catch_unwind(AssertUnwindSafe(job)) {
            self.panic.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(panic);
        }
    }
}

/// Withdraws an offer when it is dropped, which also happens if the caller's own work panics.
struct Withdrawal<'a>(&'a Offer);

impl Drop for Withdrawal<'_> {
    fn drop(&mut self) {
        let job = &self.0.job;
        let look = |_| {
            core::hint::spin_loop();
            job.try_write().ok()
        };
        let mut guard = (0..LOOKS_BEFORE_SLEEP)
            .find_map(look)
            .unwrap_or_else(|| job.write().unwrap_or_else(PoisonError::into_inner));
        *guard = None;
    }
}

/// Runs `work` here, while up to `wanted` threads of the current pool run `help`. A helper's panic
/// goes on from here.
pub(super) fn run_with_helpers(wanted: usize, help: Job<'_>, work: &mut dyn FnMut()) {
    #[expect(unsafe_code, reason = "rayon::spawn takes only jobs that live for ever")]
    // SAFETY: This changes only the lifetime, so it is sound if the reference is not used after this
    // function has ended.
    // - The reference is stored in `offer.job` and nowhere else.
    // - Only `Offer::help` reads it, and uses its copy only while it holds the read lock.
    // - `withdrawal` exists before any helper is spawned, and is dropped before this function returns
    //   or unwinds. It takes the write lock, and so waits for every helper that holds a copy. Then it
    //   empties `offer.job`, so that later helpers find nothing.
    // What `help` refers to is `Sync`, so other threads may call it.
    let help = unsafe { core::mem::transmute::<Job<'_>, Job<'static>>(help) };
    let offer = Arc::new(Offer { job: RwLock::new(Some(help)), panic: Mutex::new(None) });
    let withdrawal = Withdrawal(&offer);

    let waiting = waiting_helpers();
    let room =
        (MOST_WAITING_CALLS * rayon::current_num_threads()).saturating_sub(waiting.load(Relaxed));
    for _ in 0..wanted.min(room) {
        let (offer, waiting) = (Arc::clone(&offer), Arc::clone(&waiting));
        waiting.fetch_add(1, Relaxed);
        rayon::spawn(move || {
            waiting.fetch_sub(1, Relaxed);
            offer.help();
        });
    }
    work();

    drop(withdrawal);
    let panic = offer.panic.lock().unwrap_or_else(PoisonError::into_inner).take();
    if let Some(panic) = panic {
        std::panic::resume_unwind(panic);
    }
}

/// How many helpers that were spawned from here have not come up yet.
///
/// One busy pool must not stop calls in another, and rayon gives a pool no name. But each thread of a
/// pool always spawns into that pool, and all other threads spawn into the global one.
fn waiting_helpers() -> Arc<AtomicUsize> {
    static OF_OUTSIDERS: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
    std::thread_local! {
        static OF_THIS_THREAD: Arc<AtomicUsize> = Arc::default();
    }
    match rayon::current_thread_index() {
        Some(_) => OF_THIS_THREAD.with(Arc::clone),
        None => Arc::clone(&OF_OUTSIDERS),
    }
}
