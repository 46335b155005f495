//! The light and the darkness in each tile, and how they are added up from lamps.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use glam::{IVec2, IVec3};

use super::lamp::{BLACK, Colour, Lamp, add};
use super::{Falloff, LampLight};
use crate::bitmap::{CHUNK_SIDE, ChunkKey, ChunkMap, Region};
use crate::bits::{Run, set_bits};
use crate::fov::Fov;
use crate::map::{Bounds, Lattice};
use crate::parallel;
use crate::sight::geometry::SightRange;
use crate::space::{SharedSpace, Space};
use crate::watch::{Watcher, Watchers};

const CHUNK_TILES: usize = CHUNK_SIDE * CHUNK_SIDE;

/// A colour for each tile, in the chunks that have any.
pub(super) type Levels = ChunkMap<Box<[Colour]>>;

#[derive(Clone, Default)]
pub(super) struct LightSums {
    pub light: Levels,
    pub darkness: Levels,
    painter: Painter,
}

/// The sums of one chunk. A list is empty if all its tiles are black.
#[derive(Clone, Copy)]
pub(super) struct ChunkSums<'a> {
    pub light: &'a [Colour],
    pub darkness: &'a [Colour],
}

impl ChunkSums<'_> {
    pub fn is_black(self) -> bool {
        self.light.is_empty() && self.darkness.is_empty()
    }

    pub fn has_darkness(self) -> bool {
        !self.darkness.is_empty()
    }

    #[inline]
    pub fn get(self, tile: IVec2) -> LampLight {
        let colour_in =
            |levels: &[Colour]| levels.get(index_in_chunk(tile)).copied().unwrap_or(BLACK);
        LampLight { light: colour_in(self.light), darkness: colour_in(self.darkness) }
    }
}

impl LightSums {
    #[inline]
    pub fn chunk(&self, key: ChunkKey) -> ChunkSums<'_> {
        let [light, darkness] = [&self.light, &self.darkness]
            .map(|levels| levels.get(key).map_or(&[][..], |levels| levels));
        ChunkSums { light, darkness }
    }

    #[inline]
    pub fn get(&self, cell: IVec3) -> LampLight {
        self.chunk(ChunkKey::of(cell)).get(cell.truncate())
    }

    /// Adds up `regions` anew, of which each lies in one chunk. `work_of_views` is a guess at what the views that changed
    /// there have cost.
    pub fn repaint(
        &mut self,
        map: &SharedSpace<'_>,
        lamps: &Watchers<Lamp>,
        regions: &[Region],
        work_of_views: u64,
    ) {
        // In batches, so that a large light is never held twice.
        for batch in regions.chunks(256) {
            // The light and the darkness of each region. A list stays empty until a lamp of its kind comes.
            let mut sums: Vec<[Vec<Colour>; 2]> = vec![Default::default(); batch.len()];
            let work = 2 * work_of_views * batch.len() as u64 / regions.len() as u64;
            parallel::for_each(&mut sums, work, &mut self.painter, |painter, index, sums| {
                let region = batch[index];
                map.lend(|map| {
                    lamps.near(region).for_each(|(_, lamp, view)| {
                        let sum = &mut sums[usize::from(lamp.light.is_darkening())];
                        sum.resize(region.area.area() as usize, BLACK);
                        painter.add(map, lamp, view, region, sum);
                    });
                });
            });
            for (&region, [light, darkness]) in batch.iter().zip(sums) {
                let is_reached = |is_darkening| {
                    lamps
                        .near(region.key().region())
                        .any(|(_, lamp, _)| lamp.light.is_darkening() == is_darkening)
                };
                store(&mut self.light, region, light, || is_reached(false));
                store(&mut self.darkness, region, darkness, || is_reached(true));
            }
        }
    }
}

/// Replaces a region with `sum`, which holds it row by row, or is empty for black. A chunk that no lamp reaches goes.
fn store(
    levels: &mut Levels,
    region: Region,
    sum: Vec<Colour>,
    is_chunk_reached: impl Fn() -> bool,
) {
    let (key, area) = (region.key(), region.area);
    if sum.is_empty() && (levels.get(key).is_none() || !is_chunk_reached()) {
        return levels.remove(key);
    }
    if sum.len() == CHUNK_TILES {
        *levels.get_or_default(key) = sum.into();
        return;
    }
    let levels = levels.get_or_insert_with(key, || vec![BLACK; CHUNK_TILES].into());
    let rows = levels[index_in_chunk(area.min())..].chunks_mut(CHUNK_SIDE);
    let width = area.width() as usize;
    for (y, row) in rows.take(area.height() as usize).enumerate() {
        match sum.get(y * width..(y + 1) * width) {
            Some(colours) => row[..width].copy_from_slice(colours),
            None => row[..width].fill(BLACK),
        }
    }
}

#[inline]
fn index_in_chunk(tile: IVec2) -> usize {
    let (x, y) = ChunkKey::position_of(tile);
    y * CHUNK_SIDE + x
}

/// All that the colours around a lamp depend on, on open squares.
#[derive(Clone, Copy, Debug, PartialEq)]
struct LampKind {
    range: SightRange,
    colour: [u8; 3],
    falloff: Falloff,
}

/// Adds lamps to a sum. It keeps the colours that it has worked out for as long as the lamps are of one kind.
#[derive(Clone, Debug, Default)]
pub(super) struct Painter {
    kind: Option<LampKind>,
    /// The colour at each [spread](Lamp::spread). The spare byte is 0 where the colour is not known yet.
    colours: Vec<Colour>,
    /// The colours of the row or column at each distance from the eye. A line is empty while it is not known.
    lines: Vec<Vec<Colour>>,
}

impl Painter {
    const MAX_RADIUS: u32 = 128;

    /// Adds what a lamp sees of `region` to `sum`, which holds that region row by row.
    pub fn add(
        &mut self,
        map: &Space<'_>,
        lamp: &Lamp,
        view: &Fov,
        region: Region,
        sum: &mut [Colour],
    ) {
        let (sight, light, Region { area, z }) = (lamp.sight(), lamp.light, region);
        let (radius, eye) = (sight.radius(), lamp.source(map.tiling()).truncate());
        let has_no_haze = || {
            let around = Bounds::around(eye, radius);
            map.on_storey(z, |map| map.reader.is_area_plain(around.intersection(map.bounds)))
                == Some(true)
        };
        let can_use_table = map.tiling().is_square_plane()
            && lamp.cell.z == z
            && radius <= Self::MAX_RADIUS
            && !sight.has_large_body()
            && (!light.is_dimmed_by_haze() || has_no_haze());
        if !can_use_table {
            return view.visit_runs(area, |run| {
                run.for_each(|tile| {
                    let sum = &mut sum[area.index_inside(tile)];
                    *sum = add(*sum, lamp.shine(map, tile.extend(z)));
                });
            });
        }
        let kind =
            Some(LampKind { range: sight.range, colour: light.colour(), falloff: light.falloff() });
        if self.kind != kind {
            self.kind = kind;
            self.colours.clear();
            self.colours.resize((radius * radius + radius + 1) as usize, [0; 4]);
            self.lines.iter_mut().for_each(Vec::clear);
            self.lines.resize(self.lines.len().max(radius as usize + 1), Vec::new());
        }
        view.visit_runs(area, |Run { start, step, bits }| {
            let along = (start - eye).dot(step);
            let across = (start - eye).perp_dot(step).unsigned_abs();
            if self.lines[across as usize].is_empty() {
                self.work_out_line(lamp, across);
            }
            let line = &self.lines[across as usize][(along + radius as i32) as usize..];
            let sum = &mut sum[area.index_inside(start)..];
            if step == IVec2::X && sum.len() >= 64 {
                add_row(sum, line, bits);
            } else {
                let stride = if step == IVec2::X { 1 } else { area.width() as usize };
                for bit in set_bits(bits).map(|bit| bit as usize) {
                    sum[bit * stride] = add(sum[bit * stride], line[bit]);
                }
            }
        });
    }

    /// Fills in one of `lines`. It gets three spare colours at its end, so that any of its tiles can begin a group of four.
    #[inline(never)]
    fn work_out_line(&mut self, lamp: &Lamp, across: u32) {
        let radius = lamp.sight().radius() as usize;
        let reach = lamp.sight().range.half_width(across) as usize;
        let line = &mut self.lines[across as usize];
        line.resize(2 * radius + 4, [0; 4]);
        for along in 0..=reach.min(radius) {
            let spread = lamp.spread(Lattice::Square, [along as i64, across.into()]);
            let colour = &mut self.colours[spread as usize];
            if *colour == [0; 4] {
                *colour = lamp.colour_at(Lattice::Square, spread);
            }
            (line[radius - along], line[radius + along]) = (*colour, *colour);
        }
    }
}

/// Adds the colours of the set bits, in groups of four, which are one vector.
#[inline]
fn add_row(sum: &mut [Colour], colours: &[Colour], mut bits: u64) {
    /// For each four bits, the bytes of the colours that they pick.
    static MASKS: [[u8; 16]; 16] = {
        let (mut masks, mut index) = ([[0; 16]; 16], 0);
        while index < 16 * 16 {
            masks[index / 16][index % 16] = ((index / 16) >> (index % 16 / 4) & 1) as u8 * u8::MAX;
            index += 1;
        }
        masks
    };
    /// A function of its own, since the compiler knows that its three arguments do not overlap.
    #[inline]
    fn add_group(sum: &mut [u8; 16], colours: &[u8; 16], mask: &[u8; 16]) {
        *sum = core::array::from_fn(|i| sum[i].saturating_add(colours[i] & mask[i]));
    }
    let groups = sum.as_flattened_mut().as_chunks_mut().0.iter_mut();
    for (sum, colours) in groups.zip(colours.as_flattened().as_chunks().0) {
        add_group(sum, colours, &MASKS[bits as usize % 16]);
        bits >>= 4;
        if bits == 0 {
            break;
        }
    }
}
