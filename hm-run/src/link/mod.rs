//! The linker. It takes the root expression and a way to look up definitions, and copies everything
//! that the root reaches into one program. In the result, definitions refer to each other by index,
//! each copy binds fresh variables, and no dictionary forms remain.
//!
//! The linker also specialises overloaded functions, by partial evaluation. A dictionary that is
//! built only from instances is *static*. A function that is applied to one gets a specialised
//! copy, in which each method call is direct. Polymorphic recursion would need infinitely many
//! copies, so past a depth limit or a size budget, dictionaries are passed at run time instead.
//!
//! `statics.rs` interns the static values, `local.rs` specialises local bindings, and `unit.rs`
//! copies library code that was linked and simplified beforehand.

mod local;
mod statics;
mod unit;

use std::sync::Arc;

use hm_core::typed::GlobalName;
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::local::{OpenBlock, Template};
pub use self::statics::Specialisation;
use self::statics::{Head, MAX_DICTIONARY_DEPTH, StaticId, Statics};
pub use self::unit::{Unit, Units, link_unit};
use crate::language::{
    Arm, CompileLimits, DefinitionId, Expr, Global, Kind, LinkedProgram, Literal, Pattern, Site,
    Slot, StopReason, Var, Variables, nodes_for_text, with_stack,
};

/// The initial budget for specialised copies, in nodes.
const BASE_BUDGET: usize = 50_000;
/// The initial budget is also at most the node limit divided by this.
const BUDGET_DIVISOR: usize = 8;
/// How much the budget grows for each node of the root, and of a definition that it reaches.
const BUDGET_PER_SOURCE_NODE: usize = 2;
/// The tables start with room for this many definitions, which is enough for a short rule.
const INITIAL_CAPACITY: usize = 14;
/// The capacity that the environment keeps from one definition to the next.
const RETAINED_ENVIRONMENT_CAPACITY: usize = 256;

pub type Lookup<'a> = &'a dyn Fn(&Global) -> Option<Expr>;

pub enum LinkError {
    /// The global has no definition, but is needed at this site.
    Undefined(Arc<Global>, Site),
    Stopped(StopReason),
}

/// Links the program that starts at `root`. Without `units`, nothing is specialised either, and
/// every dictionary is passed at run time.
pub fn link(
    root: &Expr,
    lookup: Lookup<'_>,
    units: Option<Units<'_>>,
    limits: &CompileLimits<'_>,
) -> Result<LinkedProgram, LinkError> {
    let mut linker = Linker::new(lookup, units, limits);
    linker.budget += BUDGET_PER_SOURCE_NODE * root.size();
    linker.request(Request::Source(root.clone(), Vec::new()));
    linker.finish()
}

struct Linker<'a> {
    lookup: Lookup<'a>,
    units: Option<Units<'a>>,
    specialises: bool,
    limits: &'a CompileLimits<'a>,
    /// How many nodes may still go into specialised copies.
    budget: usize,
    /// The work done so far, which counts against the node limit.
    nodes: usize,
    /// The first error. Once it is set, the output is discarded.
    error: Option<LinkError>,
    variables: Variables,
    statics: Statics,
    /// What each variable of the source stands for. A copy is finished before the next copy of the
    /// same source begins, so a single table serves them all.
    environment: FxHashMap<Var, Binding>,
    /// What each output definition is a copy of, indexed by [`DefinitionId`].
    requests: Vec<Request>,
    /// The unit that a definition was last copied from.
    current_unit: Option<Arc<Unit>>,
    /// The index of the copy that was requested for each static value: among the definitions for a
    /// global, and within its block for a local binding.
    copies: FxHashMap<StaticId, usize>,
    /// The definitions that have been looked up.
    sources: FxHashMap<Arc<Global>, Expr>,
    /// The value at each position of a static dictionary that has been selected, or `None` if that
    /// value is not static.
    slots: FxHashMap<(StaticId, usize), Option<StaticId>>,
    templates: Vec<Template>,
    /// The blocks of local bindings that are being linked, with the innermost last.
    blocks: Vec<OpenBlock>,
}

#[derive(Clone)]
enum Request {
    /// A source, and the static dictionaries that it is specialised to.
    Source(Expr, Vec<StaticId>),
    Unit(Arc<Unit>, DefinitionId),
}

#[derive(Clone, Copy)]
enum Binding {
    Variable(Var),
    Static(StaticId),
}

/// The result of partial evaluation: a value that is known at link time, or residual code.
enum Partial {
    Static(StaticId, Site),
    Dynamic(Expr),
}

impl<'a> Linker<'a> {
    fn new(lookup: Lookup<'a>, units: Option<Units<'a>>, limits: &'a CompileLimits<'a>) -> Self {
        Linker {
            lookup,
            units,
            specialises: units.is_some(),
            limits,
            budget: BASE_BUDGET.min(limits.max_nodes / BUDGET_DIVISOR),
            nodes: 0,
            error: None,
            variables: Variables::default(),
            statics: Statics::with_capacity(INITIAL_CAPACITY),
            environment: FxHashMap::default(),
            requests: Vec::with_capacity(INITIAL_CAPACITY),
            current_unit: None,
            copies: FxHashMap::with_capacity_and_hasher(INITIAL_CAPACITY, FxBuildHasher),
            sources: FxHashMap::default(),
            slots: FxHashMap::default(),
            templates: Vec::new(),
            blocks: Vec::new(),
        }
    }

    /// Adds a definition to the output, and returns its index.
    fn request(&mut self, request: Request) -> usize {
        self.requests.push(request);
        self.requests.len() - 1
    }

    /// Makes the copies that have been requested, and those that they request in turn.
    fn finish(&mut self) -> Result<LinkedProgram, LinkError> {
        let mut definitions = Vec::with_capacity(INITIAL_CAPACITY);
        while let (Some(request), None) = (self.requests.get(definitions.len()), &self.error) {
            // Clearing a map takes time in proportion to its capacity.
            self.environment.clear();
            self.environment.shrink_to(RETAINED_ENVIRONMENT_CAPACITY);
            definitions.push(match request.clone() {
                Request::Source(source, dictionaries) => self.copy(&source, &dictionaries),
                Request::Unit(unit, id) => self.copy_from_unit(unit, id),
            });
        }
        self.error.take().map_or(Ok(()), Err)?;
        let fold = Global::Value(GlobalName::library("strictFoldl"));
        let fold = self.copies.get(&self.statics.head(Head::Global(Arc::new(fold))));
        let is_from_unit = |request: &Request| matches!(request, Request::Unit(..));
        Ok(LinkedProgram {
            definitions,
            is_simplified: self.requests.iter().map(is_from_unit).collect(),
            fold: fold.copied().map(DefinitionId),
            variables: std::mem::take(&mut self.variables),
        })
    }

    /// Returns a copy of `source` that is specialised to `dictionaries`, its leading arguments.
    fn copy(&mut self, mut source: &Expr, mut dictionaries: &[StaticId]) -> Expr {
        while let (Kind::DictLambda(parameter, body), [first, rest @ ..]) =
            (source.kind(), dictionaries)
        {
            self.environment.insert(*parameter, Binding::Static(*first));
            (source, dictionaries) = (body, rest);
        }
        let function = self.evaluate(source);
        let supplied = dictionaries.iter().fold(function, |applied, &dictionary| {
            self.dict_apply(applied, Partial::Static(dictionary, Site::NONE))
        });
        self.residual(supplied)
    }

    fn translate(&mut self, expr: &Expr) -> Expr {
        let partial = self.evaluate(expr);
        self.residual(partial)
    }

    fn evaluate(&mut self, expr: &Expr) -> Partial {
        if !self.count_node() {
            return Partial::Dynamic(Expr::nil());
        }
        with_stack(|| match expr.kind() {
            Kind::Variable(variable) => match self.environment[variable] {
                Binding::Variable(renamed) => Partial::Dynamic(Expr::variable(renamed)),
                Binding::Static(known) => Partial::Static(known, Site::NONE),
            },
            Kind::Global(global, site) => {
                self.nodes += global.member().map_or(0, nodes_for_text);
                Partial::Static(self.statics.head(Head::Global(global.clone())), *site)
            }
            Kind::DictApply(function, dictionary) => {
                let (function, dictionary) = (self.evaluate(function), self.evaluate(dictionary));
                self.dict_apply(function, dictionary)
            }
            Kind::DictSelect(dictionary, slot, site) => self.select(dictionary, slot, *site),
            Kind::Case(dictionary, arms, Some(general))
                if matches!(arms[0].pattern, Pattern::Instance(_)) =>
            {
                let dictionary = self.evaluate(dictionary);
                let arm = arms.iter().find(|arm| self.is_instance(&dictionary, &arm.pattern));
                self.evaluate(arm.map_or(general, |arm| &arm.body))
            }
            _ => Partial::Dynamic(self.rename(expr)),
        })
    }

    /// Returns whether a dictionary is known to match a [`Pattern::Instance`].
    fn is_instance(&self, dictionary: &Partial, pattern: &Pattern) -> bool {
        let (Pattern::Instance(names), true) = (pattern, self.specialises) else { return false };
        let mut next = if let Partial::Static(known, _) = dictionary { Some(*known) } else { None };
        names.iter().all(|name| {
            let Some(known) = next else { return false };
            next = self.statics.parts(known).map(|(_, context)| context);
            matches!(self.statics.head_of(known), Head::Global(global)
                if matches!(&**global, Global::Instance { ty, .. } if ty.is_library() && *ty.name == **name))
        })
    }

    fn dict_apply(&mut self, function: Partial, dictionary: Partial) -> Partial {
        if let (&Partial::Static(function, site), &Partial::Static(dictionary, _)) =
            (&function, &dictionary)
        {
            return Partial::Static(self.statics.dict_apply(function, dictionary), site);
        }
        Partial::Dynamic(self.residual(function).apply([self.residual(dictionary)], Site::NONE))
    }

    fn select(&mut self, dictionary: &Expr, slot: &Slot, site: Site) -> Partial {
        let dictionary = self.evaluate(dictionary);
        if let (&Partial::Static(known, _), true) = (&dictionary, self.specialises)
            && let Some(member) = self.slot_of(known, slot.position)
        {
            return Partial::Static(member, site);
        }
        Partial::Dynamic(self.residual(dictionary).component(slot.position, self.variables.fresh()))
    }

    /// Returns a slot of a static dictionary, if its value is static too. An instance's definition
    /// is a tuple of such values under lambdas for its context, so the slot can be read from it.
    /// Any other dictionary is too large to be worth inspecting.
    fn slot_of(&mut self, dictionary: StaticId, position: usize) -> Option<StaticId> {
        let head = self.statics.head_of(dictionary);
        if !matches!(head, Head::Global(global) if matches!(**global, Global::Instance { .. })) {
            return None;
        }
        if let Some(&member) = self.slots.get(&(dictionary, position)) {
            return member;
        }
        let (head, context) = self.statics.spine(dictionary);
        let source = self.source(&head, Site::NONE);
        let (outer, mut body) = (std::mem::take(&mut self.environment), &source);
        for &given in &context {
            let Kind::DictLambda(parameter, rest) = body.kind() else { break };
            self.environment.insert(*parameter, Binding::Static(given));
            body = rest;
        }
        let slot =
            if let Kind::Construct(_, slots) = body.kind() { slots.get(position) } else { None };
        let member = slot.and_then(|slot| match self.evaluate(slot) {
            Partial::Static(member, _) => Some(member),
            Partial::Dynamic(_) => None,
        });
        self.environment = outer;
        self.slots.insert((dictionary, position), member);
        member
    }

    /// Turns the result of partial evaluation into code.
    fn residual(&mut self, partial: Partial) -> Expr {
        match partial {
            Partial::Static(known, site) => self.reference(known, site),
            Partial::Dynamic(expr) => expr,
        }
    }

    /// Returns a reference to the copy for a static value, and requests the copy if there is none
    /// yet. If no more copies are allowed, it returns code that passes the dictionary at run time.
    fn reference(&mut self, known: StaticId, site: Site) -> Expr {
        if !self.count_node() {
            return Expr::nil();
        }
        let head = self.statics.head_of(known).clone();
        if !self.copies.contains_key(&known)
            && let Some(index) = self.request_from_unit(known)
        {
            self.copies.insert(known, index);
        }
        if !self.copies.contains_key(&known) {
            let source = self.source(&head, site);
            if let Some((function, dictionary)) = self.statics.parts(known)
                && !self.try_charge(known, &source)
            {
                return with_stack(|| {
                    self.reference(function, site).apply([self.reference(dictionary, site)], site)
                });
            }
            let dictionaries = self.statics.spine(known).1;
            let number = match head {
                Head::Global(_) => self.request(Request::Source(source, dictionaries)),
                Head::Local(template) => self.request_local_copy(template, (source, dictionaries)),
            };
            self.copies.insert(known, number);
        }
        match head {
            Head::Global(_) => Kind::Linked(DefinitionId(self.copies[&known]), site).into(),
            Head::Local(template) => self.use_local_copy(template, self.copies[&known]),
        }
    }

    /// Charges a specialised copy of `source` to the budget. Returns `false`, and charges nothing,
    /// if the copy is not allowed.
    fn try_charge(&mut self, known: StaticId, source: &Expr) -> bool {
        let is_allowed = self.specialises
            && self.statics.depth(known) <= MAX_DICTIONARY_DEPTH
            && source.size() <= self.budget;
        self.budget -= if is_allowed { source.size() } else { 0 };
        is_allowed
    }

    fn source(&mut self, head: &Head, site: Site) -> Expr {
        let global = match head {
            Head::Local(template) => return self.templates[*template].source.clone(),
            Head::Global(global) => global,
        };
        let source = self.sources.entry(global.clone()).or_insert_with(|| {
            let source = (self.lookup)(global).unwrap_or_else(|| {
                self.error.get_or_insert(LinkError::Undefined(global.clone(), site));
                Expr::nil()
            });
            self.budget += BUDGET_PER_SOURCE_NODE * source.size();
            source
        });
        source.clone()
    }

    /// Copies a form that cannot be static, with fresh variables for its binders.
    fn rename(&mut self, expr: &Expr) -> Expr {
        Expr::from(match expr.kind() {
            _ if expr.is_data() => {
                self.nodes += expr.size() - 1;
                return expr.clone();
            }
            Kind::Literal(Literal::Text(text)) if text.is_empty() => return Expr::nil(),
            Kind::Literal(Literal::Text(text)) => {
                self.nodes += nodes_for_text(text);
                return expr.clone();
            }
            Kind::Linked(id, site) => return self.reference_in_unit(*id, *site),
            Kind::Literal(Literal::Char(c)) => return Expr::int(u32::from(*c).into()),
            Kind::Lambda(parameters, body) => {
                Kind::Lambda(self.bind_all(parameters), self.translate(body))
            }
            Kind::DictLambda(parameter, body) => {
                Kind::Lambda(vec![self.bind(*parameter)], self.translate(body))
            }
            Kind::Let(variable, value, body) if matches!(value.kind(), Kind::DictLambda(..)) => {
                return self.block(&[(*variable, value.clone())], body);
            }
            Kind::LetRec(bindings, body) => return self.block(bindings, body),
            Kind::Let(variable, value, body) => {
                Kind::Let(self.bind(*variable), self.translate(value), self.translate(body))
            }
            Kind::Force(variable, value, body) => {
                Kind::Force(self.bind(*variable), self.translate(value), self.translate(body))
            }
            Kind::Case(value, arms, default) => {
                let arms = arms.iter().map(|Arm { pattern, fields, body }| {
                    let fields = fields
                        .iter()
                        .map(|&(position, field)| (position, self.bind(field)))
                        .collect();
                    Arm { pattern: pattern.clone(), fields, body: self.translate(body) }
                });
                let arms = arms.collect();
                Kind::Case(
                    self.translate(value),
                    arms,
                    default.as_ref().map(|body| self.translate(body)),
                )
            }
            Kind::Join(label, parameters, rhs, body) => Kind::Join(
                self.bind(*label),
                self.bind_all(parameters),
                self.translate(rhs),
                self.translate(body),
            ),
            Kind::Jump(label, arguments) => {
                let Binding::Variable(label) = self.environment[label] else {
                    unreachable!("a label is never static")
                };
                Kind::Jump(
                    label,
                    arguments.iter().map(|argument| self.translate(argument)).collect(),
                )
            }
            _ => return expr.map_children(&mut |child| self.translate(child)),
        })
    }

    fn bind(&mut self, variable: Var) -> Var {
        let renamed = self.variables.fresh();
        self.environment.insert(variable, Binding::Variable(renamed));
        renamed
    }

    fn bind_all(&mut self, variables: &[Var]) -> Vec<Var> {
        variables.iter().map(|&variable| self.bind(variable)).collect()
    }

    /// Counts one node of work, and returns whether linking may continue.
    fn count_node(&mut self) -> bool {
        self.nodes += 1;
        if let Err(stop) = self.limits.check_nodes(self.nodes) {
            self.error.get_or_insert(LinkError::Stopped(stop));
        }
        self.error.is_none()
    }
}
