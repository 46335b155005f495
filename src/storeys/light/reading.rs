//! Reading a lighting: how bright cells are, and how they look to a viewer.

use core::cell::LazyCell;

use glam::IVec3;

use super::Lighting3d;
use crate::light::add;
use crate::map::Bounds;
use crate::sight::{Faces, Sight};
use crate::storeys::map::TileMap3d;
use crate::storeys::read::DynStack;
use crate::watch::Watcher;

impl Lighting3d {
    /// The red, green and blue in `cell`: the ambient light and every source that reaches it, from
    /// whichever side.
    #[must_use]
    pub fn level(&self, cell: impl Into<IVec3>) -> [u8; 3] {
        let cell = cell.into();
        self.storey(cell.z).level(cell.truncate())
    }

    /// Whether some channel of the [level](Self::level) is above the [dark level](Self::dark_level).
    #[must_use]
    pub fn is_lit(&self, cell: impl Into<IVec3>) -> bool {
        self.unlit.is_bright(self.level(cell))
    }

    /// Writes the [levels](Self::level) of `area` on the storey `z` into `levels`, row by row.
    ///
    /// # Panics
    /// If `levels` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn read_levels(&self, area: Bounds, z: i32, levels: &mut [[u8; 3]]) {
        self.storey(z).read_levels(area, levels);
    }

    /// The [level](Self::level) as it looks to a viewer with this sight. An opaque cell is lit only on the
    /// faces by which a light sees it, and shows only those by which the viewer sees it. So a lamp in the
    /// cellar does not light the ground above.
    #[must_use]
    pub fn level_seen_by(
        &self,
        map: &(impl TileMap3d + ?Sized),
        sight: &Sight,
        viewer: impl Into<IVec3>,
        cell: impl Into<IVec3>,
    ) -> [u8; 3] {
        let viewer = viewer.into();
        self.level_for_sight(&DynStack::new(&map, viewer.z), sight, viewer, cell.into())
    }

    /// Whether a viewer who needs light beyond `dark_radius` sees `target`. It does exactly when a
    /// fog's viewer with that [dark radius](crate::FogOfWar3d::set_dark_radius) does.
    #[must_use]
    pub fn can_see(
        &self,
        map: &(impl TileMap3d + ?Sized),
        sight: &Sight,
        dark_radius: u32,
        viewer: impl Into<IVec3>,
        target: impl Into<IVec3>,
    ) -> bool {
        let (viewer, target) = (viewer.into(), target.into());
        sight.can_see_3d(map, viewer, target)
            && self.shows(&DynStack::new(&map, viewer.z), sight, dark_radius, viewer, target)
    }

    /// Whether a viewer who needs light beyond `dark_radius` can make out a cell in its view.
    pub(in crate::storeys) fn shows(
        &self,
        stack: &DynStack<'_>,
        sight: &Sight,
        dark_radius: u32,
        viewer: IVec3,
        cell: IVec3,
    ) -> bool {
        let near = sight.with_radius(dark_radius.min(sight.radius()));
        let is_near = viewer.z.abs_diff(cell.z) <= near.radius()
            && stack.on_storey(cell.z, |map| {
                near.is_in_range_of_body(map, viewer.truncate(), cell.truncate())
            });
        is_near || self.unlit.is_bright(self.level_for_sight(stack, sight, viewer, cell))
    }

    fn level_for_sight(
        &self,
        stack: &DynStack<'_>,
        sight: &Sight,
        viewer: IVec3,
        cell: IVec3,
    ) -> [u8; 3] {
        let storey = self.storey(cell.z);
        let sums = storey.sums_at(cell.truncate());
        if sums == [[0; 4]; 2] || !stack.is_wall(cell) {
            return storey.level_of(sums);
        }
        let shown = LazyCell::new(|| CellFaces::seen(stack, sight, viewer, cell));
        let mut sums = [[0; 4]; 2];
        for (_, lamp) in self.lamps.seeing(cell) {
            let lit = lamp
                .eye(stack.tiling())
                .map(|eye| CellFaces::seen(stack, lamp.watcher.sight(), eye, cell));
            if lit.is_some_and(|lit| lit.intersects(*shown)) {
                let sum = &mut sums[usize::from(lamp.watcher.light.is_darkening())];
                *sum = add(*sum, lamp.shine(stack, cell));
            }
        }
        storey.level_of(sums)
    }
}

/// Some of the faces of an opaque cell.
#[derive(Clone, Copy, Default)]
struct CellFaces {
    sides: Faces,
    has_top: bool,
    has_bottom: bool,
}

impl CellFaces {
    /// Those by which a body sees a wall. On the body's own storey they are the faces that the 2D rays reach.
    fn seen(stack: &DynStack<'_>, sight: &Sight, viewer: IVec3, wall: IVec3) -> Self {
        if wall.z == viewer.z {
            let sides = stack.on_storey(wall.z, |map| {
                sight.faces_reached(map, viewer.truncate(), wall.truncate())
            });
            let is_whole = sides == Faces::ALL;
            return Self { sides, has_top: is_whole, has_bottom: is_whole };
        }
        let is_in_range = |&eye: &IVec3| sight.places_of_cell(stack, eye, wall).next().is_some();
        let mut eyes = sight.eyes_3d(stack, viewer).filter(is_in_range);
        if sight.is_unobstructed() && eyes.next().is_some() {
            return Self { sides: Faces::ALL, has_top: true, has_bottom: true };
        }
        let mut faces = Self::default();
        for face in eyes.flat_map(|eye| sight.faces_in_sight(stack, eye, wall)) {
            match face.normal.z {
                1 => faces.has_top = true,
                -1 => faces.has_bottom = true,
                _ => faces.sides = faces.sides.union(Faces::towards(face.normal.truncate())),
            }
        }
        faces
    }

    fn intersects(self, other: Self) -> bool {
        self.sides.intersects(other.sides)
            || (self.has_top && other.has_top)
            || (self.has_bottom && other.has_bottom)
    }
}
