use glam::IVec2;

use crate::map::Bounds;
use crate::sight::Sight;
use crate::sight::read::SyncReader;

/// A view that is wanted.
pub(crate) struct ViewRequest<'a> {
    pub sight: &'a Sight,
    pub viewer: IVec2,
    /// A view with more strips than this is [too large](TooLarge).
    pub most_strips: usize,
    /// Is given areas that hold every tile whose change could change the view.
    pub reach: Option<&'a mut dyn FnMut(Bounds)>,
    /// Whether the near square is wanted as rows.
    pub needs_rows: bool,
    /// The map again, if the beams may be shared between threads.
    pub shared_map: Option<SyncReader<'a>>,
}

impl<'a> ViewRequest<'a> {
    #[inline]
    pub fn new(sight: &'a Sight, viewer: IVec2) -> Self {
        Self {
            sight,
            viewer,
            most_strips: usize::MAX,
            reach: None,
            needs_rows: false,
            shared_map: None,
        }
    }

    /// The same request, which gives up on a view that is certain to reach into more chunks than this.
    #[inline]
    pub fn within_chunks(self, most_chunks: u64) -> Self {
        // A chunk holds at most a few strips of a view for each of its rows.
        let most_strips = usize::try_from(most_chunks.saturating_mul(256)).unwrap_or(usize::MAX);
        Self { most_strips, ..self }
    }
}

/// The view has more strips than its request allows. It is left empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooLarge;
