//! Makes each lazy `let` strict, without evaluating it on a path that does not use it.
//!
//! A function's body is a tree of *regions*, such as branches and the bodies of lambdas. All the
//! code directly in a region runs if the region is entered. A binding sinks into the innermost
//! region that has all its uses. If every path through that region uses it, it is evaluated at
//! once. If no path uses it twice, it becomes a function. Otherwise it becomes a [`Node::Delay`],
//! which its first use evaluates.

use hm_core::typed::Components;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Evaluation, Expr, Label, Node, Pattern, Program, Var};
use crate::types::{DOUBLE, Head, INT, STRING};

type RegionId = usize;

/// The region of the whole body.
const BODY: RegionId = 0;

/// A binding sinks into the values of at most this many others, so that a long chain stays flat.
const MAX_NESTED_VALUES: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum RegionKind {
    /// One of `count` branches. `first` is the region of the first, and stands for them all.
    Branch { first: RegionId, count: usize },
    /// The code after a `Try`'s jumps.
    Handler(Label),
    /// The body of a lambda, which can run many times, so nothing sinks into it.
    Lambda,
    /// The value of a lazy binding.
    Value,
    /// The value of a binding that is evaluated at once, so it is now a part of its parent.
    Merged,
}

#[derive(Default)]
struct Regions {
    /// The parent and the kind of each region.
    all: Vec<(RegionId, RegionKind)>,
    /// Each lazy binding in the order of the code, with its region and the region of its value.
    bindings: Vec<(Var, RegionId, RegionId)>,
    /// The regions that use each lazy variable, each with whether entering it makes that use
    /// certain.
    uses: FxHashMap<Var, Vec<(RegionId, bool)>>,
    /// The lazy variables that a called function uses.
    captured: FxHashSet<Var>,
    jumps: FxHashMap<Label, Vec<RegionId>>,
}

struct Placer<'p, 'a> {
    program: &'p mut Program<'a>,
    captures: &'p [Vec<Var>],
    /// The captured variables that a function uses on every path.
    certain: FxHashSet<(usize, Var)>,
    delayed: FxHashSet<Var>,
    /// The bindings that become functions.
    called: FxHashSet<Var>,
}

pub fn place_lazy_bindings(program: &mut Program<'_>, captures: &[Vec<Var>]) {
    let (_, mut calls) = program.call_graph();
    let callees_first = Components::of(program.functions.len(), &mut calls);
    let mut placer = Placer {
        program,
        captures,
        certain: FxHashSet::default(),
        delayed: FxHashSet::default(),
        called: FxHashSet::default(),
    };
    for function in callees_first.iter().flat_map(|component| component.members) {
        placer.place_in(*function);
    }
    let Placer { delayed, called, .. } = placer;
    make_functions(program, called);
    for &variable in &delayed {
        program[variable].ty = program.types.make(Head::Lazy, &[program[variable].ty]);
    }
    let mut components = FxHashMap::default();
    program.rewrite(&mut |program, expr| match expr.node {
        Node::Variable(variable) if delayed.contains(&variable) => {
            *expr = Expr::new(Node::Force, [program.variable(variable)], expr.ty);
        }
        Node::Let(variable) if delayed.contains(&variable) => {
            expr.parts[0] = Expr::new(Node::Delay, [expr.parts[0].take()], program[variable].ty);
        }
        Node::Component(position) => {
            if let Some(tuple) =
                expr.parts[0].as_variable().filter(|&tuple| program[tuple].is_pattern)
            {
                let component =
                    *components.entry((tuple, position)).or_insert_with(|| program.fresh(expr.ty));
                *expr = program.variable(component);
            }
        }
        _ => {}
    });
    // The tuple of a pattern that is evaluated at once is taken apart, so each part can be moved.
    program.rewrite(&mut |program, expr| {
        if let Node::Let(tuple) = expr.node
            && program[tuple].is_pattern
            && !delayed.contains(&tuple)
        {
            let positions = 0..program.types.arguments(program[tuple].ty).len();
            let fields = positions
                .filter_map(|position| Some((position, *components.get(&(tuple, position))?)));
            expr.node = Node::Match(vec![Pattern::Constructor(0, fields.collect())]);
        }
    });
}

/// Turns each of these bindings into a function without parameters, and its uses into calls.
fn make_functions(program: &mut Program<'_>, variables: FxHashSet<Var>) {
    let add = |variable: Var| {
        (
            variable,
            program.add_function(program[variable].name.clone(), Vec::new(), Expr::bool(false)),
        )
    };
    let (functions, mut bodies) =
        (FxHashMap::from_iter(variables.into_iter().map(add)), Vec::new());
    program.rewrite(&mut |_, expr| match expr.node {
        Node::Variable(variable) if functions.contains_key(&variable) => {
            expr.node = Node::Call(functions[&variable])
        }
        Node::Let(variable) if functions.contains_key(&variable) => {
            let [value, body] = expr.take().into_parts();
            bodies.push((functions[&variable], value));
            *expr = body;
        }
        _ => {}
    });
    bodies.into_iter().for_each(|(function, body)| program.functions[function].body = body);
}

impl Placer<'_, '_> {
    fn place_in(&mut self, function: usize) {
        let (mut body, mut regions) =
            (self.program.functions[function].body.take(), Regions::default());
        regions.all.push((BODY, RegionKind::Lambda));
        self.survey(&body, BODY, &mut regions);

        // A binding is placed after those that use it, since their places decide where its uses
        // are.
        let mut targets = FxHashMap::default();
        for (variable, home, value) in std::mem::take(&mut regions.bindings).into_iter().rev() {
            let home = regions.find(home);
            let target = regions.innermost(variable, home);
            let is_certain = regions.is_certain(variable, target);
            regions.all[value] =
                (target, if is_certain { RegionKind::Merged } else { RegionKind::Value });
            if !is_certain {
                let is_called =
                    regions.is_exclusive(variable, target) && !self.program[variable].is_pattern;
                if is_called { &mut self.called } else { &mut self.delayed }.insert(variable);
            }
            targets.extend((target != home).then_some((variable, target)));
        }
        for &variable in &self.captures[function] {
            if regions.is_certain(variable, BODY) {
                self.certain.insert((function, variable));
            }
        }
        self.sink(&mut body, &targets, &mut vec![Vec::new(); regions.all.len()], &mut 1);
        self.program.functions[function].body = body;
    }

    /// Returns the kind of region that a part of `expr` starts. `first` is the next free region.
    fn region_kind(&self, expr: &Expr, position: usize, first: RegionId) -> Option<RegionKind> {
        match (&expr.node, position) {
            (Node::If | Node::Match(_), 1..) if expr.parts.len() > 2 => {
                Some(RegionKind::Branch { first, count: expr.parts.len() - 1 })
            }
            (Node::Try(label), 1) => Some(RegionKind::Handler(*label)),
            (Node::Lambda(_), _) => Some(RegionKind::Lambda),
            (Node::Let(variable), 0) if self.is_lazy(*variable) => Some(RegionKind::Value),
            _ => None,
        }
    }

    fn is_lazy(&self, variable: Var) -> bool {
        self.program[variable].evaluation == Evaluation::Lazy
    }

    fn survey(&mut self, expr: &Expr, region: RegionId, regions: &mut Regions) {
        match expr.node {
            Node::Variable(variable) if self.is_lazy(variable) => {
                regions.uses.entry(variable).or_default().push((region, true));
            }
            Node::Call(function) => {
                for &variable in
                    self.captures[function].iter().filter(|&&variable| self.is_lazy(variable))
                {
                    regions.captured.insert(variable);
                    let is_certain = self.certain.contains(&(function, variable));
                    regions.uses.entry(variable).or_default().push((region, is_certain));
                }
            }
            Node::Jump(label) => regions.jumps.entry(label).or_default().push(region),
            Node::Let(variable) if self.is_lazy(variable) && self.is_harmless(&expr.parts[0]) => {
                self.program[variable].evaluation = Evaluation::Eager;
            }
            Node::Let(variable) if self.is_lazy(variable) => {
                regions.bindings.push((variable, region, regions.all.len()))
            }
            _ => {}
        }
        let mut first = None;
        for (position, part) in expr.parts.iter().enumerate() {
            let next = regions.all.len();
            let Some(kind) = self.region_kind(expr, position, first.unwrap_or(next)) else {
                self.survey(part, region, regions);
                continue;
            };
            first.get_or_insert(next);
            regions.all.push((region, kind));
            self.survey(part, next, regions);
        }
    }

    /// Whether an expression is so quick and so sure to succeed that nobody can tell when it ran.
    fn is_harmless(&self, expr: &Expr) -> bool {
        let is_like = |ty| expr.ty == ty || self.program.number_types(expr.ty) == [ty];
        let is_simple = match expr.node {
            Node::Variable(variable) => {
                !self.is_lazy(variable) && (is_like(INT) || is_like(DOUBLE))
            }
            Node::Literal(_) => expr.ty != STRING,
            Node::Operator(_) => true,
            // This is the `seq` in `fromIntegral` of a type parameter.
            Node::Let(_) => expr.parts[0].is_primitive("toInt"),
            Node::Primitive("toInt" | "toDouble" | "fromDouble", _) => true,
            Node::Primitive("fromInteger", _) => is_like(INT) || is_like(DOUBLE),
            Node::Primitive("negate" | "add" | "subtract" | "multiply", _) => is_like(DOUBLE),
            _ => false,
        };
        is_simple && expr.parts.iter().all(|part| self.is_harmless(part))
    }

    /// Moves each binding that has a target to the start of that region. The regions are numbered
    /// as in `survey`, and `next` is the first that has not been met.
    fn sink(
        &self,
        expr: &mut Expr,
        targets: &FxHashMap<Var, RegionId>,
        arriving: &mut Vec<Vec<(Var, Expr)>>,
        next: &mut RegionId,
    ) {
        for position in 0..expr.parts.len() {
            let region =
                self.region_kind(expr, position, BODY).map(|_| std::mem::replace(next, *next + 1));
            let part = &mut expr.parts[position];
            self.sink(part, targets, arriving, next);
            if let Some(region) = region {
                *part = part.take().under_lets(std::mem::take(&mut arriving[region]));
            }
            if let (Node::Let(variable), 0) = (&expr.node, position)
                && let Some(&target) = targets.get(variable)
            {
                arriving[target].push((*variable, expr.parts[0].take()));
            }
        }
        if matches!(expr.node, Node::Let(variable) if targets.contains_key(&variable)) {
            *expr = expr.parts[1].take();
        }
    }
}

impl Regions {
    fn find(&self, mut region: RegionId) -> RegionId {
        while let (parent, RegionKind::Merged) = self.all[region] {
            region = parent;
        }
        region
    }

    fn parent(&self, region: RegionId) -> RegionId {
        self.find(self.all[region].0)
    }

    fn uses_of(&self, variable: Var) -> impl Iterator<Item = (RegionId, bool)> {
        self.uses
            .get(&variable)
            .into_iter()
            .flatten()
            .map(|&(region, is_certain)| (self.find(region), is_certain))
    }

    /// Returns the innermost region under `home` that has all the uses, and that runs at most once.
    fn innermost(&self, variable: Var, home: RegionId) -> RegionId {
        // Each region on the way from `home` to a use has the one child that leads on, or `None` if
        // it has a use itself or several such children.
        let mut child: FxHashMap<RegionId, Option<RegionId>> = FxHashMap::default();
        for (mut region, _) in self.uses_of(variable) {
            let mut below = None;
            while child.insert(region, below.filter(|_| !child.contains_key(&region))).is_none()
                && region != home
            {
                (below, region) = (Some(region), self.parent(region));
            }
        }
        let (mut target, mut values) = (home, 0);
        while let Some(&Some(inner)) = child.get(&target)
            && self.all[inner].1 != RegionKind::Lambda
            && values < MAX_NESTED_VALUES
        {
            values +=
                usize::from(self.all[inner].1 == RegionKind::Value || self.all[inner].0 != target);
            target = inner;
        }
        target
    }

    /// Whether no path through `target` uses the variable twice, and no other function uses it.
    fn is_exclusive(&self, variable: Var, target: RegionId) -> bool {
        // Each region on the way to a use has the set of branches that leads on, or `None` for a
        // use.
        let mut leads: FxHashMap<RegionId, Option<RegionId>> = FxHashMap::default();
        !self.captured.contains(&variable)
            && self.uses_of(variable).all(|(mut region, _)| {
                let mut through = None;
                loop {
                    match (leads.insert(region, through), self.all[region].1) {
                        (Some(earlier), _) => return through.is_some() && earlier == through,
                        _ if region == target => return true,
                        (_, RegionKind::Branch { first, .. }) => {
                            (through, region) = (Some(first), self.parent(region))
                        }
                        _ => return false,
                    }
                }
            })
    }

    /// Whether every path through `target` uses the variable.
    fn is_certain(&self, variable: Var, target: RegionId) -> bool {
        let mut pending =
            Vec::from_iter(self.uses_of(variable).filter(|entry| entry.1).map(|entry| entry.0));
        let (mut seen, mut branches) =
            (FxHashSet::default(), FxHashMap::<RegionId, usize>::default());
        while let Some(region) = pending.pop() {
            match self.all[region].1 {
                _ if region == target => return true,
                _ if !seen.insert(region) => {}
                RegionKind::Branch { first, count } => {
                    let certain = branches.entry(first).or_default();
                    *certain += 1;
                    pending.extend((*certain == count).then(|| self.parent(region)));
                }
                RegionKind::Handler(label) => {
                    pending.extend(
                        self.jumps.get(&label).into_iter().flatten().map(|&from| self.find(from)),
                    );
                }
                RegionKind::Lambda | RegionKind::Value | RegionKind::Merged => {}
            }
        }
        false
    }
}
