//! Placeholders for unknown types. In the lenient dialect that an editor uses, a type name that is
//! not in scope becomes an opaque type, so that the rest of its signature or record keeps its
//! meaning.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::scope::{DataDefinition, DeclaredType, Scope, TypeMeaning};
use crate::syntax::SymbolId;
use crate::syntax::ast::{Ast, TypeExprKind};
use crate::syntax::program::Program;
use crate::types::Kind;

/// Declares an opaque type for each unknown type name, and returns those names. Each type takes as
/// many arguments as any of its uses has.
pub fn declare(ast: &Ast, program: &Program, scope: &mut Scope) -> Vec<SymbolId> {
    if !program.dialect.is_lenient {
        return Vec::new();
    }
    let own: FxHashSet<SymbolId> = program.types.iter().map(|ty| ty.name.symbol).collect();
    let is_unknown =
        |name: &SymbolId| !own.contains(name) && scope.types.lookup(&ast[*name]).is_none();
    // For each type node, this holds the unknown name at its head and the number of arguments
    // applied to it.
    let mut heads: Vec<Option<(SymbolId, usize)>> = Vec::with_capacity(ast.types.len());
    let mut arities: FxHashMap<SymbolId, usize> = FxHashMap::default();
    for node in &ast[ast.types.since(0)] {
        let head = match node.kind {
            TypeExprKind::Named(name) => is_unknown(&name).then_some((name, 0)),
            TypeExprKind::Apply(function, _) => {
                heads[function.index()].map(|(name, given)| (name, given + 1))
            }
            _ => None,
        };
        if let Some((name, given)) = head {
            let arity = arities.entry(name).or_default();
            *arity = given.max(*arity);
        }
        heads.push(head);
    }
    for (&name, &arity) in &arities {
        let (kind, meaning) = (Kind::taking(arity), TypeMeaning::Data(DataDefinition::default()));
        scope.types.insert(&ast[name], DeclaredType { kind, meaning });
    }
    arities.into_keys().collect()
}
