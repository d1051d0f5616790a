//! Estimates a program's footprint: the memory that all the phases need for it, not counting its
//! inferred types.
//!
//! One byte of source can cost no memory at all or a hundred bytes of tables, so the length of a
//! text is too loose a bound. The estimate counts nodes instead. Each kind of node is charged for
//! its costliest use, and `benchmark memory` checks those figures.

use super::ast::Ast;
use super::program::Program;

/// The largest footprint that is accepted, in bytes.
pub const MAX_FOOTPRINT: usize = 1_600_000_000;

/// The bytes that a token and the nodes made from it can take. This estimate is used until the
/// token's item has been parsed and its nodes can be counted.
const TOKEN_BYTES: usize = 80;

// These are the bytes that one node of each kind can take, in the tree and in the tables of later
// phases.
const EXPR_BYTES: usize = 34;
const EXPR_CHAIN_ITEM_BYTES: usize = 50;
const FIELD_BINDING_BYTES: usize = 100;
const PATTERN_BYTES: usize = 46;
const PATTERN_CHAIN_ITEM_BYTES: usize = 100;
const BINDER_BYTES: usize = 34;
const CLAUSE_BYTES: usize = 100;
const GUARDED_BYTES: usize = 330;
const STATEMENT_BYTES: usize = 30;
const BLOCK_BYTES: usize = 60;
const BINDING_BYTES: usize = 200;
const SIGNATURE_BYTES: usize = 400;
const FIXITY_BYTES: usize = 100;
const NAME_BYTES: usize = 60;
const TYPE_EXPR_BYTES: usize = 130;
const CONSTRAINT_BYTES: usize = 200;
const QUALIFIED_TYPE_BYTES: usize = 300;
const TOP_LEVEL_ITEM_BYTES: usize = 200;
const DECLARATION_BYTES: usize = 500;
const ERROR_BYTES: usize = 1000;
/// A symbol is costly because it may name a top-level definition, which has a scheme.
const SYMBOL_BYTES: usize = 350;

/// Returns the number of tokens that can be held at once in addition to a program of this
/// footprint.
pub fn max_tokens(footprint: usize) -> usize {
    MAX_FOOTPRINT.saturating_sub(footprint) / TOKEN_BYTES
}

/// The counts of the things that take memory but are not in any arena.
pub struct ExtraCounts {
    /// The number of declarations and clauses at the top level.
    pub items: usize,
    /// The number of constructors, fields and derived classes.
    pub members: usize,
    pub errors: usize,
}

/// Returns the estimate for what has been parsed so far, in bytes.
pub fn footprint(ast: &Ast, program: &Program, extra: ExtraCounts) -> usize {
    let declarations = program.types.len()
        + program.classes.len()
        + program.instances.len()
        + program.externs.len()
        + program.imports.len();
    let costs = [
        (ast.exprs.len(), EXPR_BYTES),
        (ast.expr_chains.len(), EXPR_CHAIN_ITEM_BYTES),
        (ast.field_exprs.len(), FIELD_BINDING_BYTES),
        (ast.patterns.len(), PATTERN_BYTES),
        (ast.pattern_chains.len(), PATTERN_CHAIN_ITEM_BYTES),
        (ast.field_patterns.len(), FIELD_BINDING_BYTES),
        (ast.binders.len(), BINDER_BYTES),
        (ast.clauses.len(), CLAUSE_BYTES),
        (ast.guarded.len(), GUARDED_BYTES),
        (ast.statements.len(), STATEMENT_BYTES),
        (ast.blocks.len(), BLOCK_BYTES),
        (ast.bindings.len(), BINDING_BYTES),
        (ast.signatures.len(), SIGNATURE_BYTES),
        (ast.fixities.len(), FIXITY_BYTES),
        (ast.names.len(), NAME_BYTES),
        (ast.types.len(), TYPE_EXPR_BYTES),
        (ast.constraints.len(), CONSTRAINT_BYTES),
        (ast.qualified_types.len(), QUALIFIED_TYPE_BYTES),
        (ast.symbols.len(), SYMBOL_BYTES),
        (extra.items, TOP_LEVEL_ITEM_BYTES),
        (declarations + extra.members, DECLARATION_BYTES),
        (extra.errors, ERROR_BYTES),
    ];
    costs.iter().fold(0, |sum, &(count, bytes)| count.saturating_mul(bytes).saturating_add(sum))
}
