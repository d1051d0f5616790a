//! Finds the free variables of expressions that may become closures or thunks.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Expr, Kind, Var, with_stack};

/// A memoising free-variable analysis. Closures nest as deep as a `do` block is long, so without
/// the cache each one would be traversed again for every closure around it.
pub struct FreeVariables {
    /// The results so far, keyed by [`Expr::identity`]. Each entry keeps its expression alive, so
    /// that no other node can reuse the address.
    cache: FxHashMap<usize, (Expr, Rc<[Var]>)>,
    /// The total length of all the lists of variables that have been computed.
    pub listed: usize,
    /// The limit on `listed`. Past it, results are incomplete.
    max_listed: usize,
}

/// The smallest expression whose result is cached, in nodes. For a smaller one, computing the
/// result again is quicker.
const MIN_CACHED_SIZE: usize = 16;

/// The lists of one traversal start with room for this many items.
const INITIAL_CAPACITY: usize = 16;

impl FreeVariables {
    pub fn new(max_listed: usize) -> FreeVariables {
        FreeVariables { cache: FxHashMap::default(), listed: 0, max_listed }
    }

    pub fn is_exhausted(&self) -> bool {
        self.listed > self.max_listed
    }

    /// Returns the free variables of `expr`, in ascending order.
    pub fn of(&mut self, expr: &Expr) -> Rc<[Var]> {
        if let Some((_, variables)) = self.cache.get(&expr.identity()) {
            return variables.clone();
        }
        let (mut used, mut bound) =
            (Vec::with_capacity(INITIAL_CAPACITY), Vec::with_capacity(INITIAL_CAPACITY));
        with_stack(|| self.gather(expr, &mut used, &mut bound));
        // Past the limit, the code generator rejects the program and lambda lifting stops, so no
        // caller needs a correct result.
        if self.is_exhausted() {
            return Rc::new([]);
        }
        bound.sort_unstable();
        used.sort_unstable();
        used.dedup();
        used.retain(|variable| bound.binary_search(variable).is_err());
        let variables: Rc<[Var]> = used.into();
        self.listed += variables.len();
        if expr.size() >= MIN_CACHED_SIZE {
            self.cache.insert(expr.identity(), (expr.clone(), variables.clone()));
        }
        variables
    }

    fn gather(&mut self, root: &Expr, used: &mut Vec<Var>, bound: &mut Vec<Var>) {
        let mut pending: SmallVec<[&Expr; INITIAL_CAPACITY]> = smallvec![root];
        while let Some(expr) = pending.pop() {
            expr.kind().for_each_binder(|binder| bound.push(binder));
            // A constructor is allocated directly, so only its fields become closures.
            let mut delayed = |child| match Expr::kind(child) {
                Kind::Construct(..) => pending.push(child),
                _ if child.size() < MIN_CACHED_SIZE => pending.push(child),
                _ if self.is_exhausted() => {}
                _ => used.extend(&*self.of(child)),
            };
            match expr.kind() {
                Kind::Variable(variable) => used.push(*variable),
                Kind::Construct(_, parts) | Kind::Builtin(_, parts, _) | Kind::Jump(_, parts) => {
                    parts.iter().for_each(delayed)
                }
                Kind::Lambda(_, only) | Kind::Fail(_, only, _) => delayed(only),
                Kind::Apply(rest, arguments, _) => {
                    arguments.iter().for_each(delayed);
                    pending.push(rest);
                }
                Kind::Let(_, value, rest) => {
                    delayed(value);
                    pending.push(rest);
                }
                Kind::LetRec(bindings, rest) => {
                    bindings.iter().for_each(|binding| delayed(&binding.1));
                    pending.push(rest);
                }
                other => other.for_each_child(|child| pending.push(child)),
            }
        }
    }
}
