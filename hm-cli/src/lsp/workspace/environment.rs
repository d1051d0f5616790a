//! The `--env` files, each loaded over those before it.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use hm_core::Env;
use hm_core::editor::Inspection;
use hm_core::tooling::{self, Overlay};

use super::files::{Files, Needs, identity};
use crate::input::{Input, ReadError};

pub struct Environment {
    start: Env,
    paths: Vec<PathBuf>,
    /// For the first few paths.
    loaded: Vec<Loaded>,
}

struct Loaded {
    /// With the file's declarations.
    env: Env,
    needs: Needs,
    inspection: Option<Rc<Inspection>>,
}

/// What has come of loading a file.
pub struct Load {
    pub path: PathBuf,
    /// Or why it cannot be read.
    pub inspection: Result<Rc<Inspection>, String>,
}

impl Environment {
    pub fn new(mut start: Env, paths: &[PathBuf], files: Arc<Files>) -> Environment {
        tooling::set_overlay(&mut start, files);
        let absolute = |path: &PathBuf| std::path::absolute(path).unwrap_or_else(|_| path.clone());
        Environment { start, paths: paths.iter().map(absolute).collect(), loaded: Vec::new() }
    }

    /// Where the files' imports are looked for.
    pub fn folder(&self) -> Option<&Path> {
        self.paths.first()?.parent()
    }

    /// Loads the first file that is not up to date, if there is one.
    pub fn load_next(&mut self, files: &Files) -> Option<Load> {
        let path = self.paths.get(self.loaded.len())?.clone();
        let mut env = self.before(self.loaded.len()).clone();
        tooling::look_in(&mut env, self.folder()?.to_owned());
        let (inspection, needs) = files.tracking(|| {
            let text = files.text(&path).map_or_else(|| read(&path), Ok)?;
            Ok(Rc::new(env.load_for_editing(&path.display().to_string(), &text)))
        });
        self.loaded.push(Loaded { env, needs, inspection: inspection.clone().ok() });
        Some(Load { path, inspection })
    }

    /// Which of the files this is.
    pub fn position(&self, file: &Path) -> Option<usize> {
        self.paths.iter().position(|it| identity(it) == file)
    }

    /// What is in scope in one of the files, or without a position, in any other document.
    pub fn for_file(&self, position: Option<usize>) -> &Env {
        self.before(position.unwrap_or(self.loaded.len()))
    }

    /// A document that is one of the files has been checked by loading it, unless the file is open
    /// twice and the other text was loaded.
    pub fn inspection(&self, position: usize, source: &str) -> Option<Rc<Inspection>> {
        self.loaded.get(position)?.inspection.clone().filter(|it| it.source() == source)
    }

    pub fn needs(&self, file: &Path) -> bool {
        self.loaded.iter().any(|it| it.needs.contains(file))
    }

    /// Drops what depends on a file, and says whether anything did.
    pub fn outdate(&mut self, file: &Path) -> bool {
        let first = self.loaded.iter().position(|it| it.needs.contains(file));
        first.inspect(|&first| self.loaded.truncate(first)).is_some()
    }

    fn before(&self, position: usize) -> &Env {
        self.loaded[..position.min(self.loaded.len())].last().map_or(&self.start, |it| &it.env)
    }
}

fn read(path: &Path) -> Result<Arc<str>, String> {
    // A pipe would be empty the second time, or never end.
    if path.exists() && !path.is_file() {
        return Err(format!("cannot read {}: it is not a regular file", path.display()));
    }
    Input::File(path.to_owned()).read().map(Arc::from).map_err(|error| match error {
        ReadError::Unreadable(message) => message,
        ReadError::NotText(error) => {
            format!("cannot read {}: {}", path.display(), error.diagnostics()[0].message())
        }
    })
}
