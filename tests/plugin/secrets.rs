//! Law 8: what happens out of every team's sight changes nothing that any is shown or told.

use bevy_camera::visibility::{InheritedVisibility, Visibility};
use bevy_color::Color;
use bevy_sprite::Sprite;
use proptest::prelude::*;

use super::history::{Action, Stage, actions, red_of};
use super::render::drawing_app;
use super::*;
use crate::support::seeded;

/// All that shows of markers and their parts, and the news, without the names of entities.
fn shown_and_told(app: &mut App) -> Vec<String> {
    let mut parts = app.world_mut().query_filtered::<
        (Option<&LastSeenMarker>, &Sprite, &InheritedVisibility),
        (With<FogEntity>, Without<FogOverlaySprite>),
    >();
    let mut all = Vec::from_iter(parts.iter(app.world()).map(|(marker, sprite, shown)| {
        format!(
            "{:?} {} {shown:?}",
            marker.map(|marker| (marker.team, marker.tile)),
            red_of(sprite)
        )
    }));
    all.extend(
        drain::<EntitySpotted>(app).iter().map(|news| format!("+{:?} {}", news.team, news.tile)),
    );
    all.extend(
        drain::<EntityLost>(app).iter().map(|news| format!("-{:?} {}", news.team, news.tile)),
    );
    all.sort();
    all
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_fate_of_a_unit_that_has_left_stays_secret(
        (is_fixed, is_ghost, fate) in (any::<bool>(), any::<bool>(), 0..3),
        [before, after] in [prop::collection::vec(actions(), 0..30), prop::collection::vec(actions(), 0..40)],
    ) {
        let history = |meets_its_fate: bool| {
            let (mut stage, frame) = (Stage::new(is_fixed, 0), Action::Frame { is_paused: false });
            stage.play(Action::Spawn((5, 0), UnderFog::Hide, Some(BLUE)));
            let rule = if is_ghost { UnderFog::LeaveGhost } else { UnderFog::LeaveMarker };
            let spy = spawn(&mut stage.app, (rule, Sprite::default(), at(6)));
            before.iter().filter(|action| !matches!(action, Action::Rewind(_))).chain([&frame]).for_each(|action| stage.play(action.clone()));
            insert(&mut stage.app, spy, TilePosition(IVec2::new(0, 99)));
            stage.play(frame.clone());
            shown_and_told(&mut stage.app);

            let mut spy = stage.app.world_mut().entity_mut(spy);
            match fate {
                _ if !meets_its_fate => {}
                0 => spy.despawn(),
                1 => _ = spy.insert(Disabled),
                _ => _ = spy.insert(Sprite::from_color(Color::BLACK, Vec2::ONE)),
            }
            // A save holds no looks, which is the law's one exception.
            let after = after.iter().filter(|action| !matches!(action, Action::SaveAndLoad | Action::Rewind(_)));
            Vec::from_iter([Action::Ally(RED, BLUE, true)].iter().chain(after).map(|action| {
                stage.play(action.clone());
                shown_and_told(&mut stage.app)
            }))
        };
        prop_assert_eq!(history(false), history(true));
    }
}

#[test]
fn a_ghost_shows_nothing_that_was_hidden() {
    let mut app = drawing_app(corridor());
    let scout = spawn(&mut app, (viewer(1, RED), at(4)));
    let keep = spawn(&mut app, (UnderFog::LeaveGhost, Transform::from_xyz(5.5, 0.5, 0.0)));
    spawn(&mut app, (UnderFog::Hide, Cloaked, Sprite::default(), ChildOf(keep)));
    let curtain = spawn(&mut app, Visibility::Hidden);
    spawn(&mut app, (UnderFog::LeaveGhost, Sprite::default(), at(5), ChildOf(curtain)));
    app.update();
    insert(&mut app, scout, at(0));
    app.update();
    assert_eq!(
        app.world_mut().query::<&LastSeenMarker>().single(app.world()).unwrap().entity,
        keep
    );
    assert!(shown_and_told(&mut app).iter().all(|line| line.starts_with(['+', '-'])));
}

#[test]
fn a_save_tells_nothing_to_an_allys_ally() {
    let (mut played, mut loaded) = (app_on(corridor()), app_on(corridor()));
    let mut alliances = played.world_mut().resource_mut::<Alliances>();
    alliances.set(RED, BLUE, true);
    alliances.set(BLUE, Team(2), true);
    let saved = serde_json::to_string(&*alliances).unwrap();
    assert_eq!(saved, r#"{"version":4,"pairs":[[0,1],[1,2]],"one_way":[]}"#);
    spawn(&mut played, (viewer(1, Team(2)), at(7)));
    played.update();

    for team in [RED, BLUE, Team(2)] {
        if let Some(fog) = fogs(&mut played).get(team) {
            fogs(&mut loaded).restore(team, &fog);
        }
    }
    loaded.insert_resource(serde_json::from_str::<Alliances>(&saved).unwrap());
    assert_eq!([RED, BLUE].map(|team| frame(&mut loaded, team)), [".........", "......eee"]);
}
