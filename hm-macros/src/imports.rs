//! Tracks which files a check imports. `hm_core` reads them itself, but first consults an
//! [`Overlay`], which here only records the path.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use hm_core::Env;
use hm_core::tooling::{self, Overlay};

/// A path where a module was looked for.
pub struct Import {
    path: PathBuf,
    stamp: Stamp,
}

/// A file's length and modification time, or `None` if there is no such file.
type Stamp = Option<(u64, Option<SystemTime>)>;

/// The paths that have been looked at since [`tracking`] last started.
static LOOKUPS: Mutex<Vec<Import>> = Mutex::new(Vec::new());

struct Tracker;

impl Overlay for Tracker {
    fn text(&self, file: &Path) -> Option<Arc<str>> {
        let import = Import { path: file.to_owned(), stamp: stamp(file) };
        LOOKUPS.lock().unwrap_or_else(PoisonError::into_inner).push(import);
        None
    }
}

/// Lets source texts import modules from `folder`, and tracks those imports. The modules see the
/// declarations that `env` has at the time of this call.
pub fn set_folder(env: &mut Env, folder: &Path) {
    tooling::set_import_folder(env, folder.to_owned());
    tooling::set_overlay(env, Arc::new(Tracker));
}

/// Runs `work`, and also returns the paths where it looked for modules.
pub fn tracking<T>(work: impl FnOnce() -> T) -> (T, Vec<Import>) {
    let take = || std::mem::take(&mut *LOOKUPS.lock().unwrap_or_else(PoisonError::into_inner));
    take();
    (work(), take())
}

impl Import {
    pub fn has_changed(&self) -> bool {
        stamp(&self.path) != self.stamp
    }

    /// Returns the file for the build to depend on, if it exists.
    pub fn dependency(&self) -> Option<PathBuf> {
        self.stamp.and(std::path::absolute(&self.path).ok())
    }
}

fn stamp(file: &Path) -> Stamp {
    let metadata = file.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some((metadata.len(), metadata.modified().ok()))
}
