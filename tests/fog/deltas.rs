//! A client that is fed by a server's deltas.

use gridsight::FogState::{Explored, Unseen, Visible};
use gridsight::{Bounds, DeltaError, FogDelta, FogOfWar, IVec2, OpacityMap, Sight};
use proptest::prelude::*;

use crate::support::world::{World, worlds};
use crate::support::{Tiles, distinct, seeded};

/// As it arrives over the network.
fn sent(delta: FogDelta) -> FogDelta {
    #[cfg(feature = "serde")]
    let delta = postcard::from_bytes(&postcard::to_allocvec(&delta).unwrap()).unwrap();
    delta
}

fn tiles_of(fog: &FogOfWar) -> (Tiles, Tiles, u64) {
    (distinct(fog.visible()), distinct(fog.explored()), fog.explored_count())
}

#[derive(Clone, Copy, Debug)]
enum ServerStep {
    Move(usize, (u16, u16)),
    Reveal((u16, u16), u32),
    Forget((u16, u16), u32),
    Reset,
    Join,
    Update,
}

fn server_steps() -> impl Strategy<Value = ServerStep> {
    let at = any::<(u16, u16)>;
    prop_oneof![
        6 => (0..3_usize, at()).prop_map(|(who, at)| ServerStep::Move(who, at)),
        2 => (at(), 0..40_u32).prop_map(|(at, radius)| ServerStep::Reveal(at, radius)),
        2 => (at(), 0..90_u32).prop_map(|(at, radius)| ServerStep::Forget(at, radius)),
        1 => Just(ServerStep::Reset),
        1 => Just(ServerStep::Join),
        6 => Just(ServerStep::Update),
    ]
}

fn play(world: &World, steps: Vec<ServerStep>) {
    let mut server = FogOfWar::new();
    let viewers =
        [3, 9, 20].map(|radius| server.add_viewer(world.bounds.min(), Sight::new(radius)));
    // The first is there from the start. The second is fed by the first.
    let mut clients = vec![FogOfWar::new()];
    let mut relayed = FogOfWar::new();
    for step in steps {
        let around = |at, radius| Bounds::around(world.tile_at(at), radius);
        match step {
            ServerStep::Move(who, at) => _ = server.move_viewer(viewers[who], world.tile_at(at)),
            ServerStep::Reveal(at, radius) => server.reveal(around(at, radius)).unwrap(),
            ServerStep::Forget(at, radius) => server.forget(around(at, radius)),
            ServerStep::Reset => server.reset(),
            ServerStep::Join => {
                // It may know anything from before.
                let mut client = clients[clients.len() / 2].clone();
                client.reveal_tiles([(5, 5)]);
                client.apply(&sent(server.full_delta())).unwrap();
                assert_eq!(tiles_of(&client), tiles_of(&server));
                clients.push(client);
            }
            ServerStep::Update => {
                server.update(world);
                if let Some(delta) = server.delta().map(sent) {
                    clients.iter_mut().for_each(|client| client.apply(&delta).unwrap());
                    clients[0].delta().iter().for_each(|delta| relayed.apply(delta).unwrap());
                    if !delta.is_full() {
                        assert_eq!(distinct(clients[0].entered()), distinct(server.entered()));
                        assert_eq!(distinct(clients[0].left()), distinct(server.left()));
                        assert_eq!(
                            distinct(clients[0].discovered()),
                            distinct(server.discovered())
                        );
                    }
                }
                clients.iter_mut().skip(1).step_by(2).for_each(|client| client.update(world));
                for client in clients.iter().chain([&relayed]) {
                    assert_eq!(tiles_of(client), tiles_of(&server));
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_client_has_the_states_of_its_server(world in worlds(90), steps in prop::collection::vec(server_steps(), 0..30)) {
        play(&world, steps);
    }
}

/// The deltas of a scout that stands at each of these in turn.
fn deltas_of_a_walk<const N: usize>(places: [i32; N]) -> [FogDelta; N] {
    let (map, mut server) = (OpacityMap::new(Bounds::around((0, 0), 40)), FogOfWar::new());
    let scout = server.add_viewer((0, 0), Sight::new(8));
    places.map(|x| {
        server.move_viewer(scout, (x, 0));
        server.update(&map);
        server.delta().unwrap()
    })
}

#[test]
fn a_delta_out_of_turn_is_refused_and_changes_nothing() {
    let [first, second, _, fourth] = deltas_of_a_walk([0, 1, 2, 3]);
    let [_, of_another_team] = deltas_of_a_walk([20, 21]);
    let mut client = FogOfWar::new();
    assert_eq!(client.apply(&second), Err(DeltaError::Missing(1)));
    client.apply(&first).unwrap();
    let before = client.clone();
    let errors = [&first, &fourth, &of_another_team].map(|delta| client.apply(delta).unwrap_err());
    assert_eq!(errors, [DeltaError::Repeated, DeltaError::Missing(2), DeltaError::OtherFog]);
    assert_eq!((&client, client.clone().apply(&second)), (&before, Ok(())));
}

#[test]
fn a_client_sees_ahead_with_viewers_of_its_own() {
    let (map, mut client) = (OpacityMap::new(Bounds::around((0, 0), 40)), FogOfWar::new());
    let [first, second] = deltas_of_a_walk([0, 20]);
    client.add_viewer((-8, 0), Sight::new(1));
    client.apply(&first).unwrap();
    client.update(&map);
    let states = |client: &FogOfWar| [-9, -8, 0, 20].map(|x| client.state(IVec2::new(x, 0)));
    assert_eq!(states(&client), [Visible, Visible, Visible, Unseen]);
    client.apply(&second).unwrap();
    assert_eq!(states(&client), [Visible, Visible, Explored, Visible]);
}

#[cfg(feature = "serde")]
#[test]
fn the_delta_of_a_step_is_small_and_a_damaged_one_is_refused() {
    let [_, step] = deltas_of_a_walk([20, 21]);
    // A step changes two tiles in each of 17 rows, and a run takes four bytes or so.
    assert!(postcard::to_allocvec(&step).unwrap().len() < 200);
    for (field, value, cause) in [
        ("/number", serde_json::json!(0), "before the first"),
        ("/storeys/0/visible", serde_json::json!([[63, 0, 3, 0]]), "multiple of 64"),
        ("/storeys/0/explored", serde_json::json!([[0, i32::MAX, 1, 0]]), "outside every map"),
        ("/storeys/0/z", serde_json::json!(1), "checksum"),
    ] {
        let mut damaged = serde_json::to_value(&step).unwrap();
        *damaged.pointer_mut(field).unwrap() = value;
        let error = serde_json::from_value::<FogDelta>(damaged).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
