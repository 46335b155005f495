//! What all stages of one eye's view need to know.

use glam::IVec2;

use crate::map::{Bounds, Lattice, Packed};
use crate::sight::Sight;
use crate::sight::geometry::{Cone, SightRange};
use crate::sight::read::LocalMap;
use crate::sight::rule::RayContext;

/// One eye's look at a map.
pub(crate) struct Scene<'a> {
    pub context: RayContext<LocalMap<'a>>,
    pub viewport: Viewport<'a>,
    /// What the map lends of its stored data. It is left empty on hexagons and near a seam.
    pub packed: Packed<'a>,
}

/// Which places a view is cast over, and where its result goes. It holds no map, so that any thread
/// can have a copy.
#[derive(Clone, Copy)]
pub(crate) struct Viewport<'a> {
    pub range: SightRange,
    /// The places that are both within the radius and on the map.
    pub extent: Bounds,
    /// The sight's cone, if the kernels can use it to spare work: on squares, and unless it goes by touch.
    pub cone: Option<&'a Cone>,
    /// The offset that is added to each place on its way into the view.
    pub origin: IVec2,
    pub heights: Heights,
    /// Whether haze that has a height is read as none.
    pub skips_low_haze: bool,
}

/// Which ground and low walls a view of sloped rays leaves out, since they cannot end any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heights {
    /// Nothing is left out. Level ground at the eye's elevation is still quick to cross.
    Exact,
    /// Only what is higher than this level counts.
    Above(i32),
    /// All ground and low walls are left out.
    Ignored,
}

impl<'a> Scene<'a> {
    #[inline(always)]
    pub fn new(context: RayContext<LocalMap<'a>>, sight: &'a Sight) -> Self {
        let frame = &context.terrain.frame;
        let lattice = frame.tiling.lattice();
        let can_use_cone = lattice == Lattice::Square && !sight.is_cone_by_touch;
        let viewport = Viewport {
            range: sight.range.on(lattice),
            extent: context.terrain.extent(sight.radius()),
            cone: sight.cone.as_ref().filter(|_| can_use_cone),
            // Other places are turned into tiles later, in the write stage.
            origin: if frame.is_direct() { frame.eye } else { IVec2::ZERO },
            heights: Heights::Exact,
            skips_low_haze: false,
        };
        let packed =
            if frame.is_direct() { context.terrain.map.reader.packed() } else { Packed::default() };
        Self { context, viewport, packed }
    }

    #[inline]
    pub fn can_haze_end_rays(&self) -> bool {
        self.context.rule.can_haze_end_rays(self.viewport.range.radius())
    }
}

impl Viewport<'_> {
    /// The places out to `depth` that rays may pass.
    #[inline(always)]
    pub fn area_to(&self, depth: usize) -> Bounds {
        let depth = depth as i32;
        match self.cone {
            Some(cone) => cone.bounds(depth).intersection(self.extent),
            None => Bounds::new([-depth; 2], [depth + 1; 2]).intersection(self.extent),
        }
    }

    /// The greatest depth of any place.
    #[inline]
    pub fn depth(&self) -> usize {
        (-self.extent.min()).max(self.extent.max() - 1).max_element() as usize
    }
}
