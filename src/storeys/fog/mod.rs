//! Fog of war across storeys: a 2D fog for each storey, which takes in what the viewers of all storeys see.

mod fog_of_war;
mod update;

pub use fog_of_war::FogOfWar3d;
