//! Finds modules in files: `A.B` is `A/B.hm` or `A/B.hs`. Only the `hm` command, with its language
//! server, and the macros supply a folder to search.
//!
//! The components of a module's name are identifiers, so no name can lead out of the folder.

use std::fs::{self, File};
use std::io::{self, Read};
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::{self, MAX_FILE_BYTES};
use crate::syntax::{first_outside_comments, is_module_name};

const EXTENSIONS: [&str; 2] = ["hm", "hs"];

/// The unsaved contents of an editor's files, which take precedence over the files on disk.
pub trait Overlay: Send + Sync + RefUnwindSafe {
    /// Returns the editor's text for `file`, if it has one. It is called for every file that could
    /// affect the result, whether or not that file exists.
    fn text(&self, file: &Path) -> Option<Arc<str>>;
}

pub struct Folder<'a> {
    root: &'a Path,
    overlay: Option<&'a dyn Overlay>,
    /// A cache of the file names in each folder that has been listed.
    listings: FxHashMap<PathBuf, FxHashSet<String>>,
}

pub struct Found {
    pub file: String,
    /// The file's contents, or the reason why it cannot be read.
    pub text: Result<Arc<str>, String>,
}

impl<'a> Folder<'a> {
    pub fn new(root: &'a Path, overlay: Option<&'a dyn Overlay>) -> Folder<'a> {
        Folder { root, overlay, listings: FxHashMap::default() }
    }

    pub fn find(&mut self, module: &str) -> Option<Found> {
        EXTENSIONS.into_iter().find_map(|extension| {
            let parts = parts(module, extension);
            let path = self.root.join(PathBuf::from_iter(&parts));
            let text = match self.overlay.and_then(|overlay| overlay.text(&path)) {
                Some(text) => Ok(text),
                None => read(&self.exact_file(&parts)?),
            };
            Some(Found { file: path.display().to_string(), text })
        })
    }

    /// Returns the paths of the files that could hold `module`.
    pub fn candidate_paths(&self, module: &str) -> Vec<String> {
        let path = |extension| self.root.join(PathBuf::from_iter(&parts(module, extension)));
        EXTENSIONS.map(|extension| path(extension).display().to_string()).into()
    }

    /// Returns the modules in the folder where `module` would be. The names of folders are matched
    /// without regard to case.
    pub fn neighbours(&mut self, module: &str) -> Vec<String> {
        let (mut path, mut prefix) = (self.root.to_owned(), String::new());
        let mut folders = module.split('.');
        folders.next_back();
        for part in folders {
            let listing = self.listing(&path);
            let in_other_case = listing.iter().filter(|name| name.eq_ignore_ascii_case(part));
            let Some(folder) = listing.get(part).or(in_other_case.min()) else { return Vec::new() };
            (path, prefix) = (path.join(folder), format!("{prefix}{folder}."));
        }
        let mut modules = Vec::new();
        for file in self.listing(&path) {
            if let Some((stem, extension)) = file.rsplit_once('.')
                && let name = format!("{prefix}{stem}")
                && EXTENSIONS.contains(&extension)
                && is_module_name(&name)
            {
                modules.push(name);
            }
        }
        modules
    }

    /// Returns the path of the file with exactly these components, even where the file system
    /// ignores case.
    fn exact_file(&mut self, parts: &[String]) -> Option<PathBuf> {
        let mut path = self.root.to_owned();
        let is_file = path.join(PathBuf::from_iter(parts)).is_file();
        for part in parts {
            if !is_file || !self.listing(&path).contains(part) {
                return None;
            }
            path.push(part);
        }
        Some(path)
    }

    fn listing(&mut self, folder: &Path) -> &FxHashSet<String> {
        self.listings.entry(folder.to_owned()).or_insert_with(|| {
            let mut names = FxHashSet::default();
            if let Ok(entries) = fs::read_dir(Path::new(".").join(folder)) {
                for entry in entries.flatten() {
                    names.insert(entry.file_name().to_string_lossy().into_owned());
                }
            }
            names
        })
    }
}

fn read(path: &Path) -> Result<Arc<str>, String> {
    let bytes = read_file(path).map_err(|error| error.to_string())?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err("it is larger than a source can be".to_owned());
    }
    let text = source::decode(bytes, |text, offsets| first_outside_comments(text, offsets));
    text.map(Arc::from).map_err(|(_, readable)| {
        format!("it is not text from line {} on", readable.split('\n').count())
    })
}

/// Returns the components of a module's path: `A` and `B.hm` for `A.B`.
fn parts(module: &str, extension: &str) -> Vec<String> {
    let mut parts: Vec<String> = module.split('.').map(str::to_owned).collect();
    if let Some(last) = parts.last_mut() {
        *last = format!("{last}.{extension}");
    }
    parts
}

/// Reads the bytes of a source file with [`read_bounded`].
pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    read_bounded(file, length)
}

/// Reads a source of about the `expected` size. It stops one byte past the size limit, so that an
/// endless input is reported as too large.
pub fn read_bounded(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let max_bytes = MAX_FILE_BYTES as u64 + 1;
    let mut bytes = Vec::with_capacity(expected.min(max_bytes) as usize);
    reader.take(max_bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}
