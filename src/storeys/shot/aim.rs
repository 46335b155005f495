use alloc::{boxed::Box, vec::Vec};
use core::{cell::LazyCell, fmt};

use glam::IVec3;

use super::Shot3d;
use super::choice::Shooter;
use super::lowest_arc::best_apex;
use crate::map::Walls;
use crate::sight::Sight;
use crate::sight::shot::Course;
use crate::storeys::map::TileMap3d;
use crate::storeys::read::DynStack;

/// A shot across storeys that is being lined up, from [`Sight::aim_3d`]. Its options combine freely, and
/// mean what they do for an [`Aim`](crate::Aim).
///
/// ```
/// use gridsight::{Bounds, Edge, Sight, TerrainMap3d};
///
/// // A wall that is one storey high, under the open sky.
/// let mut yard = TerrainMap3d::new(Bounds::from_size(7, 1), 0..2, 30);
/// yard.storey_mut(0).set_thin_wall(Edge::between((2, 0), (3, 0)), true);
///
/// let aim = || Sight::new(8).with_height(17).aim_3d(&yard, [(0, 0, 0)], [(6, 0, 0)]);
/// assert!(!aim().shot().unwrap().is_clear());
/// let throw = aim().arcing_up_to(60).shot().unwrap();
/// assert!(throw.is_clear() && throw.apex() == 14);
/// assert!(throw.path().any(|cell| cell.z == 1));
/// ```
#[must_use = "ask for its `shot` or its `exposure`"]
pub struct Aim3d<'a, M: ?Sized> {
    map: &'a M,
    plan: AimPlan3d<'a>,
}

/// All of an [`Aim3d`] but its map.
struct AimPlan3d<'a> {
    sight: Sight,
    shooters: Vec<IVec3>,
    targets: Vec<IVec3>,
    /// Each gives the height of the creature in a cell, or 0.
    creatures: Vec<Box<dyn Fn(IVec3) -> u16 + 'a>>,
    course: Course,
    is_blind: bool,
}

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
        Shooter { sight: self, stack, creatures: None, apex: None }.best_shot(&[shooter], &[target])
    }

    /// Lines up a shot from any of the cells `from` at any of the cells `at`, as [`aim`](Self::aim) does on
    /// one storey.
    pub fn aim_3d<'a, M: TileMap3d + ?Sized>(
        &self,
        map: &'a M,
        from: impl IntoIterator<Item = impl Into<IVec3>>,
        at: impl IntoIterator<Item = impl Into<IVec3>>,
    ) -> Aim3d<'a, M> {
        let plan = AimPlan3d {
            sight: *self,
            shooters: from.into_iter().map(Into::into).collect(),
            targets: at.into_iter().map(Into::into).collect(),
            creatures: Vec::new(),
            course: Course::Straight,
            is_blind: false,
        };
        Aim3d { map, plan }
    }
}

impl<'a, M: TileMap3d + ?Sized> Aim3d<'a, M> {
    /// Lets creatures stop the shot, at any height within their cells. The shooter's and the target's own
    /// cells never do. A second call adds more creatures.
    pub fn among(self, is_creature: impl Fn(IVec3) -> bool + 'a) -> Self {
        self.among_with_heights(move |cell| if is_creature(cell) { u16::MAX } else { 0 })
    }

    /// Like [`among`](Self::among), for creatures that stop only a shot below their top. The closure gives
    /// the height of the creature in a cell above its ground: 0 for none, and `u16::MAX` for any height.
    ///
    /// A creature that is taller than its storey needs to be in the cell above too.
    pub fn among_with_heights(mut self, height_of: impl Fn(IVec3) -> u16 + 'a) -> Self {
        self.plan.creatures.push(Box::new(height_of));
        self
    }

    /// Fires without seeing the way, as [`Aim::blind`](crate::Aim::blind) does.
    pub fn blind(mut self) -> Self {
        self.plan.sight = self.plan.sight.with_haze_limit(u32::MAX);
        self.plan.is_blind = true;
        self
    }

    /// Throws the shot in an arc, which at its middle is `apex` above the straight line.
    ///
    /// It passes over roofs and walls where the storey above is open, and stops at ceilings, also on
    /// its way between two cells of one storey. The top storey of the map is infinitely tall, so give a
    /// town an empty storey above its highest walls. Smoke and curtains do not stop an arc, and the target need not
    /// be seen.
    pub fn arcing(mut self, apex: u16) -> Self {
        self.plan.course = Course::Arc { apex };
        self
    }

    /// Throws the shot in the lowest [arc](Self::arcing) that reaches a target. If none up to
    /// `highest_apex` does, it is the lowest of those that come nearest. [`Shot3d::apex`] says which arc that was.
    pub fn arcing_up_to(mut self, highest_apex: u16) -> Self {
        self.plan.course = Course::LowestArc { highest_apex };
        self
    }

    /// The best shot: the shortest one that reaches a target. If there is none, it is a shot that only
    /// a creature stops, or else the shot that comes nearest. `None` if either list of cells is empty.
    #[must_use]
    pub fn shot(&self) -> Option<Shot3d> {
        let stack = DynStack::new(&self.map, self.plan.shooters.first()?.z);
        self.plan.shot(&stack.with_walls(self.plan.course.walls(self.plan.is_blind)))
    }

    /// The mean [exposure](Sight::exposure_3d) of the target's cells, from the shooter's cell that sees
    /// most of them; 0 exactly when no straight shot gets to any. Creatures hide nothing, and arcs make no difference.
    #[must_use]
    pub fn exposure(&self) -> u8 {
        let AimPlan3d { sight, shooters, targets, .. } = &self.plan;
        let Some(first) = shooters.first() else { return 0 };
        let walls = Course::Straight.walls(self.plan.is_blind);
        sight.best_exposure_3d(
            &DynStack::new(&self.map, first.z).with_walls(walls),
            shooters,
            targets,
        )
    }
}

impl AimPlan3d<'_> {
    fn shot(&self, stack: &DynStack<'_>) -> Option<Shot3d> {
        let Self { sight, shooters, targets, .. } = self;
        if targets.is_empty() {
            return None;
        }
        // The own cells are listed only once a creature is met, and then sorted, for large bodies.
        let own_cells = LazyCell::new(|| {
            let eyes = shooters.iter().flat_map(|&shooter| sight.eyes_3d(stack, shooter));
            let mut cells =
                Vec::from_iter(eyes.chain(targets.iter().copied()).map(<[i32; 3]>::from));
            cells.sort_unstable();
            cells
        });
        let height_of_bystander = |cell: IVec3| {
            let height = self.creatures.iter().map(|height_of| height_of(cell)).max().unwrap_or(0);
            let is_bystander = height > 0 && own_cells.binary_search(&cell.to_array()).is_err();
            if is_bystander { height } else { 0 }
        };
        let creatures = (!self.creatures.is_empty()).then_some(&height_of_bystander as _);
        let shooter = Shooter { sight, stack, creatures, apex: None };
        let apex = match self.course {
            Course::Straight => None,
            Course::Arc { apex } => Some(apex),
            Course::LowestArc { highest_apex } => {
                Some(best_apex(shooter, shooters, targets, highest_apex))
            }
        };
        Some(Shooter { apex, ..shooter }.best_shot(shooters, targets))
    }
}

impl<M: ?Sized> fmt::Debug for Aim3d<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Aim3d")
            .field("from", &self.plan.shooters)
            .field("at", &self.plan.targets)
            .field("course", &self.plan.course)
            .field("is_blind", &self.plan.is_blind)
            .finish_non_exhaustive()
    }
}
