//! Finding the records that a change of some tiles can affect, so that all others cost nothing.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;
use bevy_platform::collections::{HashMap, HashSet};
use glam::IVec2;

use crate::map::Bounds;
use crate::plugin::components::KnownId;

/// A *cell* is 16 by 16 tiles.
const CELL_SHIFT: u32 = 4;

/// For each cell, the records whose entity is in it or was last seen in it.
#[derive(Resource, Debug, Default)]
pub(crate) struct CellIndex {
    by_cell: HashMap<IVec2, HashSet<KnownId>>,
    by_record: HashMap<KnownId, Vec<IVec2>>,
    /// Only lends its memory.
    cells: Vec<IVec2>,
}

fn cells_of(area: Bounds) -> Bounds {
    if area.is_empty() {
        return Bounds::EMPTY;
    }
    Bounds::new(area.min() >> CELL_SHIFT, ((area.max() - 1) >> CELL_SHIFT) + 1)
}

impl CellIndex {
    /// Lists a record under just the cells of these areas, which do not reach past a seam.
    pub fn set(&mut self, id: KnownId, areas: impl Iterator<Item = Bounds>) {
        let cells = &mut self.cells;
        cells.clear();
        for cell in areas.flat_map(cells_of) {
            if !cells.contains(&cell) {
                cells.push(cell);
            }
        }
        let listed = self.by_record.entry(id).or_default();
        if listed == cells {
            return;
        }
        for cell in listed.iter().filter(|cell| !cells.contains(cell)) {
            let ids = self.by_cell.entry(*cell).or_default();
            ids.remove(&id);
            if ids.is_empty() {
                self.by_cell.remove(cell);
            }
        }
        for &cell in cells.iter().filter(|cell| !listed.contains(cell)) {
            self.by_cell.entry(cell).or_default().insert(id);
        }
        listed.clone_from(cells);
    }

    pub fn remove(&mut self, id: KnownId) {
        self.set(id, core::iter::empty());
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
        for cells in
            areas.map(cells_of).filter(|&cells| core::mem::replace(&mut last, cells) != cells)
        {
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
