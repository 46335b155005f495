//! The state of a game, and what the player can do.

use gridsight::{IVec2, Light};
use serde::{Deserialize, Serialize};

use crate::dungeon::LAST_DEPTH;
use crate::floor::{Floor, LANTERN, SUNSTONE_GLOW};
use crate::level::{DIRECTIONS, Ground, Item, LevelExt};
use crate::monster::Monster;
use crate::random::Random;
use crate::rules::{RULES, Rules};

pub const FULL_HEALTH: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Step(IVec2),
    Wait,
    Shoot(IVec2),
    ThrowSmoke(IVec2),
    CloseDoor,
    ToggleLantern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    Won,
    Died,
}

/// What the player keeps from level to level.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Pack {
    pub health: u32,
    pub bolts: u32,
    pub smoke_bombs: u32,
    pub gold: u32,
    pub is_lantern_lit: bool,
    pub has_sunstone: bool,
}

impl Pack {
    fn light(&self) -> Option<Light> {
        self.is_lantern_lit.then_some(LANTERN).or(self.has_sunstone.then_some(SUNSTONE_GLOW))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Game {
    pub seed: u64,
    pub depth: u32,
    pub turn: u32,
    pub floor: Floor,
    pub pack: Pack,
    /// Each message, with the turn in which it was written.
    pub log: Vec<(u32, String)>,
    pub ending: Option<Ending>,
    pub random: Random,
    #[serde(skip)]
    pub rules: Rules,
}

impl Game {
    pub fn new(seed: u64) -> Self {
        Self::by_rules(seed, RULES)
    }

    pub fn by_rules(seed: u64, rules: Rules) -> Self {
        let pack = Pack {
            health: FULL_HEALTH,
            bolts: 3,
            smoke_bombs: 2,
            gold: 0,
            is_lantern_lit: true,
            has_sunstone: false,
        };
        let (floor, random) = (Floor::new(seed, 1, &rules), Random(seed));
        let mut game = Self {
            seed,
            depth: 1,
            turn: 0,
            floor,
            pack,
            log: Vec::new(),
            ending: None,
            random,
            rules,
        };
        game.say(format!("The Sunstone lies {LAST_DEPTH} floors down. Find the stairs (>)."));
        game.say("Guards see far only what is lit. Shut your lantern (o) to sneak.");
        game.look();
        game
    }

    pub fn look(&mut self) {
        self.floor.look(self.pack.light());
    }

    pub fn say(&mut self, message: impl Into<String>) {
        self.log.push((self.turn, message.into()));
    }

    /// Says why something cannot be done, but only once however often the player tries.
    pub fn refuse(&mut self, reason: &str) {
        self.log.retain(|(_, message)| message != reason);
        self.say(reason);
    }

    /// Plays one turn. An action that cannot be done takes none.
    pub fn act(&mut self, action: Action) {
        if self.ending.is_some() {
            return;
        }
        let depth = self.depth;
        self.turn += 1;
        if let Err(reason) = self.try_action(action) {
            self.turn -= 1;
            return self.refuse(reason);
        }
        self.look();
        if self.ending.is_none() && self.depth == depth {
            self.monsters_act();
            self.thin_smoke();
            self.look();
        }
    }

    fn try_action(&mut self, action: Action) -> Result<(), &'static str> {
        match action {
            Action::Step(step) => return self.step(step),
            Action::Wait => {}
            Action::ToggleLantern => self.pack.is_lantern_lit ^= true,
            Action::Shoot(target) if target == self.floor.player => return Err("Not at yourself."),
            Action::Shoot(target) => {
                self.pack.bolts = self.pack.bolts.checked_sub(1).ok_or("You have no bolts.")?;
                self.shoot(target);
            }
            Action::ThrowSmoke(target) => {
                self.pack.smoke_bombs =
                    self.pack.smoke_bombs.checked_sub(1).ok_or("You have no smoke bombs.")?;
                let cloud = self.floor.smoke_cloud(target);
                for &tile in &cloud {
                    let turns = self.random.range(9..14) as u8;
                    self.floor.level.change(tile, |tile| tile.smoke = turns);
                }
                self.floor
                    .monsters
                    .iter_mut()
                    .filter(|monster| cloud.iter().any(|&tile| monster.body().contains(tile)))
                    .for_each(Monster::daze);
                self.say("Smoke billows out.");
            }
            Action::CloseDoor => {
                let floor = &mut self.floor;
                let is_open = |&tile: &IVec2| {
                    floor.level[tile].ground == Ground::OpenDoor && floor.monster_at(tile).is_none()
                };
                let door = DIRECTIONS.into_iter().map(|step| floor.player + step).find(is_open);
                floor.level.change(door.ok_or("There is no open door beside you.")?, |tile| {
                    tile.ground = Ground::ClosedDoor
                });
            }
        }
        Ok(())
    }

    fn step(&mut self, step: IVec2) -> Result<(), &'static str> {
        let target = self.floor.player + step;
        let ground = self.floor.level[target].ground;
        if let Ground::Torch(_) = ground {
            self.snuff(target);
        } else if !self.floor.level.can_step(self.floor.player, step) {
            return Err("The way is blocked.");
        } else if let Some(monster) = self.floor.monster_at(target) {
            self.hit(monster, 1);
        } else if ground == Ground::ClosedDoor {
            self.floor.level.change(target, |tile| tile.ground = Ground::OpenDoor);
        } else {
            self.floor.player = target;
            self.arrive();
        }
        Ok(())
    }

    fn arrive(&mut self) {
        let here = self.floor.player;
        if let Some(item) = self.floor.level[here].item {
            self.floor.level.change(here, |tile| tile.item = None);
            self.pick_up(item);
        }
        match self.floor.level[here].ground {
            Ground::StairsDown => {
                self.depth += 1;
                self.floor = Floor::new(self.seed, self.depth, &self.rules);
                self.pack.health = (self.pack.health + 5).min(FULL_HEALTH);
                self.say(if self.depth == LAST_DEPTH {
                    "The vault. The Sunstone (*) is on this floor."
                } else {
                    "You catch your breath on the stairs."
                });
            }
            Ground::StairsUp if self.pack.has_sunstone => {
                self.say("You slip away with the Sunstone.");
                self.ending = Some(Ending::Won);
            }
            Ground::StairsUp => self.say("You will not leave without the Sunstone."),
            _ => {}
        }
    }

    fn pick_up(&mut self, item: Item) {
        let pack = &mut self.pack;
        let (count, gain, message) = match item {
            Item::Gold => (&mut pack.gold, 10, "You pocket 10 gold."),
            Item::Bolts => (&mut pack.bolts, 2, "You find two bolts."),
            Item::SmokeBomb => (&mut pack.smoke_bombs, 1, "You find a smoke bomb."),
            Item::Salve => (&mut pack.health, 4, "The salve eases your wounds."),
            Item::Sunstone => {
                pack.has_sunstone = true;
                (
                    &mut pack.gold,
                    500,
                    "The Sunstone! It glows, and a bell rings. Back to the stairs (<)!",
                )
            }
        };
        *count += gain;
        pack.health = pack.health.min(FULL_HEALTH);
        self.say(message);
        if item == Item::Sunstone {
            self.floor.put_out_light(self.floor.player);
            self.make_noise(self.floor.player, 30);
        }
    }

    fn shoot(&mut self, target: IVec2) {
        let end = self.floor.shot(self.floor.player, target).path().last().unwrap_or(target);
        let chance = self.floor.chance_to_hit(self.floor.player, end);
        match (self.floor.monster_at(end), self.floor.level[end].ground) {
            (Some(monster), _) if self.random.percent(chance) => self.hit(monster, 2),
            (None, Ground::Torch(_)) => self.snuff(end),
            _ => {
                self.say("The bolt clatters. Someone may come to look.");
                self.make_noise((self.rules.source_of_bolt)(&self.floor, target, end), 8);
            }
        }
    }

    fn snuff(&mut self, torch: IVec2) {
        self.floor.level.set_ground(torch, Ground::ColdTorch);
        self.floor.put_out_light(torch);
        self.say("The torch goes out.");
    }

    fn thin_smoke(&mut self) {
        for tile in self.floor.level.bounds() {
            if self.floor.level[tile].smoke > 0 {
                self.floor.level.change(tile, |tile| tile.smoke -= 1);
            }
        }
    }
}
