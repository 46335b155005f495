//! Renders small scenes and checks their pixels. This needs a GPU, or a software Vulkan driver such as Mesa's.

mod camera;
mod flat;
mod look;
mod secrets;
mod stage;
mod views;
