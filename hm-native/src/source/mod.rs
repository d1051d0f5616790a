//! The typed programs that a snippet can reach: its own, its environment's and the library's.
//!
//! Texts go in, and are checked by `hm_core` with their types recorded. What comes out is a
//! [`Sources`], in which the later passes look up what a global name means.

pub mod library;
mod module;

use std::sync::{Arc, Mutex, PoisonError};

use hm_core::library::Topic;
use hm_core::tooling::{CheckResult, Goal, Task};
use hm_core::typed::{self, DataTerms, GlobalName, InstanceBody, Job, JobInput, LoadOrder};
use hm_core::{Env, Error};

pub use self::module::{Module, Origin};

/// An [`Env`], with the definitions of everything that has been loaded into it.
#[derive(Clone)]
pub struct Environment {
    env: Env,
    modules: Vec<Arc<Module>>,
    /// A copy of this environment that also holds the modules that have been imported so far.
    import_cache: Arc<Mutex<Option<Environment>>>,
}

/// The modules of a snippet's environment, followed by the snippet.
pub struct Sources(Vec<Arc<Module>>);

impl Environment {
    /// Creates an environment with the prelude alone.
    pub fn prelude() -> Environment {
        Environment { env: Env::prelude(), modules: Vec::new(), import_cache: Arc::default() }
    }

    /// Returns the types, for changing the limits or the folder that imports are found in. A value
    /// that is declared through them has no definition.
    pub fn env_mut(&mut self) -> &mut Env {
        self.import_cache = Arc::default();
        &mut self.env
    }

    /// Adds the declarations of a file. After an error the environment is as it was.
    pub fn load(&mut self, text: &str) -> Result<(), Error> {
        let mut loaded = self.with_imports(text)?;
        loaded.add(JobInput::Text(text), Origin::Environment)?;
        *self = loaded;
        Ok(())
    }

    /// Checks a snippet, and returns its sources too if it is accepted.
    pub(crate) fn check(&self, snippet: &str) -> (CheckResult, Option<Sources>) {
        let Environment { env, mut modules, .. } = match self.with_imports(snippet) {
            Ok(environment) => environment,
            Err(error) => return (CheckResult::rejected(error), None),
        };
        let (result, program) = typed::check(&env, job(JobInput::Text(snippet), Goal::Snippet));
        let Some(mut program) = program else { return (result, None) };
        modules.push(Arc::new(Module::new(&mut program, Origin::Snippet)));
        (result, Some(Sources(modules)))
    }

    fn add(&mut self, input: JobInput<'_>, origin: Origin) -> Result<(), Error> {
        let (result, program) = typed::check(&self.env, job(input, Goal::File));
        result.into_module(input.text())?;
        if let Some(mut program) = program {
            self.modules.push(Arc::new(Module::new(&mut program, origin)));
            program.into_accepted().keep_in(self.env_mut());
        }
        Ok(())
    }

    fn with_imports(&self, text: &str) -> Result<Environment, Error> {
        let Some(mut order) = LoadOrder::of(&self.env, text) else { return Ok(self.clone()) };
        let mut cached = self.import_cache.lock().unwrap_or_else(PoisonError::into_inner);
        let current = cached.take().filter(|extended| order.can_extend(&extended.env));
        let mut extended =
            current.unwrap_or_else(|| Environment { import_cache: Arc::default(), ..self.clone() });
        while let Some(module) = order.next(&extended.env) {
            let origin = match &*module.text.name {
                _ if !module.is_built_in() => Origin::Environment,
                "Data.Map" | "Data.Set" => Origin::Container,
                "Data.Map.Strict'2" => Origin::StrictMap,
                _ => Origin::Library,
            };
            if let Err(error) = extended.add(JobInput::Module(&module), origin) {
                order.reject(error.diagnostics());
            }
        }
        let extended = cached.insert(extended).clone();
        order.finish().map(|()| extended)
    }
}

impl Sources {
    pub fn snippet(&self) -> &Module {
        &self.0[self.0.len() - 1]
    }

    /// Returns the modules, latest first.
    pub fn modules(&self) -> impl Iterator<Item = &Module> {
        self.0.iter().rev().map(|module| &**module)
    }

    /// Returns the declaration of a data type, or `None` for a primitive type, a list or a tuple.
    pub fn data(&self, name: &GlobalName) -> Option<(&Module, &DataTerms)> {
        let shared = name.is_library().then(|| library::shared(Topic::Data(&name.name))).flatten();
        shared
            .into_iter()
            .chain(self.modules())
            .find_map(|module| Some((module, module.data.get(name)?)))
    }

    /// Returns the global name of a function of `Data.Map`.
    pub fn map_function(&self, name: &str) -> Option<&GlobalName> {
        let declares_map = |module: &&Module| {
            module.origin == Origin::Container && module.data.keys().any(|ty| &*ty.name == "Map")
        };
        self.modules().find(declares_map)?.values.keys().find(|value| &*value.name == name)
    }

    /// Returns the declarations of an instance. There are two if `strict.hm` replaces some methods,
    /// and that one is first.
    pub fn instances(&self, class: &GlobalName, ty: &GlobalName) -> Vec<(&Module, &InstanceBody)> {
        let (key, topic) = ((class.clone(), ty.clone()), Topic::Instance(&class.name, &ty.name));
        let own = self.modules().find(|module| module.instances.contains_key(&key));
        let modules = match own.is_none() && class.is_library() && ty.is_library() {
            true => [library::strict(topic), library::shared(topic)],
            false => [own, None],
        };
        let modules = modules.into_iter().flatten();
        modules.filter_map(|module| Some((module, module.instances.get(&key)?))).collect()
    }
}

fn job(input: JobInput<'_>, goal: Goal) -> Job<'_> {
    Job { records_types: true, ..Job::new(input, Task::new(goal)) }
}
