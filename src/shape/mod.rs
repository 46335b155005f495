//! Circles and ellipses, as outlines and as rows of spans.

mod circle;
mod ellipse;
mod span;

pub use circle::Circle;
pub use ellipse::{Ellipse, Spans};
pub use span::Span;
