//! What holds after every frame of any game.

use std::collections::BTreeMap;

use proptest::prelude::*;

use super::history::{
    Action, BOUNDS, Stage, TEAMS, TORCH, UNITS, Unit, actions, house, markers_on,
};
use super::*;
use crate::support::seeded;

/// One map's game again, in a perception that is driven by hand. The tests of that compare it with pair queries.
struct Twin<P> {
    world: PerceptionOf<P, ()>,
    actors: BTreeMap<usize, ActorId>,
    place: fn(IVec3) -> P,
}

impl<P: Place> Twin<P> {
    fn new(place: fn(IVec3) -> P) -> Self {
        Self { world: PerceptionOf::new(), actors: BTreeMap::new(), place }
    }

    fn actor_for(&self, unit: &Unit) -> Actor<P> {
        let mut actor = Actor::new((self.place)(unit.cell));
        actor.team = unit.viewer.map(|(team, _)| team).or(unit.owner);
        actor.revealed_to.extend(unit.owner);
        (actor.sight, actor.dark_radius) =
            (unit.viewer.map(|(_, radius)| Sight::new(radius)), Some(1));
        (actor.is_cloaked, actor.is_detector, actor.blocks_sight) =
            (unit.is_cloaked, unit.is_detector, unit.is_blocker);
        actor.light = unit.has_torch.then_some(TORCH);
        if unit.is_large { actor.with_body(2, 1) } else { actor }
    }

    fn check<M: MapOf<P> + Sync>(&mut self, stage: &mut Stage, index: usize, map: &M) {
        for (unit, own) in stage.state.units.iter().enumerate() {
            match (
                own.as_ref().filter(|own| own.map == index).map(|own| self.actor_for(own)),
                self.actors.get(&unit),
            ) {
                (Some(actor), Some(&id)) => _ = self.world.edit(id, |own| *own = actor),
                (Some(actor), None) => _ = self.actors.insert(unit, self.world.add(actor)),
                (None, _) => _ = self.actors.remove(&unit).map(|id| self.world.remove(id)),
            }
        }
        *self.world.alliances_mut() =
            stage.app.world().get::<Alliances>(stage.maps[index]).unwrap().clone();
        if stage.state.nights[index] {
            self.world.set_night([0; 3])
        } else {
            self.world.set_day([255; 3])
        }
        self.world.update(map);

        for (team, z) in
            TEAMS.into_iter().flat_map(|team| (0..=index as i32).map(move |z| (team, z)))
        {
            for cell in BOUNDS.tiles().map(|tile| tile.extend(z)) {
                assert_eq!(
                    stage.fogs(index).team_3d(team).state(cell),
                    self.world.team(team).state((self.place)(cell)),
                    "{team:?} at {cell}"
                );
            }
        }
        for (&unit, &actor) in &self.actors {
            let entity = stage.entities[unit];
            for team in TEAMS {
                let (own, expected) = (spottable(&stage.app, entity), self.world.team(team));
                assert_eq!(own.is_seen_by(team), expected.sees(actor), "{team:?} and unit {unit}");
                // The twin takes a unit that comes back for another, and so may know less.
                if expected.sees(actor) {
                    assert_eq!(
                        own.last_seen_by_3d(team).map(self.place),
                        expected.last_seen(actor)
                    );
                }
            }
            for (&other, &target) in &self.actors {
                let other = stage.entities[other];
                let sees = stage
                    .app
                    .world_mut()
                    .run_system_once(move |vision: Vision| vision.can_see(entity, other));
                assert_eq!(sees.unwrap(), self.world.sees(map, actor, target));
            }
        }
    }
}

/// A large entity looks from all its tiles only if it blocks sight, and a large actor always does.
fn without_large_viewers(mut action: Action) -> Action {
    if let Action::Put(_, unit) = &mut action {
        unit.is_large &= unit.is_blocker || unit.viewer.is_none();
    }
    action
}

/// What is shown after each frame.
fn play(stage: &mut Stage, actions: &[Action]) -> Vec<BTreeMap<String, String>> {
    let play_one = |action| {
        stage.play(action);
        matches!(action, Action::Frame).then(|| stage.shown())
    };
    actions.iter().chain([&Action::Frame]).filter_map(play_one).collect()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_plugin_equals_a_perception_for_each_map(is_fixed: bool, actions in actions(100)) {
        let mut stage = Stage::new(is_fixed);
        let (mut flat, mut storeys) = (Twin::new(IVec3::truncate), Twin::new(|cell| cell));
        for action in actions.into_iter().map(without_large_viewers) {
            stage.play(&action);
            match action {
                Action::Forget(0, team, x) => flat.world.forget(team, Bounds::around((x, 0), 2)),
                Action::Forget(_, team, x) => storeys.world.forget(team, (Bounds::around((x, 0), 2), 0)),
                Action::Frame => {
                    let yard = stage.state.yard.clone();
                    flat.check(&mut stage, 0, &yard);
                    storeys.check(&mut stage, 1, &house());
                }
                _ => {}
            }
        }
    }

    #[test]
    fn a_marker_shows_a_unit_as_its_team_last_saw_it(actions in actions(100)) {
        let (mut stage, mut last_seen) = (Stage::new(false), BTreeMap::new());
        for action in actions.iter().filter(|action| !matches!(action, Action::Share(..))) {
            stage.play(action);
            let Action::Frame = action else { continue };
            let mut markers = [0, 1].map(|map| markers_on(stage.fogs(map)));
            for (team, (unit, entity)) in TEAMS.into_iter().flat_map(|team| stage.present().map(move |unit| (team, unit))) {
                let (own, &Unit { map, look, .. }) = (spottable(&stage.app, entity), stage.state.units[unit].as_ref().unwrap());
                let Some(cell) = own.last_seen_by_3d(team) else { continue };
                if own.is_seen_by(team) {
                    last_seen.insert((map, team, unit), (cell.to_array(), look));
                } else if let (cell, look) = last_seen[&(map, team, unit)] && look % 2 == 1 {
                    let found = markers[map].iter().position(|&marker| marker == (team, cell, look));
                    prop_assert!(found.is_some(), "{team:?} has no marker of unit {unit}");
                    markers[map].swap_remove(found.unwrap());
                }
            }
            for (map, (team, cell, look)) in [0, 1].into_iter().flat_map(|map| markers[map].iter().map(move |&marker| (map, marker))) {
                prop_assert!((0..UNITS).any(|unit| last_seen.get(&(map, team, unit)) == Some(&(cell, look))));
            }
        }
    }

    #[test]
    fn a_game_goes_on_from_a_save_or_a_rollback_as_it_would_have(
        (is_fixed, is_through_save, is_new_app) in any::<(bool, bool, bool)>(),
        [before, undone, after] in [actions(60), actions(20), actions(40)],
    ) {
        let [mut straight, mut other] = [(); 2].map(|()| Stage::new(is_fixed));
        play(&mut straight, &before);
        play(&mut other, &before);
        let (state, fogs) = other.save();
        play(&mut other, &undone);
        if is_new_app {
            other = Stage::new(is_fixed);
        }
        other.load((state, if is_through_save { fogs.each_ref().map(copy) } else { fogs }));
        prop_assert_eq!(play(&mut straight, &[]), play(&mut other, &[]));
        prop_assert_eq!(play(&mut straight, &after), play(&mut other, &after));
    }

    /// Law 8.
    #[test]
    fn the_fate_of_a_unit_that_has_left_stays_secret_even_through_a_save(
        (is_fixed, map, look, fate) in (any::<bool>(), 0..2_usize, any::<u8>(), 0..4),
        [before, between, after] in [actions(30), actions(20), actions(30)],
    ) {
        let history = |meets_its_fate: bool| {
            let mut stage = Stage::new(is_fixed);
            let [guard_cell, spy_cell] = [IVec3::new(5, 0, 0), IVec3::new(6, 0, 0)];
            let spy = Unit { map, cell: spy_cell, is_placed_by_transform: false, viewer: None, owner: None, is_large: false, is_cloaked: false, is_detector: false, is_blocker: false, has_torch: false, look };
            play(&mut stage, &[Action::Put(0, Unit { cell: guard_cell, viewer: Some((BLUE, 2)), ..spy.clone() }), Action::Put(UNITS, spy.clone())]);
            play(&mut stage, &before);
            let far_off = IVec2::new(0, 99);
            play(&mut stage, &[Action::Move(UNITS, far_off)]);
            let fate = match fate {
                0 | 1 => Action::TakeOut { unit: UNITS, is_despawned: fate == 0 },
                2 => Action::Repaint(UNITS, !look),
                _ => Action::Put(UNITS, Unit { map: 1 - map, cell: far_off.extend(0), ..spy }),
            };
            if meets_its_fate {
                stage.play(&fate);
            }
            stage.play(&Action::Share(map, BLUE, RED, true));
            let mut shown = play(&mut stage, &between);
            let (state, fogs) = stage.save();
            stage.load((state, fogs.each_ref().map(copy)));
            shown.extend(play(&mut stage, &after));
            shown
        };
        prop_assert_eq!(history(false), history(true));
    }
}
