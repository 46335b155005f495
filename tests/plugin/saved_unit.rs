//! A unit of a random history, as a game would save it.

use std::rc::Rc;

use bevy_sprite::Sprite;

use super::*;

type Insert = Rc<dyn Fn(&mut EntityWorldMut)>;

#[derive(Clone)]
pub struct SavedUnit {
    pub entity: Entity,
    pub parent: Option<Entity>,
    pub spottable: Spottable,
    components: Vec<Insert>,
}

fn kept<C: Component + Clone>(unit: EntityRef) -> Option<Insert> {
    let component = unit.get::<C>()?.clone();
    Some(Rc::new(move |unit| _ = unit.insert(component.clone())))
}

impl SavedUnit {
    pub fn of(unit: EntityRef) -> Self {
        let components = [
            kept::<Transform>,
            kept::<TilePosition>,
            kept::<Footprint>,
            kept::<Altitude>,
            kept::<Sprite>,
            kept::<UnderFog>,
            kept::<Viewer>,
            kept::<DarkRadius>,
            kept::<LightSource>,
            kept::<SightBlocker>,
            kept::<Cloaked>,
            kept::<Detector>,
            kept::<OwnedBy>,
            kept::<RevealedTo>,
            kept::<Disabled>,
        ];
        Self {
            entity: unit.id(),
            parent: unit.get::<ChildOf>().map(ChildOf::parent),
            spottable: unit.get::<Spottable>().unwrap().clone(),
            components: components.into_iter().filter_map(|keep| keep(unit)).collect(),
        }
    }

    pub fn spawn(&self, world: &mut World, spottable: Spottable) -> Entity {
        let mut unit = world.spawn(spottable);
        self.components.iter().for_each(|insert| insert(&mut unit));
        unit.id()
    }
}
