//! [`Sight`] itself: its settings, and the methods that set and read them.

use core::fmt;

use glam::{IVec2, Vec2};

use super::inputs;
use super::inputs::{IntoFacing, SightError};
use crate::map::Bounds;
use crate::sight::geometry::{Cone, RangeShape, SightRange};
use crate::sight::rule::{Corners, HeightMode, Rule};

/// How a viewer sees: how far, in which directions, and through what.
///
/// [`can_see`](Self::can_see), [`line_of_fire`](Self::line_of_fire) and [`fov`](Self::fov) agree
/// on every tile, whatever the settings.
///
/// ```
/// use gridsight::{Corners, OpacityMap, Sight};
///
/// let map: OpacityMap = "@#.\n#..".parse()?;
/// assert!(!Sight::new(8).can_see(&map, (0, 0), (1, 1)));
/// assert!(Sight::new(8).with_corners(Corners::Open).can_see(&map, (0, 0), (1, 1)));
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sight {
    pub(crate) range: SightRange,
    pub(crate) cone: Option<Cone>,
    pub(crate) is_cone_by_touch: bool,
    corners: Corners,
    mode: HeightMode,
    haze_limit: u32,
    /// `None` if the map's standing height is to be used.
    heights: Option<Heights>,
    pub(crate) body: [u8; 2],
}

/// How far a viewer's eye and the top of its targets are above their ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Heights {
    eye: u16,
    target: u16,
}

impl Sight {
    /// The largest radius, which is how far [`unlimited`](Self::unlimited) sees.
    pub const MAX_RADIUS: u32 = inputs::MAX_RADIUS;

    /// The longest side of a [body](Self::with_body).
    pub const MAX_BODY_SIDE: u32 = inputs::MAX_BODY_SIDE;

    /// Sees all around, in a [rounded](RangeShape::Rounded) circle; on hexagons, for `radius` steps.
    /// Radius 0 is the viewer's own tile, and radius 1 adds all its neighbours.
    ///
    /// # Panics
    /// If `radius` is above [`MAX_RADIUS`](Self::MAX_RADIUS).
    #[must_use]
    #[track_caller]
    pub const fn new(radius: u32) -> Self {
        assert!(
            radius <= Self::MAX_RADIUS,
            "the radius is above the limit of 16384; Sight::unlimited() sees that far"
        );
        Self {
            range: SightRange::new(radius, RangeShape::Rounded),
            cone: None,
            is_cone_by_touch: false,
            corners: Corners::Sealed,
            mode: HeightMode::Sloped,
            haze_limit: u8::MAX as u32 - 1,
            heights: None,
            body: [1, 1],
        }
    }

    /// Like [`new`](Self::new), but returns an error. Prefer it for a radius from a file or a player.
    ///
    /// # Errors
    /// If `radius` is above [`MAX_RADIUS`](Self::MAX_RADIUS).
    pub const fn try_new(radius: u32) -> Result<Self, SightError> {
        if radius > Self::MAX_RADIUS {
            return Err(SightError::RadiusTooLarge(radius));
        }
        Ok(Self::new(radius))
    }

    /// Sees as far as [`MAX_RADIUS`](Self::MAX_RADIUS). The time for a view grows with the tiles that
    /// are seen, so this is cheap indoors.
    #[must_use]
    pub const fn unlimited() -> Self {
        Self::new(Self::MAX_RADIUS)
    }

    /// The same sight with another radius.
    ///
    /// # Panics
    /// If `radius` is above [`MAX_RADIUS`](Self::MAX_RADIUS).
    #[must_use]
    #[track_caller]
    pub const fn with_radius(mut self, radius: u32) -> Self {
        self.range = SightRange::new(Self::new(radius).radius(), self.shape());
        self
    }

    /// The same sight with another shape of range.
    #[must_use]
    pub const fn with_shape(mut self, shape: RangeShape) -> Self {
        self.range = SightRange::new(self.radius(), shape);
        self
    }

    /// The same sight with another rule for diagonal gaps.
    #[must_use]
    pub const fn with_corners(mut self, corners: Corners) -> Self {
        self.corners = corners;
        self
    }

    /// The same sight with another limit on the haze between viewer and target. The default is
    /// 254, so one tile of full haze hides what is behind it. `u32::MAX` sees through any haze.
    #[must_use]
    pub const fn with_haze_limit(mut self, limit: u32) -> Self {
        self.haze_limit = limit;
        self
    }

    /// The same sight for a viewer and targets that are this tall.
    ///
    /// It sets the height of the eye and the height of targets, both above the ground. Equal heights
    /// keep sight mutual. Until a height is set, both are the map's
    /// [standing height](crate::TileMap::standing_height).
    ///
    /// ```
    /// use gridsight::{Bounds, Sight, TerrainMap};
    ///
    /// let mut map = TerrainMap::new(Bounds::from_size(5, 1));
    /// map.set_elevation((2, 0), 10);
    /// assert!(Sight::new(8).with_height(17).can_see(&map, (0, 0), (4, 0)));
    /// assert!(!Sight::new(8).with_height(9).can_see(&map, (0, 0), (4, 0)));
    /// ```
    #[must_use]
    pub const fn with_height(self, height: u16) -> Self {
        self.with_eye_height(height).with_target_height(height)
    }

    /// The same sight with its eye at another height. Its targets keep the height that was set for them,
    /// or else lie on the ground.
    ///
    /// Prefer [`with_height`](Self::with_height) unless the two heights differ, since only equal
    /// heights make sight mutual.
    ///
    /// ```
    /// use gridsight::Sight;
    ///
    /// let kneeling = Sight::new(8).with_height(17).with_eye_height(10);
    /// assert_eq!((kneeling.eye_height(), kneeling.target_height()), (10, 17));
    /// ```
    #[must_use]
    pub const fn with_eye_height(mut self, height: u16) -> Self {
        self.heights = Some(Heights { eye: height, target: self.target_height() });
        self
    }

    /// The same sight for targets of another height. Its eye keeps the height that was set for it, or else is on the
    /// ground. So call it after [`with_height`](Self::with_height), which sets both.
    #[must_use]
    pub const fn with_target_height(mut self, height: u16) -> Self {
        self.heights = Some(Heights { eye: self.eye_height(), target: height });
        self
    }

    /// The same sight, with a map's standing height filled in if the sight takes its heights from the map.
    #[inline]
    pub(crate) const fn with_heights_for(self, standing_height: u16) -> Self {
        if self.takes_standing_height() { self.with_height(standing_height) } else { self }
    }

    /// Whether the map says how high its eye and its targets are. Sight by levels counts terraces, whose
    /// numbers have nothing to do with the height of a person.
    #[inline]
    const fn takes_standing_height(&self) -> bool {
        !self.has_heights() && !self.is_by_levels()
    }

    /// Whether either height has been set.
    #[inline]
    pub(crate) const fn has_heights(&self) -> bool {
        self.heights.is_some()
    }

    /// The rule that its rays follow on a map of this standing height.
    #[inline]
    pub(crate) const fn rule(&self, standing_height: u16) -> Rule {
        let sight = self.with_heights_for(standing_height);
        Rule {
            corners: self.corners,
            mode: self.mode,
            haze_limit: self.haze_limit,
            eye_height: sight.eye_height(),
            target_height: sight.target_height(),
        }
    }

    /// The sight by which this one looks for a target that flies so far above the ground.
    pub(crate) fn for_target_aloft(self, standing_height: u16, altitude: u16) -> Self {
        let mut sight = self.with_heights_for(standing_height);
        if sight.is_by_levels() {
            sight.mode = HeightMode::Sloped;
        }
        sight.with_target_height(sight.target_height().saturating_add(altitude))
    }

    /// Sees by levels, as in most strategy games: rays stay as high as the eye, and a tile above
    /// that is not seen. So high ground sees down, and is not seen from below. The eye is on the
    /// ground, unless it is given a height. A sight that is [unobstructed](Self::unobstructed) stays so.
    #[must_use]
    pub const fn by_levels(mut self) -> Self {
        if !self.is_unobstructed() {
            self.mode = HeightMode::ByLevels;
        }
        self
    }

    /// Sees every tile of the map in its range and cone, as a flyer or a scanner does.
    #[must_use]
    pub const fn unobstructed(mut self) -> Self {
        self.mode = HeightMode::Unobstructed;
        self
    }

    /// Sees only the tiles whose centre is in a cone that is `degrees` wide, edges included, and the
    /// tiles on the line of its facing. So even the narrowest cone has no gaps.
    ///
    /// `facing` is a direction in tile coordinates, of any length; on hexagons it is axial, as
    /// [`Tiling::facing`](crate::Tiling::facing) gives it. A cone of 360 degrees or more is no cone.
    ///
    /// ```
    /// use gridsight::{Bounds, OpacityMap, Sight, Vec2};
    ///
    /// let map = OpacityMap::new(Bounds::from_size(9, 9));
    /// let guard = Sight::new(8).with_cone(Vec2::X, 90.0)?;
    /// assert!(guard.can_see(&map, (4, 4), (7, 7)) && !guard.can_see(&map, (4, 4), (6, 7)));
    /// # Ok::<(), gridsight::SightError>(())
    /// ```
    ///
    /// # Errors
    /// If `facing` is zero or not finite, or `degrees` is negative or not finite.
    pub fn with_cone<K>(
        self,
        facing: impl IntoFacing<K>,
        degrees: f32,
    ) -> Result<Self, SightError> {
        let cone = Cone::new(facing.into_facing(), degrees).map_err(SightError::of_cone)?;
        Ok(Self { cone, ..self })
    }

    /// The same sight with its cone, if it has one, turned to `facing`.
    ///
    /// # Errors
    /// If `facing` is zero or not finite.
    pub fn with_facing<K>(self, facing: impl IntoFacing<K>) -> Result<Self, SightError> {
        self.with_cone(facing, self.cone_degrees())
    }

    /// Lets a cone hold every tile that one of its rays passes through, and not only those whose centre
    /// is inside. That makes it up to a tile wider on either side.
    ///
    /// ```
    /// use gridsight::{Bounds, OpacityMap, Sight};
    ///
    /// let map = OpacityMap::new(Bounds::from_size(9, 9));
    /// let shotgun = Sight::new(6).with_cone((1.0, 0.0), 60.0)?;
    /// assert!(!shotgun.can_see(&map, (0, 0), (1, 1)));
    /// assert!(shotgun.cone_by_touch().can_see(&map, (0, 0), (1, 1)));
    /// # Ok::<(), gridsight::SightError>(())
    /// ```
    #[must_use]
    pub const fn cone_by_touch(self) -> Self {
        Self { is_cone_by_touch: true, ..self }
    }

    /// The same sight, all around.
    #[must_use]
    pub const fn without_cone(self) -> Self {
        Self { cone: None, ..self }
    }

    /// Gives the viewer a body of `width` by `height` tiles. It sees all that any of those tiles sees.
    /// The viewer's tile in a query is the body's corner with the least coordinates.
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = ".#..\n....".parse()?;
    /// let (ogre, man) = (Sight::new(8).with_body(1, 2), Sight::new(8));
    /// assert!(ogre.can_see(&map, (0, 0), (3, 1)));
    /// assert!(man.can_see_any(&map, (3, 1), ogre.body_at((0, 0))));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    ///
    /// # Panics
    /// If a side is zero or above [`MAX_BODY_SIDE`](Self::MAX_BODY_SIDE).
    #[must_use]
    #[track_caller]
    pub const fn with_body(self, width: u32, height: u32) -> Self {
        match self.try_with_body(width, height) {
            Ok(sight) => sight,
            Err(_) => panic!("a body is 1 to 64 tiles a side"),
        }
    }

    /// Like [`with_body`](Self::with_body), but returns an error. Prefer it for a size from a file or a
    /// player.
    ///
    /// # Errors
    /// If a side is zero or above [`MAX_BODY_SIDE`](Self::MAX_BODY_SIDE).
    pub const fn try_with_body(self, width: u32, height: u32) -> Result<Self, SightError> {
        if !matches!((width, height), (1..=Self::MAX_BODY_SIDE, 1..=Self::MAX_BODY_SIDE)) {
            return Err(SightError::BadBodySize(width, height));
        }
        Ok(Self { body: [width as u8, height as u8], ..self })
    }

    /// The radius.
    #[must_use]
    pub const fn radius(&self) -> u32 {
        self.range.radius()
    }

    /// The shape of the range.
    #[must_use]
    pub const fn shape(&self) -> RangeShape {
        self.range.shape()
    }

    /// The rule for diagonal gaps.
    #[must_use]
    pub const fn corners(&self) -> Corners {
        self.corners
    }

    /// The most haze that can be seen through.
    #[must_use]
    pub const fn haze_limit(&self) -> u32 {
        self.haze_limit
    }

    /// The height that was set for the eye, or else 0. A sight for which no height was set takes the map's
    /// [standing height](crate::TileMap::standing_height) instead.
    #[must_use]
    pub const fn eye_height(&self) -> u16 {
        if let Some(heights) = self.heights { heights.eye } else { 0 }
    }

    /// The height that was set for targets, or else 0, as for [`eye_height`](Self::eye_height).
    #[must_use]
    pub const fn target_height(&self) -> u16 {
        if let Some(heights) = self.heights { heights.target } else { 0 }
    }

    /// Whether it sees [by levels](Self::by_levels).
    #[must_use]
    pub const fn is_by_levels(&self) -> bool {
        matches!(self.mode, HeightMode::ByLevels)
    }

    /// Whether it is [unobstructed](Self::unobstructed).
    #[must_use]
    pub const fn is_unobstructed(&self) -> bool {
        matches!(self.mode, HeightMode::Unobstructed)
    }

    /// Whether its cone goes [by touch](Self::cone_by_touch).
    #[must_use]
    pub const fn is_cone_by_touch(&self) -> bool {
        self.is_cone_by_touch
    }

    /// The cone's facing as a unit vector, or `None` without a cone.
    #[must_use]
    pub fn facing(&self) -> Option<Vec2> {
        self.cone.map(|cone| cone.facing().as_vec2().normalize())
    }

    /// The cone's width; 360 without a cone.
    #[must_use]
    pub fn cone_degrees(&self) -> f32 {
        self.cone.map_or(360.0, |cone| cone.degrees())
    }

    /// The tiles of the body of a viewer at `viewer`. On a map that wraps they may reach past the
    /// seam; [`body_tiles`](Self::body_tiles) brings them round.
    #[must_use]
    pub fn body_at(&self, viewer: impl Into<IVec2>) -> Bounds {
        let viewer = viewer.into();
        Bounds::new(viewer, viewer.saturating_add(self.body.map(i32::from).into()))
    }

    #[inline]
    pub(crate) fn body_tile_count(&self) -> u32 {
        u32::from(self.body[0]) * u32::from(self.body[1])
    }

    #[inline]
    pub(crate) fn has_large_body(&self) -> bool {
        self.body != [1, 1]
    }
}

impl fmt::Debug for Sight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sight")
            .field("radius", &self.radius())
            .field("shape", &self.shape())
            .field("corners", &self.corners())
            .field("haze_limit", &self.haze_limit())
            .field("cone", &self.facing().map(|facing| (facing, self.cone_degrees())))
            .field("is_cone_by_touch", &self.is_cone_by_touch)
            .field("body", &self.body)
            .field("heights", &self.heights)
            .field("mode", &self.mode)
            .finish()
    }
}
