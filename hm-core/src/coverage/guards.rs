//! Turns guards into patterns. A guard `pattern <- e` is one more test in its row, on the
//! occurrence (the position in the matched values) of `e`. If `e` is a variable that the clause
//! binds, that is the variable's occurrence. Any other `e` gets a new occurrence, which equal
//! expressions share.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pattern::{PatternContext, PatternHead, Subpattern};
use crate::resolve::Target;
use crate::scope::{FALSE, TRUE};
use crate::support::List;
use crate::syntax::SymbolId;
use crate::syntax::ast::{BinderId, ExprId, ExprKind, PatternId, PatternKind, Statement};

/// An expression with more nodes than this is not compared with others, so it shares no occurrence.
const MAX_SCRUTINEE_NODES: usize = 64;

/// One row of the pattern matrix: a clause with one of its lists of guards, or an unguarded clause.
pub struct Alternative<'a> {
    pub patterns: &'a [PatternId],
    /// The patterns that guards match against other expressions, each with the number that
    /// [`Scrutinees`] gave its expression.
    pub on_expressions: Vec<(usize, Subpattern)>,
    /// The patterns that guards match against variables that the alternative itself binds.
    pub on_variables: FxHashMap<BinderId, Vec<Subpattern>>,
    pub holds: Holds,
}

/// Whether the guards that cannot be turned into patterns hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holds {
    Never,
    Maybe,
    Always,
}

/// Numbers the expressions that the guards of one match take apart, from 0.
pub struct Scrutinees<'a> {
    context: PatternContext<'a>,
    /// The source text, by which literals are compared. A host's tree has no source, but no guards
    /// either.
    source: &'a str,
    /// The number of each expression seen so far. An overloaded expression may be used at two
    /// types, so the key also has a head that represents the pattern's type.
    occurrences: FxHashMap<(Vec<ScrutineeNode<'a>>, Option<PatternHead>), usize>,
    pub count: usize,
}

/// A node of an expression. Expressions are compared as lists of these, in prefix order.
#[derive(PartialEq, Eq, Hash)]
enum ScrutineeNode<'a> {
    Name(Target),
    Literal(&'a str),
    Apply(usize),
    Field(SymbolId),
    Tuple(usize),
    List(usize),
}

impl<'a> Alternative<'a> {
    pub fn unguarded(patterns: &'a [PatternId]) -> Alternative<'a> {
        let (on_expressions, on_variables) = (Vec::new(), FxHashMap::default());
        Alternative { patterns, on_expressions, on_variables, holds: Holds::Always }
    }

    /// Returns whether the guards may reject a value that matches the patterns.
    pub fn can_fail(&self) -> bool {
        self.holds != Holds::Always
            || !self.on_expressions.is_empty()
            || !self.on_variables.is_empty()
    }
}

impl<'a> Scrutinees<'a> {
    pub fn new(context: PatternContext<'a>, source: &'a str) -> Scrutinees<'a> {
        Scrutinees { context, source, occurrences: FxHashMap::default(), count: 0 }
    }

    pub fn alternative<'p>(
        &mut self,
        patterns: &'p [PatternId],
        guards: List<Statement>,
        parameters: &PatternVariables,
    ) -> Alternative<'p> {
        let (context, mut alternative) = (self.context, Alternative::unguarded(patterns));
        let mut own = PatternVariables::default();
        for &guard in &context.ast[guards] {
            let (expr, subpattern) = match guard {
                Statement::Let(_) => continue,
                Statement::Bind(pattern, expr) => {
                    own.add(context, &[pattern]);
                    (expr, Subpattern::Pattern(pattern))
                }
                Statement::Expr(expr) => match context.resolution.target(expr) {
                    Target::Local(_) => (expr, Subpattern::True),
                    target => {
                        alternative.holds = alternative.holds.min(truth(context, target));
                        continue;
                    }
                },
            };
            match context.resolution.target(expr) {
                Target::Local(binder) if parameters.has(binder) || own.has(binder) => {
                    alternative.on_variables.entry(binder).or_default().push(subpattern)
                }
                _ => {
                    alternative.on_expressions.push((self.occurrence(expr, subpattern), subpattern))
                }
            }
        }
        alternative
    }

    fn occurrence(&mut self, expr: ExprId, subpattern: Subpattern) -> usize {
        let representative =
            self.context.deconstruct(subpattern).map(|(head, _)| self.context.representative(head));
        let next = self.count;
        let occurrence = match self.nodes(expr) {
            Some(nodes) => *self.occurrences.entry((nodes, representative)).or_insert(next),
            None => next,
        };
        self.count += usize::from(occurrence == next);
        occurrence
    }

    /// Flattens an expression for comparison. Returns `None` if it is too large or has a form that
    /// is not compared, such as one that binds names.
    fn nodes(&self, expr: ExprId) -> Option<Vec<ScrutineeNode<'a>>> {
        let (ast, mut nodes, mut pending) = (self.context.ast, Vec::new(), vec![expr]);
        while let Some(expr) = pending.pop() {
            let mut over = |items: List<ExprId>| {
                pending.extend(&ast[items]);
                items.len()
            };
            nodes.push(match ast[expr].kind {
                _ if nodes.len() == MAX_SCRUTINEE_NODES => return None,
                ExprKind::Name(_) => ScrutineeNode::Name(self.context.resolution.target(expr)),
                ExprKind::Literal(..) => {
                    ScrutineeNode::Literal(self.source.get(ast[expr].span.range())?)
                }
                ExprKind::Tuple(items) => ScrutineeNode::Tuple(over(items)),
                ExprKind::List(items) => ScrutineeNode::List(over(items)),
                ExprKind::Apply(function, arguments) => {
                    let count = over(arguments);
                    pending.push(function);
                    ScrutineeNode::Apply(count)
                }
                ExprKind::Field(record, name) => {
                    pending.push(record);
                    ScrutineeNode::Field(ast[name].symbol)
                }
                ExprKind::Binary { operator, left, right } => {
                    pending.extend([left, right, operator]);
                    ScrutineeNode::Apply(2)
                }
                _ => return None,
            });
        }
        Some(nodes)
    }
}

/// Returns whether a Boolean guard holds. Only `True`, `False` and the prelude's `otherwise` are
/// known.
fn truth(PatternContext { scope, .. }: PatternContext<'_>, condition: Target) -> Holds {
    match condition.global() {
        Some(value) if value == FALSE => Holds::Never,
        Some(value) if value == TRUE => Holds::Always,
        Some(value)
            if scope.values.is_prelude(value) && scope.values.name(value) == "otherwise" =>
        {
            Holds::Always
        }
        _ => Holds::Maybe,
    }
}

/// The variables that some patterns bind, each of which names an occurrence. The variables in a
/// lazy pattern name none, and are left out.
#[derive(Default)]
pub struct PatternVariables(FxHashSet<BinderId>);

impl PatternVariables {
    pub fn add(&mut self, PatternContext { ast, .. }: PatternContext<'_>, patterns: &[PatternId]) {
        let mut pending = patterns.to_vec();
        while let Some(pattern) = pending.pop() {
            match ast[pattern].kind {
                PatternKind::Lazy(_) => continue,
                PatternKind::Variable(binder) | PatternKind::As(binder, _) => {
                    self.0.insert(binder);
                }
                _ => {}
            }
            pending.extend(ast.subpatterns(pattern));
        }
    }

    fn has(&self, binder: BinderId) -> bool {
        self.0.contains(&binder)
    }
}
