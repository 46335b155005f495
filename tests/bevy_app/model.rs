//! Random histories, after each step of which the plugin must equal a plain recomputation.
//!
//! The model's markers are made only from what a team has seen, so equality with it is law 8 too.

use std::collections::{BTreeMap, BTreeSet};

use bevy_camera::visibility::InheritedVisibility;
use bevy_color::{Color, ColorToPacked};
use bevy_ecs::schedule::ScheduleLabel;
use bevy_sprite::Sprite;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::render::{EXPLORED, UNSEEN, VISIBLE, colour_at, drawing_app_with};
use super::support::{Tiles, distinct, noise, seeded};
use super::*;

const TEAMS: [Team; 3] = [Team(0), Team(1), Team(2)];
const BOUNDS: Bounds = Bounds::from_size(12, 6);
const DARK_LEVEL: u8 = 30;

#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
struct Tick;

#[derive(Clone, Debug)]
enum Action {
    Spawn((i32, i32), UnderFog, Option<Team>),
    Move(Index, (i32, i32)),
    Reparent(Index, Option<Index>),
    Clone(Index),
    Despawn(Index),
    Paint(Index, u8),
    Toggle(Index, u8),
    SetRule(Index, UnderFog),
    Ally(Team, Team, bool),
    Show(Team),
    Spectate(bool),
    Night(bool),
    NextLevel,
    SaveAndLoad,
    Frame { is_paused: bool },
}

fn actions() -> impl Strategy<Value = Action> {
    use Action::*;
    let (who, place, team) = (any::<Index>, || (0..12, 0..6), || select(TEAMS.to_vec()));
    let rule = || {
        select(vec![
            UnderFog::Hide,
            UnderFog::LeaveMarker,
            UnderFog::LeaveGhost,
            UnderFog::LeaveGhost,
        ])
    };
    prop_oneof![
        8 => (place(), rule(), proptest::option::of(team())).prop_map(|(at, rule, team)| Spawn(at, rule, team)),
        14 => (who(), place()).prop_map(|(who, at)| Move(who, at)),
        2 => (who(), proptest::option::of(who())).prop_map(|(who, parent)| Reparent(who, parent)),
        1 => who().prop_map(Clone),
        2 => who().prop_map(Despawn),
        4 => (who(), any::<u8>()).prop_map(|(who, red)| Paint(who, red)),
        10 => (who(), 0..9_u8).prop_map(|(who, what)| Toggle(who, what)),
        1 => (who(), rule()).prop_map(|(who, rule)| SetRule(who, rule)),
        2 => (team(), team(), any::<bool>()).prop_map(|(a, b, are_allied)| Ally(a, b, are_allied)),
        2 => team().prop_map(Show),
        1 => prop::bool::weighted(0.3).prop_map(Spectate),
        1 => any::<bool>().prop_map(Night),
        1 => Just(NextLevel),
        1 => Just(SaveAndLoad),
        24 => prop::bool::weighted(0.2).prop_map(|is_paused| Frame { is_paused }),
    ]
}

/// How a team saw an entity, which is all that a marker may tell.
#[derive(Clone, Copy, Debug)]
struct Glimpse {
    tile: IVec2,
    body: Bounds,
    red: u8,
    rule: UnderFog,
    has_looked_away: bool,
}

struct Game {
    app: App,
    level: u64,
    units: Vec<Entity>,
    allies: BTreeSet<(Team, Team)>,
    visible: [Tiles; 3],
    explored: [Tiles; 3],
    /// The middles of buildings, which the overlay shows an update later.
    undrawn: [Tiles; 3],
    seen: BTreeMap<(Entity, Team), Glimpse>,
    markers: BTreeMap<(Entity, Team), Glimpse>,
    told: BTreeSet<(Entity, Team)>,
}

/// Odd levels wrap.
fn level(number: u64) -> TerrainMap {
    let mut map = TerrainMap::from(OpacityMap::from_fn(BOUNDS, |tile| {
        noise(number, tile, 0).is_multiple_of(7)
    }));
    if number % 2 == 1 {
        map.set_tiling(Tiling::SQUARE.wrapping(BOUNDS, Wrap::X).unwrap()).unwrap();
    }
    map
}

fn toggle<C: Component>(mut entity: EntityWorldMut, component: C) {
    if entity.contains::<C>() {
        entity.remove::<C>()
    } else {
        entity.insert(component)
    };
}

fn red_of(sprite: &Sprite) -> u8 {
    sprite.color.to_srgba().to_u8_array()[0]
}

impl Game {
    fn get<C: Component>(&self, unit: Entity) -> Option<&C> {
        self.app.world().get(unit)
    }

    fn wrapped(&self, tile: IVec2) -> IVec2 {
        if self.level % 2 == 1 { tile.with_x(tile.x.rem_euclid(12)) } else { tile }
    }

    /// A child stands one tile east of its parent.
    fn tile_of(&self, unit: Entity) -> IVec2 {
        match (self.get::<TilePosition>(unit), self.get::<ChildOf>(unit)) {
            (Some(tile), _) => tile.0,
            (_, Some(parent)) => self.wrapped(self.tile_of(parent.parent()) + IVec2::X),
            _ => self.get::<Transform>(unit).unwrap().translation.truncate().floor().as_ivec2(),
        }
    }

    fn body_of(&self, unit: Entity) -> Bounds {
        let tile = self.tile_of(unit);
        Bounds::new(tile, tile + if self.get::<Footprint>(unit).is_some() { 2 } else { 1 })
    }

    fn active(&self) -> Vec<Entity> {
        self.units.iter().copied().filter(|&unit| self.get::<Disabled>(unit).is_none()).collect()
    }

    fn first_in(&self, body: Bounds, tiles: &Tiles) -> Option<IVec2> {
        body.tiles().map(|tile| self.wrapped(tile)).find(|&tile| tiles.contains(&tile.into()))
    }

    fn play(&mut self, action: Action) {
        let pick = |who: Index| (!self.units.is_empty()).then(|| *who.get(&self.units));
        let place = |(x, y): (i32, i32)| Transform::from_xyz(x as f32 + 0.5, y as f32 + 0.5, 0.0);
        match action {
            Action::Spawn(at, rule, team) => {
                let mut unit = self.app.world_mut().spawn((rule, Sprite::default(), place(at)));
                team.into_iter().for_each(|team| _ = unit.insert(viewer(3, team)));
                self.units.push(unit.id());
            }
            Action::Move(who, at) => {
                if let Some(unit) = pick(who).filter(|&unit| self.get::<ChildOf>(unit).is_none()) {
                    let mut unit = self.app.world_mut().entity_mut(unit);
                    if at.0 % 2 == 0 {
                        unit.insert(TilePosition(at.into()))
                    } else {
                        unit.remove::<TilePosition>().insert(place(at))
                    };
                }
            }
            Action::Reparent(who, parent) => {
                let Some(unit) = pick(who).filter(|&unit| self.get::<Children>(unit).is_none())
                else {
                    return;
                };
                match parent.and_then(pick).filter(|&parent| parent != unit) {
                    Some(parent) => self
                        .app
                        .world_mut()
                        .entity_mut(unit)
                        .remove::<TilePosition>()
                        .insert((ChildOf(parent), Transform::from_xyz(1.0, 0.0, 0.0))),
                    None => self
                        .app
                        .world_mut()
                        .entity_mut(unit)
                        .remove::<ChildOf>()
                        .insert(place((3, 3))),
                };
            }
            Action::Clone(who) => self.units.extend(
                pick(who).map(|unit| self.app.world_mut().entity_mut(unit).clone_and_spawn()),
            ),
            Action::Despawn(who) => {
                pick(who).into_iter().for_each(|unit| _ = self.app.world_mut().despawn(unit));
                self.units.retain(|&unit| self.app.world().get_entity(unit).is_ok());
            }
            Action::Paint(who, red) => pick(who).into_iter().for_each(|unit| {
                self.app.world_mut().get_mut::<Sprite>(unit).unwrap().color =
                    Color::srgb_u8(red, 0, 0)
            }),
            Action::Toggle(who, what) => {
                let Some(unit) = pick(who).map(|unit| self.app.world_mut().entity_mut(unit)) else {
                    return;
                };
                match what {
                    0 => toggle(unit, Disabled),
                    1 => toggle(unit, SightBlocker),
                    2 => toggle(unit, Footprint::new(2, 2)),
                    3 => toggle(unit, Cloaked),
                    4 => toggle(unit, Detector),
                    5 => toggle(unit, DarkRadius(1)),
                    6 => toggle(unit, LightSource(Light::new(Sight::new(2), [99; 3]))),
                    7 => toggle(unit, Viewer::new(Sight::new(2).unobstructed(), BLUE)),
                    _ => toggle(unit, viewer(4, RED)),
                }
            }
            Action::SetRule(who, rule) => {
                pick(who).into_iter().for_each(|unit| insert(&mut self.app, unit, rule))
            }
            Action::Ally(a, b, are_allied) => {
                self.app.world_mut().resource_mut::<Alliances>().set(a, b, are_allied)
            }
            Action::Show(team) => _ = self.app.insert_resource(ShownTeam(team)),
            Action::Spectate(true) => _ = self.app.insert_resource(Spectator),
            Action::Spectate(false) => _ = self.app.world_mut().remove_resource::<Spectator>(),
            Action::Night(is_night) => {
                _ = self
                    .app
                    .insert_resource(Ambience::new([if is_night { 9 } else { 255 }; 3], DARK_LEVEL))
            }
            Action::NextLevel => {
                self.level += 1;
                self.app.insert_resource(SightMap::new(level(self.level)));
                (self.visible, self.explored, self.undrawn, self.seen, self.markers) =
                    Default::default();
            }
            Action::SaveAndLoad => self.save_and_load(),
            Action::Frame { is_paused } => self.frame(is_paused),
        }
    }

    /// The markers of entities that still stand where they were seen must come back. A save knows less
    /// of the others, so the model goes on from a level without any.
    fn save_and_load(&mut self) {
        self.frame(false);
        fn copy<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
            serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
        }
        self.app.insert_resource(SightMap::new(level(self.level)));
        for (team, saved) in
            Vec::from_iter(fogs(&mut self.app).iter().map(|(team, fog)| (team, copy(fog))))
        {
            fogs(&mut self.app).restore(team, &saved);
        }
        for unit in self.units.clone() {
            let saved = copy(self.get::<Spottable>(unit).unwrap());
            self.app.world_mut().entity_mut(unit).remove::<Spottable>().insert(saved);
        }
        self.app.world_mut().try_run_schedule(Tick).ok();
        self.app.update();
        let (loaded, active) = (self.drawn_markers(), self.active());
        for (&(unit, team), glimpse) in
            self.markers.iter().filter(|((unit, _), _)| active.contains(unit))
        {
            if self.body_of(unit) == glimpse.body && self.get(unit) == Some(&glimpse.rule) {
                assert_eq!(
                    loaded.get(&(unit, team)).map(|marker| marker.0),
                    Some(glimpse.tile),
                    "{unit} for {team:?}"
                );
            }
        }
        assert!(TEAMS.into_iter().zip(&self.explored).all(|(team, tiles)| {
            tiles
                .iter()
                .all(|&tile| self.app.world().resource::<TeamFogs>().state(team, tile) != Unseen)
        }));
        drain::<EntityLost>(&mut self.app);
        self.play(Action::NextLevel);
    }

    fn update_model(&mut self) {
        let alliances = self.app.world().resource::<Alliances>().clone();
        let allies = BTreeSet::from_iter(
            TEAMS
                .into_iter()
                .flat_map(|team| alliances.allies_of(team).map(move |ally| (team, ally))),
        );
        let (new_allies, known) = (&allies - &self.allies, self.explored.clone());
        new_allies.iter().for_each(|(team, ally)| {
            self.explored[team.0 as usize].extend(&known[ally.0 as usize])
        });
        self.allies = allies;

        let (active, ground, mut lighting) = (self.active(), level(self.level), Lighting::new());
        let blockers = active.iter().filter(|&&unit| self.get::<SightBlocker>(unit).is_some());
        let blocked = Tiles::from_iter(
            blockers.flat_map(|&unit| self.body_of(unit)).map(|tile| self.wrapped(tile).into()),
        );
        let map = Obstructed::new(&ground, |tile| blocked.contains(&tile.into()));
        lighting.set_ambient(
            self.app.world().get_resource::<Ambience>().map_or([0; 3], |ambience| ambience.colour),
        );
        lighting
            .set_dark_level(self.app.world().get_resource::<Ambience>().map_or(0, |_| DARK_LEVEL));
        active.iter().for_each(|&unit| {
            _ = self
                .get::<LightSource>(unit)
                .map(|source| lighting.add_light(self.tile_of(unit), source.0))
        });
        lighting.update(&map);
        let view_of = |team: Team, must_detect: bool| {
            let sees = |&unit: &Entity, tile: IVec2| {
                let Some(viewer) = self
                    .get::<Viewer>(unit)
                    .filter(|viewer| alliances.are_allied(viewer.team, team))
                else {
                    return false;
                };
                let side = if self.get::<SightBlocker>(unit).is_some() {
                    self.body_of(unit).width()
                } else {
                    1
                };
                let dark_radius = self.get::<DarkRadius>(unit).map_or(99, |radius| radius.0);
                (!must_detect || self.get::<Detector>(unit).is_some())
                    && lighting.can_see(
                        &map,
                        &viewer.sight.with_body(side, side),
                        dark_radius,
                        self.tile_of(unit),
                        tile,
                    )
            };
            distinct(BOUNDS.tiles().filter(|&tile| active.iter().any(|unit| sees(unit, tile))))
        };
        let (visible, detected) =
            (TEAMS.map(|team| view_of(team, false)), TEAMS.map(|team| view_of(team, true)));

        let mut seen = BTreeMap::new();
        for (&unit, (index, team)) in active
            .iter()
            .flat_map(|unit| TEAMS.into_iter().enumerate().map(move |team| (unit, team)))
        {
            let is_friend = self
                .get::<Viewer>(unit)
                .is_some_and(|viewer| alliances.are_allied(viewer.team, team));
            let tiles = if self.get::<Cloaked>(unit).is_some() && !is_friend {
                &detected[index]
            } else {
                &visible[index]
            };
            let (body, red, rule) =
                (self.body_of(unit), red_of(self.get(unit).unwrap()), *self.get(unit).unwrap());
            seen.extend(self.first_in(body, tiles).map(|tile| {
                ((unit, team), Glimpse { tile, body, red, rule, has_looked_away: false })
            }));
        }
        self.explored
            .iter_mut()
            .zip(&visible)
            .for_each(|(explored, visible)| explored.extend(visible));
        self.undrawn = Default::default();
        for (&(unit, team), glimpse) in &seen {
            let is_building = self.get::<SightBlocker>(unit).is_some();
            let tiles = Vec::from_iter(
                glimpse.body.tiles().filter(|_| is_building).map(|tile| self.wrapped(tile).into()),
            );
            let new = tiles.into_iter().filter(|&tile| self.explored[team.0 as usize].insert(tile));
            self.undrawn[team.0 as usize].extend(new);
        }

        let lost = self
            .seen
            .iter()
            .filter(|(key, glimpse)| !seen.contains_key(key) && glimpse.rule != UnderFog::Hide);
        let lost = Vec::from_iter(lost.map(|(&key, &glimpse)| (key, glimpse)));
        let mut markers = BTreeMap::new();
        let mut keep = |key: (Entity, Team), glimpse: Glimpse, is_new: bool| {
            let is_in_view = self.first_in(glimpse.body, &visible[key.1.0 as usize]).is_some();
            let may_linger = !glimpse.has_looked_away
                && glimpse.rule == UnderFog::LeaveMarker
                && (!is_new || active.contains(&key.0));
            let is_kept = !seen.contains_key(&key) && (!is_in_view || may_linger);
            let glimpse =
                Glimpse { has_looked_away: glimpse.has_looked_away || !is_in_view, ..glimpse };
            is_kept.then(|| (key, *markers.entry(key).or_insert(glimpse)))
        };
        let mut standing = Vec::from_iter(
            self.markers.iter().filter_map(|(&key, &glimpse)| keep(key, glimpse, false)),
        );
        standing.extend(lost.into_iter().filter_map(|(key, glimpse)| keep(key, glimpse, true)));
        for &(team, ally) in &new_allies {
            standing
                .iter()
                .filter(|(key, _)| key.1 == ally)
                .for_each(|&(key, glimpse)| _ = keep((key.0, team), glimpse, true));
        }
        (self.visible, self.seen, self.markers) = (visible, seen, markers);
    }

    /// The tile and the red of each, and whether it shows.
    fn drawn_markers(&mut self) -> BTreeMap<(Entity, Team), (IVec2, u8, bool)> {
        let mut query =
            self.app.world_mut().query::<(&LastSeenMarker, &Sprite, &InheritedVisibility)>();
        let markers =
            Vec::from_iter(query.iter(self.app.world()).map(|(marker, sprite, shown)| {
                ((marker.entity, marker.team), (marker.tile, red_of(sprite), shown.get()))
            }));
        assert_eq!(
            markers.len(),
            BTreeMap::from_iter(markers.clone()).len(),
            "an entity has two markers"
        );
        markers.into_iter().collect()
    }

    fn frame(&mut self, is_paused: bool) {
        let is_fixed = self.app.get_schedule(Tick).is_some();
        if !(is_paused && is_fixed) {
            self.update_model();
            self.app.world_mut().try_run_schedule(Tick).ok();
        }
        self.app.update();
        self.seen.retain(|(unit, _), _| self.units.contains(unit) || (is_paused && is_fixed));
        self.check();
    }

    fn check(&mut self) {
        let (shown, is_spectator) = (
            self.app.world().resource::<ShownTeam>().0,
            self.app.world().contains_resource::<Spectator>(),
        );
        for (team, tile) in
            TEAMS.into_iter().flat_map(|team| BOUNDS.tiles().map(move |tile| (team, tile)))
        {
            let has = |tiles: &[Tiles; 3]| tiles[team.0 as usize].contains(&tile.into());
            let rank = usize::from(has(&self.explored)) + usize::from(has(&self.visible));
            assert_eq!(
                fogs(&mut self.app).state(team, tile),
                [Unseen, Explored, Visible][rank],
                "{team:?} at {tile}"
            );
            let is_lit = rank == 2 && self.app.world().contains_resource::<Ambience>();
            if team == shown && !is_spectator && !is_lit && !has(&self.undrawn) {
                assert_eq!(
                    colour_at(&mut self.app, tile),
                    [UNSEEN, EXPLORED, VISIBLE][rank],
                    "at {tile}"
                );
            }
        }

        let seen = BTreeSet::from_iter(
            self.seen.keys().copied().filter(|(unit, _)| self.units.contains(unit)),
        );
        let spotted = BTreeSet::from_iter(
            drain::<EntitySpotted>(&mut self.app).iter().map(|news| (news.entity, news.team)),
        );
        let lost = BTreeSet::from_iter(
            drain::<EntityLost>(&mut self.app).iter().map(|news| (news.entity, news.team)),
        );
        assert_eq!((spotted, lost), (&seen - &self.told, &self.told - &seen));
        self.told = seen;

        for unit in self.active().into_iter().filter(|&unit| self.get::<ChildOf>(unit).is_none()) {
            assert_eq!(
                self.get::<InheritedVisibility>(unit).unwrap().get(),
                is_spectator || self.told.contains(&(unit, shown)),
                "{unit}"
            );
        }
        let expected = self.markers.iter().map(|(&key, glimpse)| {
            (key, (glimpse.tile, glimpse.red, key.1 == shown && !is_spectator))
        });
        let expected: BTreeMap<_, _> = expected.collect();
        assert_eq!(self.drawn_markers(), expected);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_plugin_equals_a_recomputation(is_fixed: bool, actions in prop::collection::vec(actions(), 0..120)) {
        let mut app = drawing_app_with(if is_fixed { FogPlugin::in_schedule(Tick) } else { FogPlugin::default() }, level(0));
        app.world_mut().resource_mut::<FogOverlay>().edges = FogEdges::Hard;
        let (units, allies, visible, explored, undrawn, seen, markers, told) = Default::default();
        let mut game = Game { app, level: 0, units, allies, visible, explored, undrawn, seen, markers, told };
        game.frame(false);
        actions.into_iter().for_each(|action| game.play(action));
    }
}
