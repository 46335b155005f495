//! The eyes of a large body, and the pair query that shares work between them.

use glam::IVec2;

use super::search::look_at;
use super::{Sight, shows};
use crate::bits::low_bits;
use crate::line::Bresenham;
use crate::map::{Bounds, Lattice, Offset, TileMap, Tiling, delta};

impl Sight {
    /// The tiles of the map that a viewer's [body](Self::with_body) stands on, round any seam.
    pub fn body_tiles<M: TileMap + ?Sized, V: Into<IVec2>>(
        &self,
        map: &M,
        viewer: V,
    ) -> impl Iterator<Item = IVec2> + Clone + use<M, V> {
        let (viewer, tiling, bounds) = (viewer.into(), map.tiling(), map.bounds());
        let [width, height] = [0, 1].map(|axis| match tiling.period(axis) {
            Some(_) if !(bounds.min()[axis]..bounds.max()[axis]).contains(&viewer[axis]) => 0,
            period => period.unwrap_or(u32::MAX).min(self.body[axis].into()),
        });
        Bounds::from_size(width, height).tiles().filter_map(move |part| {
            let tile = [0, 1].map(|axis| i64::from(viewer[axis]) + i64::from(part[axis]));
            tiling.tile_of(tile).filter(|&tile| bounds.contains(tile))
        })
    }

    /// The offset of `tile` from the nearest tile of the body.
    #[inline]
    pub(crate) fn offset_from_body(&self, tiling: Tiling, viewer: IVec2, tile: IVec2) -> Offset {
        if tiling.is_square_plane() {
            let offset = delta(viewer, tile);
            return [0, 1]
                .map(|axis| offset[axis] - offset[axis].clamp(0, i64::from(self.body[axis]) - 1));
        }
        let eyes = self.body_at(viewer).tiles().filter_map(|eye| tiling.moved(eye, [0, 0]));
        let length = |&offset: &Offset| tiling.lattice().double_dot(offset, offset);
        eyes.map(|eye| tiling.offset(eye, tile)).min_by_key(length).unwrap_or_default()
    }

    #[inline(never)]
    pub(super) fn does_body_see(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: IVec2,
        target: IVec2,
    ) -> bool {
        if !map.tiling().is_square_plane() {
            return self.body_tiles(map, viewer).any(|eye| self.does_eye_see(map, eye, target));
        }
        let eyes = self.body_at(viewer).intersection(map.bounds());
        !eyes.is_empty()
            && map.bounds().contains(target)
            && self.does_block_see(map, eyes, target, &mut 0)
    }

    /// Tries the nearest eye. Where that is stopped, a wall often stands before all the others too;
    /// if not, each half of the block is asked. Counts the eyes that it has tried.
    pub(crate) fn does_block_see(
        &self,
        map: &(impl TileMap + ?Sized),
        eyes: Bounds,
        target: IVec2,
        tries: &mut u64,
    ) -> bool {
        *tries += 1;
        let eye = target.clamp(eyes.min(), eyes.max() - 1);
        if !self.range.contains(delta(eye, target)) {
            return false;
        }
        if self.faces(Lattice::Square, delta(eye, target)) {
            match look_at(map, self, eye, target - eye) {
                Ok(()) => return true,
                Err(end) if eyes.area() > 2 => {
                    // The last wall on the way is the likeliest to hide the target from all eyes.
                    let last =
                        Bresenham::new(target, eye).skip(1).find(|&tile| map.is_opaque(tile));
                    let mut walls = last.into_iter().chain([eye + end]);
                    if walls.any(|wall| is_walled_off(map, eyes, Bounds::around(target, 0), wall)) {
                        return false;
                    }
                }
                Err(_) => {}
            }
        }
        eyes.area() > 1
            && eyes.halves().into_iter().any(|half| self.does_block_see(map, half, target, tries))
    }

    /// Whether one straight wall hides all of `targets`, a part of one row, from all of `eyes`. Both lie on a map of
    /// squares that does not wrap, and within twice the largest radius of each other.
    pub(crate) fn is_wholly_hidden(
        &self,
        map: &(impl TileMap + ?Sized),
        eyes: Bounds,
        targets: Bounds,
    ) -> bool {
        let eye = targets.min().clamp(eyes.min(), eyes.max() - 1);
        self.range.contains(delta(eye, targets.min()))
            && look_at(map, self, eye, targets.min() - eye)
                .is_err_and(|end| is_walled_off(map, eyes, targets, eye + end))
    }
}

/// Whether the row or the column through `wall` is opaque wherever a ray from `eyes` to `targets`
/// can cross it. The targets are up to 64 tiles of one row.
fn is_walled_off(
    map: &(impl TileMap + ?Sized),
    eyes: Bounds,
    targets: Bounds,
    wall: IVec2,
) -> bool {
    let hull = eyes.hull(targets);
    // In half tiles from the wall: rays leave from centres, and arrive anywhere in an opaque tile.
    let rim = i64::from(shows(map.opaque_row(targets.min(), targets.width()) != 0, false));
    let ends = |area: Bounds, axis: usize, rim: i64| {
        [2 * delta(wall, area.min())[axis] - rim, 2 * delta(wall, area.max() - 1)[axis] + rim]
    };
    (0..2).any(|axis| {
        let (starts, stops, along) = (ends(eyes, axis, 0), ends(targets, axis, rim), 1 - axis);
        if !(starts[1] < 0 && stops[0] > 0 || starts[0] > 0 && stops[1] < 0) {
            return false;
        }
        let crossings = |end: usize| {
            let (from, to) = (ends(eyes, along, 0)[end], ends(targets, along, rim)[end]);
            let pairs = starts
                .into_iter()
                .flat_map(move |start| stops.map(|stop| (start.abs(), stop.abs())));
            pairs.map(move |(start, stop)| {
                (from * stop + to * start + start + stop - 1 + end as i64)
                    .div_euclid(2 * (start + stop))
            })
        };
        // A ray is in the tile nearest to where it crosses the line's middle; at a tie, in either.
        let first = crossings(0).fold(i64::MAX, i64::min) + i64::from(wall[along]);
        let last = crossings(1).fold(i64::MIN, i64::max) + i64::from(wall[along]);
        let (first, last) = (
            first.max(hull.min()[along].into()) as i32,
            last.min((hull.max()[along] - 1).into()) as i32,
        );
        (first..=last).step_by(64).all(|start| {
            let len = (last - start + 1).min(64) as u32;
            low_bits(len)
                == match along {
                    0 => map.opaque_row(wall.with_x(start), len),
                    _ => map.opaque_column(wall.with_y(start), len),
                }
        })
    })
}
