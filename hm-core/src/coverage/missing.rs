//! Prints the values that no clause matches, as patterns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pattern::{PatternContext, PatternHead};
use super::usefulness::{Choice, MAX_MISSING_PATTERNS, Occurrence, Usefulness};
use crate::scope::{CONS, NIL, ValueId};
use crate::syntax::ast::LiteralValue;
use crate::syntax::{abbreviated, is_operator_name, standalone};

/// The number of heads that are printed in one pattern. This also bounds the recursion.
const MAX_HEADS: usize = 48;

/// Prints a few missing values, each as a row of patterns for all the `parameters`. The list is
/// empty if the values are missing only because guards may fail.
pub fn patterns(
    usefulness: &Usefulness<'_>,
    context: PatternContext<'_>,
    parameters: usize,
) -> Vec<String> {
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
            let mut printer = PatternPrinter { context, heads: &heads, heads_left: MAX_HEADS };
            let pattern = printer.row((0..parameters).map(Some), " ", parameters > 1);
            has_heads |= printer.heads_left < MAX_HEADS;
            // Values that differ only in an expression that a guard matches on print the same.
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
    if let PatternHead::Constructor(constructor) = mentioned[0] {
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
        let head = PatternHead::Literal(match mentioned[0] {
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

struct PatternPrinter<'a> {
    context: PatternContext<'a>,
    /// The head at each occurrence, with the occurrence of its first field. That is `None` for a
    /// head that no row mentions, whose fields are all printed as wildcards.
    heads: &'a FxHashMap<Occurrence, (PatternHead, Option<Occurrence>)>,
    heads_left: usize,
}

impl PatternPrinter<'_> {
    fn row(
        &mut self,
        occurrences: impl Iterator<Item = Option<Occurrence>>,
        separator: &str,
        needs_brackets: bool,
    ) -> String {
        let mut texts: Vec<String> = occurrences
            .take(MAX_HEADS + 1)
            .map(|occurrence| self.pattern(occurrence, needs_brackets))
            .collect();
        if let Some(too_many) = texts.get_mut(MAX_HEADS) {
            "…".clone_into(too_many);
        }
        texts.join(separator)
    }

    fn pattern(&mut self, occurrence: Option<Occurrence>, needs_brackets: bool) -> String {
        let Some(&(head, first)) = occurrence.and_then(|occurrence| self.heads.get(&occurrence))
        else {
            return "_".to_owned();
        };
        if self.heads_left == 0 {
            return "…".to_owned();
        }
        self.heads_left -= 1;
        let field = |index: usize| first.map(|first| first + index);
        let fields = (0..self.context.arity(head)).map(field);
        let text = match head {
            PatternHead::Literal(LiteralValue::Int(value)) => value.to_string(),
            PatternHead::Literal(LiteralValue::Double(bits)) => {
                format!("{:?}", f64::from_bits(bits))
            }
            PatternHead::Literal(LiteralValue::Char(character))
                if character.is_ascii_graphic() || character.is_alphabetic() =>
            {
                format!("{character:?}")
            }
            PatternHead::Literal(LiteralValue::Char(character)) => {
                format!("'\\{}'", u32::from(character))
            }
            PatternHead::Literal(
                LiteralValue::Overflow(_) | LiteralValue::String(_) | LiteralValue::Bool(_),
            ) => "_".to_owned(),
            PatternHead::Tuple(_) => return format!("({})", self.row(fields, ", ", false)),
            PatternHead::Constructor(constructor) if constructor == CONS => {
                match (self.pattern(field(0), true), self.pattern(field(1), false)) {
                    (first, rest) if rest == "[]" => return format!("[{first}]"),
                    (first, rest) if self.is_closed_list(field(1)) && rest.starts_with('[') => {
                        return format!("[{first}, {}", &rest[1..]);
                    }
                    (first, rest) => format!("{first} : {rest}"),
                }
            }
            PatternHead::Constructor(constructor) if self.is_record(constructor) => {
                self.record(constructor, first)
            }
            PatternHead::Constructor(constructor) => {
                match (
                    &*abbreviated(self.context.scope.values.name(constructor)),
                    self.context.arity(head),
                ) {
                    (name, 2) if is_operator_name(name) => {
                        self.row(fields, &format!(" {name} "), true)
                    }
                    (name, _) if is_operator_name(name) => {
                        format!("({name}) {}", self.row(fields, " ", true))
                    }
                    (name, 0) => name.to_owned(),
                    (name, _) => format!("{name} {}", self.row(fields, " ", true)),
                }
            }
        };
        if needs_brackets && (text.contains(' ') || text.starts_with('-')) {
            format!("({text})")
        } else {
            text
        }
    }

    fn is_record(&self, constructor: ValueId) -> bool {
        self.context.scope.layout(constructor).is_some_and(|layout| !layout.labels.is_empty())
    }

    /// Prints a record pattern such as `C {x = True}`, with only the fields whose heads are known.
    fn record(&mut self, constructor: ValueId, first: Option<Occurrence>) -> String {
        let scope = self.context.scope;
        let labels = scope.layout(constructor).map_or(&[][..], |layout| &layout.labels);
        let own = first.map_or(0..0, |first| first..first + labels.len());
        let mut occurrences: Vec<Occurrence> =
            self.heads.keys().copied().filter(|occurrence| own.contains(occurrence)).collect();
        occurrences.sort_unstable();
        let field = |&occurrence: &Occurrence| {
            let name = standalone(&abbreviated(scope.label_name(labels[occurrence - own.start])));
            format!("{name} = {}", self.pattern(Some(occurrence), false))
        };
        let mut fields: Vec<String> = occurrences.iter().take(MAX_HEADS).map(field).collect();
        fields.extend((occurrences.len() > MAX_HEADS).then(|| "…".to_owned()));
        format!(
            "{} {{{}}}",
            standalone(&abbreviated(scope.values.name(constructor))),
            fields.join(", ")
        )
    }

    /// Returns whether the list at `occurrence` is known to end in `[]`.
    fn is_closed_list(&self, mut occurrence: Option<Occurrence>) -> bool {
        loop {
            match occurrence.and_then(|occurrence| self.heads.get(&occurrence)) {
                Some(&(head, first)) if head == PatternHead::Constructor(CONS) => {
                    occurrence = first.map(|first| first + 1)
                }
                end => return end.is_some_and(|&(head, _)| head == PatternHead::Constructor(NIL)),
            }
        }
    }
}
