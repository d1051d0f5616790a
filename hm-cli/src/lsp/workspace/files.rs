//! The files that checks read: an open document's text if there is one, and otherwise the disk's.
//!
//! Not every client can watch files, least of all outside its folder. So each file that is asked
//! for is stamped, and looked at again from time to time.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use hm_core::tooling::{Overlay, read_file};

/// A file system's clock may tick no faster than this.
const TICK: Duration = Duration::from_secs(2);

/// The files that a result depends on, whether or not they exist, each as it is named and by its [`identity`].
pub type Needs = HashSet<PathBuf>;

#[derive(Default)]
pub struct Files(Mutex<State>);

#[derive(Default)]
struct State {
    open: HashMap<PathBuf, Arc<str>>,
    asked: Needs,
    stamps: HashMap<PathBuf, Stamp>,
}

struct Stamp {
    /// The length, the time of the last change and the end of any links, if the file exists.
    metadata: Option<(u64, Option<SystemTime>, PathBuf)>,
    /// Of a file so new that it could change again within the same tick.
    hash: Option<u64>,
}

impl Overlay for Files {
    fn text(&self, file: &Path) -> Option<Arc<str>> {
        let (identity, mut state) = (identity(file), self.state());
        // The stamp is older than the reading, so no change can fall between them unseen.
        state.stamps.entry(file.to_owned()).or_insert_with(|| Stamp::of(file));
        let text = state.open.get(&identity).cloned();
        state.asked.extend([file.to_owned(), identity]);
        text
    }
}

impl Files {
    /// Without a text, the file is closed.
    pub fn set_open(&self, file: &Path, text: Option<Arc<str>>) {
        let mut state = self.state();
        match text {
            Some(text) => state.open.insert(file.to_owned(), text),
            None => state.open.remove(file),
        };
    }

    /// Also gives the files that `work` has asked for.
    pub fn tracking<T>(&self, work: impl FnOnce() -> T) -> (T, Needs) {
        self.state().asked.clear();
        (work(), std::mem::take(&mut self.state().asked))
    }

    /// The files that have changed on disk. Those, and the ones that are not needed, are forgotten.
    pub fn take_changed(&self, is_needed: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        self.state().stamps.retain(|file, stamp| {
            let is_needed = is_needed(file);
            let is_same = !is_needed || stamp.still_fits(file);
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
        let metadata = fs::metadata(file).ok().filter(|it| it.is_file());
        let metadata = metadata.map(|it| (it.len(), it.modified().ok(), identity(file)));
        // Another machine's clock may be ahead.
        let is_new = |time: SystemTime| time.elapsed().ok().is_none_or(|age| age < TICK);
        let is_new = metadata.as_ref().and_then(|it| it.1).is_some_and(is_new);
        Stamp { metadata, hash: is_new.then(|| hash(file)) }
    }

    fn still_fits(&mut self, file: &Path) -> bool {
        let before = std::mem::replace(self, Stamp::of(file));
        let is_same = |old| old == self.hash.unwrap_or_else(|| hash(file));
        before.metadata == self.metadata && before.hash.is_none_or(is_same)
    }
}

fn hash(file: &Path) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(read_file(file).ok())
}

/// One path for all that lead to a file, which need not exist yet.
pub fn identity(file: &Path) -> PathBuf {
    let in_folder = || Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?));
    file.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| file.to_owned())
}
