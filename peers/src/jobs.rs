//! The programs in `jobs/`. Each is written once for each language, with one algorithm, but
//! `library-sort`, `word-count` and `report` use what each language's library has.

use std::path::Path;

use crate::engines::Engine;

#[derive(Clone, Copy)]
pub struct Job(&'static str);

impl Job {
    /// `startup` does nothing, so its row shows how much of the others is the engine starting.
    pub const ALL: [Job; 15] = [
        Job("fib"),
        Job("loop"),
        Job("comprehension"),
        Job("trees"),
        Job("sort"),
        Job("text"),
        Job("library-sort"),
        Job("word-count"),
        Job("monad"),
        Job("float"),
        Job("collatz"),
        Job("integral"),
        Job("queens"),
        Job("report"),
        Job("startup"),
    ];

    pub fn name(self) -> &'static str {
        self.0
    }

    /// Read from disk, so that editing a job needs no slow optimised build.
    pub fn source(self, engine: Engine) -> Result<String, String> {
        let file = format!("jobs/{}.{}", self.name(), engine.extension());
        std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(&file))
            .map_err(|error| format!("{file}: {error}"))
    }
}
