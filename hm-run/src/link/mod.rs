//! Linking: copies what the root reaches into one program, and specialises it on the way.
//!
//! A dictionary that is built only of instances is *static*. A function that is given one gets a copy
//! that knows it, and in which each method is a direct call. Polymorphic recursion would ask for
//! copies without end, so past a depth and a budget dictionaries are passed while running instead.

mod local;
mod statics;

use std::sync::Arc;

use hm_core::typed::GlobalName;
use rustc_hash::FxHashMap;

use self::local::{OpenBlock, Template};
use self::statics::{DEEPEST, Head, StaticId, Statics};
use crate::language::{
    Arm, Bounds, DefinitionId, Expr, Global, Kind, Linked, Literal, Site, Slot, Stop, Var,
    Variables, nodes_for_text, with_stack,
};

/// How many nodes the copies may have, beyond twice those of the definitions that they are of.
const BUDGET: usize = 50_000;

pub enum LinkError {
    /// This has no definition, and is needed here.
    Undefined(Arc<Global>, Site),
    Stopped(Stop),
}

/// With `specialises` off, every dictionary is passed while running.
pub fn link(
    root: &Expr,
    lookup: &dyn Fn(&Global) -> Option<Expr>,
    specialises: bool,
    bounds: &Bounds<'_>,
) -> Result<Linked, LinkError> {
    let mut linker = Linker {
        lookup,
        specialises,
        bounds,
        budget: BUDGET.min(bounds.most_nodes / 8),
        nodes: 0,
        error: None,
        variables: Variables::default(),
        statics: Statics::default(),
        meanings: FxHashMap::default(),
        requests: vec![(root.clone(), Vec::new())],
        copies: FxHashMap::default(),
        sources: FxHashMap::default(),
        slots: FxHashMap::default(),
        templates: Vec::new(),
        blocks: Vec::new(),
    };
    let mut definitions = Vec::new();
    while let Some((source, dictionaries)) = linker.requests.get(definitions.len()).cloned() {
        linker.meanings = FxHashMap::default();
        definitions.push(linker.copy(&source, &dictionaries));
        if let Some(error) = linker.error {
            return Err(error);
        }
    }
    let fold = Global::Value(GlobalName::library("strictFoldl"));
    let fold = linker.copies.get(&linker.statics.head(Head::Global(Arc::new(fold))));
    Ok(Linked { definitions, fold: fold.copied().map(DefinitionId), variables: linker.variables })
}

struct Linker<'a> {
    lookup: &'a dyn Fn(&Global) -> Option<Expr>,
    specialises: bool,
    bounds: &'a Bounds<'a>,
    budget: usize,
    nodes: usize,
    /// After this is set, what is built no longer matters.
    error: Option<LinkError>,
    variables: Variables,
    statics: Statics,
    /// A copy is finished before the next of the same source begins, so one table serves them all.
    meanings: FxHashMap<Var, Binding>,
    /// By definition: what it is a copy of, and at which dictionaries.
    requests: Vec<(Expr, Vec<StaticId>)>,
    /// The number of the definition or of the local instance for each static value that has one.
    copies: FxHashMap<StaticId, usize>,
    sources: FxHashMap<Arc<Global>, Expr>,
    /// What is in each static dictionary, as far as that is static too.
    slots: FxHashMap<StaticId, Vec<Option<StaticId>>>,
    templates: Vec<Template>,
    blocks: Vec<OpenBlock>,
}

#[derive(Clone, Copy)]
enum Binding {
    Variable(Var),
    Static(StaticId),
}

/// An expression as far as it is known before the program runs.
enum Partial {
    Static(StaticId, Site),
    Dynamic(Expr),
}

impl Linker<'_> {
    /// Translates a source with its first parameters known.
    fn copy(&mut self, mut source: &Expr, mut dictionaries: &[StaticId]) -> Expr {
        while let (Kind::Abstract(parameter, body), [first, rest @ ..]) =
            (source.kind(), dictionaries)
        {
            self.meanings.insert(*parameter, Binding::Static(*first));
            (source, dictionaries) = (body, rest);
        }
        let function = self.evaluate(source);
        let supplied = dictionaries
            .iter()
            .fold(function, |f, &it| self.supply(f, Partial::Static(it, Site::NONE)));
        self.residual(supplied)
    }

    fn translate(&mut self, expr: &Expr) -> Expr {
        let partial = self.evaluate(expr);
        self.residual(partial)
    }

    fn evaluate(&mut self, expr: &Expr) -> Partial {
        if !self.has_room() {
            return Partial::Dynamic(Expr::nil());
        }
        with_stack(|| match expr.kind() {
            Kind::Variable(variable) => match self.meanings[variable] {
                Binding::Variable(renamed) => Partial::Dynamic(Expr::variable(renamed)),
                Binding::Static(known) => Partial::Static(known, Site::NONE),
            },
            Kind::Global(global, site) => {
                self.nodes += global.member().map_or(0, nodes_for_text);
                Partial::Static(self.statics.head(Head::Global(global.clone())), *site)
            }
            Kind::Supply(function, dictionary) => {
                let (function, dictionary) = (self.evaluate(function), self.evaluate(dictionary));
                self.supply(function, dictionary)
            }
            Kind::Select(dictionary, slot, site) => self.select(dictionary, slot, *site),
            _ => Partial::Dynamic(self.rename(expr)),
        })
    }

    fn supply(&mut self, function: Partial, dictionary: Partial) -> Partial {
        if let (&Partial::Static(function, site), &Partial::Static(dictionary, _)) =
            (&function, &dictionary)
        {
            return Partial::Static(self.statics.supply(function, dictionary), site);
        }
        Partial::Dynamic(self.residual(function).apply([self.residual(dictionary)], Site::NONE))
    }

    fn select(&mut self, dictionary: &Expr, slot: &Slot, site: Site) -> Partial {
        let dictionary = self.evaluate(dictionary);
        if let (&Partial::Static(known, _), true) = (&dictionary, self.specialises)
            && let Some(&Some(member)) = self.slots_of(known).get(slot.position)
        {
            return Partial::Static(member, site);
        }
        Partial::Dynamic(self.residual(dictionary).component(slot.position, self.variables.fresh()))
    }

    /// An instance's definition takes its context and lists static values, so they can be read off.
    /// Any other dictionary is too large to be worth that.
    fn slots_of(&mut self, dictionary: StaticId) -> &[Option<StaticId>] {
        let head = self.statics.head_of(dictionary);
        if !matches!(head, Head::Global(global) if matches!(**global, Global::Instance { .. })) {
            return &[];
        }
        if !self.slots.contains_key(&dictionary) {
            let (head, context) = self.statics.spine(dictionary);
            let source = self.source(&head, Site::NONE);
            let (outer, mut body, mut slots) =
                (std::mem::take(&mut self.meanings), &source, Vec::new());
            for &given in &context {
                let Kind::Abstract(parameter, rest) = body.kind() else { break };
                self.meanings.insert(*parameter, Binding::Static(given));
                body = rest;
            }
            body.kind().for_each_child(|slot| {
                slots.push(match self.evaluate(slot) {
                    Partial::Static(member, _) => Some(member),
                    Partial::Dynamic(_) => None,
                });
            });
            self.meanings = outer;
            self.slots.insert(dictionary, slots);
        }
        &self.slots[&dictionary]
    }

    fn residual(&mut self, partial: Partial) -> Expr {
        match partial {
            Partial::Static(known, site) => self.reference(known, site),
            Partial::Dynamic(expr) => expr,
        }
    }

    /// Refers to the copy for a static value, and asks for it if there is none yet.
    fn reference(&mut self, known: StaticId, site: Site) -> Expr {
        if !self.has_room() {
            return Expr::nil();
        }
        let head = self.statics.head_of(known).clone();
        if !self.copies.contains_key(&known) {
            let source = self.source(&head, site);
            if let Some((function, dictionary)) = self.statics.parts(known)
                && !self.affords(known, &source)
            {
                return with_stack(|| {
                    self.reference(function, site).apply([self.reference(dictionary, site)], site)
                });
            }
            let request = (source, self.statics.spine(known).1);
            let number = match head {
                Head::Global(_) => {
                    self.requests.push(request);
                    self.requests.len() - 1
                }
                Head::Local(template) => self.request_instance(template, request),
            };
            self.copies.insert(known, number);
        }
        match head {
            Head::Global(_) => Kind::Linked(DefinitionId(self.copies[&known]), site).into(),
            Head::Local(template) => self.use_instance(template, self.copies[&known]),
        }
    }

    fn affords(&mut self, known: StaticId, source: &Expr) -> bool {
        let is_affordable = self.specialises
            && self.statics.depth(known) <= DEEPEST
            && source.size() <= self.budget;
        self.budget -= if is_affordable { source.size() } else { 0 };
        is_affordable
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
            self.budget += 2 * source.size();
            source
        });
        source.clone()
    }

    /// Copies a form that has nothing to do with dictionaries, with new variables for those it binds.
    fn rename(&mut self, expr: &Expr) -> Expr {
        Expr::from(match expr.kind() {
            Kind::Literal(Literal::Text(text)) if text.is_empty() => return Expr::nil(),
            Kind::Literal(Literal::Text(text)) => {
                self.nodes += nodes_for_text(text);
                return expr.clone();
            }
            Kind::Literal(Literal::Char(c)) => return Expr::int(u32::from(*c).into()),
            Kind::Lambda(parameters, body) => {
                Kind::Lambda(self.bind_all(parameters), self.translate(body))
            }
            Kind::Abstract(parameter, body) => {
                Kind::Lambda(vec![self.bind(*parameter)], self.translate(body))
            }
            Kind::Let(variable, value, body) if matches!(value.kind(), Kind::Abstract(..)) => {
                return self.block(&[(*variable, value.clone())], body);
            }
            Kind::LetRec(bindings, body) => return self.block(bindings, body),
            Kind::Let(it, value, body) => {
                Kind::Let(self.bind(*it), self.translate(value), self.translate(body))
            }
            Kind::Force(it, value, body) => {
                Kind::Force(self.bind(*it), self.translate(value), self.translate(body))
            }
            Kind::Case(value, arms, default) => {
                let arms = arms.iter().map(|Arm { pattern, fields, body }| {
                    let fields =
                        fields.iter().map(|&(position, it)| (position, self.bind(it))).collect();
                    Arm { pattern: pattern.clone(), fields, body: self.translate(body) }
                });
                let arms = arms.collect();
                Kind::Case(
                    self.translate(value),
                    arms,
                    default.as_ref().map(|it| self.translate(it)),
                )
            }
            Kind::Join(label, parameters, handler, body) => Kind::Join(
                self.bind(*label),
                self.bind_all(parameters),
                self.translate(handler),
                self.translate(body),
            ),
            Kind::Jump(label, arguments) => {
                let Binding::Variable(label) = self.meanings[label] else {
                    unreachable!("a label is never static")
                };
                Kind::Jump(label, arguments.iter().map(|it| self.translate(it)).collect())
            }
            _ => return expr.map_children(&mut |child| self.translate(child)),
        })
    }

    fn bind(&mut self, variable: Var) -> Var {
        let renamed = self.variables.fresh();
        self.meanings.insert(variable, Binding::Variable(renamed));
        renamed
    }

    fn bind_all(&mut self, variables: &[Var]) -> Vec<Var> {
        variables.iter().map(|&it| self.bind(it)).collect()
    }

    fn has_room(&mut self) -> bool {
        self.nodes += 1;
        if let Err(stop) = self.bounds.check_nodes(self.nodes) {
            self.error.get_or_insert(LinkError::Stopped(stop));
        }
        self.error.is_none()
    }
}
