//! Data structures and algorithms that do not depend on the language being checked.
//!
//! They take plain indices, edges and closures, and import nothing from the rest of the crate. None
//! of them recurses, so they handle inputs of any depth.
//!
//! | File | Contents |
//! |---|---|
//! | `arena` | Vectors with typed indices, in which trees are stored |
//! | `components` | The strongly connected components of a graph |
//! | `determination` | Which nodes of a type graph are determined by others |
//! | `stack` | Running deeply recursive work on a larger stack |

mod arena;
mod components;
mod determination;
pub mod stack;

pub use arena::{Arena, Id, List};
pub use components::Components;
pub use determination::Determination;
