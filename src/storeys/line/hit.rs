//! Casting a ray from any point against a map of several storeys.

use core::ops::Range;

use glam::{DVec3, IVec3, Vec3};

use super::RayCast3d;
use super::ray_cast::AxisSet;
use crate::limit::or_panic;
use crate::line::{CLIP_MARGIN, LineError};
use crate::map::{Bounds, Edge, TileMap};
use crate::storeys::map::{FloorPlan, TileMap3d};

/// Where a [`RayCast3d`] first meets a floor, or a cell or an edge that blocks shots.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit3d {
    /// That cell, or the cell behind the thin wall or the floor. Behind the lowest floor, that
    /// is off the map.
    pub cell: IVec3,
    /// The point of impact.
    pub point: Vec3,
    /// The normal of the surface, towards the ray; zero if the ray starts in a wall.
    pub normal: IVec3,
    /// The distance to `point`, in cells.
    pub distance: f32,
    /// The thin wall, if that is what was hit. It is on the storey of `cell`.
    pub thin_wall: Option<Edge>,
    /// If a floor was hit, from either side: the cell that it lies under.
    pub floor: Option<IVec3>,
}

impl RayCast3d {
    /// The first floor on the ray, or cell or edge that blocks shots. A ray from outside the map enters it in
    /// constant time. One that starts on a surface and leads away does not hit that surface. Elevation,
    /// low walls and haze play no part.
    ///
    /// # Errors
    /// If the map is endless and the ray is too, or if the map has hexagons or wraps.
    ///
    /// # Panics
    /// If the ray comes to a storey that [does not fit](TileMap3d#panics) the lowest.
    pub fn first_hit(
        mut self,
        map: &(impl TileMap3d + ?Sized),
    ) -> Result<Option<Hit3d>, LineError> {
        let storeys = map.storeys();
        if storeys.is_empty() {
            return Ok(None);
        }
        let footprint = FloorPlan::of(&map.storey(storeys.start));
        self.prepare(&footprint, &storeys)?;
        let is_on_map =
            |cell: IVec3| storeys.contains(&cell.z) && footprint.bounds.contains(cell.truncate());

        while self.is_running() {
            let (cell, sign, crossed) = (self.cursor.cell(), self.cursor.sign, self.cursor.crossed);
            let storey = is_on_map(cell).then(|| map.storey(cell.z));
            if let Some(storey) = &storey {
                or_panic(footprint.check(cell.z, storey));
            }
            // Round an edge or a corner, the ray comes from one cell for each border that it has crossed.
            for axis in (0..3).filter(|&axis| crossed.contains(axis)) {
                let from = cell - sign * IVec3::AXES[axis];
                let hit = || Hit3d { normal: from - cell, ..self.hit() };
                if axis == 2 {
                    let upper = from.max(cell);
                    if is_on_map(upper) && map.has_floor(upper) {
                        return Ok(Some(Hit3d { floor: Some(upper), ..hit() }));
                    }
                } else if let Some(storey) = storey.as_ref().filter(|_| is_on_map(from)) {
                    let edge = Edge::crossed(from.truncate(), cell.truncate());
                    if storey.edge_blocks_shots(edge) {
                        return Ok(Some(Hit3d { thin_wall: Some(edge), ..hit() }));
                    }
                }
            }
            if storey.is_some_and(|storey| storey.blocks_shots(cell.truncate())) {
                return Ok(Some(self.hit()));
            }
            self.advance();
        }
        Ok(None)
    }

    fn prepare(&mut self, footprint: &FloorPlan, storeys: &Range<i32>) -> Result<(), LineError> {
        if !footprint.tiling.is_square_plane() {
            return Err(LineError::NotSquare);
        }
        let is_endless =
            footprint.bounds.is_endless() || storeys.start.abs_diff(storeys.end) >= i32::MAX as u32;
        if is_endless && self.last_time.is_infinite() {
            return Err(LineError::Endless);
        }
        self.leave_start_border();
        self.clip_near(footprint.bounds, storeys);
        Ok(())
    }

    fn hit(&self) -> Hit3d {
        let crossing = self.crossing();
        let corner = crossing.cell.as_dvec3();
        Hit3d {
            cell: crossing.cell,
            point: self.point_at(self.time).clamp(corner, corner + 1.0).as_vec3(),
            normal: crossing.normal,
            distance: crossing.distance,
            thin_wall: None,
            floor: None,
        }
    }

    fn point_at(&self, time: f64) -> DVec3 {
        self.origin + self.direction * time
    }

    /// Moves a ray that starts on a border into the cell that it is heading for.
    fn leave_start_border(&mut self) {
        if self.cursor.crossed == AxisSet::NONE {
            // A point on a border belongs to the cell after it, so only a ray that heads towards
            // lesser coordinates leaves at once.
            let leaves = AxisSet::new(self.border_times.to_array().map(|time| time == 0.0));
            self.jump_to(self.cursor.cell().saturating_sub(leaves.units()));
        }
    }

    /// Cuts the ray down to the map and the [`CLIP_MARGIN`] around it.
    fn clip_near(&mut self, bounds: Bounds, storeys: &Range<i32>) {
        let to_min = bounds.min().extend(storeys.start).as_dvec3() - CLIP_MARGIN - self.origin;
        let to_max = bounds.max().extend(storeys.end).as_dvec3() + CLIP_MARGIN - self.origin;
        let mut first_time = self.time;
        for axis in 0..3 {
            if self.cursor.sign[axis] != 0 {
                let [a, b] = [to_min, to_max].map(|way| way[axis] / self.direction[axis]);
                first_time = first_time.max(a.min(b));
                self.last_time = self.last_time.min(a.max(b));
            } else if to_min[axis] > 0.0 || to_max[axis] < 0.0 {
                self.stop();
            }
        }
        if first_time > self.time {
            self.jump_to(self.point_at(first_time).floor().as_ivec3());
            self.time = first_time;
        }
    }
}
