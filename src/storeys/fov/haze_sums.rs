//! Closer bounds on the haze between the eye and the cells of one band. They are for the cells *in doubt*, for which
//! the bounds of the beams lie on both sides of the haze limit.
//!
//! A wide beam takes the worst tile of each line for its bound. In thin, uneven haze that leaves most far cells
//! in doubt, and a ray to each would be dear. So the band is cut into wedges that are at most one tile wide,
//! and the haze along each wedge is summed up on each storey. A ray lies in one wedge, and spends one stretch of
//! it on each storey. Its bounds are then one subtraction for each storey.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use glam::IVec2;

use super::band::BandArea;
use super::beam::HazeBounds;
use crate::sight::geometry::{Borders, Slope};
use crate::storeys::by_storey::{ByStorey, Reusable};
use crate::storeys::read::LocalStack;
use crate::storeys::rule::Profile;

#[derive(Debug, Default)]
pub(super) struct HazeMemory {
    sums: ByStorey<StoreySums>,
    /// The bounds of each tile of one line.
    line: Vec<Option<HazeBounds>>,
    /// The depths at which the rays to one line of targets change storeys.
    floor_depths: Vec<i32>,
}

/// For each depth from 0 and each wedge: the haze of the tiles before that depth. Empty until it is needed.
#[derive(Debug, Default)]
struct StoreySums(Vec<HazeBounds>);

impl Reusable for StoreySums {
    fn reuse(&mut self) {
        self.0.clear();
    }
}

pub(super) struct HazeSums<'a> {
    rays: &'a LocalStack<'a>,
    area: &'a BandArea,
    /// Each wedge is the rays through one of these columns of the band's last line, with both its borders.
    wedges: RangeInclusive<i32>,
    memory: &'a mut HazeMemory,
    /// The depth, the storey and the ground of the targets that `floor_depths` is for.
    targets: Option<(i32, i32, i16)>,
}

impl<'a> HazeSums<'a> {
    /// For the rays of a band between two slopes.
    pub fn new(
        rays: &'a LocalStack<'a>,
        area: &'a BandArea,
        [low, high]: [Slope; 2],
        memory: &'a mut HazeMemory,
    ) -> Self {
        memory.sums.reset(rays.eye.z);
        let wedges = low.column_above(area.last_depth)..=high.column_below(area.last_depth);
        Self { rays, area, wedges, memory, targets: None }
    }

    /// Bounds on the haze of both lanes to a target on this ground, on another storey than the eye's.
    pub fn bounds(&mut self, place: IVec2, z: i32, ground: i16) -> HazeBounds {
        let (quadrant, eye_z) = (self.area.quadrant, self.rays.eye.z);
        let depth = quadrant.depth_of(place);
        if self.targets.replace((depth, z, ground)) != Some((depth, z, ground)) {
            self.prepare(depth, z, ground);
        }
        let slope = Borders::at(depth).centre(quadrant.column_of(place));
        let (first, last) = (*self.wedges.start(), *self.wedges.end());
        let wedge = slope.column_above(self.area.last_depth).clamp(first, last) - first;
        let index = |depth: i32| (depth * (last - first + 1) + wedge) as usize;

        // In the tile where a ray changes storeys, it passes a cell of both. Its two ends do not count.
        let (mut total, mut start, mut storey) = (HazeBounds::default(), 1, eye_z);
        for &floor_depth in self.memory.floor_depths.iter().chain([&(depth - 1)]) {
            if let Some(StoreySums(sums)) = self.memory.sums.get(storey) {
                total = total.plus(sums[index(floor_depth + 1)].minus(sums[index(start)]));
            }
            (start, storey) = (floor_depth, storey.wrapping_add(z.cmp(&eye_z) as i32));
        }
        total
    }

    fn prepare(&mut self, depth: i32, z: i32, ground: i16) {
        let (ends, eye_z) = (&self.rays.ends, self.rays.eye.z);
        let profile = Profile::new(ends, depth, z, ends.target_level(ground));
        let floors = (0..z.abs_diff(eye_z)).map(|count| profile.depth_of_floor(count));
        self.memory.floor_depths.clear();
        self.memory.floor_depths.extend(floors);
        for z in eye_z.min(z)..=eye_z.max(z) {
            if self.memory.sums.get_or_default(z).0.is_empty() {
                self.sum_up(z);
            }
        }
    }

    fn sum_up(&mut self, z: i32) {
        let Self { rays, area, wedges, .. } = self;
        let (line, sums) = (&mut self.memory.line, &mut self.memory.sums.get_or_default(z).0);
        let (borders, width) = (Borders::at(area.last_depth), wedges.clone().count());
        sums.resize(width, HazeBounds::default());
        rays.on_storey(z, |context| {
            let haze_in = |place| {
                let passing = context.terrain.map.reader.tile_passing(rays.tile(place)?);
                Some(HazeBounds::of(passing))
            };
            for depth in 0..=area.last_depth {
                let first_of = |wedge: i32| borders.below(wedge).column_below(depth);
                let last_of = |wedge: i32| borders.below(wedge + 1).column_above(depth);
                let start = first_of(*wedges.start());
                let columns = start..=last_of(*wedges.end());
                line.clear();
                line.extend(columns.map(|column| haze_in(area.quadrant.place(depth, column))));
                for wedge in wedges.clone() {
                    let tiles =
                        (first_of(wedge) - start) as usize..=(last_of(wedge) - start) as usize;
                    let met = line[tiles].iter().flatten().copied().reduce(HazeBounds::either);
                    sums.push(sums[sums.len() - width].plus(met.unwrap_or_default()));
                }
            }
        });
    }
}
