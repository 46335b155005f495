//! The server, which alone knows the whole game.

use bevy::prelude::*;
use bevy_replicon::prelude::*;
use gridsight::{
    Cloaked, FogPlugin, FogSystems, OwnedBy, Sight, Spottable, Team, TeamFogs, TilePosition, Viewer,
};

use crate::protocol::{FogNews, FogRequest, NeedsWholeFog, Player, SeenBy, Unit, map, new_app};

pub const TEAMS: [Team; 2] = [Team(0), Team(1)];

pub fn new_server() -> App {
    let mut app = new_app(FogPlugin::default());
    let tell_clients =
        (choose_who_is_told, send_fog).after(FogSystems::Spot).before(ServerSystems::Send);
    app.add_systems(Startup, spawn_armies)
        .add_systems(Update, patrol)
        .add_systems(PostUpdate, tell_clients);
    app.finish();
    app
}

/// The way that a scout is walking.
#[derive(Component)]
struct Patrol(IVec2);

fn spawn_armies(mut commands: Commands) {
    let unit = |symbol, team, x, y| {
        let tile = IVec2::new(x, y);
        (Unit { symbol, tile }, TilePosition(tile), OwnedBy(team), Replicated, SeenBy::default())
    };
    let eyes = |team| Viewer::new(Sight::new(4), team);
    let [west, east] = TEAMS;
    commands.spawn((unit('W', west, 0, 2), eyes(west)));
    commands.spawn((unit('w', west, 6, 2), eyes(west), Patrol(IVec2::X)));
    commands.spawn((unit('E', east, 21, 3), eyes(east)));
    commands.spawn((unit('e', east, 19, 3), eyes(east), Patrol(IVec2::NEG_X)));
    // The mine has no eyes, and lies right in the other scout's way.
    commands.spawn((unit('*', west, 13, 4), Cloaked));
}

fn patrol(mut scouts: Query<(&mut Unit, &mut TilePosition, &mut Patrol)>) {
    let map = map();
    for (mut unit, mut position, mut patrol) in &mut scouts {
        if map.is_opaque(position.0 + patrol.0) {
            patrol.0 = -patrol.0;
        }
        position.0 += patrol.0;
        unit.tile = position.0;
    }
}

fn choose_who_is_told(
    mut commands: Commands,
    units: Query<(Entity, &Spottable, &SeenBy), Changed<Spottable>>,
) {
    for (unit, spottable, before) in &units {
        let now = SeenBy(TEAMS.into_iter().filter(|&team| spottable.is_seen_by(team)).collect());
        if now != *before {
            commands.entity(unit).insert(now);
        }
    }
}

fn send_fog(
    fogs: Single<&TeamFogs>,
    mut clients: Query<(Entity, &Player, &mut NeedsWholeFog), With<AuthorizedClient>>,
    mut requests: MessageReader<FromClient<FogRequest>>,
    mut news: MessageWriter<ToClients<FogNews>>,
) {
    let asking = Vec::from_iter(requests.read().map(|request| request.client_id));
    for (client, &Player(team), mut needs_whole_fog) in &mut clients {
        let (fog, client) = (fogs.team(team), ClientId::Client(client));
        let is_whole = std::mem::take(&mut needs_whole_fog.0) || asking.contains(&client);
        let delta = if is_whole { Some(fog.full_delta()) } else { fog.delta() };
        if let Some(delta) = delta {
            news.write(ToClients {
                targets: SendTargets::Single(client),
                message: FogNews { team, delta },
            });
        }
    }
}
