//! Tools that know nothing of the language: arenas, graph searches and stack room.

mod arena;
mod components;
mod determination;
pub mod stack;

pub use arena::{Arena, Id, List};
pub use components::Components;
pub use determination::Determination;
