//! A client, which has no viewers and knows only what it is told.

use bevy::prelude::*;
use bevy_gridsight::{DeltaError, LastSeenMarker, prelude::*};

use crate::protocol::{FogNews, FogRequest, Unit, map, new_app};

pub fn new_client(team: Team) -> App {
    let mut app = new_app(FogPlugin::default());
    app.insert_resource(ShownTeam(team)).add_systems(Update, (apply_fog, place_units));
    app.finish();
    app
}

fn apply_fog(
    mut news: MessageReader<FogNews>,
    mut fogs: Single<&mut TeamFogs>,
    mut requests: MessageWriter<FogRequest>,
) {
    for FogNews { team, delta } in news.read() {
        match fogs.apply(*team, delta) {
            Ok(()) | Err(DeltaError::Repeated) => {}
            Err(_) => _ = requests.write(FogRequest),
        }
    }
}

/// A game with a window would add a sprite here too. The markers need nothing more: the deltas say whether a unit that the
/// server takes away has died, or has only left the team's sight.
fn place_units(mut commands: Commands, units: Query<(Entity, &Unit), Changed<Unit>>) {
    for (entity, unit) in &units {
        commands.entity(entity).insert((TilePosition(unit.tile), UnderFog::LeaveMarker));
    }
}

/// A line for each row of the map.
pub fn picture(client: &mut App) -> Vec<String> {
    let world = client.world_mut();
    let units = Vec::from_iter(world.query::<&Unit>().iter(world).copied());
    let markers =
        Vec::from_iter(world.query::<&LastSeenMarker>().iter(world).map(|marker| marker.tile));
    let fogs = world.query::<&TeamFogs>().single(world).expect("there is one map");
    let (map, team) = (map(), world.resource::<ShownTeam>().0);
    let symbol_at = |tile: IVec2| {
        let ground = match fogs.state(team, tile) {
            FogState::Unseen => '?',
            _ if markers.contains(&tile) => '!',
            _ if map.is_opaque(tile) => '#',
            FogState::Explored => ' ',
            FogState::Visible => '.',
        };
        units.iter().find(|unit| unit.tile == tile).map_or(ground, |unit| unit.symbol)
    };
    let size = map.bounds().max();
    (0..size.y).map(|y| (0..size.x).map(|x| symbol_at(IVec2::new(x, y))).collect()).collect()
}
