//! An app without a window, whose camera looks down on a small map, and the pixels that it draws.

use std::time::Duration;

use bevy::camera::{RenderTarget, ScalingMode, Viewport};
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::{RenderApp, pipelined_rendering::PipelinedRenderingPlugin, texture::GpuImage};
use bevy::{app::Plugins, prelude::*, window::ExitCondition, winit::WinitPlugin};
use bevy_gridsight::{TileYAxis, prelude::*};

pub type Rgb = [u8; 3];

/// The sky, every surface, and the fog over unseen ground.
pub const GREEN: Rgb = [0, 255, 0];
pub const RED: Rgb = [255, 0, 0];
pub const BLUE: Rgb = [0, 0, 255];
pub const WHITE: Rgb = [255; 3];
/// Red with a quarter of its saturation and of its light.
pub const EXPLORED_RED: Rgb = [90, 56, 56];

pub const MAP: Bounds = Bounds::from_size(24, 12);
/// The middle of the visible, the explored and the unseen third of the map.
pub const THIRDS: [f32; 3] = [4.0, 12.0, 20.0];

/// A row of this many texels needs no padding when it is read back.
pub const SIDE: u32 = 256;

pub struct Stage {
    pub app: App,
    pub map: Entity,
    pub camera: Entity,
    pub scout: Entity,
    pub target: Handle<Image>,
    /// Of the last frame, row by row.
    pixels: Vec<[u8; 4]>,
}

impl Stage {
    /// With a camera that draws the fog, without a fade.
    pub fn new() -> Self {
        Self::with_fog_camera(())
    }

    pub fn with_fog_camera<M>(plugins: impl Plugins<M>) -> Self {
        let mut stage = Self::with(plugins);
        let look = FogLook::default().with_unseen(colour(BLUE)).with_fade(Duration::ZERO);
        stage.app.insert_resource(look);
        stage.insert(stage.camera, FogCamera::default());
        stage
    }

    pub fn with<M>(plugins: impl Plugins<M>) -> Self {
        let mut app = App::new();
        app.add_plugins((bevy_without_a_window(), FogPlugin::default(), plugins));
        Self::of(app)
    }

    pub fn of(mut app: App) -> Self {
        app.insert_resource(ClearColor(colour(GREEN)));
        app.finish();
        app.cleanup();

        let world = app.world_mut();
        let mut map = world.spawn((
            SightMap::new(OpacityMap::new(MAP)),
            GridLayout::default().with_y_axis(TileYAxis::PosZ),
        ));
        map.get_mut::<TeamFogs>().unwrap().reveal(Team(0), Bounds::from_size(16, 12)).unwrap();
        let map = map.id();
        let viewer = Viewer::new(Sight::new(6).with_shape(RangeShape::Square), Team(0));
        let scout = world.spawn((viewer, TilePosition(IVec2::new(1, 6)))).id();
        let mut image = Image::new_target_texture(SIDE, SIDE, TextureFormat::Rgba8UnormSrgb, None);
        image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
        let target = world.resource_mut::<Assets<Image>>().add(image);
        let camera = world.spawn(camera_on(&target)).id();
        Self { app, map, camera, scout, target, pixels: Vec::new() }
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.app.world_mut().spawn(bundle).id()
    }

    pub fn insert(&mut self, entity: Entity, bundle: impl Bundle) {
        self.app.world_mut().entity_mut(entity).insert(bundle);
    }

    pub fn resource<R: Resource<Mutability = bevy::ecs::component::Mutable>>(
        &mut self,
    ) -> Mut<'_, R> {
        self.app.world_mut().resource_mut()
    }

    pub fn fogs(&mut self) -> Mut<'_, TeamFogs> {
        self.app.world_mut().get_mut(self.map).unwrap()
    }

    pub fn add<A: Asset>(&mut self, asset: A) -> Handle<A> {
        self.resource::<Assets<A>>().add(asset)
    }

    /// A flat rectangle with its middle at `centre`.
    pub fn lay<M: Material>(&mut self, material: M, centre: Vec3, size: Vec2) -> Entity {
        let mesh = self.add(Plane3d::new(Vec3::Y, size / 2.0).into());
        let material = self.add(material);
        self.spawn((Mesh3d(mesh), MeshMaterial3d(material), Transform::from_translation(centre)))
    }

    /// Red ground under the whole map.
    pub fn lay_ground(&mut self) -> Entity {
        self.lay(unlit(RED), vec3(12.0, 0.0, 6.0), vec2(24.0, 12.0))
    }

    /// A red box of one unit, or of the size that `place` scales it to.
    pub fn block(&mut self, place: Transform) -> Entity {
        let (mesh, paint) = (self.add(Mesh::from(Cuboid::default())), self.add(unlit(RED)));
        self.spawn((Mesh3d(mesh), MeshMaterial3d(paint), place))
    }

    /// Replaces the camera with a 2D one that shows the same tiles, with y for z.
    pub fn make_flat(&mut self) {
        self.app.world_mut().despawn(self.camera);
        self.insert(self.map, GridLayout::default());
        self.camera = self.spawn((flat_camera_on(&self.target), FogCamera::default()));
    }

    /// Begins a level in which exactly these tiles are explored, besides what the scout sees.
    pub fn explore(
        &mut self,
        map: impl TileMap + Send + Sync + 'static,
        is_explored: impl Fn(&IVec2) -> bool,
    ) {
        let tiles = map.bounds().tiles().filter(is_explored);
        self.insert(self.map, (SightMap::new(map), TeamFogs::default()));
        self.fogs().reveal_tiles(Team(0), tiles);
    }

    /// Runs frames until Bevy has compiled all the shaders that the scene needs.
    pub fn settle(&mut self) -> &Self {
        self.settle_checking(|_| {})
    }

    /// The same, with a check of every frame on the way.
    pub fn settle_checking(&mut self, mut check: impl FnMut(&Self)) -> &Self {
        let mut calm_frames = 0;
        for _ in 0..100_000 {
            // Bevy itself draws nothing until it has loaded the shader that copies a picture to its target.
            if self.frame().pixels.iter().any(|&pixel| pixel != [0; 4]) {
                check(self);
            }
            let pipelines = self.app.sub_app(RenderApp).world().resource::<PipelineCache>();
            calm_frames =
                if pipelines.waiting_pipelines().next().is_none() { calm_frames + 1 } else { 0 };
            if calm_frames == 4 {
                return self;
            }
        }
        panic!("some shader never compiles");
    }

    /// Runs one frame, and reads back just what that frame has drawn.
    pub fn frame(&mut self) -> &Self {
        self.app.update();
        let world = self.app.sub_app(RenderApp).world();
        let device = world.resource::<RenderDevice>();
        let texture =
            &world.resource::<RenderAssets<GpuImage>>().get(&self.target).unwrap().texture;
        let buffer = device.create_buffer(&BufferDescriptor {
            label: None,
            size: (4 * SIDE * SIDE).into(),
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = TexelCopyBufferLayout { bytes_per_row: Some(4 * SIDE), ..default() };
        let mut encoder = device.create_command_encoder(&default());
        let destination = TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        world.resource::<RenderQueue>().submit([encoder.finish()]);
        buffer.slice(..).map_async(MapMode::Read, |mapped| mapped.unwrap());
        device.poll(PollType::wait_indefinitely()).unwrap();
        self.pixels = buffer.slice(..).get_mapped_range().unwrap().as_chunks().0.to_vec();
        self
    }

    pub fn pixels(&self) -> impl Iterator<Item = Rgb> {
        self.pixels.iter().map(|&[red, green, blue, _]| [red, green, blue])
    }

    /// The pixels that are not as in another picture.
    pub fn differences_from(&self, other: &[Rgb]) -> Vec<UVec2> {
        let pairs = (0..).zip(self.pixels().zip(other));
        pairs
            .filter(|&(_, (own, other))| own != *other)
            .map(|(index, _)| uvec2(index % SIDE, index / SIDE))
            .collect()
    }

    /// The pixel that shows a point of the ground.
    pub fn at(&self, x: f32, z: f32) -> Rgb {
        self.at_point(vec3(x, 0.0, z))
    }

    pub fn at_point(&self, point: Vec3) -> Rgb {
        self.seen_by(self.camera, point)
    }

    pub fn seen_by(&self, camera: Entity, point: Vec3) -> Rgb {
        let camera = self.app.world().entity(camera);
        let place = camera.get::<Camera>().unwrap().world_to_viewport(camera.get().unwrap(), point);
        let pixel = place.unwrap().as_uvec2();
        assert!(pixel.max_element() < SIDE, "{point} is out of the picture");
        self.pixels().nth((pixel.y * SIDE + pixel.x) as usize).unwrap()
    }

    /// The three thirds of the map, along one row.
    pub fn thirds(&self, z: f32) -> [Rgb; 3] {
        THIRDS.map(|x| self.at(x, z))
    }
}

/// Shaders compile in the background, as they do by default. The renderer runs in the frame that it draws, so that a test can
/// tell which frame it looks at.
pub fn bevy_without_a_window() -> impl PluginGroup {
    let no_window =
        WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() };
    DefaultPlugins.set(no_window).disable::<WinitPlugin>().disable::<PipelinedRenderingPlugin>()
}

/// It looks straight down, with eight pixels to a tile, and changes no colour.
pub fn camera_on(target: &Handle<Image>) -> impl Bundle + use<> {
    let above = Transform::from_xyz(12.0, 30.0, 6.0).looking_to(Vec3::NEG_Y, Vec3::NEG_Z);
    let plain = (Tonemapping::None, DebandDither::Disabled, Msaa::Off);
    (Camera3d::default(), RenderTarget::from(target.clone()), above, orthographic(), plain)
}

pub fn flat_camera_on(target: &Handle<Image>) -> impl Bundle + use<> {
    let scaling_mode = ScalingMode::Fixed { width: 32.0, height: 32.0 };
    let projection = Projection::from(OrthographicProjection {
        scaling_mode,
        ..OrthographicProjection::default_2d()
    });
    let plain = (Tonemapping::None, DebandDither::Disabled, Transform::from_xyz(12.0, 6.0, 0.0));
    (Camera2d, projection, RenderTarget::from(target.clone()), plain)
}

/// Draws into the upper or the lower half of the picture.
pub fn half_screen(half: u32) -> Camera {
    let viewport = Viewport {
        physical_position: uvec2(0, half * SIDE / 2),
        physical_size: uvec2(SIDE, SIDE / 2),
        ..default()
    };
    Camera { viewport: Some(viewport), order: 2 * half as isize, ..default() }
}

pub fn sprite(rgb: Rgb, centre: Vec3, size: Vec2) -> impl Bundle {
    (Sprite::from_color(colour(rgb), size), Transform::from_translation(centre))
}

pub fn orthographic() -> Projection {
    let scaling_mode = ScalingMode::Fixed { width: 32.0, height: 32.0 };
    OrthographicProjection { scaling_mode, ..OrthographicProjection::default_3d() }.into()
}

pub fn colour([red, green, blue]: Rgb) -> Color {
    Color::srgb_u8(red, green, blue)
}

pub fn unlit(rgb: Rgb) -> StandardMaterial {
    StandardMaterial { base_color: colour(rgb), unlit: true, ..default() }
}

pub fn is_near(found: Rgb, expected: Rgb) -> bool {
    (0..3).all(|channel| found[channel].abs_diff(expected[channel]) <= 2)
}

#[track_caller]
pub fn assert_near<const N: usize>(found: [Rgb; N], expected: [Rgb; N], case: &str) {
    let is_right = (0..N).all(|index| is_near(found[index], expected[index]));
    assert!(is_right, "{case}: {found:?}, and not {expected:?}");
}

/// Counts the changes to materials of one type, and to the meshes that have one, in a few frames in which
/// the scout walks.
pub fn changes_while_walking<M: Material>(stage: &mut Stage) -> usize {
    use bevy::ecs::message::Messages;
    (0..3).for_each(|_| stage.app.update());
    stage.resource::<Messages<AssetEvent<M>>>().clear();
    let since = stage.app.world_mut().increment_change_tick();
    let mut changes = 0;
    for x in 2..5 {
        stage.insert(stage.scout, TilePosition(IVec2::new(x, 6)));
        stage.app.update();
        changes += stage.resource::<Messages<AssetEvent<M>>>().drain().count();
    }
    let world = stage.app.world_mut();
    let now = world.change_tick();
    let mut meshes = world.query::<(Ref<Mesh3d>, Ref<MeshMaterial3d<M>>)>();
    let ticks = meshes
        .iter(world)
        .flat_map(|(mesh, material)| [mesh.last_changed(), material.last_changed()]);
    changes + ticks.filter(|tick| tick.is_newer_than(since, now)).count()
}
