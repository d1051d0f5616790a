//! What a teacher uses: `hm unify`, `--expect`, `--assume`, `--textbook` and the steps as JSON.

mod command;
mod notes;
mod properties;
