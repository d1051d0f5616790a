//! The code generator. It takes a linked program and its strictness, and produces the bytecode of
//! everything that the root reaches.
//!
//! A function's frame holds its arguments, then its captured variables, and then a stack of locals
//! and temporaries. Each expression is compiled either strictly, to compute its value now, or
//! lazily, so that it can be evaluated later. Lazy code evaluates no thunk and cannot fail.
//!
//! | File | Contents |
//! |---|---|
//! | `value.rs` | strict code in general |
//! | `call.rs` | strict code for calls |
//! | `branch.rs` | strict code for `case` |
//! | `delay.rs` | lazy code: constructors, closures, thunks and speculation |
//! | `closed.rs` | the closed expressions, which may become shared constants |
//! | `assembler.rs` | registers, labels and the charging of fuel |

mod assembler;
mod branch;
mod call;
mod closed;
mod delay;
mod value;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::assembler::{Assembler, Label};
use self::closed::Closed;
use crate::bytecode::{Code, Register};
use crate::language::{
    CompileLimits, DefinitionId, Expr, FreeVariables, Kind, LinkedProgram, Site, StopReason, Var,
};
use crate::optimise::Strictness;

/// How many of the most recently evaluated variables [`Compiler::is_evaluated`] searches.
const MAX_EVALUATED_LOOKBACK: usize = 32;

/// Compiles a program. With `marks_closed`, its closed expressions are listed in [`Code::closed`].
pub fn compile(
    program: &LinkedProgram,
    strictness: &Strictness,
    marks_closed: bool,
    limits: &CompileLimits<'_>,
) -> Result<Code, StopReason> {
    let mut compiler = Compiler {
        definitions: &program.definitions,
        strictness,
        out: Assembler::new(),
        free: FreeVariables::new(limits.max_nodes),
        globals: FxHashMap::default(),
        constants: Vec::new(),
        pending: Vec::new(),
        registers: FxHashMap::default(),
        joins: FxHashMap::default(),
        evaluated: Vec::new(),
        last_field: None,
        closed: if marks_closed { Closed::of(&program.definitions) } else { Closed::default() },
    };
    let root = &program.definitions[0];
    let root =
        (compiler.enqueue(root.parameters(), Rc::from([]), root.body()), root.parameters().len());
    while let Some(function) = compiler.pending.pop() {
        compiler.function(function);
        limits.check_nodes(compiler.free.listed)?;
    }
    Ok(compiler.out.finish(root, &compiler.constants))
}

struct Compiler<'a> {
    definitions: &'a [Expr],
    strictness: &'a Strictness,
    out: Assembler,
    free: FreeVariables,
    /// The definitions that have been referenced so far.
    globals: FxHashMap<DefinitionId, CompiledGlobal>,
    /// The entry of each top-level constant's thunk.
    constants: Vec<Label>,
    pending: Vec<PendingFunction<'a>>,
    /// The register of each variable of the current function.
    registers: FxHashMap<Var, Register>,
    /// For each join point: the label of its code, its parameters, and the first parameter's
    /// register.
    joins: FxHashMap<Var, (Label, &'a [Var], Register)>,
    /// The variables that are known to be evaluated on the current path, with the most recent last.
    evaluated: Vec<Var>,
    /// The temporary register in which a constructor's last field is being built, if there is one.
    last_field: Option<Register>,
    closed: Closed,
}

/// How code refers to a top-level definition: by a function's entry, or by a constant's index.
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

/// Where the value of an expression goes.
#[derive(Clone, Copy)]
enum Destination {
    /// The value is returned, so the expression is in tail position.
    Caller,
    /// The value goes in this register. Only the last instruction on each path writes the register,
    /// so the expression may still read its old contents.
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

    /// Queues a function to be compiled, and returns the label of its entry. With no parameters, it
    /// is a thunk.
    fn enqueue(&mut self, parameters: &'a [Var], captured: Rc<[Var]>, body: &'a Expr) -> Label {
        let (entry, site) = (self.out.label(), self.out.site);
        self.pending.push(PendingFunction { entry, parameters, captured, body, site });
        entry
    }

    /// Returns how code refers to a definition, and queues the definition on its first use.
    fn global(&mut self, id: DefinitionId) -> CompiledGlobal {
        if let Some(&global) = self.globals.get(&id) {
            return global;
        }
        // All callers share a definition, so it must not inherit the site of the first caller.
        let site = std::mem::replace(&mut self.out.site, Site::NONE);
        let definition = &self.definitions[id.0];
        let label = self.enqueue(definition.parameters(), Rc::from([]), definition.body());
        let global = if definition.parameters().is_empty() {
            self.constants.push(label);
            CompiledGlobal::Constant(self.constants.len() as u32 - 1)
        } else {
            CompiledGlobal::Function(label)
        };
        self.out.site = site;
        *self.globals.entry(id).or_insert(global)
    }

    /// Compiles one of several alternative paths. What it evaluates is forgotten afterwards,
    /// because the other paths cannot rely on it.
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
        let mut recent = self.evaluated.iter().rev().take(MAX_EVALUATED_LOOKBACK);
        expr.is_value()
            || matches!(expr.kind(), Kind::Variable(variable) if recent.any(|known| known == variable))
    }

    fn register_of(&self, expr: &Expr) -> Option<Register> {
        if let Kind::Variable(variable) = expr.kind() {
            Some(self.registers[variable])
        } else {
            None
        }
    }
}
