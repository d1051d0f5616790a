//! The files that checks read. An open document's text takes the place of the file on disk.
//!
//! Not every client can watch files, least of all outside its folder. So the server records a stamp
//! of each file that a check asks for, and polls those files for changes.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use hm_core::tooling::{Overlay, read_file};

/// The coarsest resolution that a file system's modification times may have.
const CLOCK_RESOLUTION: Duration = Duration::from_secs(2);

/// The files that a result depends on, whether or not they exist. Each is listed both by the path
/// that was asked for and by its [`identity`].
pub type Dependencies = HashSet<PathBuf>;

#[derive(Default)]
pub struct Files(Mutex<State>);

#[derive(Default)]
struct State {
    open: HashMap<PathBuf, Arc<str>>,
    asked: Dependencies,
    stamps: HashMap<PathBuf, Stamp>,
}

struct Stamp {
    /// The length, the modification time and the [`identity`], if the file exists.
    metadata: Option<(u64, Option<SystemTime>, PathBuf)>,
    /// The hash of the contents, if the file is so new that it could change again and keep its
    /// modification time.
    hash: Option<u64>,
}

impl Overlay for Files {
    fn text(&self, file: &Path) -> Option<Arc<str>> {
        let (identity, mut state) = (identity(file), self.state());
        // The stamp is taken before the file is read, so a change between the two is not missed.
        state.stamps.entry(file.to_owned()).or_insert_with(|| Stamp::of(file));
        let text = state.open.get(&identity).cloned();
        state.asked.extend([file.to_owned(), identity]);
        text
    }
}

impl Files {
    /// Sets the text of an open file. `None` closes the file.
    pub fn set_open(&self, file: &Path, text: Option<Arc<str>>) {
        let mut state = self.state();
        match text {
            Some(text) => state.open.insert(file.to_owned(), text),
            None => state.open.remove(file),
        };
    }

    /// Runs `work`, and returns its result with the files that it has asked for.
    pub fn tracking<T>(&self, work: impl FnOnce() -> T) -> (T, Dependencies) {
        self.state().asked.clear();
        (work(), std::mem::take(&mut self.state().asked))
    }

    /// Returns the needed files that have changed on disk. Their stamps are dropped, and so are
    /// those of files that are no longer needed.
    pub fn take_changed(&self, is_needed: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        self.state().stamps.retain(|file, stamp| {
            let is_needed = is_needed(file);
            let is_same = !is_needed || stamp.is_unchanged(file);
            changed.extend((!is_same).then(|| file.clone()));
            is_needed && is_same
        });
        changed
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Stamp {
    fn of(file: &Path) -> Stamp {
        let metadata = fs::metadata(file).ok().filter(|metadata| metadata.is_file());
        let metadata =
            metadata.map(|metadata| (metadata.len(), metadata.modified().ok(), identity(file)));
        // A time in the future counts as new, since a file server's clock may be ahead.
        let is_new =
            |time: SystemTime| time.elapsed().ok().is_none_or(|age| age < CLOCK_RESOLUTION);
        let is_new = metadata.as_ref().and_then(|metadata| metadata.1).is_some_and(is_new);
        Stamp { metadata, hash: is_new.then(|| hash(file)) }
    }

    fn is_unchanged(&mut self, file: &Path) -> bool {
        let before = std::mem::replace(self, Stamp::of(file));
        let is_same = |old| old == self.hash.unwrap_or_else(|| hash(file));
        before.metadata == self.metadata && before.hash.is_none_or(is_same)
    }
}

fn hash(file: &Path) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(read_file(file).ok())
}

/// Returns the canonical path of a file, which need not exist yet.
pub fn identity(file: &Path) -> PathBuf {
    let in_folder = || Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?));
    file.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| file.to_owned())
}
