//! For an editor: a type that is unknown or not yet written stands for itself, so that the rest of
//! its signature or record keeps its meaning.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::scope::{DataType, DeclaredType, Scope, TypeMeaning};
use crate::syntax::Symbol;
use crate::syntax::ast::{Ast, TypeExprKind};
use crate::syntax::program::Program;
use crate::types::Kind;

/// Calls `declare` with an opaque type in scope for each such name. Afterwards no name reaches those.
pub fn with_stand_ins<'base, T>(
    ast: &Ast,
    program: &Program,
    scope: &mut Scope<'base>,
    declare: impl FnOnce(&mut Scope<'base>) -> T,
) -> T {
    let own: FxHashSet<Symbol> = program.types.iter().map(|it| it.name.symbol).collect();
    let is_unknown =
        |name: &Symbol| !own.contains(name) && scope.types.lookup(&ast[*name]).is_none();
    // By node: the unknown name at its head, and how many arguments that has there.
    let mut heads: Vec<Option<(Symbol, usize)>> = Vec::with_capacity(ast.types.len());
    let mut arities: FxHashMap<Symbol, usize> = FxHashMap::default();
    for node in &ast[ast.types.since(0)] {
        let head = match node.kind {
            TypeExprKind::Named(name) => is_unknown(&name).then_some((name, 0)),
            TypeExprKind::Apply(function, _) => {
                heads[function.index()].map(|(name, given)| (name, given + 1))
            }
            _ => None,
        };
        if let Some((name, given)) = head {
            let most = arities.entry(name).or_default();
            *most = given.max(*most);
        }
        heads.push(head);
    }
    for (&name, &arity) in &arities {
        let (kind, meaning) = (Kind::taking(arity), TypeMeaning::Data(DataType::default()));
        scope.types.insert(&ast[name], DeclaredType { kind, meaning });
    }
    let declared = declare(scope);
    arities.into_keys().for_each(|name| scope.types.forget_own(&ast[name]));
    declared
}
