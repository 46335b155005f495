//! How low and how high the ground, the low walls and the haze of an area reach.

use glam::IVec2;

use crate::bits::set_bits;
use crate::map::{Bounds, Edge, TileMap, bulk};
use crate::sight::rule::{ObstacleHeight, RayContext};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Relief {
    pub lowest_ground: i16,
    /// Of the ground and the low walls.
    pub highest_top: i32,
}

impl Relief {
    /// Of no tiles.
    pub const NONE: Self = Self { lowest_ground: i16::MAX, highest_top: i32::MIN };

    #[inline]
    pub fn level(ground: i16) -> Self {
        Self { lowest_ground: ground, highest_top: ground.into() }
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            lowest_ground: self.lowest_ground.min(other.lowest_ground),
            highest_top: self.highest_top.max(other.highest_top),
        }
    }

    /// No ground is higher than this.
    #[inline]
    pub fn highest_ground(self) -> i16 {
        self.highest_top.clamp(i16::MIN.into(), i16::MAX.into()) as i16
    }

    /// Whether no ground or low wall of the area can end a ray that stays within it. The search for this relief must
    /// not have stopped before it spanned more than the target height.
    #[inline]
    pub fn is_harmless_to<T>(self, context: &RayContext<T>) -> bool {
        self.highest_top <= context.eye_level
            && !self.spans_more_than(context.rule.target_height.into())
    }

    #[inline]
    fn spans_more_than(self, height: u32) -> bool {
        i64::from(self.highest_top) - i64::from(self.lowest_ground) > height.into()
    }

    /// Of an area that is not empty. The search may stop as soon as the heights found span more than `enough`.
    pub(super) fn of(map: &(impl TileMap + ?Sized), area: Bounds, enough: u32) -> Self {
        let is_small = area.area() <= 1 << 12;
        if !is_small && map.is_plain(area) {
            return Self::level(0);
        }
        // On a map without elevation this test costs nothing, and on hills it ends at once.
        let is_at_zero = match map.packed().elevation() {
            Some(grid) => grid.is_blank(),
            None => is_small && area.all_tiles(|tile| map.elevation(tile) == 0),
        };
        let mut relief =
            if is_at_zero { Self::level(0) } else { Self::of_ground(map, area, enough) };
        if !relief.spans_more_than(enough) && bulk::has_low_walls(map, area) {
            // If `enough` is 0, any low wall exceeds it, so its height need not be read.
            let top =
                if enough == 0 { relief.highest_top + 1 } else { highest_low_wall(map, area) };
            relief.highest_top = relief.highest_top.max(top);
        }
        relief
    }

    fn of_ground(map: &(impl TileMap + ?Sized), area: Bounds, enough: u32) -> Self {
        let mut relief = Self::NONE;
        let mut row = [0; 256];
        for start in starts_of_pieces(area, row.len()) {
            let row = &mut row[..(area.max().x.abs_diff(start.x) as usize).min(256)];
            bulk::elevation_row(map, start, row);
            let lowest_ground = row.iter().copied().fold(i16::MAX, i16::min);
            let highest_top = row.iter().copied().fold(i16::MIN, i16::max).into();
            relief = relief.union(Self { lowest_ground, highest_top });
            if relief.spans_more_than(enough) {
                break;
            }
        }
        relief
    }
}

/// How high the lowest and the highest haze of an area reach.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HazeTops {
    pub lowest: ObstacleHeight,
    pub highest: ObstacleHeight,
}

impl HazeTops {
    /// Of an area without haze.
    pub const NONE: Self = Self { lowest: ObstacleHeight::ENDLESS, highest: ObstacleHeight::NONE };

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { lowest: self.lowest.min(other.lowest), highest: self.highest.max(other.highest) }
    }

    pub(super) fn of(map: &(impl TileMap + ?Sized), area: Bounds) -> Self {
        let mut tops = Self::NONE;
        for start in starts_of_pieces(area, 64) {
            for bit in
                set_bits(bulk::hazy_run(map, start, 0, area.max().x.abs_diff(start.x).min(64)))
            {
                let tile = start + IVec2::X * bit as i32;
                let top = ObstacleHeight::standing_on(map.elevation(tile), map.haze_height(tile));
                tops = tops.union(Self { lowest: top, highest: top });
            }
        }
        tops
    }
}

/// Cuts each row of an area into pieces of at most `len` tiles.
#[inline]
fn starts_of_pieces(area: Bounds, len: usize) -> impl Iterator<Item = IVec2> {
    let (min, max) = (area.min(), area.max());
    (min.y..max.y).flat_map(move |y| (min.x..max.x).step_by(len).map(move |x| IVec2::new(x, y)))
}

/// The top of the highest low wall of those that [`bulk::has_low_walls`] asks about.
fn highest_low_wall(map: &(impl TileMap + ?Sized), area: Bounds) -> i32 {
    let highest = core::cell::Cell::new(i32::MIN);
    let note = |edge: Edge| {
        let (height, [a, b]) = (map.low_wall(edge), edge.tiles());
        if height > 0 {
            let ground = map.elevation(a).max(map.elevation(b));
            highest.set(highest.get().max(i32::from(ground) + i32::from(height)));
        }
    };
    if !map.tiling().is_square_plane() {
        map.tiling().all_edges(area, |edge| {
            note(edge);
            true
        });
        return highest.get();
    }
    let packed = map.packed();
    for side in IVec2::AXES {
        let edges = Bounds::new(area.min(), area.max() - side);
        if let Some((walls, ground)) =
            packed.low_walls().zip(packed.elevation().filter(|grid| !grid.is_blank()))
        {
            for start in starts_of_pieces(edges, usize::MAX) {
                let (bounds, len) = (map.bounds(), edges.width() as usize);
                let heights = walls[usize::from(side.x == 0)].row(bounds, start, len);
                let grounds = ground.row(bounds, start, len).iter().zip(ground.row(
                    bounds,
                    start + side,
                    len,
                ));
                let top = |(&height, (&a, &b)): (&u16, (&i16, &i16))| match height {
                    0 => i32::MIN,
                    _ => i32::from(a.max(b)) + i32::from(height),
                };
                highest.set(heights.iter().zip(grounds).map(top).fold(highest.get(), i32::max));
            }
            continue;
        }
        for start in starts_of_pieces(edges, 64) {
            let first = Edge::crossed(start, start + side);
            let walls = bulk::low_wall_row(map, first, edges.max().x.abs_diff(start.x).min(64));
            set_bits(walls).for_each(|bit| note(first.moved(IVec2::X * bit as i32)));
        }
    }
    highest.get()
}
