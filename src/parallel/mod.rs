//! Spreading work over the threads of the current rayon pool. Without the feature `rayon`, all work stays on the calling thread.

#[cfg(feature = "rayon")]
mod helpers;

/// Work is counted in tiles that might be visited. It takes this much to make waking another thread worthwhile.
#[cfg(feature = "rayon")]
const WORK_PER_THREAD: u64 = 1 << 16;

/// How many threads may work on one job.
pub(crate) fn threads() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

/// Calls `job` with each item and its index. Each thread has its own `memory`.
///
/// `work` should err on the high side. If it is too high, a thread is woken in vain, which costs the
/// caller a few microseconds. If it is too low, a long job stays on one thread.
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

/// The calling thread starts at once, from the front, and helpers join in from the back as they wake. So when a job is repeated,
/// the caller gets the same items and finds them in its cache.
#[cfg(feature = "rayon")]
fn share<T: Send, S: Default>(
    items: &mut [T],
    threads: usize,
    memory: &mut S,
    job: &(impl Fn(&mut S, usize, &mut T) + Sync),
) {
    let size = items.len().div_ceil(64 * threads);
    let pieces = std::sync::Mutex::new(items.chunks_mut(size).enumerate());
    let take = |is_caller| {
        let mut pieces = pieces.lock().expect("no job runs under the lock");
        if is_caller { pieces.next() } else { pieces.next_back() }
    };
    let work = |memory: &mut S, is_caller| {
        while let Some((number, piece)) = take(is_caller) {
            for (item, index) in piece.iter_mut().zip(number * size..) {
                job(memory, index, item);
            }
        }
    };
    let help = || work(&mut S::default(), false);
    helpers::run_with_helpers(threads - 1, &help, &mut || work(memory, true));
}
