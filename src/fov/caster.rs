//! Filling a view: straight from its one eye where that can be done, and else from parts.

use alloc::boxed::Box;

use super::body::BodyCast;
use super::cast::EyeCaster;
use super::hexagons::HexSquare;
use super::request::{TooLarge, ViewRequest};
use super::view::View;
use super::write::{Assembly, Canvas};
use crate::sight::Sight;
use crate::sight::read::{DynMap, LocalMap};

/// It holds only working memory, which each call starts afresh. So a call that a panic has
/// interrupted does no harm.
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
