//! What the teams know of units, written down as naively as docs/multiplayer.md states it.

use std::collections::{BTreeMap, BTreeSet};

use super::*;

/// All that a marker may tell of a unit, apart from its place.
#[derive(Clone, Copy, Debug)]
pub struct Looks {
    pub red: Option<u8>,
    pub rule: Option<UnderFog>,
}

#[derive(Clone, Debug)]
pub struct Glimpse {
    pub tile: IVec2,
    body: Bounds,
    pub tiles: Vec<IVec2>,
    looks: Looks,
    /// The teams that know of it wherever it is.
    pub shown_to: Vec<Team>,
    pub altitude: u16,
    /// `None` while it is in sight.
    last_seen: Option<u32>,
    found_empty: Option<u32>,
    was_seen_leaving: bool,
    has_looked_away: bool,
}

impl Glimpse {
    pub fn new(tile: IVec2, body: Bounds, tiles: Vec<IVec2>, looks: Looks) -> Self {
        Self {
            tile,
            body,
            tiles,
            looks,
            shown_to: Vec::new(),
            altitude: 0,
            last_seen: None,
            found_empty: None,
            was_seen_leaving: false,
            has_looked_away: false,
        }
    }

    pub fn with_traits(self, shown_to: Vec<Team>, altitude: u16) -> Self {
        Self { shown_to, altitude, ..self }
    }

    pub fn is_in_sight(&self) -> bool {
        self.last_seen.is_none()
    }

    fn has_marker(&self) -> bool {
        let leaves_one = match self.looks.rule {
            Some(UnderFog::LeaveMarker) => true,
            Some(UnderFog::LeaveGhost) => !self.was_seen_leaving,
            _ => false,
        };
        leaves_one && !self.is_in_sight() && self.found_empty.is_none()
    }

    /// The greater is the newer, or else the one whose team knows more of what came after.
    fn rank(&self) -> (u32, bool, bool) {
        (self.last_seen.unwrap_or(u32::MAX), self.found_empty.is_some(), self.was_seen_leaving)
    }
}

#[derive(Clone, Default)]
pub struct TeamMemory {
    glimpses: BTreeMap<(Entity, Team), Glimpse>,
    time: u32,
}

impl TeamMemory {
    pub fn get(&self, unit: Entity, team: Team) -> Option<&Glimpse> {
        self.glimpses.get(&(unit, team))
    }

    pub fn markers(&self) -> BTreeMap<(Entity, Team), (IVec2, Option<u8>)> {
        let with_marker = self.glimpses.iter().filter(|(_, glimpse)| glimpse.has_marker());
        with_marker.map(|(&key, glimpse)| (key, (glimpse.tile, glimpse.looks.red))).collect()
    }

    /// Each pair is a team, and one whose sight it has from now on.
    pub fn share(&mut self, new_allies: &BTreeSet<(Team, Team)>) {
        let before = self.glimpses.clone();
        for &(team, ally) in new_allies {
            for (&(unit, _), told) in before.iter().filter(|(key, _)| key.1 == ally) {
                let own = self.glimpses.entry((unit, team)).or_insert(told.clone());
                let (mut newer, older) = if told.rank() > own.rank() {
                    (told.clone(), own.clone())
                } else {
                    (own.clone(), told.clone())
                };
                let is_same_place = !newer.body.intersection(older.body).is_empty();
                if is_same_place && older.found_empty > Some(newer.rank().0) {
                    newer.found_empty = newer.found_empty.max(older.found_empty);
                }
                *own = newer;
            }
        }
    }

    pub fn update(
        &mut self,
        seen: BTreeMap<(Entity, Team), Glimpse>,
        state: impl Fn(Team, IVec2) -> FogState,
        present: &BTreeSet<Entity>,
        would_see: impl Fn(Team, &Glimpse) -> bool,
    ) {
        self.time += 1;
        self.glimpses.retain(|&(_, team), glimpse| state(team, glimpse.tile) != Unseen);
        for (&(unit, team), glimpse) in &mut self.glimpses {
            let is_in_view = glimpse.tiles.iter().any(|&tile| state(team, tile) == Visible);
            let mut is_empty = is_in_view && glimpse.has_looked_away;
            if glimpse.is_in_sight() {
                glimpse.last_seen = Some(self.time - 1);
                glimpse.was_seen_leaving = is_in_view;
                is_empty = !present.contains(&unit) && (is_in_view || would_see(team, glimpse));
            }
            if is_empty {
                glimpse.found_empty.get_or_insert(self.time);
            }
            glimpse.has_looked_away |= !is_in_view;
        }
        self.glimpses.extend(seen);
    }

    /// A team that has forgotten a unit since it was `saved` learns of it again. That marker, and one whose
    /// looks were lost in a save, gets the looks that the unit has now.
    pub fn load(&mut self, unit: Entity, saved: &Self, looks: Looks) {
        for (_, glimpse) in self.glimpses.iter_mut().filter(|(key, _)| key.0 == unit) {
            glimpse.looks.red = glimpse.looks.red.or(looks.red);
        }
        for (&key, glimpse) in saved.glimpses.iter().filter(|(key, _)| key.0 == unit) {
            self.glimpses.entry(key).or_insert(Glimpse { looks, ..glimpse.clone() });
        }
    }

    /// After a save, a marker has the red that its unit has now, or none.
    pub fn lose_looks(&mut self, red_of: impl Fn(Entity) -> Option<u8>) {
        self.glimpses.iter_mut().for_each(|(key, glimpse)| glimpse.looks.red = red_of(key.0));
    }

    /// After a save, a unit that left no marker when it was lost gets one if it would leave one now.
    pub fn give_looks(&mut self, looks_of: impl Fn(Entity) -> Option<Looks>) {
        for (key, glimpse) in &mut self.glimpses {
            if !matches!(glimpse.looks.rule, Some(UnderFog::LeaveMarker | UnderFog::LeaveGhost)) {
                glimpse.looks = looks_of(key.0).unwrap_or(glimpse.looks);
            }
        }
    }
}
