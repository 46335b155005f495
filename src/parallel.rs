//! Spreading work over threads, or keeping it here without the feature.
//!
//! rayon says how many threads there may be, but the helpers are threads of their own. A job in
//! rayon's pool could wait behind a game's long jobs. And a caller that is itself in the pool would
//! run those while it waits, under whatever lock it holds.

/// Work is counted in tiles that might be visited. Starting a thread pays for this much.
#[cfg(feature = "rayon")]
const WORK_PER_THREAD: u64 = 1 << 18;

/// How many threads may work on one job.
pub(crate) fn threads() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

/// Calls `job` with each item and its index. Each thread has its own `memory`.
pub(crate) fn for_each<T: Send, S: Default>(
    items: &mut [T],
    #[cfg_attr(not(feature = "rayon"), expect(unused_variables, reason = "there is one thread"))]
    work: u64,
    memory: &mut S,
    job: impl Fn(&mut S, usize, &mut T) + Sync,
) {
    #[cfg(feature = "rayon")]
    if let useful @ 2.. = (work / WORK_PER_THREAD).min(items.len() as u64)
        && let count @ 2.. = useful.min(threads() as u64)
    {
        return share(items, count as usize, memory, &job);
    }
    items.iter_mut().enumerate().for_each(|(index, item)| job(memory, index, item));
}

/// The calling thread starts at once and the others join in as they come up. They work from the
/// other end, so that a repeated job finds its data in the same cache.
#[cfg(feature = "rayon")]
fn share<T: Send, S: Default>(
    items: &mut [T],
    threads: usize,
    memory: &mut S,
    job: &(impl Fn(&mut S, usize, &mut T) + Sync),
) {
    let size = items.len().div_ceil(32 * threads);
    let pieces = std::sync::Mutex::new(items.chunks_mut(size).enumerate());
    let take = |is_caller| {
        let mut pieces = pieces.lock().expect("no job runs under the lock");
        if is_caller { pieces.next() } else { pieces.next_back() }
    };
    let work = |memory: &mut S, is_caller| {
        while let Some((number, piece)) = take(is_caller) {
            piece
                .iter_mut()
                .zip(number * size..)
                .for_each(|(item, index)| job(memory, index, item));
        }
    };
    run_with_helpers(threads - 1, &|| work(&mut S::default(), false), &mut || work(memory, true));
}

#[cfg(feature = "rayon")]
fn run_with_helpers(wanted: usize, help: &(dyn Fn() + Sync), work: &mut dyn FnMut()) {
    use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    /// Helpers that are at work for any caller, so that many callers at once do not multiply them.
    static BUSY: AtomicUsize = AtomicUsize::new(0);
    struct Permit;
    impl Drop for Permit {
        fn drop(&mut self) {
            BUSY.fetch_sub(1, Relaxed);
        }
    }

    let most = threads() - 1;
    std::thread::scope(|scope| {
        // Where no thread can be started, the caller does it all.
        let start = |_| {
            BUSY.fetch_update(Relaxed, Relaxed, |busy| (busy < most).then_some(busy + 1)).ok()?;
            let permit = Permit;
            std::thread::Builder::new().spawn_scoped(scope, move || (help(), permit).0).ok()
        };
        let helpers: alloc::vec::Vec<_> = (0..wanted).map_while(start).collect();
        work();
        // The scope's own wait would drop a panic's message.
        for helper in helpers {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    });
}
