//! Which tiles are bright, as bit planes. With those, darkness costs a view little more than an `and`.
//!
//! A clear tile is bright or not. A wall may be bright from one side and dark from another, so for it
//! the mask keeps which of its faces are.

use alloc::vec::Vec;

use glam::{IVec2, Vec2Swizzles};

use super::Lighting;
use super::lamp::{Colour, add};
use crate::bitmap::{BitChunk, Bitmap, ChunkKey, ChunkMap};
use crate::bits::{Run, bits_between};
use crate::map::{Bounds, delta, widen};
use crate::sight::read::{DynMap, Raster};
use crate::sight::{Faces, Sight};
use crate::watch::Watcher;

const BLACK: Colour = [0; 4];

/// The mask of a part of one chunk.
#[derive(Default)]
pub(crate) struct MaskPart {
    area: Bounds,
    /// The tiles that are bright though the ambient light is not, or the other way round.
    unlike_ambient: BitChunk,
    /// The walls for which that depends on the faces that a viewer sees.
    sided: BitChunk,
    /// For each tile of the area, if it has any such wall.
    faces: Vec<LitFaces>,
}

/// What is known of the faces of a wall. One that no ray can reach counts as both.
#[derive(Clone, Copy, Default)]
struct LitFaces {
    /// Each of these is bright by itself.
    bright: Faces,
    /// No light falls on these.
    unlit: Faces,
}

/// One plane, which can be read by rows and by columns.
#[derive(Default)]
struct MaskPlane {
    rows: Bitmap,
    /// With x and y swapped.
    columns: Bitmap,
}

impl MaskPlane {
    fn insert(&mut self, key: ChunkKey, tiles: &BitChunk) {
        if !tiles.is_empty() {
            self.rows.get_or_default(key).add(tiles);
            self.columns.get_or_default(ChunkKey { x: key.y, y: key.x }).add(&tiles.transposed());
        }
    }

    #[inline]
    fn along(&self, run: Run) -> u64 {
        if run.step == IVec2::X {
            self.rows.row(widen(run.start))
        } else {
            self.columns.row(widen(run.start.yx()))
        }
    }
}

/// A viewer who needs light.
#[derive(Clone, Copy)]
pub(crate) struct DarkViewer<'a> {
    pub tile: IVec2,
    pub sight: &'a Sight,
    pub dark_radius: u32,
}

pub(crate) struct LightMask<'a> {
    lighting: &'a Lighting,
    is_ambient_bright: bool,
    unlike_ambient: MaskPlane,
    sided: MaskPlane,
    faces: ChunkMap<(Bounds, Vec<LitFaces>)>,
}

impl Lighting {
    /// Whether any source reaches a chunk. Where none does, a mask needs no part.
    pub(crate) fn has_sources_in(&self, key: ChunkKey) -> bool {
        self.sums.light.has_chunk(key) || self.sums.darkness.has_chunk(key)
    }

    /// For the `wanted` tiles of `area`, which lies in one chunk.
    pub(crate) fn mask_part(&self, map: &DynMap<'_>, area: Bounds, wanted: &BitChunk) -> MaskPart {
        let (key, area) = (ChunkKey::of(area.min()), area.intersection(map.bounds));
        let mut part = MaskPart { area, ..MaskPart::default() };
        let is_ambient_bright = self.is_bright(self.ambient());
        let [light, darkness] = [&self.sums.light, &self.sums.darkness].map(|sums| sums.chunk(key));
        for row in wanted.intersection(&BitChunk::of_area(key, area)).runs(key) {
            let y = ChunkKey::position_of(row.start).1;
            let sums_at = |tile| [light.get(tile), darkness.get(tile)];
            let unlike = row.bits_where(|tile| {
                self.is_bright(self.level_of(sums_at(tile))) != is_ambient_bright
            });
            // Light and darkness may cancel out in the sum, and yet fall on different faces.
            let darkened = if darkness.is_black() {
                0
            } else {
                row.bits_where(|tile| darkness.get(tile) != BLACK)
            };
            let Some(changed) = Run { bits: unlike | darkened, ..row }.trimmed() else { continue };
            let mut walls = [0];
            let raster =
                Raster { start: changed.start, next_line: IVec2::Y, len: changed.bits.ilog2() + 1 };
            map.reader.read_opaque(raster, &mut walls);
            let walls = (walls[0] & changed.bits) << (changed.start.x - row.start.x);
            (part.unlike_ambient.0[y], part.sided.0[y]) = (unlike & !walls, walls);
            if walls != 0 {
                part.faces.resize(area.area() as usize, LitFaces::default());
            }
            for wall in (Run { bits: walls & !darkened, ..row }) {
                part.faces[area.index_inside(wall)] = self.lit_faces(map, wall);
            }
        }
        part
    }

    /// For a wall that no darkness reaches, so that more light only makes it brighter.
    fn lit_faces(&self, map: &DynMap<'_>, wall: IVec2) -> LitFaces {
        if !map.tiling.is_square_plane() {
            return LitFaces::default();
        }
        let covered = Faces::covered(map, wall);
        let mut known = LitFaces { bright: covered, unlit: Faces::ALL };
        let mut sums = [BLACK; Faces::COUNT];
        for (_, lamp) in self.lamps.seeing(wall) {
            let Some(eye) = lamp.eye(map.tiling) else { continue };
            // In a crowd of lamps, a few are enough to make every face bright.
            if known.bright.contains(lamp.sight().faces_turned_to(eye, wall)) {
                continue;
            }
            let lit = lamp.sight().faces_of_wall_in_view(map, eye, wall);
            if lit == Faces::NONE {
                continue;
            }
            let colour = lamp.shine(map, wall);
            known.unlit = known.unlit.without(lit);
            for (index, face) in lit.each() {
                sums[index] = add(sums[index], colour);
                if self.is_bright(self.level_of([sums[index], BLACK])) {
                    known.bright = known.bright.union(face);
                }
            }
            if known.bright == Faces::ALL {
                break;
            }
        }
        LitFaces { unlit: known.unlit.union(covered), ..known }
    }
}

impl<'a> LightMask<'a> {
    /// It is right for the tiles that its parts were made for, and in chunks without any source.
    pub fn new(lighting: &'a Lighting, parts: Vec<MaskPart>) -> Self {
        let (mut unlike_ambient, mut sided, mut faces) =
            <(MaskPlane, MaskPlane, ChunkMap<_>)>::default();
        for part in parts.into_iter().filter(|part| !part.area.is_empty()) {
            let key = ChunkKey::of(part.area.min());
            unlike_ambient.insert(key, &part.unlike_ambient);
            sided.insert(key, &part.sided);
            *faces.get_or_default(key) = (part.area, part.faces);
        }
        Self {
            lighting,
            is_ambient_bright: lighting.is_bright(lighting.ambient()),
            unlike_ambient,
            sided,
            faces,
        }
    }

    /// Gives a filter for the runs of a viewer's view, which keeps the tiles that are near or bright.
    pub fn filter_for<'b>(
        &'b self,
        map: &'b DynMap<'_>,
        viewer: DarkViewer<'b>,
    ) -> impl Fn(Run) -> u64 + 'b {
        // A ray from within a wall can reach a face that the wall covers, and so can one through walls.
        let knows_faces = !viewer.sight.has_large_body()
            && !viewer.sight.is_unobstructed()
            && !map.is_wall(viewer.tile);
        move |run| {
            let Some(tiles) = run.trimmed() else { return 0 };
            let sided = self.sided.along(tiles);
            let bright = (self.unlike_ambient.along(tiles)
                ^ u64::from(self.is_ambient_bright).wrapping_neg())
                & !sided;
            let kept = bright
                | bits_in_dark_radius(map, viewer, Run { bits: tiles.bits & !bright, ..tiles });
            let walls = Run { bits: tiles.bits & sided & !kept, ..tiles };
            let bright_walls = walls.bits_where(|wall| {
                let known = knows_faces.then(|| self.is_bright_by_known_faces(viewer, wall));
                known.flatten().unwrap_or_else(|| {
                    self.lighting.is_wall_bright_to(map, viewer.sight, viewer.tile, wall)
                })
            });
            (tiles.bits & kept | bright_walls) << run.bits.trailing_zeros()
        }
    }

    /// `None` if it depends on just which of the faces that are turned to the viewer its rays reach.
    #[inline]
    fn is_bright_by_known_faces(&self, viewer: DarkViewer<'_>, wall: IVec2) -> Option<bool> {
        let (area, faces) = self.faces.get(ChunkKey::of(wall))?;
        let (known, turned) =
            (faces[area.index_inside(wall)], viewer.sight.faces_turned_to(viewer.tile, wall));
        if known.bright.contains(turned) {
            return Some(true);
        }
        known.unlit.contains(turned).then_some(false)
    }
}

/// The bits of a run that lie within a viewer's dark radius.
#[inline]
fn bits_in_dark_radius(map: &DynMap<'_>, viewer: DarkViewer<'_>, run: Run) -> u64 {
    let near = viewer.sight.with_radius(viewer.dark_radius.min(viewer.sight.radius()));
    if !map.tiling.is_square_plane() {
        return run.bits_where(|tile| near.is_in_range_of_body(map, viewer.tile, tile));
    }
    let along = usize::from(run.step != IVec2::X);
    let across =
        near.offset_from_body(map.tiling, viewer.tile, run.start)[1 - along].unsigned_abs();
    if across > near.radius().into() {
        return 0;
    }
    let reach = near.range.half_width(across as u32) as i32;
    let first_eye = delta(run.start, viewer.tile)[along] as i32;
    run.bits & bits_between(first_eye - reach, first_eye + i32::from(near.body[along]) - 1 + reach)
}
