//! The lines of bracket-lib and of line_drawing.

use bracket_pathfinding::prelude::{LineAlg, Point, line2d};
use gridsight::{Bounds, Bresenham, Circle, IVec2, Orthogonal, Supercover, Ties, Walk, WuLine};

use crate::Tiles;

const FROM: (i32, i32) = (0, 0);

fn ends() -> impl Iterator<Item = (i32, i32)> {
    Bounds::around(FROM, 12).tiles().map(Into::into).filter(|&end| end != FROM)
}

fn list(line: impl IntoIterator<Item = impl Into<IVec2>>) -> Vec<IVec2> {
    line.into_iter().map(Into::into).collect()
}

fn of_bracket((x, y): (i32, i32)) -> Vec<IVec2> {
    list(line2d(LineAlg::Bresenham, Point::zero(), Point::new(x, y)).iter().map(|at| (at.x, at.y)))
}

#[test]
fn their_bresenham_has_our_ends_and_length_but_steps_aside_later() {
    for end in ends() {
        let (ours, theirs) = (list(Bresenham::new(FROM, end)), of_bracket(end));
        assert_eq!(theirs, list(line_drawing::Bresenham::new(FROM, end)));
        assert_eq!((ours.len(), ours.last()), (theirs.len(), theirs.last()));
        assert!(ours.iter().zip(&theirs).all(|(a, b)| a.manhattan_distance(*b) <= 1));
        let open_ended = bracket_pathfinding::prelude::Bresenham::new(Point::zero(), end.into());
        assert_eq!(open_ended.count(), Bresenham::new(FROM, end).without_end().count());
    }
    let first_step = |line: Vec<IVec2>| line.into_iter().find(|tile| tile.y == 1).unwrap().x;
    let ours = [Ties::Stay, Ties::Step].map(|ties| list(Bresenham::with_ties(FROM, (4, 1), ties)));
    assert_eq!((first_step(of_bracket((4, 1))), ours.map(first_step)), (4, [3, 2]));
}

#[test]
fn midpoint_is_our_bresenham_but_for_ties() {
    for end @ (x, y) in ends() {
        let theirs =
            list(line_drawing::Midpoint::<f64, i32>::new((0.0, 0.0), (x.into(), y.into())));
        let ours = [Ties::Stay, Ties::Step].map(|ties| list(Bresenham::with_ties(FROM, end, ties)));
        assert!(ours.contains(&theirs), "to {end:?}");
    }
}

#[test]
fn grid_walks_differ_only_at_exact_corners() {
    for end in ends() {
        let touched: Tiles = Supercover::new(FROM, end).collect();
        let their_cover: Tiles =
            list(line_drawing::Supercover::new(FROM, end)).into_iter().collect();
        let (walk, their_walk) =
            (list(Orthogonal::new(FROM, end)), list(line_drawing::WalkGrid::new(FROM, end)));
        let has_corners = touched.len() > walk.len();
        assert!(their_cover.is_subset(&touched) && (their_cover == touched) != has_corners);
        assert!(walk.len() == their_walk.len() && (has_corners || walk == their_walk));

        let their_moves = line_drawing::WalkGrid::new(FROM, end).steps();
        let their_moves = their_moves.map(|(from, to)| IVec2::from(to) - IVec2::from(from));
        assert!(their_walk.into_iter().moves().eq(their_moves));
    }
}

#[test]
fn wu_lines_have_the_same_coverage() {
    // Theirs rounds towards zero, so it is only right where coordinates are positive.
    for end @ (x, y) in ends().map(|(x, y)| (x + 20, y + 20)) {
        let theirs = line_drawing::XiaolinWu::<f64, i32>::new((20.0, 20.0), (x.into(), y.into()));
        for (tile, share) in theirs {
            let ours = WuLine::new((20, 20), end).find(|&(own, _)| own == tile.into());
            let coverage = ours.map_or(0.0, |(_, coverage)| f64::from(coverage));
            assert!((coverage - share * 255.0).abs() <= 1.0, "to {end:?} at {tile:?}");
        }
    }
}

#[test]
fn circles_are_the_same_but_for_a_few_radii() {
    let mut differing = Vec::new();
    for radius in 1..20 {
        let ours: Tiles = Circle::new(FROM, radius).collect();
        let theirs: Tiles =
            list(line_drawing::BresenhamCircle::new(0, 0, radius as i32)).into_iter().collect();
        let is_near = |a: &IVec2| ours.iter().any(|b| a.manhattan_distance(*b) <= 1);
        assert!(theirs.iter().all(is_near), "radius {radius}");
        differing.extend((ours != theirs).then_some(radius));
    }
    assert_eq!(differing, [4, 11]);
}
