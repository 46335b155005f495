//! The window of one eye in a batch: the square of tiles around it, as rows of bits.
//!
//! On hexagons a window has axial coordinates, so its rows are straight lines of the map, without the
//! gap that rows of places have.

use alloc::vec::Vec;

use glam::{IVec2, UVec2};

use super::Survey;
use super::opacity::read_map_lines;
use crate::fov::scene::Scene;
use crate::fov::view::{MAX_WINDOW_DEPTH, WindowRows};
use crate::map::Bounds;
use crate::sight::Sight;
use crate::sight::geometry::LocalFrame;
use crate::sight::read::{DynMap, LocalMap, Raster, RunRequest};
use crate::sight::rule::RayContext;

#[derive(Clone, Copy, Debug)]
pub(in crate::fov) struct Window {
    pub eye: IVec2,
    /// The offsets from the eye that count. No ray to one of them passes any other, so what a window
    /// holds outside them does not matter.
    pub area: Bounds,
    pub kind: WindowKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::fov) enum WindowKind {
    /// Squares without a seam, where only opaque tiles end rays.
    Plain,
    /// The same, where thin walls may end rays too.
    ThinWalls,
    /// Plain hexagons, or plain squares across a seam. Each row has its own way to the map.
    Unrolled,
}

impl WindowKind {
    /// Of the window with this eye and [area](Window::area_of). `None` if it needs more than one bit
    /// for a ray, as haze and heights do.
    #[inline(always)]
    pub fn survey(
        map: &DynMap<'_>,
        sight: &Sight,
        eye: IVec2,
        area: Bounds,
        may_be_plain: bool,
    ) -> Option<Self> {
        if !LocalMap::is_plane_near(map, eye, sight.radius()) {
            return is_plain_when_unrolled(map, sight, eye).then_some(Self::Unrolled);
        }
        let (reader, tiles) = (map.reader, area.moved(eye));
        if may_be_plain && reader.is_area_plain(tiles) {
            return Some(Self::Plain);
        }
        let rule = sight.rule(map.standing_height);
        let context = RayContext::new(LocalMap::on_plane(map, eye), rule);
        let relief = reader.relief(tiles, rule.target_height.into());
        let has_only_thin_walls = relief.is_harmless_to(&context)
            && !(rule.can_haze_end_rays(sight.radius()) && reader.has_area_haze(tiles));
        has_only_thin_walls.then_some(Self::ThinWalls)
    }
}

fn is_plain_when_unrolled(map: &DynMap<'_>, sight: &Sight, eye: IVec2) -> bool {
    // In a smaller world, a window would hold some tiles twice.
    if (0..2).any(|axis| map.tiling.period(axis).is_some_and(|period| period <= 2 * sight.radius()))
    {
        return false;
    }
    let scene = Scene::new(sight.rays_from(map, eye), sight);
    scene.survey(scene.viewport.extent) == Survey::Plain
}

impl Window {
    /// Whether some map could let an eye with this sight be a part of a batch.
    #[inline]
    pub fn suits(sight: &Sight) -> bool {
        sight.radius() as usize <= MAX_WINDOW_DEPTH && !sight.is_unobstructed()
    }

    /// For an eye on the map whose sight [suits](Self::suits) a batch.
    #[inline(always)]
    pub fn area_of(map: &DynMap<'_>, sight: &Sight, eye: IVec2) -> Bounds {
        let radius = sight.radius() as i32;
        if !map.tiling.is_square_plane() {
            return Bounds::new([-radius; 2], [radius + 1; 2]);
        }
        // The eye is on the map, so its distance to each border fits in a `u32`.
        let reach = |way: IVec2| way.as_uvec2().min(UVec2::splat(sight.radius())).as_ivec2();
        let before = reach(eye.wrapping_sub(map.bounds.min()));
        let after = reach((map.bounds.max() - 1).wrapping_sub(eye));
        let area = Bounds::new(-before, after + 1);
        match &sight.cone {
            Some(cone) if !sight.is_cone_by_touch => area.intersection(cone.bounds(radius)),
            _ => area,
        }
    }

    /// Reads the opaque tiles into a window of `depth`. `runs` is working memory.
    #[inline]
    pub fn read_opaque(
        &self,
        map: &DynMap<'_>,
        depth: usize,
        rows: &mut WindowRows,
        runs: &mut Vec<RunRequest>,
    ) {
        let Self { eye, area, kind } = *self;
        Self::read_area(area, depth, rows, |rows| {
            if kind != WindowKind::Unrolled {
                return map.reader.read_opaque(Raster::rows_of(area).moved(eye), rows);
            }
            let terrain = LocalMap { map, frame: LocalFrame { eye, tiling: map.tiling } };
            let start_of = |line| (area.min().x, area.min().y + line as i32);
            read_map_lines(&terrain, terrain.frame.row_axis(), start_of, area.width(), rows, runs);
        });
    }

    /// Reads the thin walls between each tile and the next one along `axis`.
    #[inline]
    pub fn read_thin_walls(
        &self,
        map: &DynMap<'_>,
        depth: usize,
        axis: IVec2,
        rows: &mut WindowRows,
    ) {
        // The edges after the last row or column lead out of the area.
        let area = Bounds::new(self.area.min(), self.area.max() - axis);
        if self.kind != WindowKind::ThinWalls || area.is_empty() {
            return rows[..=2 * depth].fill(0);
        }
        let raster = Raster::rows_of(area).moved(self.eye);
        Self::read_area(area, depth, rows, |rows| map.reader.read_thin_walls(raster, axis, rows));
    }

    /// Lets `read` fill the rows of `area` from bit 0 on, and moves them to their place.
    #[inline]
    fn read_area(area: Bounds, depth: usize, rows: &mut WindowRows, read: impl FnOnce(&mut [u64])) {
        let corner = area.min() + depth as i32;
        let rows = &mut rows[corner.y as usize..][..area.height() as usize];
        read(rows);
        if corner.x > 0 {
            rows.iter_mut().for_each(|row| *row <<= corner.x);
        }
    }
}
