//! Holds only tests and examples.

/// Runs the recipes, some of which use other crates.
#[cfg(doctest)]
#[doc = include_str!("../docs/recipes.md")]
mod recipes {}

/// Runs the code that converts from other crates.
#[cfg(doctest)]
#[doc = include_str!("../docs/migrating.md")]
mod migrating {}
