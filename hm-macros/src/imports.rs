//! Which files a check imports. `hm_core` reads them, and says here that it is about to.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use hm_core::Env;
use hm_core::tooling::{self, Overlay};

/// A place where a module was looked for.
pub struct Import {
    path: PathBuf,
    stamp: Stamp,
}

/// The length and the time of the last change, if there is a file.
type Stamp = Option<(u64, Option<SystemTime>)>;

static ASKED: Mutex<Vec<Import>> = Mutex::new(Vec::new());

struct Tracker;

impl Overlay for Tracker {
    fn text(&self, file: &Path) -> Option<Arc<str>> {
        let import = Import { path: file.to_owned(), stamp: stamp(file) };
        ASKED.lock().unwrap_or_else(PoisonError::into_inner).push(import);
        None
    }
}

/// Lets texts import the files of a folder, which see what `env` has now.
pub fn look_in(env: &mut Env, folder: &Path) {
    tooling::look_in(env, folder.to_owned());
    tooling::set_overlay(env, Arc::new(Tracker));
}

/// Also gives the places that `work` has looked in.
pub fn tracking<T>(work: impl FnOnce() -> T) -> (T, Vec<Import>) {
    let take = || std::mem::take(&mut *ASKED.lock().unwrap_or_else(PoisonError::into_inner));
    take();
    (work(), take())
}

impl Import {
    pub fn has_changed(&self) -> bool {
        stamp(&self.path) != self.stamp
    }

    /// The file for the build to depend on, if there is one.
    pub fn dependency(&self) -> Option<PathBuf> {
        self.stamp.and(std::path::absolute(&self.path).ok())
    }
}

fn stamp(file: &Path) -> Stamp {
    let metadata = file.metadata().ok().filter(|it| it.is_file())?;
    Some((metadata.len(), metadata.modified().ok()))
}
