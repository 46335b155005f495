//! The overlay: pages where something is explored, and a backdrop elsewhere.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::f32::consts::FRAC_PI_2;

use bevy_asset::{AssetEvent, Handle};
use bevy_camera::visibility::InheritedVisibility;
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_math::Rect;
use bevy_sprite::Sprite;
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{IVec2, Quat, Vec2, Vec3};

use super::drawing::Frame;
use super::owned::{owned, retire};
use super::{FogOverlaySprite, backdrop, page::Page, scene::Scene, stencil::Stencils};
use crate::map::Bounds;

#[derive(Debug)]
pub(super) struct Overlay {
    pub scene: Scene,
    stencils: Stencils,
    /// The part of the plane that it covers: on a map that wraps, a copy to either side too.
    plane: Bounds,
    /// By row and column.
    pages: BTreeMap<(i32, i32), (Page, Handle<Image>)>,
    page_sprites: Vec<Entity>,
    backdrop_sprites: Vec<Entity>,
}

impl Overlay {
    /// `exists` tells whether the game has left a sprite alone.
    pub fn draw(
        this: &mut Option<Self>,
        scene: Option<Scene>,
        frame: &mut Frame,
        exists: impl Fn(Entity) -> bool,
    ) {
        if let Some(old) =
            this.take_if(|old| Some(old.scene) != scene || !old.sprites().all(&exists))
        {
            old.sprites()
                .for_each(|sprite| retire::<FogOverlaySprite>(&mut frame.commands, sprite));
        }
        let (is_new, Some(scene)) = (this.is_none(), scene) else { return };
        let overlay = this.get_or_insert_with(|| {
            let copies = Bounds::new(
                scene.map.min().saturating_sub(scene.period()),
                scene.map.max().saturating_add(scene.period()),
            );
            let (stencils, (pages, page_sprites, backdrop_sprites)) =
                (Stencils::new(&scene, scene.scale()), Default::default());
            Self {
                scene,
                stencils,
                plane: scene.plane_of(copies),
                pages,
                page_sprites,
                backdrop_sprites,
            }
        });

        let pages_before = overlay.pages.len();
        for (cell, target) in frame.targets(&scene, is_new) {
            let near = Bounds::around(scene.centre_of(cell).floor().as_ivec2(), 3)
                .intersection(overlay.plane);
            let page_of = |point: IVec2| point.div_euclid(IVec2::splat(overlay.page_side()));
            for at in Bounds::new(page_of(near.min()), page_of(near.max() - 1) + 1) {
                if target.level > 0 || overlay.pages.contains_key(&(at.y, at.x)) {
                    overlay.page(at, frame).aim(cell, target);
                }
            }
        }
        if is_new || overlay.pages.len() != pages_before {
            overlay.renew_backdrop(&mut frame.commands);
        }
        for (page, image) in overlay.pages.values_mut() {
            frame.paint(&scene, (page, image.id()), &overlay.stencils, is_new);
        }
    }

    fn sprites(&self) -> impl Iterator<Item = Entity> {
        self.page_sprites.iter().chain(&self.backdrop_sprites).copied()
    }

    /// An image is then far below any GPU's largest texture, and small enough to upload in every frame.
    fn page_side(&self) -> i32 {
        (256 / self.scene.scale()).clamp(32, 128)
    }

    fn page(&mut self, at: IVec2, frame: &mut Frame) -> &mut Page {
        let (scene, side) = (&self.scene, self.page_side());
        let (page, _) = self.pages.entry((at.y, at.x)).or_insert_with(|| {
            let plane =
                Bounds::spanning(at * side, at * side + (side - 1)).intersection(self.plane);
            let page = Page::new(scene, plane, scene.scale(), Page::size_for(plane, scene.scale()));
            let image = frame.images.add(page.blank_image(scene));
            frame.commands.write_message(AssetEvent::Added { id: image.id() });
            // The sprite ends in the middle of any texels that lie on its border.
            let rect = Rect {
                min: Vec2::splat(page.inset()),
                max: page.texels.max().as_vec2() - page.inset(),
            };
            let sprite = Sprite { rect: Some(rect), ..Sprite::from_image(image.clone()) };
            self.page_sprites.push(spawn(scene, &mut frame.commands, sprite, plane));
            (page, image)
        });
        page
    }

    fn renew_backdrop(&mut self, commands: &mut Commands) {
        self.backdrop_sprites
            .drain(..)
            .for_each(|sprite| retire::<FogOverlaySprite>(commands, sprite));
        for gap in backdrop::uncovered(self.plane, self.pages.values().map(|(page, _)| page.plane))
        {
            let sprite = Sprite { color: self.scene.style.unseen, ..Sprite::default() };
            self.backdrop_sprites.push(spawn(&self.scene, commands, sprite, gap));
        }
    }
}

/// Lays a sprite over a part of the plane, with its image's first row on the least y.
fn spawn(scene: &Scene, commands: &mut Commands, sprite: Sprite, plane: Bounds) -> Entity {
    let (min, max, layout) = (plane.min().as_dvec2(), plane.max().as_dvec2(), scene.layout);
    let rows = layout.y_axis.direction();
    let rotation = if rows.z == 0.0 { Quat::IDENTITY } else { Quat::from_rotation_x(-FRAC_PI_2) };
    let centre = layout.origin + layout.to_world(min.midpoint(max).as_vec2());
    let transform = Transform::from_translation(centre + rotation * Vec3::Z * scene.style.height)
        .with_rotation(rotation);
    let (custom_size, flip_y) =
        (Some((max - min).as_vec2() * layout.tile_size), rows.dot(rotation * Vec3::Y) > 0.0);
    // Transforms have been propagated for this frame already, and visibility may have been.
    let placed = (transform, GlobalTransform::from(transform), InheritedVisibility::VISIBLE);
    commands
        .spawn((
            FogOverlaySprite,
            owned("Fog overlay"),
            Sprite { custom_size, flip_y, ..sprite },
            placed,
        ))
        .id()
}
