//! Compilation: from the core language to instructions.
//!
//! A function's frame holds its arguments, then what it has captured, and then a stack of locals and
//! temporaries. Each expression is compiled in one of two ways: for its value (`value.rs`, `call.rs`,
//! `branch.rs`), or so that it can be evaluated later (`delay.rs`).

mod assembler;
mod branch;
mod call;
mod delay;
mod value;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::assembler::{Assembler, Label};
use crate::bytecode::{Code, Register};
use crate::language::{Bounds, DefinitionId, Expr, FreeVariables, Kind, Linked, Site, Stop, Var};
use crate::optimise::Strictness;

/// How many of the latest evaluated variables are searched.
const REMEMBERED: usize = 32;

pub fn compile(
    program: &Linked,
    strictness: &Strictness,
    bounds: &Bounds<'_>,
) -> Result<Code, Stop> {
    let mut compiler = Compiler {
        definitions: &program.definitions,
        strictness,
        out: Assembler::new(),
        free: FreeVariables::new(bounds.most_nodes),
        entries: FxHashMap::default(),
        constants: Vec::new(),
        waiting: Vec::new(),
        registers: FxHashMap::default(),
        joins: FxHashMap::default(),
        evaluated: Vec::new(),
    };
    let root = &program.definitions[0];
    let root =
        (compiler.later(root.parameters(), Rc::from([]), root.body()), root.parameters().len());
    while let Some(function) = compiler.waiting.pop() {
        compiler.function(function);
        bounds.check_nodes(compiler.free.listed)?;
    }
    Ok(compiler.out.finish(root, &compiler.constants))
}

struct Compiler<'a> {
    definitions: &'a [Expr],
    strictness: &'a Strictness,
    out: Assembler,
    free: FreeVariables,
    /// The definitions that have been met.
    entries: FxHashMap<DefinitionId, CompiledGlobal>,
    constants: Vec<Label>,
    waiting: Vec<PendingFunction<'a>>,
    /// Where each variable of the current function is.
    registers: FxHashMap<Var, Register>,
    /// The handler of each label, its parameters, and the first of their registers.
    joins: FxHashMap<Var, (Label, &'a [Var], Register)>,
    /// Variables that the current path has evaluated, the latest last.
    evaluated: Vec<Var>,
}

#[derive(Clone, Copy)]
enum CompiledGlobal {
    Function(Label),
    Constant(u32),
}

/// A function or a thunk that is still to be compiled.
struct PendingFunction<'a> {
    entry: Label,
    parameters: &'a [Var],
    captured: Rc<[Var]>,
    body: &'a Expr,
    site: Site,
}

/// Where a value goes.
#[derive(Clone, Copy)]
enum Destination {
    Caller,
    /// Only the last instruction on each path writes it, so the expression may read what was there.
    Register(Register),
}

impl<'a> Compiler<'a> {
    fn function(
        &mut self,
        PendingFunction { entry, parameters, captured, body, site }: PendingFunction<'a>,
    ) {
        self.registers.extend(parameters.iter().chain(&*captured).copied().zip(0..));
        self.out.start_function(entry, parameters.len() + captured.len(), site);
        self.branch(body, Destination::Caller);
    }

    /// Gives the entry of a function, or of a thunk if there are no parameters.
    fn later(&mut self, parameters: &'a [Var], captured: Rc<[Var]>, body: &'a Expr) -> Label {
        let (entry, site) = (self.out.label(), self.out.site);
        self.waiting.push(PendingFunction { entry, parameters, captured, body, site });
        entry
    }

    fn entry(&mut self, id: DefinitionId) -> CompiledGlobal {
        if let Some(&entry) = self.entries.get(&id) {
            return entry;
        }
        // A definition is shared by its callers, so it does not take the site of the first.
        let site = std::mem::replace(&mut self.out.site, Site::NONE);
        let definition = &self.definitions[id.0];
        let label = self.later(definition.parameters(), Rc::from([]), definition.body());
        let entry = if definition.parameters().is_empty() {
            self.constants.push(label);
            CompiledGlobal::Constant(self.constants.len() as u32 - 1)
        } else {
            CompiledGlobal::Function(label)
        };
        self.out.site = site;
        *self.entries.entry(id).or_insert(entry)
    }

    /// Compiles one of several paths, whose evaluations the others know nothing of.
    fn branch(&mut self, expr: &'a Expr, to: Destination) {
        let known = self.evaluated.len();
        self.value(expr, to);
        self.evaluated.truncate(known);
    }

    fn note_evaluated(&mut self, expr: &Expr) {
        if let Kind::Variable(variable) = expr.kind() {
            self.evaluated.push(*variable);
        }
    }

    fn is_evaluated(&self, expr: &Expr) -> bool {
        let mut recent = self.evaluated.iter().rev().take(REMEMBERED);
        expr.is_value()
            || matches!(expr.kind(), Kind::Variable(variable) if recent.any(|it| it == variable))
    }

    fn register_of(&self, expr: &Expr) -> Option<Register> {
        if let Kind::Variable(variable) = expr.kind() {
            Some(self.registers[variable])
        } else {
            None
        }
    }
}
