//! What monsters do in their turn, and what can be done to them.

use crate::floor::Floor;
use crate::game::{Ending, Game};
use crate::level::{Ground, LevelExt};
use crate::monster::{Kind, Mood};

impl Game {
    pub fn monsters_act(&mut self) {
        // All look before any moves, so the order in which they act gives none an edge.
        let Floor { world, level, monsters, thief, .. } = &self.floor;
        let sees_player =
            Vec::from_iter(monsters.iter().map(|monster| world.sees(level, monster.actor, *thief)));
        for (index, sees_player) in sees_player.into_iter().enumerate() {
            if self.ending.is_none() {
                self.monster_acts(index, sees_player);
            }
            self.floor.monsters[index].show_in(&mut self.floor.world);
        }
    }

    fn monster_acts(&mut self, index: usize, sees_player: bool) {
        let (player, monster) = (self.floor.player, &self.floor.monsters[index]);
        let (tile, name, mood) = (monster.tile, monster.name(), monster.mood);
        if mood == Mood::Dazed || !sees_player {
            return self.roam(index);
        }
        let is_beside =
            tile.chebyshev_distance(player) == 1 && self.floor.level.can_step(tile, player - tile);
        let can_shoot = monster.kind == Kind::Archer && self.floor.shot(tile, player).is_clear();

        let monster = &mut self.floor.monsters[index];
        monster.head_for(&self.floor.level, player, Mood::Hunting);
        monster.face(player);
        if mood != Mood::Hunting {
            self.say(format!("The {name} spots you and shouts!"));
            self.make_noise(tile, 8);
        } else if can_shoot && self.turn.is_multiple_of(2) {
            if self.random.percent(self.floor.chance_to_hit(tile, player)) {
                self.hurt_player(2, "The archer shoots you.");
            } else {
                self.say("An arrow strikes your cover.");
            }
        } else if is_beside && !can_shoot {
            self.hurt_player(2, &format!("The {name} strikes you."));
        } else if !can_shoot && !self.turn.is_multiple_of(5) {
            // Armour is heavy: a thief who runs gains a step in five.
            self.walk(index);
            self.floor.monsters[index].face(player);
        }
    }

    /// Walks its route, looks around at the end of it, and then patrols on.
    fn roam(&mut self, index: usize) {
        let monster = &mut self.floor.monsters[index];
        if monster.mood == Mood::Hunting {
            monster.mood = Mood::Searching;
        }
        // A patrol strolls, so that a thief can catch up with it.
        let is_resting = monster.mood == Mood::Calm && self.turn.is_multiple_of(2);
        let is_dazed = monster.mood == Mood::Dazed;
        if is_resting || (!is_dazed && self.walk(index)) {
            return;
        }
        let monster = &mut self.floor.monsters[index];
        if monster.patience > 0 {
            monster.patience -= 1;
            monster.facing = monster.facing.perp();
        } else {
            monster.head_for(&self.floor.level, self.random.pick(&self.floor.posts), Mood::Calm);
        }
    }

    /// Takes a step along the route, or opens a door on it. `false` if there is no step to take.
    fn walk(&mut self, index: usize) -> bool {
        let (from, floor) = (self.floor.monsters[index].tile, &mut self.floor);
        let Some(route) = &floor.monsters[index].route else { return false };
        let free = route.lower_neighbours(from).find(|&tile| floor.monster_at(tile).is_none());
        let Some(next) = free else { return false };
        floor.monsters[index].face(next);
        if floor.level[next].ground == Ground::ClosedDoor {
            floor.level.change(next, |tile| tile.ground = Ground::OpenDoor);
        } else if next != floor.player {
            floor.monsters[index].tile = next;
        }
        true
    }

    /// A monster that is not hunting the player goes down at once.
    pub fn hit(&mut self, index: usize, damage: u32) {
        let monster = &mut self.floor.monsters[index];
        let (name, is_surprised) = (monster.name(), monster.mood != Mood::Hunting);
        monster.health = if is_surprised { 0 } else { monster.health.saturating_sub(damage) };
        if monster.health > 0 {
            return self.say(format!("You hit the {name}."));
        }
        let monster = self.floor.monsters.remove(index);
        self.floor.world.remove(monster.actor);
        self.say(if is_surprised {
            format!("You take the {name} down without a sound.")
        } else {
            format!("The {name} falls.")
        });
    }

    fn hurt_player(&mut self, damage: u32, message: &str) {
        self.say(message);
        self.pack.health = self.pack.health.saturating_sub(damage);
        if self.pack.health == 0 {
            self.say("You die.");
            self.ending = Some(Ending::Died);
        }
    }
}
