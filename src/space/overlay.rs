//! A map with some tiles made walls, for the actors that block sight, or made clear, for a creature in reeds.

use alloc::collections::BTreeMap;
use core::ops::Range;

use glam::{IVec2, IVec3, Vec3Swizzles};

use super::{Kind, Space};
use crate::bitmap::Bitmap;
use crate::bits::{low_bits, pack};
use crate::map::{ChangeLog, LinkTable, Links, Packed, TileMap, forward, widen};
use crate::sight::geometry::Ray;
use crate::sight::read::{DynMap, Reader};
use crate::sight::rule::Rule;
use crate::storeys::{
    DynStack, FloorPlan, MapJob, Profile, RayStop, StackReader, StackShape, TileMap3d,
};

/// The cells that are walls because an actor stands in them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Blockers {
    rows: Bitmap,
    /// The same with x and y swapped.
    columns: Bitmap,
    /// For the cells with several blockers, how many more than one they have.
    extra: BTreeMap<[i32; 3], u32>,
}

impl Blockers {
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn add(&mut self, cell: IVec3) {
        if self.rows.contains(cell) {
            *self.extra.entry(cell.into()).or_default() += 1;
        } else {
            self.toggle(cell);
        }
    }

    /// Takes one blocker out of a cell, which must have one.
    pub fn remove(&mut self, cell: IVec3) {
        match self.extra.remove(&cell.to_array()) {
            None => self.toggle(cell),
            Some(1) => {}
            Some(extra) => _ = self.extra.insert(cell.into(), extra - 1),
        }
    }

    fn toggle(&mut self, cell: IVec3) {
        self.rows.toggle(cell);
        self.columns.toggle(cell.yxz());
    }
}

/// What is laid over a map.
#[derive(Clone, Copy)]
pub(crate) struct Overlay<'a> {
    pub blockers: Option<&'a Blockers>,
    /// These block nothing, even with a blocker in them. The list is short.
    pub cleared: &'a [IVec3],
}

impl<'a> Overlay<'a> {
    pub fn of_blockers(blockers: &'a Blockers) -> Self {
        Self { blockers: (!blockers.is_empty()).then_some(blockers), cleared: &[] }
    }

    pub fn clearing(cleared: &'a [IVec3]) -> Self {
        Self { blockers: None, cleared }
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.blockers.is_none() && self.cleared.is_empty()
    }
}

/// A map of either kind under an overlay. As a flat map, it stands for the storey `z`.
#[derive(Clone, Copy)]
pub(crate) struct Overlaid<'a, M> {
    pub map: M,
    pub overlay: Overlay<'a>,
    pub z: i32,
}

impl<M: TileMap> Overlaid<'_, M> {
    #[inline]
    fn blocks(&self, tile: IVec2, does_map_block: bool) -> bool {
        let (cell, Overlay { blockers, cleared }) = (tile.extend(self.z), self.overlay);
        (does_map_block || blockers.is_some_and(|blockers| blockers.rows.contains(cell)))
            && !cleared.contains(&cell)
    }

    /// The opacity of a run along `step`, from that of the map and the blockers.
    #[inline]
    fn opaque_run(&self, start: IVec2, step: IVec2, len: u32, walls: u64) -> u64 {
        if self.overlay.cleared.is_empty() {
            return walls & low_bits(len);
        }
        pack(len, |i| self.is_opaque(start + step * i))
    }
}

#[warn(clippy::missing_trait_methods)]
impl<M: TileMap> TileMap for Overlaid<'_, M> {
    forward!(|this| this.map; bounds links edges haze haze_height low_walls elevation standing_height tiling plain);

    fn is_opaque(&self, tile: IVec2) -> bool {
        self.blocks(tile, self.map.is_opaque(tile))
    }

    fn blocks_shots(&self, tile: IVec2) -> bool {
        self.blocks(tile, self.map.blocks_shots(tile))
    }

    fn blocks_steps(&self, tile: IVec2) -> bool {
        self.blocks(tile, self.map.blocks_steps(tile))
    }

    fn opaque_row(&self, start: IVec2, len: u32) -> u64 {
        let blocked = self.overlay.blockers.map_or(0, |all| all.rows.row(widen(start), self.z));
        self.opaque_run(start, IVec2::X, len, self.map.opaque_row(start, len) | blocked)
    }

    fn opaque_column(&self, start: IVec2, len: u32) -> u64 {
        let swapped = [start.y.into(), start.x.into()];
        let blocked = self.overlay.blockers.map_or(0, |all| all.columns.row(swapped, self.z));
        self.opaque_run(start, IVec2::Y, len, self.map.opaque_column(start, len) | blocked)
    }

    fn packed(&self) -> Packed<'_> {
        let packed = self.map.packed();
        if self.overlay.is_empty() { packed } else { packed.with_more_walls() }
    }

    /// The map's own log knows nothing of the blockers.
    fn changes(&self) -> Option<&ChangeLog> {
        None
    }
}

impl<M: TileMap3d> TileMap3d for Overlaid<'_, M> {
    fn storeys(&self) -> Range<i32> {
        self.map.storeys()
    }

    fn storey(&self, z: i32) -> impl TileMap {
        Overlaid { map: self.map.storey(z), overlay: self.overlay, z }
    }

    fn storey_height(&self) -> u16 {
        self.map.storey_height()
    }

    fn standing_height(&self) -> u16 {
        self.map.standing_height()
    }

    fn has_floor(&self, cell: IVec3) -> bool {
        self.map.has_floor(cell)
    }

    fn links(&self) -> Option<&Links<IVec3>> {
        self.map.links()
    }

    fn floor_row(&self, start: IVec3, len: u32) -> u64 {
        self.map.floor_row(start, len)
    }

    fn floor_column(&self, start: IVec3, len: u32) -> u64 {
        self.map.floor_column(start, len)
    }
}

// The map below is read through dynamic calls, so that a game does not compile every query a second time.
impl Space<'_> {
    /// Lends the same map under an overlay to `job`. Choose other walls after this, and not before.
    #[inline]
    pub(crate) fn overlaid<R>(&self, overlay: Overlay<'_>, job: impl FnOnce(&Space<'_>) -> R) -> R {
        let (flat, flat_reader, stack);
        let space = match self.0 {
            _ if overlay.is_empty() => *self,
            Kind::Flat(ref map) => {
                flat = Overlaid { map: map.reader.as_map(), overlay, z: 0 };
                flat_reader = &flat;
                Space::flat(DynMap { reader: Reader::new(&flat_reader), plain: None, ..*map })
            }
            Kind::Storeys(DynStack { reader, shape }) => {
                stack = OverlaidStack { reader, overlay };
                Space::storeys(DynStack { reader: &stack, shape })
            }
        };
        job(&space)
    }
}

struct OverlaidStack<'a> {
    reader: &'a dyn StackReader,
    overlay: Overlay<'a>,
}

impl StackReader for OverlaidStack<'_> {
    fn shape(&self, z: i32) -> StackShape {
        self.reader.shape(z)
    }

    fn lend_storey(&self, shape: &StackShape, z: i32, job: MapJob<'_>) {
        self.reader.lend_storey(shape, z, &mut |storey| {
            let map = &Overlaid { map: storey.reader.as_map(), overlay: self.overlay, z };
            job(&DynMap { reader: Reader::new(&map), plain: None, ..*storey }
                .with_walls(shape.walls));
        });
    }

    fn lend_floors(&self, footprint: &FloorPlan, z: i32, job: MapJob<'_>) {
        self.reader.lend_floors(footprint, z, job);
    }

    fn is_floor_under(&self, cell: IVec3) -> bool {
        self.reader.is_floor_under(cell)
    }

    fn log(&self) -> Option<&ChangeLog> {
        None
    }

    fn link_table(&self) -> Option<&LinkTable> {
        self.reader.link_table()
    }

    fn trace(
        &self,
        _: &StackShape,
        _: &Rule,
        _: IVec2,
        _: &Ray,
        _: &Profile,
    ) -> Option<Result<u32, RayStop>> {
        None
    }
}
