//! Tools that know nothing of types: arenas, graph components and stack room.

mod arena;
mod components;
mod sort;
pub mod stack;

pub use arena::{Arena, Id, List};
pub use components::Components;
pub use sort::{sort_by, sort_by_key};
