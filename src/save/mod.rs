//! The saved forms, as docs/saves.md describes them.
//!
//! Each type goes through a form of plain fields that is checked on the way in, so the layout in
//! memory is free to change. Compact formats know fields and variants only by position: within a
//! form, never reorder fields, and add fields and variants only at the end.

#[cfg(feature = "bevy")]
mod alliances;
mod fog;
mod light;
mod map;
#[cfg(feature = "bevy_render")]
mod marker;
mod memory;
mod sight;
#[cfg(feature = "bevy")]
mod spottable;
mod version;

use alloc::{format, string::String};

/// 32-bit FNV-1a, which notices any one wrong byte.
struct Checksum(u32);

impl Checksum {
    fn new() -> Self {
        Self(0x811c_9dc5)
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.0 = bytes
            .iter()
            .fold(self.0, |sum, &byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    }

    fn numbers(&mut self, numbers: impl IntoIterator<Item = impl Into<i128>>) {
        numbers.into_iter().for_each(|number| self.bytes(&(number.into() as u64).to_le_bytes()));
    }

    fn verify(self, saved: u32) -> Result<(), String> {
        require(self.0 == saved, "its checksum does not match")
    }
}

fn require(condition: bool, fault: &str) -> Result<(), String> {
    if condition { Ok(()) } else { Err(corrupt(fault)) }
}

fn corrupt(fault: &str) -> String {
    format!("the save is corrupt: {fault}")
}

/// Saves a type as its form: `$form::from(&value)` on the way out, and `$read` on the way in.
macro_rules! save_as {
    ($type:ty, $form:ty) => {
        $crate::save::save_as!($type, $form, |deserializer| {
            <$form>::deserialize(deserializer)?.restore().map_err(serde::de::Error::custom)
        });
    };
    ($type:ty, $form:ty, $read:expr) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                <$form>::from(self).serialize(serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let read: fn(D) -> Result<Self, D::Error> = $read;
                read(deserializer)
            }
        }
    };
}
use save_as;

/// The same for a [`Form`](version::Form), which has a version.
macro_rules! save_versioned {
    ($type:ty, $form:ty) => {
        $crate::save::save_as!($type, $form, $crate::save::version::read::<$form, D>);
    };
}
use save_versioned;
