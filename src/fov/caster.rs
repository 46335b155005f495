//! Filling a view: straight from its one eye where that can be done, and else from a part for each eye. A
//! [`ViewRequest`] says what is wanted.

use alloc::boxed::Box;

use glam::IVec2;

use super::body::BodyCast;
use super::cast::EyeCaster;
use super::hexagons::HexSquare;
use super::view::View;
use super::write::{Assembly, Canvas};
use crate::map::Bounds;
use crate::sight::Sight;
use crate::sight::read::{DynMap, LocalMap, SyncReader};

/// Casts views. It holds only working memory, which each call starts afresh. So a call that a panic has interrupted
/// does no harm.
#[derive(Debug, Default)]
pub(crate) struct Caster {
    eye: EyeCaster,
    assembly: Option<Box<Assembly>>,
}

/// A copy needs none of the working memory.
impl Clone for Caster {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Caster {
    #[inline]
    pub(crate) fn fill(
        &mut self,
        map: &DynMap<'_>,
        request: &mut ViewRequest<'_>,
        view: &mut View,
    ) -> Result<(), TooLarge> {
        let ViewRequest { sight, viewer, .. } = *request;
        if !sight.has_large_body() {
            if !map.bounds.contains(viewer) {
                view.clear();
                return Ok(());
            }
            if LocalMap::is_plane_near(map, viewer, sight.radius()) {
                return self.eye.cast(map, viewer, request, view);
            }
            if let Some(square) = HexSquare::of(map, request) {
                square.cast(map, request, view);
                return Ok(());
            }
        }
        self.assemble(map, request, view)
    }

    /// A view from several eyes, or on hexagons or a seam, is put together from parts.
    #[inline(never)]
    fn assemble(
        &mut self,
        map: &DynMap<'_>,
        request: &mut ViewRequest<'_>,
        view: &mut View,
    ) -> Result<(), TooLarge> {
        let assembly = self.assembly.get_or_insert_default();
        request.needs_rows = true;
        view.clear_strips();
        let mut body = BodyCast { map, caster: &mut self.eye, assembly };
        if body.unite_small_views(request, view)? {
            return Ok(());
        }
        view.clear();
        body.assembly.canvas.reset(request.viewer);
        body.add_all_eyes(request)?;
        assembly.canvas.copy_into(view);
        Ok(())
    }

    /// Makes room in `view` and here for any view of plain squares with this sight.
    #[inline]
    pub(super) fn reserve(&mut self, sight: &Sight, view: &mut View) {
        self.eye.reserve(sight, view);
    }

    pub(super) fn canvas(&mut self) -> &mut Canvas {
        &mut self.assembly.get_or_insert_default().canvas
    }
}

/// A view that is wanted.
pub(crate) struct ViewRequest<'a> {
    pub sight: &'a Sight,
    pub viewer: IVec2,
    /// A view with more strips than this is [too large](TooLarge).
    pub most_strips: usize,
    /// A callback that is given areas which together hold every tile whose change could change the view.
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
