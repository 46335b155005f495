//! What one eye has found so far, on each storey.

use core::ops::Range;

use crate::bitmap::{Reach, Region};
use crate::fov::{Canvas, TooLarge};
use crate::map::Bounds;
use crate::storeys::by_storey::{ByStorey, Reusable};
use crate::storeys::read::StackShape;

#[derive(Debug, Default)]
pub(super) struct StoreyFindings {
    /// The clear cells seen, and in the end the opaque ones too. It is only valid if `has_seen`.
    seen: Canvas,
    has_seen: bool,
    /// Holds each tile whose change could change the view, and so each opaque cell that may be seen.
    pub reach: Reach,
}

impl Reusable for StoreyFindings {
    fn reuse(&mut self) {
        self.has_seen = false;
        self.reach = Reach::default();
    }
}

impl StoreyFindings {
    pub fn seen(&self) -> Option<&Canvas> {
        self.has_seen.then_some(&self.seen)
    }

    pub fn seen_mut(&mut self) -> Option<&mut Canvas> {
        self.has_seen.then_some(&mut self.seen)
    }

    /// The canvas to add to. If it is new, it is laid around `centre`.
    pub fn canvas(&mut self, centre: glam::IVec2) -> &mut Canvas {
        if !core::mem::replace(&mut self.has_seen, true) {
            self.seen.reset(centre);
        }
        &mut self.seen
    }
}

pub(super) type Findings3d = ByStorey<StoreyFindings>;

impl Findings3d {
    /// Refuses a view that reaches into more chunks, on all storeys together.
    pub fn check_chunks(&mut self, most_chunks: u64) -> Result<(), TooLarge> {
        let mut chunks = 0;
        self.for_each_mut(|_, storey| {
            storey.reach.finish();
            chunks += storey.reach.chunk_count();
        });
        if chunks > most_chunks { Err(TooLarge) } else { Ok(()) }
    }

    /// Notes that rays have touched `area` on some storeys. The cells around those count too, since one of
    /// them is seen if it is opaque.
    pub fn add_reach(&mut self, shape: &StackShape, storeys: Range<i32>, area: Bounds) {
        let storeys = storeys.start.saturating_sub(1)..storeys.end.saturating_add(1);
        for part in shape.footprint.tiling.wrap_with_margin(area, 1) {
            let part = part.intersection(shape.footprint.bounds);
            for z in storeys.clone().filter(|&z| shape.has_storey(z) && !part.is_empty()) {
                self.get_or_default(z).reach.add(Region { area: part, z });
            }
        }
    }
}
