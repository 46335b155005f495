//! Sight, shots, fog and light across storeys.

pub mod cases;
mod cost;
mod fog;
mod laws;
mod oracle;
#[cfg(feature = "serde")]
mod saves;
mod shots;
pub mod tower;
