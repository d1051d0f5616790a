//! The subexpressions and patterns that may take part in a conflict, likeliest first.

use rustc_hash::FxHashSet;

use super::evidence::Evidence;
use crate::infer::{Context, Subject};
use crate::resolve::Target;
use crate::syntax::ast::{ExprId, ExprKind};

const MOST_SUSPECTS: usize = 64;

#[derive(Clone, Copy)]
pub struct Suspect {
    pub subject: Subject,
    /// In nodes.
    pub size: usize,
    pub role: Role,
    pub is_where_noticed: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Value,
    Function,
    Pattern,
}

/// Starts from where the conflict was noticed and from the `leads`, which gave the clashing types.
/// Then come the other uses of the same variables, and then whatever is nearest.
pub fn gather(
    context: Context<'_>,
    evidence: &Evidence,
    noticed: Subject,
    leads: &[Subject],
) -> Vec<Suspect> {
    let variable = |subject: &Subject| match *subject {
        Subject::Expr(expr) => {
            Some(context.resolution.target(expr)).filter(|it| matches!(it, Target::Local(_)))
        }
        _ => None,
    };
    let direct: Vec<Subject> = [noticed].into_iter().chain(leads.iter().copied()).collect();
    let variables: Vec<Target> = direct.iter().filter_map(variable).collect();
    let order = &evidence.order;
    let uses = order.iter().filter(|it| variable(it).is_some_and(|it| variables.contains(&it)));
    let here = order.iter().position(|&it| it == noticed).unwrap_or(0);
    let nearest =
        (1..order.len()).flat_map(|distance| [here.checked_sub(distance), Some(here + distance)]);

    let mut seen = FxHashSet::default();
    let all = direct
        .iter()
        .chain(uses.take(MOST_SUSPECTS / 2))
        .chain(nearest.filter_map(|at| order.get(at?)));
    let suspects = all.filter(|&&subject| seen.insert(subject)).filter_map(|&subject| {
        let (role, is_trusted) = match subject {
            Subject::Expr(expr) if evidence.is_function_of_call(context, expr) => {
                (Role::Function, is_trusted(context, expr))
            }
            Subject::Pattern(_) => (Role::Pattern, false),
            _ => (Role::Value, false),
        };
        let size = evidence.facts.get(&subject).map_or(1, |facts| facts.size);
        (subject == noticed || !is_trusted).then_some(Suspect {
            subject,
            size,
            role,
            is_where_noticed: subject == noticed,
        })
    });
    suspects.take(MOST_SUSPECTS).collect()
}

/// A call is not wrong because of a function that has a signature or comes from the environment.
fn is_trusted(context: Context<'_>, function: ExprId) -> bool {
    matches!(context.ast[function].kind, ExprKind::Name(_))
        && !matches!(context.resolution.target(function), Target::Local(binder) if context.resolution.signature(binder).is_none())
}
