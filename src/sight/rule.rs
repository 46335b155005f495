//! The rule of sight: what ends a ray, and what counts as seen. Every query asks here.
//!
//! A ray alternates between a [step](Outlook::step) into the next tile, which it has then reached,
//! and a [pass](Outlook::pass) through that tile. Each meets a [`Top`], and a ray that is below it
//! ends; so does one with too much haze. A ray that reaches a tile may [show](shows) it.
//!
//! The fast paths take these consequences for granted, and a change of the rule must revisit them:
//!
//! 1. An opaque tile ends every ray, so walls can be read as words (all kernels; `search`, `body`).
//! 2. Where [`TileMap::is_plain`] holds, only opaque tiles and their corners end rays (all kernels).
//! 3. Rays between two neighbouring borders, and under solid corners two neighbouring corners, fare
//!    alike (`fov::wedge`, `fov::horizon`; `fan`, `search`).
//! 4. Whether a step is shut depends only on the four tiles around it, and a further wall never
//!    opens one (`fov::marks`).
//! 5. Height only ever ends more rays, so a view whose rays meet none needs none (`fov::caster`).
//! 6. An opaque tile needs any ray and a clear one a lane. `fov::wedge` has [`shows`] in the form of
//!    bit masks, and `fov::horizon` as the least of several horizons.

use glam::IVec2;

use super::toll::{Climb, Pitch, Toll, Top};
use super::{Chart, Sight};
use crate::map::TileMap;

/// How sight passes the corners of walls. On hexagons it makes no difference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Corners {
    /// Walls are bevelled, and sight passes between two opaque tiles that meet at a corner.
    #[default]
    Open,
    /// It does not. An opaque tile right behind the gap, such as a room's corner stone, is
    /// still seen.
    Sealed,
    /// As `Sealed`, and walls fill their tiles and edges to the corner: a clear shot at a clear
    /// tile touches none, as a [`RayCast`](crate::RayCast) would tell. Only at an exact
    /// corner does the shot pass a hair to the free side, where the ray cast hits.
    Solid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    /// A ray climbs evenly from the eye to the top of the target.
    Sloped,
    ByLevels,
    Unobstructed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub corners: Corners,
    pub mode: Mode,
    pub haze_limit: u32,
    pub eye_height: u16,
    pub target_height: u16,
}

impl Rule {
    pub const PLAIN: Self = Self {
        corners: Corners::Open,
        mode: Mode::Sloped,
        haze_limit: 255,
        eye_height: 0,
        target_height: 0,
    };
}

/// What can be in the way: a height for one ray, or a bit for each of 64 tiles.
pub(crate) trait Barrier: Copy {
    fn either(self, other: Self) -> Self;
    fn both(self, other: Self) -> Self;
}

impl Barrier for u64 {
    #[inline]
    fn either(self, other: Self) -> Self {
        self | other
    }

    #[inline]
    fn both(self, other: Self) -> Self {
        self & other
    }
}

impl Barrier for Top {
    #[inline]
    fn either(self, other: Self) -> Self {
        self.max(other)
    }

    #[inline]
    fn both(self, other: Self) -> Self {
        self.min(other)
    }
}

/// Which tiles count as seen, of those that a ray reaches: opaque ones, and those that it reaches as
/// a lane, a hair beside their centre.
#[inline(always)]
pub(crate) fn shows<T: core::ops::BitOr<Output = T>>(is_opaque: T, is_lane: T) -> T {
    is_opaque | is_lane
}

/// By which of its two side tiles a diagonal step goes round the corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    XFirst,
    YFirst,
}

impl Way {
    #[inline]
    pub fn other(self) -> Self {
        if self == Self::XFirst { Self::YFirst } else { Self::XFirst }
    }

    #[inline]
    pub fn side(self, from: IVec2, to: IVec2) -> IVec2 {
        if self == Self::XFirst { from.with_x(to.x) } else { from.with_y(to.y) }
    }
}

/// What stands in one way round a corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WayRound<B> {
    /// A thin or low wall on either of its two edges.
    pub fence: B,
    /// The side tile, if it is opaque.
    pub side: B,
}

/// What shuts a diagonal step for a ray that itself takes the way `own`.
#[inline(always)]
pub(crate) fn shut_diagonal<B: Barrier>(
    corners: Corners,
    own: WayRound<B>,
    other: WayRound<B>,
    leads_into_clear: B,
) -> B {
    let both_ways = own.fence.either(own.side).both(other.fence.either(other.side));
    let fenced = both_ways.both(own.fence.either(other.fence));
    match corners {
        Corners::Open => fenced,
        Corners::Sealed => fenced.either(both_ways.both(leads_into_clear)),
        Corners::Solid => fenced.either(own.fence).either(own.side.both(leads_into_clear)),
    }
}

/// One eye's look at a map, under one rule.
pub(crate) struct Outlook<'a, M: ?Sized> {
    pub chart: Chart<'a, M>,
    pub rule: Rule,
    /// The elevation under the eye plus the eye's height.
    pub eye_level: i32,
}

impl<M: ?Sized> Copy for Outlook<'_, M> {}

impl<M: ?Sized> Clone for Outlook<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, M: TileMap + ?Sized> Outlook<'a, M> {
    /// From an eye on the map.
    #[inline(always)]
    pub fn new(map: &'a M, sight: &Sight, eye: IVec2) -> Self {
        let (chart, mut rule) = (Chart::new(map, eye, sight.radius()), sight.rule);
        if chart.is_hex() {
            rule.corners = Corners::Open;
        }
        Self { chart, rule, eye_level: i32::from(map.elevation(eye)) + i32::from(rule.eye_height) }
    }

    #[inline(always)]
    pub fn can_haze_end_rays(&self) -> bool {
        self.rule.haze_limit / 255 < self.chart.radius
    }

    /// Whether a step between two places crosses a single edge, as all do on hexagons.
    #[inline(always)]
    pub fn is_straight(&self, from: IVec2, to: IVec2) -> bool {
        (from.x == to.x) | (from.y == to.y) | self.chart.is_hex()
    }

    /// What stands in a step to a neighbouring place, half-way through it.
    #[inline(always)]
    pub fn step(&self, from: IVec2, to: IVec2, way: impl FnOnce() -> Way) -> Top {
        let is_straight = self.is_straight(from, to);
        let fences = match is_straight {
            true => [self.fence(from, to); 2],
            false => {
                [self.fence_round(from, to, Way::XFirst), self.fence_round(from, to, Way::YFirst)]
            }
        };
        // First, so that on a map without fences the compiler drops the rest from a ray's loop.
        if self.rule.corners == Corners::Open && fences[0].either(fences[1]) == Top::NONE {
            return Top::NONE;
        } else if is_straight {
            return fences[0];
        }
        let round = |way: Way| WayRound {
            fence: fences[way as usize],
            side: Top::endless_if(self.chart.is_opaque(way.side(from, to))),
        };
        let (own, leads_into_clear) = (way(), Top::endless_if(!self.chart.is_opaque(to)));
        shut_diagonal(self.rule.corners, round(own), round(own.other()), leads_into_clear)
    }

    /// The thin or low wall on an edge.
    #[inline(always)]
    pub fn fence(&self, a: IVec2, b: IVec2) -> Top {
        let (Some(edge), map) = (self.chart.edge(a, b), self.chart.map) else { return Top::NONE };
        if map.has_thin_wall(edge) {
            return Top::ENDLESS;
        }
        let ([a, b], height) = (edge.tiles(), map.low_wall(edge));
        match height {
            0 => Top::NONE,
            _ => Top(i32::from(map.elevation(a).max(map.elevation(b))) + i32::from(height)),
        }
    }

    #[inline(always)]
    pub fn fence_round(&self, from: IVec2, to: IVec2, way: Way) -> Top {
        let side = way.side(from, to);
        self.fence(from, side).either(self.fence(side, to))
    }

    /// The way by which a ray that is not stopped gets through a diagonal step: its own if that is
    /// free, and else the other. `None` if it slips between two opaque tiles.
    pub fn way_taken(
        &self,
        from: IVec2,
        to: IVec2,
        own: Way,
        stops: impl Fn(Top) -> bool,
    ) -> Option<Way> {
        [own, own.other()].into_iter().find(|&way| {
            !self.chart.is_opaque(way.side(from, to)) && !stops(self.fence_round(from, to, way))
        })
    }

    /// What stands in a place that a ray passes through, and the haze that it adds.
    #[inline(always)]
    pub fn pass(&self, place: IVec2) -> (Top, u32) {
        if self.chart.is_opaque(place) {
            return (Top::ENDLESS, 0);
        }
        (Top(self.chart.elevation(place).into()), self.chart.haze(place).into())
    }

    /// The level at which a ray arrives over ground of this elevation.
    #[inline(always)]
    pub fn arrival(&self, ground: i16) -> i32 {
        match self.rule.mode {
            Mode::ByLevels => self.eye_level,
            _ => i32::from(ground) + i32::from(self.rule.target_height),
        }
    }

    /// Whether ground of this elevation is too high for any ray to show it.
    #[inline(always)]
    pub fn is_too_high(&self, ground: i16) -> bool {
        self.rule.mode == Mode::ByLevels && i32::from(ground) > self.eye_level
    }

    #[inline(always)]
    pub fn climb(&self, ground: i16, depth: i64) -> Climb {
        Climb { start: self.eye_level, end: self.arrival(ground), depth }
    }

    /// The toll of meeting `top` after so many half steps.
    #[inline(always)]
    pub fn toll(&self, top: Top, half_steps: i32, haze: u32) -> Toll {
        let horizon = match top {
            Top::NONE => Pitch::DOWN,
            Top::ENDLESS => Pitch::UP,
            Top(level) => Pitch { rise: level - self.eye_level, half_steps },
        };
        Toll { haze, horizon }
    }

    #[inline(always)]
    pub fn is_too_hazy(&self, haze: u32) -> bool {
        haze > self.rule.haze_limit
    }

    /// Whether a ray that has paid `toll` can reach nothing more.
    #[inline(always)]
    pub fn is_spent(&self, toll: Toll) -> bool {
        let is_walled = match self.rule.mode {
            Mode::ByLevels => toll.horizon.rise > 0,
            _ => toll.horizon.rise == Pitch::UP.rise,
        };
        is_walled || self.is_too_hazy(toll.haze)
    }

    /// Whether a ray that has paid `toll` reaches a target on this ground, at this depth.
    #[inline(always)]
    pub fn reaches(&self, toll: Toll, ground: i16, depth: i32) -> bool {
        let pitch = Pitch { rise: self.arrival(ground) - self.eye_level, half_steps: 2 * depth };
        !self.is_too_hazy(toll.haze) && !pitch.is_below(toll.horizon) && !self.is_too_high(ground)
    }
}
