//! Holds only tests and examples.
