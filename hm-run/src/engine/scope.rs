//! All that an engine's snippets can refer to. A change makes all its checks before it alters
//! anything, so a failure leaves the scope as it was, and no copy is needed to go back to.

use std::any::TypeId;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use hm_core::tooling::{Goal, Task};
use hm_core::typed::{Author, DeclaredName, InterruptFlag, Job, JobInput, NameKind};
use hm_core::{Error, Limits, Module, Scheme};
use rustc_hash::FxHashMap;

use super::callee;
use super::interface::{Interface, NameClash};
use crate::data::{Collection, Declaration, ReachableTypes, Type, unordered_key};
use crate::elaborate::RunMode;
use crate::failure::{Role, Source, Wording};
use crate::language::Site;
use crate::machine::host::Callee;
use crate::session::{Change, Checked, Session};

const FILE: Task = Task { goal: Goal::File, lists_definitions: true };

/// Cloning one is cheap.
#[derive(Clone)]
pub struct Scope {
    pub session: Session,
    pub callees: Arc<Vec<Callee>>,
    pub interface: Arc<Interface>,
    /// By hm name: which Rust type it is, and what Rust calls that.
    types: Arc<FxHashMap<&'static str, (TypeId, &'static str)>>,
    /// Those that it has imported for the host's types.
    collections: BTreeSet<Collection>,
}

/// Where a name was chosen, which says how to choose another.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// It is that of a Rust type or variant.
    Rust,
    Hm,
}

impl Origin {
    fn wording(self, name: &str, objection: NameClash) -> Wording {
        let wording = match objection {
            NameClash::Taken(sort) => Wording::taken(name, sort),
            NameClash::Used => Wording::in_use(name),
        };
        if self == Origin::Rust { wording.offering_rename() } else { wording }
    }
}

/// What one scope has become with the types of each signature, by those types.
#[derive(Default)]
pub struct Extensions(Mutex<FxHashMap<SignatureKey, Scope>>);

type SignatureKey = (Vec<TypeId>, BTreeSet<Collection>);

impl Extensions {
    /// Declaring types costs as much as compiling a rule, so it is done once.
    pub fn of(&self, scope: &Scope, survey: &ReachableTypes) -> Result<Scope, Error> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let types = Vec::from_iter(survey.declarations.iter().map(|it| it.identity));
        let key = (types, survey.collections.clone());
        if let Some(extended) = known().get(&key) {
            return Ok(extended.clone());
        }
        let mut extended = scope.clone();
        extended.add_types(survey)?;
        known().insert(key, extended.clone());
        Ok(extended)
    }
}

impl Scope {
    pub fn new(session: Session) -> Scope {
        let (callees, interface, types, collections) = Default::default();
        Scope { session, callees, interface, types, collections }
    }

    /// Declares those of the surveyed types that it does not have yet.
    pub fn add_types(&mut self, survey: &ReachableTypes) -> Result<(), Error> {
        let (mut types, mut owners) = (FxHashMap::default(), FxHashMap::default());
        let unknown = survey.collections.difference(&self.collections);
        let mut source = String::from_iter(unknown.map(|it| it.import()));
        for declaration @ &Declaration { identity, name, path, .. } in &survey.declarations {
            match self.types.get(name).or(types.get(name)) {
                Some(known) if known.0 == identity => continue,
                Some(known) => return Err(Wording::homonyms(name, [known.1, path]).nowhere()),
                None => types.insert(name, (identity, path)),
            };
            for name in declaration.constructors.iter().map(|it| it.name) {
                if let Some(other) = owners.insert(name, path) {
                    return Err(Wording::shared_constructor(name, [other, path]).nowhere());
                }
            }
            let fields = Vec::from_iter(declaration.fields().map(|it| &it.1));
            let derives = !declaration.constructors.is_empty()
                && ReachableTypes::of(fields.into_iter()).has_instances;
            source += &declaration.source(derives);
        }
        if source.is_empty() {
            return Ok(());
        }
        // The limits are on what the host's users write.
        let limits = self.session.replace_limits(Limits::default());
        let added = self.add_source(&source, Origin::Rust, None);
        self.session.replace_limits(limits);
        added?;
        Arc::make_mut(&mut self.types).extend(types);
        self.collections.extend(&survey.collections);
        Ok(())
    }

    pub fn add_file(
        &mut self,
        source: &str,
        interrupt: Option<&InterruptFlag>,
    ) -> Result<Module, Error> {
        self.add_source(source, Origin::Hm, interrupt)
    }

    fn add_source(
        &mut self,
        source: &str,
        origin: Origin,
        interrupt: Option<&InterruptFlag>,
    ) -> Result<Module, Error> {
        let subject = JobInput::Text(source);
        let author = if origin == Origin::Rust { Author::Host } else { Author::Guest };
        let job = Job { author, interrupt, ..Job::new(subject, FILE) };
        let Checked { outcome, change, .. } = self.session.check_job(job, None, RunMode::Declare);
        let module = outcome.into_module(Some(source))?;
        let Some(Change::Code(mut change)) = change else { return Ok(module) };
        let exports = change.program.exports();
        let at = |wording: Wording, range: &Range<usize>| {
            wording.at(Site::new(0, range.clone()), &Source::new(subject, None).into()).error
        };
        for DeclaredName { name, sort, range } in &exports.names {
            if let Some(objection) = self.interface.objection(name, *sort, self.session.env()) {
                return Err(at(origin.wording(name, objection), range));
            }
        }
        if let (Some(first), Some(last), Origin::Hm) =
            (exports.imports.first(), exports.imports.last(), origin)
            && let Some(name) = self.interface.displaced(&exports)
        {
            return Err(at(Wording::hidden(name), &(first.start..last.end)));
        }
        for name in exports.hidden_values.iter().filter(|it| self.interface.has_value(it)) {
            change.program.forget_import(name);
        }
        self.session.keep(Change::Code(change));
        Arc::make_mut(&mut self.interface).add_file(source, exports);
        Ok(module)
    }

    pub fn add_function(
        &mut self,
        name: &str,
        (parameters, result): (&[Type], &Type),
        function: Callee,
    ) -> Result<(), Error> {
        if let Some(objection) = self.interface.objection(name, NameKind::Value, self.session.env())
        {
            return Err(Origin::Hm.wording(name, objection).nowhere());
        }
        parameters.iter().try_for_each(|it| require_buildable(it, Role::ArgumentOf(name)))?;
        if let Some(obstacle) = ReachableTypes::of([result].into_iter()).obstacle_to_copying() {
            return Err(Wording::obstacle(obstacle, result, Role::ResultOf(name)).nowhere());
        }
        let (survey, scheme) = (survey(parameters, result)?, scheme(parameters, result)?);
        // New types are a change of their own, which has to be undone if the function then fails.
        let before = (!self.has_types(&survey)).then(|| self.clone());
        self.add_types(&survey)?;
        let definition = callee::definition(self.callees.len(), parameters);
        if let Err(error) = self.session.define(name, scheme, definition) {
            before.into_iter().for_each(|before| *self = before);
            return Err(error);
        }
        Arc::make_mut(&mut self.callees).push(function);
        Arc::make_mut(&mut self.interface).add_name(name, NameKind::Value);
        Ok(())
    }

    fn has_types(&self, survey: &ReachableTypes) -> bool {
        survey.collections.is_subset(&self.collections)
            && survey.declarations.iter().all(|it| self.types.contains_key(it.name))
    }
}

/// All that a signature reaches, unless that has a map which hm cannot order.
pub fn survey(parameters: &[Type], result: &Type) -> Result<ReachableTypes, Error> {
    let types = || parameters.iter().chain([result]);
    let survey = ReachableTypes::of(types());
    match unordered_key(types(), &survey) {
        Some(key) => Err(Wording::unordered(key).nowhere()),
        None => Ok(survey),
    }
}

pub fn scheme(parameters: &[Type], result: &Type) -> Result<Scheme, Error> {
    Vec::from_iter(parameters.iter().chain([result]).map(Type::to_string)).join(" -> ").parse()
}

pub fn require_buildable(ty: &Type, role: Role<'_>) -> Result<(), Error> {
    let obstacle = ReachableTypes::of([ty].into_iter()).obstacle_to_building();
    obstacle.map_or(Ok(()), |it| Err(Wording::obstacle(it, ty, role).nowhere()))
}
