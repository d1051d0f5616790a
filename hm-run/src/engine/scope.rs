//! [`Scope`]: everything that an engine's snippets can refer to.
//!
//! A change that fails leaves the scope as it was. Most changes make all their checks before they
//! alter anything, and so need no backup copy. The exception is a function that brings new types.

use std::any::TypeId;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use hm_core::tooling::{Goal, Task, is_value_name};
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

/// The types, functions and files that have been added to an engine. Cloning a scope is cheap.
#[derive(Clone)]
pub struct Scope {
    pub session: Session,
    /// The host's functions, indexed by the number in their definitions.
    pub callees: Arc<Vec<Callee>>,
    pub interface: Arc<Interface>,
    /// The identity and the Rust path of each registered type, keyed by its name in hm.
    types: Arc<FxHashMap<&'static str, (TypeId, &'static str)>>,
    /// The collections whose modules have been imported for the host's types.
    collections: BTreeSet<Collection>,
}

/// Where a name was declared, which decides the help that is shown if the name clashes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// The name comes from a Rust type or variant, so an attribute can rename it.
    Rust,
    Hm,
}

impl Origin {
    fn wording(self, name: &str, clash: NameClash) -> Wording {
        let wording = match clash {
            NameClash::Taken(kind) => Wording::name_taken(name, kind),
            NameClash::Used => Wording::in_use(name),
        };
        if self == Origin::Rust { wording.with_rename_help() } else { wording }
    }
}

impl Scope {
    pub fn new(session: Session) -> Scope {
        let (callees, interface, types, collections) = Default::default();
        Scope { session, callees, interface, types, collections }
    }

    /// Declares each reachable type that the scope does not have yet.
    pub fn add_types(&mut self, reachable: &ReachableTypes) -> Result<(), Error> {
        let (mut types, mut owners) = (FxHashMap::default(), FxHashMap::default());
        let missing = reachable.collections.difference(&self.collections);
        let mut source = String::from_iter(missing.map(|collection| collection.import()));
        for declaration @ &Declaration { identity, name, path, .. } in &reachable.declarations {
            match self.types.get(name).or(types.get(name)) {
                Some(known) if known.0 == identity => continue,
                Some(known) => {
                    return Err(
                        Wording::duplicate_type_name(name, [known.1, path]).without_location()
                    );
                }
                None => types.insert(name, (identity, path)),
            };
            for name in declaration.constructors.iter().map(|constructor| constructor.name) {
                if let Some(other) = owners.insert(name, path) {
                    return Err(Wording::shared_constructor(name, [other, path]).without_location());
                }
            }
            let fields = Vec::from_iter(declaration.fields().map(|field| &field.1));
            let derives = !declaration.constructors.is_empty()
                && ReachableTypes::of(fields.into_iter()).has_instances;
            source += &declaration.source(derives);
        }
        if source.is_empty() {
            return Ok(());
        }
        // The host's limits are meant for its users' code, not for this generated source.
        let limits = self.session.replace_limits(Limits::default());
        let added = self.add_source(&source, Origin::Rust, None);
        self.session.replace_limits(limits);
        added?;
        Arc::make_mut(&mut self.types).extend(types);
        self.collections.extend(&reachable.collections);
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
        let input = JobInput::Text(source);
        let author = if origin == Origin::Rust { Author::Host } else { Author::Untrusted };
        let job = Job { author, interrupt, ..Job::new(input, FILE) };
        let Checked { outcome, change, .. } = self.session.check_job(job, None, RunMode::Declare);
        let module = outcome.into_module(Some(source))?;
        let Some(Change::Code(mut change)) = change else { return Ok(module) };
        let declared = change.program.declarations();
        let at = |wording: Wording, range: &Range<usize>| {
            wording.at(Site::new(0, range.clone()), &Source::new(input, None).into()).error
        };
        for DeclaredName { name, kind, range } in &declared.names {
            if let Some(clash) = self.interface.clash(name, *kind, self.session.env()) {
                return Err(at(origin.wording(name, clash), range));
            }
        }
        if let (Some(first), Some(last), Origin::Hm) =
            (declared.imports.first(), declared.imports.last(), origin)
            && let Some(name) = self.interface.hidden_by_imports(&declared)
        {
            return Err(at(Wording::hidden_by_import(name), &(first.start..last.end)));
        }
        // An import never hides a value that the host has registered or loaded.
        for name in declared.hidden_values.iter().filter(|name| self.interface.has_value(name)) {
            change.program.forget_import(name);
        }
        self.session.commit(Change::Code(change));
        Arc::make_mut(&mut self.interface).add_file(source, declared, self.session.env());
        Ok(module)
    }

    pub fn add_function(
        &mut self,
        name: &str,
        (parameters, result): (&[Type], &Type),
        function: Callee,
    ) -> Result<(), Error> {
        // An environment takes any name, but the engine's interface has to be valid source text.
        if !is_value_name(name) {
            return Err(Wording::not_a_value_name(name).without_location());
        }
        if let Some(clash) = self.interface.clash(name, NameKind::Value, self.session.env()) {
            return Err(Origin::Hm.wording(name, clash).without_location());
        }
        parameters.iter().try_for_each(|ty| require_buildable(ty, Role::ArgumentOf(name)))?;
        if let Some(obstacle) = ReachableTypes::of([result].into_iter()).obstacle_to_copying() {
            return Err(
                Wording::obstacle(obstacle, result, Role::ResultOf(name)).without_location()
            );
        }
        let (reachable, scheme) =
            (reachable_types(parameters, result)?, scheme(parameters, result)?);
        // Adding types is a separate change, which has to be undone if defining the function fails.
        let before = (!self.has_types(&reachable)).then(|| self.clone());
        self.add_types(&reachable)?;
        let definition = callee::definition(self.callees.len(), parameters);
        if let Err(error) = self.session.define(name, scheme, definition) {
            before.into_iter().for_each(|before| *self = before);
            return Err(error);
        }
        Arc::make_mut(&mut self.callees).push(function);
        Arc::make_mut(&mut self.interface).add_name(name, NameKind::Value);
        Ok(())
    }

    fn has_types(&self, reachable: &ReachableTypes) -> bool {
        reachable.collections.is_subset(&self.collections)
            && reachable
                .declarations
                .iter()
                .all(|declaration| self.types.contains_key(declaration.name))
    }
}

/// Finds the types that a signature reaches. Fails if one is a map or a set whose keys hm cannot
/// order.
pub fn reachable_types(parameters: &[Type], result: &Type) -> Result<ReachableTypes, Error> {
    let types = || parameters.iter().chain([result]);
    let reachable = ReachableTypes::of(types());
    match unordered_key(types(), &reachable) {
        Some(key) => Err(Wording::unordered(key).without_location()),
        None => Ok(reachable),
    }
}

/// Returns the hm type of a function with these parameters and this result.
pub fn scheme(parameters: &[Type], result: &Type) -> Result<Scheme, Error> {
    Vec::from_iter(parameters.iter().chain([result]).map(Type::to_string)).join(" -> ").parse()
}

/// Fails if values of `ty` cannot be converted from hm to Rust.
pub fn require_buildable(ty: &Type, role: Role<'_>) -> Result<(), Error> {
    let obstacle = ReachableTypes::of([ty].into_iter()).obstacle_to_building();
    obstacle.map_or(Ok(()), |reason| Err(Wording::obstacle(reason, ty, role).without_location()))
}
