use glam::IVec2;

use super::Shot;
use super::choice::ShotOptions;
use crate::map::{TileMap, Walls};
use crate::sight::read::DynMap;
use crate::sight::settings::Sight;

impl Sight {
    /// The shot from `shooter` at `target`: which tiles it passes, and what stops it.
    ///
    /// The shot is clear if the target is seen, and nothing that [blocks shots](TileMap::blocks_shots) is in the way.
    /// A blocked shot takes the
    /// [lane](crate::sight#rays-and-lanes) that gets farther. A large body shoots from the nearest tile
    /// that has a clear shot. For more choices, see [`aim`](Self::aim).
    ///
    /// ```
    /// use gridsight::{IVec2, Obstacle, OpacityMap, ShotOutcome, Sight};
    ///
    /// let map: OpacityMap = "@.#..\n.....".parse()?;
    /// let shot = Sight::new(8).line_of_fire(&map, (0, 0), (4, 1));
    /// assert!(shot.is_clear() && shot.path().any(|tile| tile == IVec2::new(2, 1)));
    ///
    /// let shot = Sight::new(8).line_of_fire(&map, (0, 0), (4, 0));
    /// assert_eq!(shot.outcome(), ShotOutcome::Blocked(Obstacle::Tile(IVec2::new(2, 0))));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    pub fn line_of_fire(
        &self,
        map: &(impl TileMap + ?Sized),
        shooter: impl Into<IVec2>,
        target: impl Into<IVec2>,
    ) -> Shot {
        self.shot_at(
            &DynMap::new(&map).with_walls(Walls::AimedShots),
            shooter.into(),
            target.into(),
            ShotOptions::default(),
        )
    }

    /// The best shot at any of `targets`, such as the tiles of a large creature: the shortest
    /// that is clear, or else the one that comes nearest. `None` if there are no targets.
    ///
    /// It is short for [`aim`](Self::aim) from one tile. Prefer that if you need any other option.
    #[must_use]
    pub fn line_of_fire_any(
        &self,
        map: &(impl TileMap + ?Sized),
        shooter: impl Into<IVec2>,
        targets: impl IntoIterator<Item = impl Into<IVec2>>,
    ) -> Option<Shot> {
        let mut targets = targets.into_iter().map(Into::into);
        self.best_shot(
            &DynMap::new(&map).with_walls(Walls::AimedShots),
            &[shooter.into()],
            &mut targets,
            ShotOptions::default(),
        )
        .map(|(_, shot)| shot)
    }

    /// The [line of fire](Self::line_of_fire), continued past the target until something stops it or
    /// the range or the map ends: a bolt that flies on. It takes the clear
    /// [lane](crate::sight#rays-and-lanes) that gets farther. The outcome says what ended the bolt, so
    /// it is not `Clear`. To learn whether the bolt got to its target, use
    /// [`Shot::has_reached_target`]. Only a shot at the shooter's own tile is `Clear`, since it has no
    /// direction to fly on in.
    ///
    /// ```
    /// use gridsight::{IVec2, OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@...#.".parse()?;
    /// let bolt = Sight::new(8).line_of_fire_through(&map, (0, 0), (1, 0));
    /// assert_eq!(bolt.path().last(), Some(IVec2::new(4, 0)));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    pub fn line_of_fire_through(
        &self,
        map: &(impl TileMap + ?Sized),
        shooter: impl Into<IVec2>,
        target: impl Into<IVec2>,
    ) -> Shot {
        let options = ShotOptions { flies_on: true, ..ShotOptions::default() };
        self.shot_at(
            &DynMap::new(&map).with_walls(Walls::AimedShots),
            shooter.into(),
            target.into(),
            options,
        )
    }
}
