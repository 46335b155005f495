//! Filling a view: straight from its one eye where that can be done, and else from parts.

use alloc::boxed::Box;
use core::ops::Range;

use super::batch::Batch;
use super::body::BodyCast;
use super::cast::EyeCaster;
use super::request::{TooLarge, ViewRequest};
use super::scene::Scene;
use super::view::View;
use super::write::{Assembly, Canvas};
use crate::sight::Sight;
use crate::sight::read::{DynMap, LocalMap};
use crate::sight::rule::RayContext;

/// It holds only working memory, which each call starts afresh. So a call that a panic has
/// interrupted does no harm.
#[derive(Debug, Default)]
pub(crate) struct Caster {
    eye: EyeCaster,
    assembly: Option<Box<Assembly>>,
    batch: Option<Box<Batch>>,
}

/// A copy needs none of the working memory.
impl Clone for Caster {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Caster {
    pub(crate) fn fill(
        &mut self,
        map: &DynMap<'_>,
        request: &mut ViewRequest<'_>,
        view: &mut View,
    ) -> Result<(), TooLarge> {
        view.clear();
        let ViewRequest { sight, viewer, .. } = *request;
        if !sight.has_large_body() {
            if !map.bounds.contains(viewer) {
                return Ok(());
            }
            if LocalMap::is_plane_near(map, viewer, sight.radius()) {
                let context = RayContext::new(
                    LocalMap::on_plane(map, viewer),
                    sight.rule(map.standing_height),
                );
                return self.eye.cast(&Scene::new(context, sight), request, view);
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
        assembly.canvas.reset(request.viewer);
        BodyCast { map, caster: &mut self.eye, batch: &mut self.batch, assembly }
            .add_all_eyes(request)?;
        assembly.canvas.copy_into(view);
        Ok(())
    }

    #[inline]
    pub(super) fn batch(&mut self) -> &mut Batch {
        self.batch.get_or_insert_default()
    }

    /// Like [`fill`](Self::fill), for a viewer whose `eyes` have been cast in the batch.
    #[inline(always)]
    pub(super) fn fill_from_batch(
        &mut self,
        map: &DynMap<'_>,
        eyes: Range<usize>,
        request: &mut ViewRequest<'_>,
        view: &mut View,
    ) {
        if eyes.len() == 1 {
            return self.batch().seen(eyes.start).write(map, request, view);
        }
        self.assemble_from_batch(map, eyes, request, view);
    }

    #[inline(never)]
    fn assemble_from_batch(
        &mut self,
        map: &DynMap<'_>,
        eyes: Range<usize>,
        request: &mut ViewRequest<'_>,
        view: &mut View,
    ) {
        let assembly = self.assembly.get_or_insert_default();
        assembly.canvas.reset(request.viewer);
        BodyCast { map, caster: &mut self.eye, batch: &mut self.batch, assembly }
            .add_from_batch(eyes, request);
        assembly.canvas.copy_into(view);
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
