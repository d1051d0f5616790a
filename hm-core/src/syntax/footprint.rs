//! An estimate of the memory that a program takes in all the phases, apart from its types.
//!
//! A byte of source can stand for nothing or for a hundred bytes of tables, so the length of a text
//! is too loose a bound. Each weight is that of the costliest use of a node, which
//! `benchmark memory` checks.

use super::ast::Ast;
use super::program::Program;

/// A larger program is refused.
pub const MOST_FOOTPRINT: usize = 1_600_000_000;

/// What a token and the nodes made of it can take, before its item is parsed and weighed.
const TOKEN: usize = 80;

/// How many more tokens can be held at once beside a program of this footprint.
pub fn most_tokens(footprint: usize) -> usize {
    MOST_FOOTPRINT.saturating_sub(footprint) / TOKEN
}

/// How many there are of the things that no arena holds.
pub struct Unlisted {
    /// The declarations and clauses of the top level.
    pub items: usize,
    /// Constructors, fields and derived classes.
    pub members: usize,
    pub errors: usize,
}

pub fn footprint(ast: &Ast, program: &Program, unlisted: Unlisted) -> usize {
    let declarations = program.types.len()
        + program.classes.len()
        + program.instances.len()
        + program.externs.len()
        + program.imports.len();
    let weighed = [
        (ast.exprs.len(), 34),
        (ast.expr_chains.len(), 50),
        (ast.named_exprs.len(), 100),
        (ast.patterns.len(), 46),
        (ast.pattern_chains.len(), 100),
        (ast.named_patterns.len(), 100),
        (ast.binders.len(), 34),
        (ast.clauses.len(), 100),
        (ast.guarded.len(), 330),
        (ast.statements.len(), 30),
        (ast.blocks.len(), 60),
        (ast.bindings.len(), 200),
        (ast.signatures.len(), 400),
        (ast.fixities.len(), 100),
        (ast.names.len(), 60),
        (ast.types.len(), 130),
        (ast.constraints.len(), 200),
        (ast.qualified_types.len(), 300),
        // Each may name a top-level definition, with its scheme.
        (ast.symbols.len(), 350),
        (unlisted.items, 200),
        (declarations + unlisted.members, 500),
        (unlisted.errors, 1000),
    ];
    weighed.iter().fold(0, |sum, &(count, bytes)| count.saturating_mul(bytes).saturating_add(sum))
}
