//! Guards as coverage sees them. `pattern <- e` is one more test, on the place where `e` is: that of
//! a variable that the clause has bound, or else a place of its own, which equal expressions share.

use rustc_hash::{FxHashMap, FxHashSet};

use super::shape::{PatternHead, Shapes, Subpattern};
use crate::resolve::Target;
use crate::scope::{FALSE, TRUE};
use crate::support::List;
use crate::syntax::SymbolId;
use crate::syntax::ast::{BinderId, ExprId, ExprKind, PatternId, PatternKind, Statement};

/// Larger expressions are not compared.
const MOST_PARTS: usize = 64;

/// A clause with one of its lists of guards, or with none.
pub struct Alternative<'a> {
    pub patterns: &'a [PatternId],
    /// The patterns on places beyond the parameters, which are numbered from 0 too.
    pub on_expressions: Vec<(usize, Subpattern)>,
    /// The patterns on variables that the alternative itself binds.
    pub on_variables: FxHashMap<BinderId, Vec<Subpattern>>,
    pub holds: Holds,
}

/// What is known of the guards that are no tests.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holds {
    Never,
    Maybe,
    Always,
}

/// The expressions that the guards of one match take apart.
pub struct Scrutinees<'a> {
    shapes: Shapes<'a>,
    /// The text of literals. A host's tree has no guards.
    source: &'a str,
    /// An overloaded expression may be used at two types, so the key has its type's first head.
    places: FxHashMap<(Vec<ScrutineeNode<'a>>, Option<PatternHead>), usize>,
    pub count: usize,
}

/// A node of an expression, in prefix order.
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

    /// Whether the guards may turn away a value that matches the patterns.
    pub fn can_fail(&self) -> bool {
        self.holds != Holds::Always
            || !self.on_expressions.is_empty()
            || !self.on_variables.is_empty()
    }
}

impl<'a> Scrutinees<'a> {
    pub fn new(shapes: Shapes<'a>, source: &'a str) -> Scrutinees<'a> {
        Scrutinees { shapes, source, places: FxHashMap::default(), count: 0 }
    }

    pub fn alternative<'p>(
        &mut self,
        patterns: &'p [PatternId],
        guards: List<Statement>,
        parameters: &Variables,
    ) -> Alternative<'p> {
        let (shapes, mut alternative) = (self.shapes, Alternative::unguarded(patterns));
        let mut own = Variables::default();
        for &guard in &shapes.ast[guards] {
            let (expr, piece) = match guard {
                Statement::Let(_) => continue,
                Statement::Bind(pattern, expr) => {
                    own.add(shapes, &[pattern]);
                    (expr, Subpattern::Pattern(pattern))
                }
                Statement::Expr(expr) => match shapes.resolution.target(expr) {
                    Target::Local(_) => (expr, Subpattern::True),
                    target => {
                        alternative.holds = alternative.holds.min(truth(shapes, target));
                        continue;
                    }
                },
            };
            match shapes.resolution.target(expr) {
                Target::Local(binder) if parameters.has(binder) || own.has(binder) => {
                    alternative.on_variables.entry(binder).or_default().push(piece)
                }
                _ => alternative.on_expressions.push((self.place(expr, piece), piece)),
            }
        }
        alternative
    }

    fn place(&mut self, expr: ExprId, piece: Subpattern) -> usize {
        let family = self.shapes.split(piece).map(|(head, _)| self.shapes.family(head));
        let next = self.count;
        let place = match self.parts(expr) {
            Some(parts) => *self.places.entry((parts, family)).or_insert(next),
            None => next,
        };
        self.count += usize::from(place == next);
        place
    }

    /// Nothing for an expression that is large, or has a form that binds names.
    fn parts(&self, expr: ExprId) -> Option<Vec<ScrutineeNode<'a>>> {
        let (ast, mut parts, mut pending) = (self.shapes.ast, Vec::new(), vec![expr]);
        while let Some(expr) = pending.pop() {
            let mut over = |items: List<ExprId>| {
                pending.extend(&ast[items]);
                items.len()
            };
            parts.push(match ast[expr].kind {
                _ if parts.len() == MOST_PARTS => return None,
                ExprKind::Name(_) => ScrutineeNode::Name(self.shapes.resolution.target(expr)),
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
        Some(parts)
    }
}

fn truth(Shapes { scope, .. }: Shapes<'_>, condition: Target) -> Holds {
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

/// The variables of some patterns that stand for a place. Those in a lazy pattern do not.
#[derive(Default)]
pub struct Variables(FxHashSet<BinderId>);

impl Variables {
    pub fn add(&mut self, Shapes { ast, .. }: Shapes<'_>, patterns: &[PatternId]) {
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
