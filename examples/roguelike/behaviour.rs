//! What monsters do in their turn, and what can be done to them.

use gridsight::IVec2;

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
        let can_strike_from = |own: IVec2| {
            own.chebyshev_distance(player) == 1 && self.floor.level.can_step(own, player - own)
        };
        let (is_beside, is_ogre) =
            (monster.body().tiles().any(can_strike_from), monster.kind == Kind::Ogre);
        // A hunter loses one step in this many, since armour is heavy.
        let pace = if is_ogre { 2 } else { 5 };
        let can_shoot = monster.kind == Kind::Archer && self.floor.shot(tile, player).is_clear();

        let monster = &mut self.floor.monsters[index];
        monster.head_for(player, Mood::Hunting);
        monster.face(player);
        if mood != Mood::Hunting {
            self.say(format!("The {name} spots you and shouts!"));
            self.make_noise(tile, self.rules.shout);
        } else if can_shoot && self.turn.is_multiple_of(2) {
            if self.random.percent(self.floor.chance_to_hit(tile, player)) {
                self.hurt_player(self.rules.wound, "The archer shoots you.");
            } else {
                self.say("An arrow strikes your cover.");
            }
        } else if is_beside && !can_shoot {
            self.hurt_player(
                if is_ogre { 5 } else { self.rules.wound },
                &format!("The {name} strikes you."),
            );
        } else if !can_shoot && !self.turn.is_multiple_of(pace) {
            self.walk(index);
            self.floor.monsters[index].face(player);
        }
    }

    /// Walks to its goal, looks around there, and then patrols on.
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
        } else if monster.kind == Kind::Ogre {
            monster.head_for(monster.tile, Mood::Calm);
        } else {
            monster.head_for(self.random.pick(&self.floor.posts), Mood::Calm);
        }
    }

    /// Takes a step towards its goal, or opens a door on the way. `false` if there is no step to take.
    fn walk(&mut self, index: usize) -> bool {
        let (kind, floor) = (self.floor.monsters[index].kind, &mut self.floor);
        let is_free = |tile| floor.monster_at(tile).is_none_or(|other| other == index);
        let mut steps = floor.monsters[index].next_steps(&floor.level).into_iter();
        let Some(next) = steps.find(|&next| kind.body_at(next).tiles().all(is_free)) else {
            return false;
        };
        floor.monsters[index].face(next);
        if floor.level[next].ground == Ground::ClosedDoor {
            floor.level.change(next, |tile| tile.ground = Ground::OpenDoor);
        } else if !kind.body_at(next).contains(floor.player) {
            floor.monsters[index].tile = next;
        }
        true
    }

    /// A monster that is not hunting the player goes down at once, unless it is an ogre.
    pub fn hit(&mut self, index: usize, damage: u32) {
        let monster = &mut self.floor.monsters[index];
        let (name, is_surprised) =
            (monster.name(), monster.mood != Mood::Hunting && monster.kind != Kind::Ogre);
        monster.health = if is_surprised { 0 } else { monster.health.saturating_sub(damage) };
        if monster.health > 0 {
            if monster.mood != Mood::Hunting {
                monster.head_for(self.floor.player, Mood::Hunting);
                monster.face(self.floor.player);
                monster.show_in(&mut self.floor.world);
            }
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
