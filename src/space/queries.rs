//! A flat map or a map of storeys behind one type, the questions that are passed on to the code for its kind, and the views and
//! shots that come back.

use alloc::boxed::Box;
use core::ops::Range;

use glam::IVec3;

use super::{Blockers, Overlay};
use crate::bitmap::Region;
use crate::fov::{Fov, ViewRequest};
use crate::map::{BitPlane, Bounds, ChangeLog, LinkTable, Tiling, Walls};
use crate::sight::read::{DynMap, Reader, SyncReader};
use crate::sight::{Faces, Shot, Sight};
use crate::storeys::{DynStack, Fov3d, Shot3d, StackShape, SyncStack};

/// What is the same all over a map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Shape {
    pub bounds: Bounds,
    pub tiling: Tiling,
    pub standing_height: u16,
    pub lowest: i32,
    /// The z above the top storey.
    pub end: i32,
    /// `None` on a flat map.
    pub storey_height: Option<u16>,
}

impl Shape {
    pub fn storeys(&self) -> Range<i32> {
        self.lowest..self.end
    }

    #[inline]
    pub fn contains(&self, cell: IVec3) -> bool {
        self.storeys().contains(&cell.z) && self.bounds.contains(cell.truncate())
    }

    /// The tiles that exist on a storey.
    pub fn bounds_on(&self, z: i32) -> Bounds {
        if self.storeys().contains(&z) { self.bounds } else { Bounds::EMPTY }
    }

    /// What the map has of a region that may reach past its border, or across a seam.
    pub fn parts_of(&self, Region { area, z }: Region) -> impl Iterator<Item = Region> + use<> {
        let bounds = self.bounds_on(z);
        let parts = self.tiling.wrap_area(area).map(move |part| part.intersection(bounds));
        parts.filter(|area| !area.is_empty()).map(move |area| Region { area, z })
    }

    /// Brings a cell that lies across a seam round onto the map.
    #[inline]
    pub fn wrapped(&self, cell: IVec3) -> IVec3 {
        if self.tiling.is_square_plane() {
            return cell;
        }
        self.tiling.wrapped_tile(cell.truncate()).extend(cell.z)
    }

    /// The cells of a body, brought round in the same way.
    #[inline]
    pub fn cells_of(&self, body: Region) -> impl Iterator<Item = IVec3> + Clone + use<'_> {
        body.area.tiles().map(move |tile| self.wrapped(tile.extend(body.z)))
    }
}

/// A flat map or a map of storeys, whose type is hidden.
#[derive(Clone, Copy)]
#[expect(missing_debug_implementations, reason = "no other crate can name it")]
pub struct Space<'a>(pub(crate) Kind<'a>);

#[derive(Clone, Copy)]
pub(crate) enum Kind<'a> {
    Flat(DynMap<'a>),
    Storeys(DynStack<'a>),
}

impl<'a> Space<'a> {
    #[inline]
    pub(crate) fn flat(map: DynMap<'a>) -> Self {
        Self(Kind::Flat(map))
    }

    #[inline]
    pub(crate) fn storeys(stack: DynStack<'a>) -> Self {
        Self(Kind::Storeys(stack))
    }

    #[inline]
    pub(crate) fn shape(&self) -> Shape {
        match &self.0 {
            &Kind::Flat(DynMap { bounds, tiling, standing_height, .. }) => {
                Shape { bounds, tiling, standing_height, lowest: 0, end: 1, storey_height: None }
            }
            Kind::Storeys(DynStack { shape, .. }) => Shape {
                bounds: shape.footprint.bounds,
                tiling: shape.footprint.tiling,
                standing_height: shape.standing_height,
                lowest: shape.lowest,
                end: shape.end,
                storey_height: Some(shape.storey_height),
            },
        }
    }

    #[inline]
    pub(crate) fn tiling(&self) -> Tiling {
        match &self.0 {
            Kind::Flat(map) => map.tiling,
            Kind::Storeys(stack) => stack.tiling(),
        }
    }

    pub(crate) fn log(&self) -> Option<&ChangeLog> {
        match &self.0 {
            Kind::Flat(map) => map.reader.as_map().changes(),
            Kind::Storeys(stack) => stack.reader.log(),
        }
    }

    /// The same map, which now answers with `walls` when it is asked for opaque tiles and thin walls.
    pub(crate) fn with_walls(self, walls: Walls) -> Self {
        match self.0 {
            Kind::Flat(map) => Self::flat(map.with_walls(walls)),
            Kind::Storeys(stack) => Self::storeys(stack.with_walls(walls)),
        }
    }

    /// Lends one storey to `job`. `None` if the map has no such storey.
    #[inline]
    pub(crate) fn on_storey<R>(&self, z: i32, job: impl FnOnce(&DynMap<'_>) -> R) -> Option<R> {
        match &self.0 {
            Kind::Flat(map) => (z == 0).then(|| job(map)),
            Kind::Storeys(stack) => stack.shape.has_storey(z).then(|| stack.on_storey(z, job)),
        }
    }

    /// Whether a floor lies under a cell of the map.
    pub(crate) fn has_floor(&self, cell: IVec3) -> bool {
        match &self.0 {
            Kind::Flat(_) => true,
            Kind::Storeys(stack) => stack.reader.is_floor_under(cell),
        }
    }

    /// Visits each table that may have links on a storey, with the offset that turns the table's cells into those of this map.
    pub(crate) fn visit_links(&self, z: i32, mut visit: impl FnMut(&LinkTable, IVec3)) {
        self.links_of_stack().inspect(|table| visit(table, IVec3::ZERO));
        self.on_storey(z, |map| {
            let table = map.reader.as_map().links().map(|links| &links.table);
            table.filter(|table| !table.is_empty()).inspect(|table| visit(table, IVec3::Z * z));
        });
    }

    /// The links of a map of storeys, without those that its storeys have of their own.
    pub(crate) fn links_of_stack(&self) -> Option<&LinkTable> {
        let Kind::Storeys(stack) = &self.0 else { return None };
        stack.reader.link_table().filter(|table| !table.is_empty())
    }

    /// Whether a cell is on the map and a wall.
    #[inline]
    pub(crate) fn is_wall(&self, cell: IVec3) -> bool {
        self.on_storey(cell.z, |map| map.is_wall(cell.truncate())) == Some(true)
    }

    /// The stack, if the way between two cells needs the rule for storeys.
    #[inline]
    fn between_storeys(&self, a: IVec3, b: IVec3) -> Option<&DynStack<'a>> {
        match &self.0 {
            Kind::Storeys(stack) if a.z != b.z => Some(stack),
            _ => None,
        }
    }

    /// Asks about two cells by the flat rule. `None` unless both are on one storey of the map.
    #[inline]
    fn on_storey_of<R>(&self, a: IVec3, b: IVec3, job: impl FnOnce(&DynMap<'_>) -> R) -> Option<R> {
        if a.z == b.z { self.on_storey(a.z, job) } else { None }
    }

    pub(crate) fn can_see(&self, sight: &Sight, viewer: IVec3, target: IVec3) -> bool {
        if let Some(stack) = self.between_storeys(viewer, target) {
            return sight.does_body_see_3d(stack, viewer, target);
        }
        let (eye, tile) = (viewer.truncate(), target.truncate());
        self.on_storey_of(viewer, target, |map| sight.does_body_see(map, eye, tile)) == Some(true)
    }

    pub(crate) fn view(&self, sight: &Sight, viewer: IVec3) -> KeptView {
        match &self.0 {
            Kind::Flat(map) => {
                KeptView::Flat(Fov::cast(map, ViewRequest::new(sight, viewer.truncate())))
            }
            Kind::Storeys(stack) => {
                let mut view = Box::<Fov3d>::default();
                view.refill(stack, sight, viewer);
                KeptView::Storeys(view)
            }
        }
    }

    /// The faces of a wall that a sight's rays reach.
    pub(crate) fn faces_reached(&self, sight: &Sight, viewer: IVec3, wall: IVec3) -> Faces {
        if let Some(stack) = self.between_storeys(viewer, wall) {
            return sight.faces_reached_3d(stack, viewer, wall);
        }
        let (eye, tile) = (viewer.truncate(), wall.truncate());
        self.on_storey_of(viewer, wall, |map| sight.faces_reached(map, eye, tile))
            .unwrap_or_default()
    }

    /// The same, and quicker, for a wall that is known to be seen.
    pub(crate) fn faces_in_view(&self, sight: &Sight, viewer: IVec3, wall: IVec3) -> Faces {
        let (eye, tile) = (viewer.truncate(), wall.truncate());
        self.on_storey_of(viewer, wall, |map| sight.faces_of_wall_in_view(map, eye, tile))
            .unwrap_or_else(|| self.faces_reached(sight, viewer, wall))
    }

    /// The faces that are turned to the viewer. They include all that its rays reach, and take no ray to work out.
    #[inline]
    pub(crate) fn faces_turned_to(&self, sight: &Sight, viewer: IVec3, wall: IVec3) -> Faces {
        if viewer.z != wall.z || !self.tiling().is_square_plane() {
            return Faces::ALL;
        }
        sight.faces_turned_to(viewer.truncate(), wall.truncate())
    }

    /// The least haze that a ray which shows `target` has gathered. `None` if there is no such ray.
    pub(crate) fn haze_before(&self, sight: &Sight, viewer: IVec3, target: IVec3) -> Option<u32> {
        if let Some(stack) = self.between_storeys(viewer, target) {
            return sight.haze_before_3d(stack, viewer, target);
        }
        let (eye, tile) = (viewer.truncate(), target.truncate());
        self.on_storey_of(viewer, target, |map| sight.haze_before(map, eye, tile))?
    }
}

/// A space that several threads can read, perhaps with blockers on it.
#[derive(Clone, Copy)]
#[expect(missing_debug_implementations, reason = "no other crate can name it")]
pub struct SharedSpace<'a> {
    source: Source<'a>,
    blockers: Option<&'a Blockers>,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Flat {
        reader: SyncReader<'a>,
        bounds: Bounds,
        tiling: Tiling,
        standing_height: u16,
        plain: Option<&'a BitPlane>,
    },
    Storeys {
        reader: SyncStack<'a>,
        shape: StackShape,
    },
}

impl<'a> SharedSpace<'a> {
    pub(crate) fn flat(reader: SyncReader<'a>) -> Self {
        let DynMap { bounds, tiling, standing_height, plain, .. } = DynMap::new(reader);
        Self {
            source: Source::Flat { reader, bounds, tiling, standing_height, plain },
            blockers: None,
        }
    }

    pub(crate) fn storeys(reader: SyncStack<'a>) -> Self {
        Self { source: Source::Storeys { reader, shape: reader.shape(0) }, blockers: None }
    }

    pub(crate) fn with_blockers(self, blockers: &'a Blockers) -> Self {
        Self { blockers: (!blockers.is_empty()).then_some(blockers), ..self }
    }

    /// The map without its blockers.
    #[inline]
    pub(crate) fn bare(&self) -> Space<'a> {
        match self.source {
            Source::Flat { reader, bounds, tiling, standing_height, plain } => {
                Space::flat(DynMap {
                    reader: Reader::new(reader),
                    bounds,
                    tiling,
                    standing_height,
                    plain,
                })
            }
            Source::Storeys { reader, shape } => Space::storeys(DynStack { reader, shape }),
        }
    }

    /// Lends the map with its blockers to `job`, on the calling thread.
    #[inline]
    pub(crate) fn lend<R>(&self, job: impl FnOnce(&Space<'_>) -> R) -> R {
        self.bare().overlaid(Overlay { blockers: self.blockers, cleared: &[] }, job)
    }
}

/// A view on either kind of map.
#[derive(Clone, Debug)]
#[expect(
    clippy::large_enum_variant,
    reason = "a crowd of flat views should lie side by side in memory"
)]
pub enum KeptView {
    Flat(Fov),
    Storeys(Box<Fov3d>),
}

impl Default for KeptView {
    fn default() -> Self {
        Self::Flat(Fov::default())
    }
}

impl KeptView {
    /// The view of one storey, which the map must have.
    #[inline]
    pub(crate) fn storey(&self, z: i32) -> &Fov {
        match self {
            Self::Flat(view) => view,
            Self::Storeys(view) => view.storey(z),
        }
    }

    pub(crate) fn for_each_storey(&mut self, mut change: impl FnMut(&mut Fov)) {
        match self {
            Self::Flat(view) => change(view),
            Self::Storeys(view) => view.storeys.for_each_mut(|_, view| change(view)),
        }
    }
}

/// A shot on either kind of map.
#[derive(Debug)]
pub enum AnyShot {
    Flat(Shot),
    Storeys(Shot3d),
}
