//! Spreading work over rayon's threads, or keeping it here without the feature.

/// Work is counted in tiles that might be visited. Less than this is done before a sleeping
/// thread has woken.
const WORTH_THREADS: u64 = 1 << 16;

/// Whether a job of this much work should leave the calling thread.
fn is_worth_threads(work: u64) -> bool {
    work >= WORTH_THREADS && threads() > 1
}

#[cfg(feature = "rayon")]
pub(crate) use rayon::current_num_threads as threads;

#[cfg(not(feature = "rayon"))]
pub(crate) fn threads() -> usize {
    1
}

/// Calls `job` with each item and its index.
pub(crate) fn for_each<T: Send>(items: &mut [T], work: u64, job: impl Fn(usize, &mut T) + Sync) {
    if is_worth_threads(work) {
        #[cfg(feature = "rayon")]
        return share(items, job);
    }
    items.iter_mut().enumerate().for_each(|(index, item)| job(index, item));
}

/// The calling thread starts at once and the others join in as they wake, which can take as long as
/// the whole job. They work from the other end, so that a repeated job finds its data in the same cache.
#[cfg(feature = "rayon")]
fn share<T: Send>(items: &mut [T], job: impl Fn(usize, &mut T) + Sync) {
    let size = items.len().div_ceil(32 * threads()).max(1);
    let helpers = threads().min(items.len()).saturating_sub(1);
    let pieces = std::sync::Mutex::new(items.chunks_mut(size).enumerate());
    let take = |is_caller| {
        let mut pieces = pieces.lock().expect("no job runs under the lock");
        if is_caller { pieces.next() } else { pieces.next_back() }
    };
    let work = |is_caller| {
        while let Some((number, piece)) = take(is_caller) {
            piece.iter_mut().zip(number * size..).for_each(|(item, index)| job(index, item));
        }
    };
    rayon::in_place_scope(|scope| {
        (0..helpers).for_each(|_| scope.spawn(|_| work(false)));
        work(true);
    });
}
