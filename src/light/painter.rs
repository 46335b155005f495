//! Adding up lamps.

use alloc::vec::Vec;

use glam::IVec2;

use super::Falloff;
use super::lamp::{Colour, Lamp, add};
use crate::bitmap::Region;
use crate::bits::{Run, set_bits};
use crate::fov::Fov;
use crate::map::{Bounds, Lattice};
use crate::sight::geometry::SightRange;
use crate::space::Space;
use crate::watch::Watcher;

/// All that the colours around a lamp depend on, on open squares.
#[derive(Clone, Copy, Debug, PartialEq)]
struct LampKind {
    range: SightRange,
    colour: [u8; 3],
    falloff: Falloff,
}

/// It keeps the colours that it has worked out for as long as lamps are of one kind.
#[derive(Clone, Debug, Default)]
pub(super) struct Painter {
    kind: Option<LampKind>,
    /// At each spread. The spare byte is 0 where it is not known yet.
    colours: Vec<Colour>,
    /// Of the line of tiles at each distance from the eye's. Empty where it is not known yet.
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

    /// With three spare colours at its end, so that any of its tiles can begin a group.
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
    /// As arguments, the three are known not to overlap.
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
