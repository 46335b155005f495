//! The calls that use several threads.

use alloc::vec::Vec;

use glam::IVec2;

use super::Fov;
use super::many::for_each_view;
use super::request::ViewRequest;
use crate::map::TileMap;
use crate::sight::Sight;
use crate::sight::read::{DynMap, SyncReader};

/// Computes the view of each (tile, sight) into `fovs`, in order, spreading the viewers over
/// [threads](crate#threads).
///
/// `fovs` is resized to fit, and its views are reused. Small jobs stay on the calling thread, as
/// all do without the feature `rayon`.
///
/// ```
/// use gridsight::{OpacityMap, Sight, par_fovs};
///
/// let map: OpacityMap = "..#...".parse()?;
/// let mut fovs = Vec::new();
/// par_fovs(&map, &[((0, 0), Sight::new(8)), ((5, 0), Sight::new(1))], &mut fovs);
/// assert_eq!((fovs[0].len(), fovs[1].len()), (3, 2));
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
pub fn par_fovs(
    map: &(impl TileMap + Sync + ?Sized),
    viewers: &[(impl Into<IVec2> + Copy + Sync, Sight)],
    fovs: &mut Vec<Fov>,
) {
    fovs.resize_with(viewers.len(), Fov::default);
    fill_views(&map, &|index| (viewers[index].0.into(), &viewers[index].1), fovs);
}

/// `viewers` gives the tile and the sight for each index of `fovs`.
fn fill_views<'a>(
    map: SyncReader<'_>,
    viewers: &(dyn Fn(usize) -> (IVec2, &'a Sight) + Sync),
    fovs: &mut [Fov],
) {
    let Some(first) = fovs.first_mut() else { return };
    // The first view keeps the working memory from one call to the next.
    let mut caster = core::mem::take(&mut first.caster);
    let sights = |index| Some(viewers(index).1);
    for_each_view(map, &mut caster, fovs, sights, |index, fov, map, caster| {
        let (tile, sight) = viewers(index);
        _ = caster.fill(map, &mut ViewRequest::new(sight, tile), &mut fov.view);
    });
    fovs[0].caster = caster;
}

impl Sight {
    /// Like [`fov`](Self::fov), sharing the eight octants of one large view between [threads](crate#threads).
    ///
    /// Small views stay on the calling thread, as all do without the feature `rayon`.
    #[must_use]
    pub fn par_fov(&self, map: &(impl TileMap + Sync + ?Sized), viewer: impl Into<IVec2>) -> Fov {
        let request =
            ViewRequest { shared_map: Some(&map), ..ViewRequest::new(self, viewer.into()) };
        Fov::cast(&DynMap::new(&map), request)
    }
}
