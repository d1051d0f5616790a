//! What the phases have built, kept so that an editor can ask about it later.

use crate::declare::Obligations;
use crate::infer::{BinderType, Unit};
use crate::resolve::Resolution;
use crate::scope::Suspended;
use crate::syntax::ast::Ast;
use crate::syntax::program::Program;

/// With these, any one unit can be inferred again by itself.
pub struct Retained {
    pub ast: Ast,
    pub program: Program,
    pub resolution: Resolution,
    pub obligations: Obligations,
    pub scope: Suspended,
    /// By binder. Only those of the top level have polytypes.
    pub binders: Vec<BinderType>,
    /// Those that were inferred before any limit was reached.
    pub units: Vec<Unit>,
    /// The levels of recursion that the tree takes.
    pub room: usize,
}
