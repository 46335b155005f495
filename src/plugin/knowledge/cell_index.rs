//! Finding the records that a change of some tiles can affect, so that all others cost nothing.

use alloc::vec::Vec;
use core::{iter, mem};

use bevy_ecs::prelude::*;
use bevy_platform::collections::{HashMap, HashSet};
use glam::IVec2;

use crate::map::{Bounds, Tiling};
use crate::plugin::components::KnownId;

/// A *cell* is 16 by 16 tiles.
const CELL_SHIFT: u32 = 4;

/// For each cell, the records whose entity is in it or was last seen in it.
#[derive(Resource, Debug, Default)]
pub(crate) struct CellIndex {
    by_cell: HashMap<IVec2, HashSet<KnownId>>,
    by_record: HashMap<KnownId, CellSpans>,
}

/// Rectangles of cells. Most records have just one, which then needs no list.
#[derive(Debug, Default, PartialEq, Eq)]
struct CellSpans {
    first: Bounds,
    others: Vec<Bounds>,
}

impl CellSpans {
    fn add(&mut self, area: Bounds) {
        let cells = cells_of(area);
        if self.first.is_empty() {
            self.first = cells;
        } else if cells != self.first && !self.others.contains(&cells) {
            self.others.push(cells);
        }
    }

    fn cells(&self) -> impl Iterator<Item = IVec2> {
        iter::once(&self.first).chain(&self.others).flat_map(|cells| cells.tiles())
    }
}

fn cells_of(area: Bounds) -> Bounds {
    if area.is_empty() {
        return Bounds::EMPTY;
    }
    Bounds::new(area.min() >> CELL_SHIFT, ((area.max() - 1) >> CELL_SHIFT) + 1)
}

impl CellIndex {
    /// Lists a record under just the cells of these bodies.
    pub fn set(&mut self, id: KnownId, bodies: impl Iterator<Item = Bounds>, tiling: Tiling) {
        let mut spans = CellSpans::default();
        for body in bodies {
            match tiling.wrap() {
                Some(_) => tiling.wrap_area(body).for_each(|part| spans.add(part)),
                None => spans.add(body),
            }
        }
        let listed = self.by_record.entry(id).or_default();
        if *listed == spans {
            return;
        }
        for cell in listed.cells() {
            let ids = self.by_cell.entry(cell).or_default();
            ids.remove(&id);
            if ids.is_empty() {
                self.by_cell.remove(&cell);
            }
        }
        spans.cells().for_each(|cell| _ = self.by_cell.entry(cell).or_default().insert(id));
        *listed = spans;
    }

    pub fn remove(&mut self, id: KnownId) {
        self.set(id, iter::empty(), Tiling::SQUARE);
        self.by_record.remove(&id);
    }

    /// Adds the records in or near any of `areas` to `found`, some of them more than once.
    pub fn find(&self, areas: impl Iterator<Item = Bounds>, found: &mut Vec<KnownId>) {
        if self.by_cell.is_empty() {
            return;
        }
        let mut visited = HashSet::new();
        let mut last = Bounds::EMPTY;
        // Areas often come as rows, of which 16 in turn have the same cells.
        for cells in areas.map(cells_of).filter(|&cells| mem::replace(&mut last, cells) != cells) {
            if cells.area() > self.by_cell.len() as u64 {
                let inside = self.by_cell.iter().filter(|(cell, _)| cells.contains(**cell));
                found.extend(inside.flat_map(|(_, ids)| ids));
                continue;
            }
            for cell in cells.tiles().filter(|&cell| visited.insert(cell)) {
                found.extend(self.by_cell.get(&cell).into_iter().flatten());
            }
        }
    }
}
