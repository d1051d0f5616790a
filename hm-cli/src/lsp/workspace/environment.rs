//! The `--env` files, each loaded over those before it.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use hm_core::Env;
use hm_core::editor::Inspection;
use hm_core::tooling::{self, Overlay};

use super::files::{Dependencies, Files, identity};
use crate::input::{Input, ReadError};

pub struct Environment {
    start: Env,
    paths: Vec<PathBuf>,
    /// The files that are up to date, which are always the first ones of `paths`.
    loaded: Vec<Loaded>,
}

struct Loaded {
    /// The environment with this file's declarations added.
    env: Env,
    dependencies: Dependencies,
    inspection: Option<Rc<Inspection>>,
}

/// The result of loading a file.
pub struct Load {
    pub path: PathBuf,
    /// The checked file, or why it cannot be read.
    pub inspection: Result<Rc<Inspection>, String>,
}

impl Environment {
    pub fn new(mut start: Env, paths: &[PathBuf], files: Arc<Files>) -> Environment {
        tooling::set_overlay(&mut start, files);
        let absolute = |path: &PathBuf| std::path::absolute(path).unwrap_or_else(|_| path.clone());
        Environment { start, paths: paths.iter().map(absolute).collect(), loaded: Vec::new() }
    }

    /// Returns the folder in which the files' imports are looked for.
    pub fn folder(&self) -> Option<&Path> {
        self.paths.first()?.parent()
    }

    /// Loads the first file that is not up to date, if there is one.
    pub fn load_next(&mut self, files: &Files) -> Option<Load> {
        let path = self.paths.get(self.loaded.len())?.clone();
        let mut env = self.before(self.loaded.len()).clone();
        tooling::set_import_folder(&mut env, self.folder()?.to_owned());
        let (inspection, dependencies) = files.tracking(|| {
            let text = files.text(&path).map_or_else(|| read(&path), Ok)?;
            Ok(Rc::new(env.load_for_editing(&path.display().to_string(), &text)))
        });
        self.loaded.push(Loaded { env, dependencies, inspection: inspection.clone().ok() });
        Some(Load { path, inspection })
    }

    /// Returns the index of `file` among the `--env` files, if it is one of them.
    pub fn position(&self, file: &Path) -> Option<usize> {
        self.paths.iter().position(|path| identity(path) == file)
    }

    /// Returns the environment that the `--env` file at `position` is checked in. Any other
    /// document has no position, and sees all of the files.
    pub fn for_file(&self, position: Option<usize>) -> &Env {
        self.before(position.unwrap_or(self.loaded.len()))
    }

    /// Returns the inspection that loading the file at `position` made, if it was of `source`. The
    /// texts can differ when one file is open under two URIs.
    pub fn inspection(&self, position: usize, source: &str) -> Option<Rc<Inspection>> {
        self.loaded
            .get(position)?
            .inspection
            .clone()
            .filter(|inspection| inspection.source() == source)
    }

    pub fn depends_on(&self, file: &Path) -> bool {
        self.loaded.iter().any(|loaded| loaded.dependencies.contains(file))
    }

    /// Drops the first loaded file that depends on `file`, and all that were loaded after it.
    /// Returns whether there was such a file.
    pub fn invalidate(&mut self, file: &Path) -> bool {
        let first = self.loaded.iter().position(|loaded| loaded.dependencies.contains(file));
        first.inspect(|&first| self.loaded.truncate(first)).is_some()
    }

    fn before(&self, position: usize) -> &Env {
        self.loaded[..position.min(self.loaded.len())]
            .last()
            .map_or(&self.start, |loaded| &loaded.env)
    }
}

fn read(path: &Path) -> Result<Arc<str>, String> {
    // A pipe cannot be reloaded: it would be empty the second time, or never end.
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
