//! Builds patterns for the values that no clause matches.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pattern::{PatternContext, PatternHead};
use super::usefulness::{Choice, MAX_MISSING_PATTERNS, Occurrence, Usefulness};
use crate::problem::{MissingPattern, PatternForm};
use crate::syntax::ast::LiteralValue;
use crate::syntax::{abbreviated, field_spelling};

/// The number of heads in one pattern. This also bounds the recursion.
const MAX_HEADS: usize = 48;

/// Returns a few missing values, each as a pattern for all the `parameters`. The list is empty if
/// the values are missing only because guards may fail.
pub fn patterns(
    usefulness: &Usefulness<'_>,
    context: PatternContext<'_>,
    parameters: usize,
) -> Vec<MissingPattern> {
    let (mut patterns, mut has_heads) = (Vec::new(), false);
    for &last in &usefulness.missing {
        let mut heads: FxHashMap<Occurrence, (PatternHead, Option<Occurrence>)> =
            FxHashMap::default();
        // The innermost `Choice::NoneOf` gives one pattern for each of a few unmentioned heads.
        // Each outer one is shown only with its first unmentioned head.
        let (mut varied, mut next) = (None, last);
        while let Some(number) = next {
            let decision = &usefulness.decisions[number];
            next = decision.previous;
            match &decision.choice {
                &Choice::Is(head, first_field) => {
                    heads.insert(decision.occurrence, (head, Some(first_field)));
                }
                Choice::NoneOf(mentioned) => {
                    let others = unmentioned(context, mentioned);
                    if let Some(&head) = others.first() {
                        heads.insert(decision.occurrence, (head, None));
                    }
                    varied.get_or_insert((decision.occurrence, others));
                }
            }
        }
        let ways = varied.as_ref().map_or(1, |(_, others)| others.len());
        for way in 0..ways {
            if let Some((occurrence, others)) = &varied {
                heads.insert(*occurrence, (others[way], None));
            }
            let mut builder = PatternBuilder { context, heads: &heads, heads_left: MAX_HEADS };
            let pattern = builder.row(parameters);
            has_heads |= builder.heads_left < MAX_HEADS;
            // Values that differ only in an expression that a guard matches on have one pattern.
            if !patterns.contains(&pattern) {
                patterns.push(pattern);
            }
        }
    }
    patterns.truncate(if has_heads { MAX_MISSING_PATTERNS + 1 } else { 0 });
    patterns
}

/// Returns a few heads that have the same type as the `mentioned` ones, but are not among them.
fn unmentioned(context: PatternContext<'_>, mentioned: &[PatternHead]) -> Vec<PatternHead> {
    let taken: FxHashSet<PatternHead> = mentioned.iter().copied().collect();
    // A constant is shown as a wildcard, so any one of them stands for those that are not listed.
    let Some(&sample) = mentioned.iter().find(|head| !head.is_constant()) else {
        return vec![mentioned[0]];
    };
    if let PatternHead::Constructor(constructor) = sample {
        let possible = context.possible_constructors(constructor).map(PatternHead::Constructor);
        return possible
            .filter(|head| !taken.contains(head))
            .take(MAX_MISSING_PATTERNS + 1)
            .collect();
    }
    // Characters are tried from `a` on, and wrap around. A surrogate code is not a character, so
    // `a` is tried again in its place.
    const CODES: u32 = char::MAX as u32 + 1;
    for n in 0..CODES.max(mentioned.len() as u32 + 1) {
        let head = PatternHead::Literal(match context.representative(sample) {
            PatternHead::Literal(LiteralValue::Char(_)) => {
                LiteralValue::Char(char::from_u32((u32::from('a') + n) % CODES).unwrap_or('a'))
            }
            PatternHead::Literal(LiteralValue::Double(_)) => {
                LiteralValue::Double(f64::from(n).to_bits())
            }
            _ => LiteralValue::Int(n.into()),
        });
        if !taken.contains(&head) {
            return vec![head];
        }
    }
    Vec::new()
}

struct PatternBuilder<'a> {
    context: PatternContext<'a>,
    /// The head at each occurrence, with the occurrence of its first field. That is `None` for a
    /// head that no row mentions, whose fields are all wildcards.
    heads: &'a FxHashMap<Occurrence, (PatternHead, Option<Occurrence>)>,
    heads_left: usize,
}

impl PatternBuilder<'_> {
    fn row(&mut self, parameters: usize) -> MissingPattern {
        if parameters == 1 {
            return self.pattern(0);
        }
        let fields = self.fields(0, parameters);
        MissingPattern { form: PatternForm::Parameters, arity: parameters, fields }
    }

    /// Builds the patterns of the `count` occurrences from `first` on, if they have heads.
    fn fields(&mut self, first: Occurrence, count: usize) -> Vec<(usize, MissingPattern)> {
        let mut known = Vec::from_iter(self.heads.keys().copied());
        known.retain(|occurrence| (first..first + count).contains(occurrence));
        known.sort_unstable();
        known.truncate(self.heads_left + 1);
        known.into_iter().map(|occurrence| (occurrence - first, self.pattern(occurrence))).collect()
    }

    fn pattern(&mut self, occurrence: Occurrence) -> MissingPattern {
        let Some(&(head, first)) = self.heads.get(&occurrence) else {
            return MissingPattern::leaf(PatternForm::Wildcard);
        };
        if self.heads_left == 0 {
            return MissingPattern::leaf(PatternForm::Elided);
        }
        self.heads_left -= 1;
        let (scope, arity) = (self.context.scope, self.context.arity(head));
        let fields = first.map_or_else(Vec::new, |first| self.fields(first, arity));
        let form = match head {
            PatternHead::Constant(_) => PatternForm::Wildcard,
            PatternHead::Literal(literal) => {
                print(literal).map_or(PatternForm::Wildcard, PatternForm::Literal)
            }
            PatternHead::Tuple(_) => PatternForm::Tuple,
            PatternHead::Constructor(constructor) => {
                let name = abbreviated(scope.values.name(constructor)).into_owned();
                match scope.layout(constructor).filter(|layout| !layout.labels.is_empty()) {
                    None => PatternForm::Constructor(name),
                    Some(layout) => {
                        let label = |at: usize| {
                            let name = abbreviated(scope.label_name(layout.labels[at]));
                            let is_quotable = self.context.has_any_field_names;
                            if is_quotable { field_spelling(&name).into() } else { name.into() }
                        };
                        PatternForm::Record(
                            name,
                            fields.iter().map(|field| label(field.0)).collect(),
                        )
                    }
                }
            }
        };
        MissingPattern { form, arity, fields }
    }
}

/// Prints a literal. Returns `None` for one whose value is not known or is never a head.
fn print(literal: LiteralValue) -> Option<String> {
    Some(match literal {
        LiteralValue::Int(value) => value.to_string(),
        LiteralValue::Double(bits) => format!("{:?}", f64::from_bits(bits)),
        LiteralValue::Char(character)
            if character.is_ascii_graphic() || character.is_alphabetic() =>
        {
            format!("{character:?}")
        }
        LiteralValue::Char(character) => format!("'\\{}'", u32::from(character)),
        LiteralValue::Overflow(_) | LiteralValue::String(_) | LiteralValue::Bool(_) => return None,
    })
}
