//! Tools that know nothing of types: arenas, graph components and stack room.

mod arena;
mod components;
pub mod stack;

pub use arena::{Arena, Id, List};
pub use components::Components;
