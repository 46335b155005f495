use glam::IVec3;

use super::{Shooter, Shot3d};
use crate::map::Walls;
use crate::sight::Sight;
use crate::storeys::map::TileMap3d;
use crate::storeys::read::DynStack;

impl Sight {
    /// The shot from the cell `shooter` at the cell `target`. It is clear if the target is
    /// [seen](Self::can_see_3d), and nothing that blocks shots is in the way. For more choices, see [`aim_3d`](Self::aim_3d).
    ///
    /// A shot at an opaque cell on another storey flies to a neighbour of that cell which is seen, and from
    /// there into the face between the two.
    pub fn line_of_fire_3d(
        &self,
        map: &(impl TileMap3d + ?Sized),
        shooter: impl Into<IVec3>,
        target: impl Into<IVec3>,
    ) -> Shot3d {
        let shooter = shooter.into();
        self.straight_shot_3d(
            &DynStack::new(&map, shooter.z).with_walls(Walls::AimedShots),
            shooter,
            target.into(),
        )
    }

    fn straight_shot_3d(&self, stack: &DynStack<'_>, shooter: IVec3, target: IVec3) -> Shot3d {
        Shooter::new(self, stack).best_shot(&[shooter], &[target])
    }
}
