//! The tree of judgements `Γ ⊢ e : τ` that a trace's calls of `infer` make up.

use std::collections::HashMap;
use std::ops::Range;

use hm_core::trace::{Rule, Step, StepKind};

use super::quote;

/// How many of the latest premises are searched for the one that contains a step's code.
const MAX_PREMISES_SEARCHED: usize = 64;

/// The tree of judgements `Γ ⊢ e : τ` that a trace makes up. [The crate](crate) has an example.
///
/// Judgements refer to each other by index, so that no walk or drop has to recurse.
#[derive(Default)]
pub struct Derivation<'a> {
    /// The judgements in the order of the calls, so each comes before its premises.
    pub judgements: Vec<Judgement<'a>>,
    /// The judgements of the top-level definitions, and then that of the expression.
    pub roots: Vec<usize>,
    /// The distinct environments under the final substitution. The first is Γ₁.
    pub environments: Vec<String>,
    /// The judgements that each step belongs to, indexed like the trace's steps.
    pub places: Vec<Place>,
}

/// One call of `infer`.
pub struct Judgement<'a> {
    /// The typing rule that concludes the judgement.
    pub rule: Rule,
    /// The range of the expression in the source.
    pub range: Range<usize>,
    /// The number of the judgement's Γ, which is 0 when there are no local names.
    pub environment: usize,
    /// The judgement that this one is a premise of.
    pub parent: Option<usize>,
    /// The judgements above the rule's line, from left to right.
    pub premises: Vec<usize>,
    /// The index of the step that makes the call.
    pub entered: usize,
    /// What the call returned, or `None` if the trace ends first.
    pub answer: Option<Answer<'a>>,
}

/// What a call of `infer` returned.
#[derive(Clone, Copy)]
pub struct Answer<'a> {
    /// The index of the step at which the call returned.
    pub step: usize,
    /// The type as it was at that step.
    pub ty: &'a str,
    /// The type under the final substitution.
    pub final_ty: &'a str,
}

/// The judgements that a step belongs to.
#[derive(Clone, Copy)]
pub struct Place {
    /// The judgement whose rule takes the step.
    pub within: Option<usize>,
    /// The judgement for exactly the code that the step is about, or else the nearest one around
    /// it.
    pub about: Option<usize>,
}

impl<'a> Derivation<'a> {
    /// Builds the tree by pairing each `Enter` with its `Leave`.
    pub fn new(steps: &'a [Step]) -> Derivation<'a> {
        let mut tree = Derivation::default();
        let (mut open, mut by_range, mut numbers) = (None, HashMap::new(), HashMap::new());
        for (index, step) in steps.iter().enumerate() {
            let place = match (&step.kind, open) {
                (StepKind::Enter { rule, environment, is_partial, .. }, parent) => {
                    let text = quote::environment(environment, *is_partial, |assumption| {
                        &assumption.final_ty
                    });
                    let environment = tree.number(text, &mut numbers);
                    let id = tree.add(Judgement {
                        rule: *rule,
                        range: step.range.clone(),
                        environment,
                        parent,
                        premises: Vec::new(),
                        entered: index,
                        answer: None,
                    });
                    by_range.insert(&step.range, id);
                    open = Some(id);
                    Place { within: open, about: open }
                }
                (StepKind::Leave { ty, final_ty, .. }, Some(id)) => {
                    tree.judgements[id].answer = Some(Answer { step: index, ty, final_ty });
                    open = tree.judgements[id].parent;
                    Place { within: Some(id), about: Some(id) }
                }
                _ => {
                    let exact = by_range.get(&step.range).copied();
                    let about = exact.or_else(|| tree.premise_around(open, &step.range)).or(open);
                    Place { within: open, about }
                }
            };
            tree.places.push(place);
        }
        tree
    }

    fn add(&mut self, judgement: Judgement<'a>) -> usize {
        let id = self.judgements.len();
        match judgement.parent {
            Some(parent) => self.judgements[parent].premises.push(id),
            None => self.roots.push(id),
        }
        self.judgements.push(judgement);
        id
    }

    fn number(&mut self, environment: String, numbers: &mut HashMap<String, usize>) -> usize {
        if environment.is_empty() {
            return 0;
        }
        *numbers.entry(environment).or_insert_with_key(|environment| {
            self.environments.push(environment.clone());
            self.environments.len()
        })
    }

    fn premise_around(&self, open: Option<usize>, range: &Range<usize>) -> Option<usize> {
        let premises = open.map_or(&self.roots, |id| &self.judgements[id].premises);
        let mut latest = premises.iter().copied().rev().take(MAX_PREMISES_SEARCHED);
        latest.find(|&id| {
            let outer = &self.judgements[id].range;
            outer.start <= range.start && range.end <= outer.end
        })
    }
}

impl Judgement<'_> {
    /// Returns the rule's name, as short as papers write it beside the line.
    pub fn label(&self) -> String {
        match self.rule {
            Rule::Literal => "Lit",
            Rule::Number => "Num",
            Rule::Variable => "Var",
            Rule::Lambda => "Abs",
            Rule::Application => "App",
            Rule::Operator => "Op",
            Rule::Definition => "Def",
            Rule::Comprehension => "Comp",
            Rule::Annotation => "Ann",
            Rule::Construction => "Con",
            other => return other.to_string(),
        }
        .to_owned()
    }
}
