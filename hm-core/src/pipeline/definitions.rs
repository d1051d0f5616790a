//! The top-level names of a checked program, for its caller and for later programs.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Accepted, Checked, Follower, Input, Request};
use crate::declare::Obligations;
use crate::infer::{BinderType, Context};
use crate::modules::{self, Imported};
use crate::problem::{Limit, ProblemKind, Problems};
use crate::resolve::{Resolution, Target};
use crate::scheme::Scheme;
use crate::scope::{Module, Role, Scope, Value};
use crate::source::Limits;
use crate::syntax::ast::{Ast, Binder, BinderId};
use crate::syntax::program::Program;
use crate::syntax::{Goal, is_operator_name};
use crate::types::Polytype;

/// A name defined at the top level, with its scheme.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    name: Box<str>,
    /// Definitions of one type share it.
    scheme: Arc<Scheme>,
    range: Range<usize>,
}

impl Definition {
    /// The name. An operator has no brackets.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its signature, or else its principal scheme.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    /// Where the source first defines the name.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }
}

/// Prints `name :: scheme`, with an operator in brackets.
impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, close) =
            if is_operator_name(&self.name) { ("(", ") :: ") } else { ("", " :: ") };
        [open, &self.name, close].iter().try_for_each(|text| f.write_str(text))?;
        write!(f, "{}", self.scheme)
    }
}

pub struct TopLevel<'a> {
    pub ast: &'a Ast,
    pub program: &'a Program,
    pub resolution: &'a Resolution,
    pub obligations: &'a Obligations,
    pub binders: &'a [BinderType],
    pub imported: &'a Imported<'a>,
}

impl TopLevel<'_> {
    /// Takes what the request wants out of the engine's forms, and gives an imported module's exports.
    pub fn export(
        &self,
        result: Option<Polytype>,
        scope: &mut Scope<'_>,
        Request { input, wants, limits, .. }: Request<'_>,
        follower: Option<Box<dyn Follower + '_>>,
        checked: &mut Checked,
    ) -> Option<Module> {
        if wants.definitions {
            checked.definitions = self.definitions(scope, limits, &mut checked.problems);
        }
        let module = input.module();
        let has_exports = module.is_some() || self.program.header.is_some();
        let goes_on = checked.problems.errors() == 0 || wants.mending;
        if has_exports || (goes_on && (wants.additions || follower.is_some())) {
            self.add_to(scope);
        }
        let (problems, &TopLevel { ast, program, imported, .. }) = (&mut checked.problems, self);
        let exports =
            has_exports.then(|| modules::exports(ast, program, imported, scope, problems));
        if problems.errors() > 0 && !wants.mending {
            let can_import = match input {
                Input::Text(_, Goal::Snippet) => limits.allows_declarations,
                _ => input.text().is_some(),
            };
            let source = (input.source(), ast);
            modules::advise(source, program, (imported, can_import), scope, problems);
            return None;
        }
        checked.scheme = result.as_ref().map(|it| scope.scheme(it).printed_within(limits));
        if let Some(follower) = follower {
            let &TopLevel { resolution, obligations, .. } = self;
            let context = Context { ast, resolution, scope, obligations, limits };
            let (source, result) = (input.source(), result.as_ref());
            follower.finish(Accepted { context, program, source, result });
        }
        module.zip(exports).map(|(source, exports)| {
            scope.as_module(source.text.clone(), source.is_built_in(), exports)
        })
    }

    /// In source order, and without those that an error leaves in doubt.
    fn definitions(
        &self,
        scope: &Scope<'_>,
        limits: Limits,
        problems: &mut Problems,
    ) -> Vec<Definition> {
        let mut definitions = Vec::with_capacity(self.program.block.bindings.len());
        let (mut schemes, mut bytes) = (FxHashMap::default(), 0);
        for binder in self.binders() {
            let Some(polytype) = self.polytype(binder) else { continue };
            let Binder { symbol, span } = self.ast[binder];
            // Equal types that were inferred are one object by now.
            let scheme = schemes.entry(std::ptr::from_ref(polytype)).or_insert_with(|| {
                let scheme = scope.scheme(polytype).printed_within(limits);
                bytes += scheme.bytes();
                Arc::new(scheme)
            });
            if bytes > limits.scheme_bytes() {
                problems.add(span, ProblemKind::Limit(Limit::Footprint));
                break;
            }
            let (name, scheme) = (self.ast[symbol].into(), Arc::clone(scheme));
            definitions.push(Definition { name, scheme, range: span.range() });
        }
        definitions
    }

    /// One that an error leaves in doubt is added too, since a list of exports may have it.
    fn add_to(&self, scope: &mut Scope<'_>) {
        // The names of one signature share its type, as do those of equal inferred types.
        let mut exported = FxHashMap::default();
        for binder in self.binders() {
            let fixity = self.resolution.fixity(Target::Local(binder), scope);
            let polytype = self.polytype(binder).map(|polytype| {
                let copy = exported.entry(std::ptr::from_ref(polytype));
                Arc::clone(copy.or_insert_with(|| Arc::new(polytype.for_export())))
            });
            let value = Value { polytype, fixity, role: Role::Plain };
            let Binder { symbol, span } = self.ast[binder];
            scope.values.insert_at(&self.ast[symbol], span, value);
        }
    }

    fn binders(&self) -> impl Iterator<Item = BinderId> {
        self.ast.binders_of(self.program.block)
    }

    fn polytype(&self, binder: BinderId) -> Option<&Polytype> {
        match (self.resolution.signature(binder), self.binders.get(binder.index())?) {
            (Some(signature), _) => Some(&self.obligations.scheme(signature)?.polytype),
            (None, BinderType::Polymorphic(polytype)) => Some(polytype),
            _ => None,
        }
    }
}
