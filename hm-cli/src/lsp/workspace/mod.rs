//! The open documents, and what is known of each. A change only drops what it outdates, and the
//! server checks again when it has time.

mod environment;
mod files;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use hm_core::Env;
use hm_core::editor::Inspection;
use hm_core::tooling::{look_in, name_in_header};
use lsp_types::Uri;

use self::environment::Environment;
pub use self::environment::Load;
use self::files::{Files, Needs, identity};
use super::text::Text;
use super::uri;

/// If looking at the files takes longer than this, it gets only a share of the time.
const QUICK_LOOK: Duration = Duration::from_millis(1);
const SHARE_OF_LOOKING: u32 = 20;

pub struct Workspace {
    documents: BTreeMap<Uri, Document>,
    environment: Environment,
    files: Arc<Files>,
    /// Where a document without a file looks for its imports.
    folder: PathBuf,
    next_look: Instant,
}

pub struct Document {
    pub text: Text,
    pub version: i32,
    /// Since it was last checked.
    is_edited: bool,
    /// Its path as the client has it, and its [`identity`].
    file: Option<(PathBuf, PathBuf)>,
    /// With the folder of its imports. It is kept from edit to edit, and so are the checked modules.
    env: Option<(Env, PathBuf)>,
    checked: Option<(Rc<Inspection>, Needs)>,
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
    /// One that has not been edited has been outdated by another file.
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
            next_look: Instant::now(),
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

    /// Says whether the document is open.
    pub fn edit(&mut self, uri: &Uri, version: i32, change: impl FnOnce(&mut Text)) -> bool {
        let Some(document) = self.documents.get_mut(uri) else { return false };
        (document.checked, document.version, document.is_edited) = (None, version, true);
        change(&mut document.text);
        if let Some((_, file)) = document.file.clone() {
            self.files.set_open(&file, Some(document.text.source.clone()));
            self.outdate(&file);
        }
        true
    }

    pub fn close(&mut self, uri: &Uri) {
        if let Some((_, file)) = self.documents.remove(uri).and_then(|it| it.file) {
            // It may be open under another URI too.
            let twin = self.uri_of(&file).map(|uri| self.documents[uri].text.source.clone());
            self.files.set_open(&file, twin);
            self.outdate(&file);
        }
    }

    /// Notices what has changed on disk.
    pub fn look_at_files(&mut self) {
        let start = Instant::now();
        if start < self.next_look {
            return;
        }
        let is_needed = |file: &Path| {
            self.environment.needs(file) || self.documents.values().any(|it| it.needs(file))
        };
        let changed = self.files.take_changed(is_needed);
        self.next_look = start + start.elapsed().saturating_sub(QUICK_LOOK) * SHARE_OF_LOOKING;
        changed.iter().for_each(|file| self.outdate(file));
    }

    /// Loads one `--env` file or checks one document, unless all are up to date.
    pub fn advance(&mut self) -> Option<Progress> {
        if let Some(load) = self.environment.load_next(&self.files) {
            return Some(Progress::Loaded(load));
        }
        let (uri, document) = self.documents.iter_mut().find(|(_, it)| it.checked.is_none())?;
        let position = document.file.as_ref().and_then(|(_, file)| self.environment.position(file));
        let folder = match (&document.file, position.and(self.environment.folder())) {
            (_, Some(folder)) => folder.to_owned(),
            (Some((path, _)), None) => folder_of_imports(path, &document.text.source),
            (None, None) => self.folder.clone(),
        };
        document.env.take_if(|(_, old)| *old != folder);
        let (env, _) = document.env.get_or_insert_with(|| {
            let mut env = self.environment.for_file(position).clone();
            look_in(&mut env, folder.clone());
            (env, folder)
        });
        let source = &document.text.source;
        document.checked = Some(self.files.tracking(|| {
            match position {
                // It has to be a file of declarations.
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

    /// The document that a file is open as.
    pub fn uri_of(&self, path: &Path) -> Option<&Uri> {
        let file = identity(path);
        let is_it = |document: &Document| document.file.as_ref().is_some_and(|it| it.1 == file);
        self.documents.iter().find_map(|(uri, document)| is_it(document).then_some(uri))
    }

    fn outdate(&mut self, file: &Path) {
        let is_in_scope_everywhere = self.environment.outdate(file);
        for document in self.documents.values_mut() {
            if is_in_scope_everywhere {
                document.env = None;
            }
            if is_in_scope_everywhere || document.needs(file) {
                document.checked = None;
            }
        }
    }
}

impl Document {
    fn needs(&self, file: &Path) -> bool {
        self.checked.as_ref().is_some_and(|(_, needs)| needs.contains(file))
    }
}

/// That of the file, except that `module Shop.Tax` in `Shop/Tax.hm` looks from above `Shop`.
fn folder_of_imports(path: &Path, source: &str) -> PathBuf {
    let (own, name) = (path.parent().unwrap_or(path), name_in_header(source).unwrap_or_default());
    let mut folders = name.rsplit('.').skip(1);
    let above =
        folders.try_fold(own, |folder, part| folder.parent().filter(|_| folder.ends_with(part)));
    above.unwrap_or(own).to_owned()
}
