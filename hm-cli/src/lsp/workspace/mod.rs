//! The open documents, and what is known of each.
//!
//! The client's edits and changes on disk go in, and an [`Inspection`] of each document comes out.
//! A change only drops the results that depend on it, and [`Workspace::advance`] checks again
//! later, so a result that is present is up to date.

mod environment;
mod files;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use hm_core::Env;
use hm_core::editor::Inspection;
use hm_core::tooling::{name_in_header, set_import_folder};
use lsp_types::Uri;

use self::environment::Environment;
pub use self::environment::Load;
use self::files::{Dependencies, Files, identity};
use super::text::Text;
use super::uri;

/// Polling the files may take this long without delaying the next poll.
const FREE_POLL_TIME: Duration = Duration::from_millis(1);
/// The next poll waits this many times as long as the last one ran over, so that polling a slow
/// disk takes a small share of the server's time.
const POLL_BACKOFF_FACTOR: u32 = 20;

pub struct Workspace {
    documents: BTreeMap<Uri, Document>,
    environment: Environment,
    files: Arc<Files>,
    /// The folder in which a document without a file looks for its imports.
    folder: PathBuf,
    next_poll: Instant,
}

pub struct Document {
    pub text: Text,
    pub version: i32,
    /// Whether the document has been edited since it was last checked.
    is_edited: bool,
    /// The document's path as the client spells it, and its [`identity`].
    file: Option<(PathBuf, PathBuf)>,
    /// The environment to check in, and the folder of the imports. Keeping it from edit to edit
    /// also keeps the modules that it has checked.
    env: Option<(Env, PathBuf)>,
    checked: Option<(Rc<Inspection>, Dependencies)>,
}

/// A document that is up to date.
#[derive(Clone, Copy)]
pub struct Checked<'a> {
    pub document: &'a Document,
    pub env: &'a Env,
    pub inspection: &'a Inspection,
}

/// One step of bringing the workspace up to date.
pub enum Progress {
    Loaded(Load),
    /// A document has been checked. If it was not edited, a change to another file invalidated it.
    Checked {
        uri: Uri,
        is_edited: bool,
    },
}

impl Workspace {
    pub fn new(start: Env, env_files: &[PathBuf], folder: Option<PathBuf>) -> Workspace {
        let files = Arc::new(Files::default());
        let environment = Environment::new(start, env_files, files.clone());
        let folder = environment.folder().map(Path::to_owned).or(folder);
        let folder = folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        Workspace {
            documents: BTreeMap::new(),
            environment,
            files,
            folder,
            next_poll: Instant::now(),
        }
    }

    pub fn open(&mut self, uri: Uri, version: i32, text: Text) {
        let file = uri::to_path(uri.as_str()).map(|path| (path.clone(), identity(&path)));
        self.documents.insert(
            uri.clone(),
            Document { text, version, is_edited: true, file, env: None, checked: None },
        );
        self.edit(&uri, version, |_| ());
    }

    /// Applies a change to a document, and returns whether the document is open.
    pub fn edit(&mut self, uri: &Uri, version: i32, change: impl FnOnce(&mut Text)) -> bool {
        let Some(document) = self.documents.get_mut(uri) else { return false };
        (document.checked, document.version, document.is_edited) = (None, version, true);
        change(&mut document.text);
        if let Some((_, file)) = document.file.clone() {
            self.files.set_open(&file, Some(document.text.source.clone()));
            self.invalidate(&file);
        }
        true
    }

    pub fn close(&mut self, uri: &Uri) {
        if let Some((_, file)) = self.documents.remove(uri).and_then(|document| document.file) {
            // The same file may still be open under another URI.
            let other_text = self.uri_of(&file).map(|uri| self.documents[uri].text.source.clone());
            self.files.set_open(&file, other_text);
            self.invalidate(&file);
        }
    }

    /// Invalidates the results that depend on files which have changed on disk.
    pub fn poll_files(&mut self) {
        let start = Instant::now();
        if start < self.next_poll {
            return;
        }
        let is_needed = |file: &Path| {
            self.environment.depends_on(file)
                || self.documents.values().any(|document| document.depends_on(file))
        };
        let changed = self.files.take_changed(is_needed);
        self.next_poll =
            start + start.elapsed().saturating_sub(FREE_POLL_TIME) * POLL_BACKOFF_FACTOR;
        changed.iter().for_each(|file| self.invalidate(file));
    }

    /// Loads one `--env` file or checks one document, unless all are up to date.
    pub fn advance(&mut self) -> Option<Progress> {
        if let Some(load) = self.environment.load_next(&self.files) {
            return Some(Progress::Loaded(load));
        }
        let (uri, document) =
            self.documents.iter_mut().find(|(_, document)| document.checked.is_none())?;
        let position = document.file.as_ref().and_then(|(_, file)| self.environment.position(file));
        let folder = match (&document.file, position.and(self.environment.folder())) {
            (_, Some(folder)) => folder.to_owned(),
            (Some((path, _)), None) => folder_of_imports(path, &document.text.source),
            (None, None) => self.folder.clone(),
        };
        document.env.take_if(|(_, old)| *old != folder);
        let (env, _) = document.env.get_or_insert_with(|| {
            let mut env = self.environment.for_file(position).clone();
            set_import_folder(&mut env, folder.clone());
            (env, folder)
        });
        let source = &document.text.source;
        document.checked = Some(self.files.tracking(|| {
            match position {
                // An `--env` file has to be a file of declarations, and cannot be a snippet.
                Some(position) => (self.environment.inspection(position, source))
                    .unwrap_or_else(|| env.clone().load_for_editing("", source).into()),
                None => env.inspect(source).into(),
            }
        }));
        Some(Progress::Checked {
            uri: uri.clone(),
            is_edited: std::mem::take(&mut document.is_edited),
        })
    }

    pub fn checked(&self, uri: &Uri) -> Option<Checked<'_>> {
        let document = self.documents.get(uri)?;
        let (env, inspection) = (&document.env.as_ref()?.0, &document.checked.as_ref()?.0);
        Some(Checked { document, env, inspection })
    }

    /// Returns the URI under which a file is open.
    pub fn uri_of(&self, path: &Path) -> Option<&Uri> {
        let file = identity(path);
        let has_file =
            |document: &Document| document.file.as_ref().is_some_and(|(_, own)| *own == file);
        self.documents.iter().find_map(|(uri, document)| has_file(document).then_some(uri))
    }

    fn invalidate(&mut self, file: &Path) {
        let is_in_scope_everywhere = self.environment.invalidate(file);
        for document in self.documents.values_mut() {
            if is_in_scope_everywhere {
                document.env = None;
            }
            if is_in_scope_everywhere || document.depends_on(file) {
                document.checked = None;
            }
        }
    }
}

impl Document {
    fn depends_on(&self, file: &Path) -> bool {
        self.checked.as_ref().is_some_and(|(_, dependencies)| dependencies.contains(file))
    }
}

/// Returns the folder in which a file's imports are looked for. That is the file's own folder,
/// except that `module Shop.Tax` in `Shop/Tax.hm` looks in the folder above `Shop`.
fn folder_of_imports(path: &Path, source: &str) -> PathBuf {
    let (own, name) = (path.parent().unwrap_or(path), name_in_header(source).unwrap_or_default());
    let mut folders = name.rsplit('.').skip(1);
    let above =
        folders.try_fold(own, |folder, part| folder.parent().filter(|_| folder.ends_with(part)));
    above.unwrap_or(own).to_owned()
}
