//! A client, which has no viewers and knows only what it is told.

use bevy::prelude::*;
use gridsight::{DeltaError, FogState, RevealedTo, ShownTeam, Team, TeamFogs, TilePosition};

use crate::protocol::{FogNews, FogRequest, Unit, map, new_app};

pub fn new_client(team: Team) -> App {
    let mut app = new_app();
    app.insert_resource(ShownTeam(team)).add_systems(Update, (apply_fog, place_units));
    app.finish();
    app
}

fn apply_fog(
    mut news: MessageReader<FogNews>,
    mut fogs: ResMut<TeamFogs>,
    mut requests: MessageWriter<FogRequest>,
) {
    for FogNews { team, delta } in news.read() {
        match fogs.apply(*team, delta) {
            Ok(()) | Err(DeltaError::Repeated) => {}
            Err(_) => _ = requests.write(FogRequest),
        }
    }
}

/// The server sends only what the team sees, also where the client could not tell: a cloaked unit that has
/// been detected, or a flyer over unseen ground. So each counts as revealed. A game with a window would add
/// a sprite and an `UnderFog` here, and get ghosts.
fn place_units(
    mut commands: Commands,
    units: Query<(Entity, &Unit), Changed<Unit>>,
    shown: Res<ShownTeam>,
) {
    for (entity, unit) in &units {
        commands.entity(entity).insert((TilePosition(unit.tile), RevealedTo::new([shown.0])));
    }
}

/// A line for each row of the map.
pub fn picture(client: &mut App) -> Vec<String> {
    let units = Vec::from_iter(client.world_mut().query::<&Unit>().iter(client.world()).copied());
    let (map, team) = (map(), client.world().resource::<ShownTeam>().0);
    let symbol_at = |tile: IVec2| {
        let ground = match client.world().resource::<TeamFogs>().state(team, tile) {
            FogState::Unseen => '?',
            _ if map.is_opaque(tile) => '#',
            FogState::Explored => ' ',
            FogState::Visible => '.',
        };
        units.iter().find(|unit| unit.tile == tile).map_or(ground, |unit| unit.symbol)
    };
    let size = map.bounds().max();
    (0..size.y).map(|y| (0..size.x).map(|x| symbol_at(IVec2::new(x, y))).collect()).collect()
}
