//! The faces by which an opaque cell is seen from another storey.

use glam::IVec3;

use crate::map::{Edge, widen};
use crate::sight::rule::ObstacleHeight;
use crate::storeys::read::DynStack;

/// One face of a cell.
#[derive(Clone, Copy, Debug)]
pub(in crate::storeys) struct Face {
    /// The offset of the neighbour that it looks at, which is axial on hexagons.
    pub normal: IVec3,
    /// That neighbour, which is on the map.
    pub front: IVec3,
}

impl Face {
    /// The faces of a cell on the map, without those on the map's outside.
    pub fn all_of(stack: &DynStack<'_>, cell: IVec3) -> impl Iterator<Item = Self> {
        let tiling = stack.tiling();
        let sides = tiling.lattice().sides().iter().filter_map(move |&side| {
            let front = tiling.moved(cell.truncate(), widen(side))?.extend(cell.z);
            Some(Self { normal: side.extend(0), front })
        });
        let above_and_below = [IVec3::Z, IVec3::NEG_Z]
            .into_iter()
            .filter_map(move |normal| Some(Self { normal, front: cell.checked_add(normal)? }));
        // In a world that is one tile round, a cell is its own neighbour.
        let is_real = move |face: &Self| face.front != cell && stack.shape.contains(face.front);
        above_and_below.chain(sides).filter(is_real)
    }

    /// Whether a floor or a thin wall covers this face of `cell`.
    pub fn is_covered(self, stack: &DynStack<'_>, cell: IVec3) -> bool {
        if self.normal.z != 0 {
            return stack
                .on_floors(cell.z.max(self.front.z), |floors| floors.is_wall(cell.truncate()));
        }
        let edge = Edge::crossed(cell.truncate(), self.front.truncate());
        stack.on_storey(cell.z, |map| map.reader.wall_on(edge)) == ObstacleHeight::ENDLESS
    }
}

/// The faces of `wall` that an eye sees if it sees the cell in front of them: those that nothing covers,
/// and that look at a clear cell or at the eye's own. A top is seen only from above, and a bottom only from
/// below.
pub(in crate::storeys) fn open_faces(
    stack: &DynStack<'_>,
    eye: IVec3,
    wall: IVec3,
) -> impl Iterator<Item = Face> {
    Face::all_of(stack, wall).filter(move |face| {
        let is_turned_to_eye = face.normal.z == 0 || face.normal.z == eye.z.cmp(&wall.z) as i32;
        is_turned_to_eye
            && (face.front == eye || !stack.is_wall(face.front))
            && !face.is_covered(stack, wall)
    })
}
