//! Prints the values that no clause matches, as patterns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::shape::{PatternHead, Shapes};
use super::usefulness::{Choice, MOST_MISSING, Occurrence, Usefulness};
use crate::scope::{CONS, NIL, ValueId};
use crate::syntax::ast::LiteralValue;
use crate::syntax::{abbreviated, is_operator_name, standalone};

/// The heads printed for one pattern. This also bounds the recursion.
const MOST_HEADS: usize = 48;

/// A few missing patterns, each for all `parameters` side by side. There are none if only guards
/// turn values away.
pub fn patterns(usefulness: &Usefulness<'_>, shapes: Shapes<'_>, parameters: usize) -> Vec<String> {
    let (mut patterns, mut has_heads) = (Vec::new(), false);
    for &last in &usefulness.missing {
        let mut heads: FxHashMap<Occurrence, (PatternHead, Option<Occurrence>)> =
            FxHashMap::default();
        // The innermost open choice is shown in several ways, and the others in one.
        let (mut varied, mut next) = (None, last);
        while let Some(number) = next {
            let decision = &usefulness.decisions[number];
            next = decision.previous;
            match &decision.choice {
                &Choice::Is(head, first_field) => {
                    heads.insert(decision.place, (head, Some(first_field)));
                }
                Choice::NoneOf(mentioned) => {
                    let others = unmentioned(shapes, mentioned);
                    if let Some(&head) = others.first() {
                        heads.insert(decision.place, (head, None));
                    }
                    varied.get_or_insert((decision.place, others));
                }
            }
        }
        let ways = varied.as_ref().map_or(1, |(_, others)| others.len());
        for way in 0..ways {
            if let Some((place, others)) = &varied {
                heads.insert(*place, (others[way], None));
            }
            let mut printer = PatternPrinter { shapes, heads: &heads, heads_left: MOST_HEADS };
            let pattern = printer.row((0..parameters).map(Some), " ", parameters > 1);
            has_heads |= printer.heads_left < MOST_HEADS;
            // Values that differ only in what a guard finds look the same.
            if !patterns.contains(&pattern) {
                patterns.push(pattern);
            }
        }
    }
    patterns.truncate(if has_heads { MOST_MISSING + 1 } else { 0 });
    patterns
}

/// Some heads of the same type as those `mentioned`, but not among them.
fn unmentioned(shapes: Shapes<'_>, mentioned: &[PatternHead]) -> Vec<PatternHead> {
    let taken: FxHashSet<PatternHead> = mentioned.iter().copied().collect();
    if let PatternHead::Constructor(constructor) = mentioned[0] {
        let siblings = shapes.possible_siblings(constructor).map(PatternHead::Constructor);
        return siblings.filter(|it| !taken.contains(it)).take(MOST_MISSING + 1).collect();
    }
    // Characters start at `a` and go round. The surrogates among them are no characters.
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
    shapes: Shapes<'a>,
    /// By place: its head, and the place of its first field if any is known.
    heads: &'a FxHashMap<Occurrence, (PatternHead, Option<Occurrence>)>,
    heads_left: usize,
}

impl PatternPrinter<'_> {
    fn row(
        &mut self,
        places: impl Iterator<Item = Option<Occurrence>>,
        separator: &str,
        needs_brackets: bool,
    ) -> String {
        let mut texts: Vec<String> =
            places.take(MOST_HEADS + 1).map(|place| self.pattern(place, needs_brackets)).collect();
        if let Some(too_many) = texts.get_mut(MOST_HEADS) {
            "…".clone_into(too_many);
        }
        texts.join(separator)
    }

    fn pattern(&mut self, place: Option<Occurrence>, needs_brackets: bool) -> String {
        let Some(&(head, first)) = place.and_then(|place| self.heads.get(&place)) else {
            return "_".to_owned();
        };
        if self.heads_left == 0 {
            return "…".to_owned();
        }
        self.heads_left -= 1;
        let field = |index: usize| first.map(|first| first + index);
        let fields = (0..self.shapes.arity(head)).map(field);
        let text = match head {
            PatternHead::Literal(LiteralValue::Int(value)) => value.to_string(),
            PatternHead::Literal(LiteralValue::Double(bits)) => {
                format!("{:?}", f64::from_bits(bits))
            }
            PatternHead::Literal(LiteralValue::Char(c))
                if c.is_ascii_graphic() || c.is_alphabetic() =>
            {
                format!("{c:?}")
            }
            PatternHead::Literal(LiteralValue::Char(c)) => format!("'\\{}'", u32::from(c)),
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
                    &*abbreviated(self.shapes.scope.values.name(constructor)),
                    self.shapes.arity(head),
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
        self.shapes.scope.layout(constructor).is_some_and(|it| !it.labels.is_empty())
    }

    /// `C {x = True}`, with only the fields that matter.
    fn record(&mut self, constructor: ValueId, first: Option<Occurrence>) -> String {
        let scope = self.shapes.scope;
        let labels = scope.layout(constructor).map_or(&[][..], |it| &it.labels);
        let own = first.map_or(0..0, |first| first..first + labels.len());
        let mut places: Vec<Occurrence> =
            self.heads.keys().copied().filter(|it| own.contains(it)).collect();
        places.sort_unstable();
        let field = |&place: &Occurrence| {
            let name = standalone(&abbreviated(scope.label_name(labels[place - own.start])));
            format!("{name} = {}", self.pattern(Some(place), false))
        };
        let mut fields: Vec<String> = places.iter().take(MOST_HEADS).map(field).collect();
        fields.extend((places.len() > MOST_HEADS).then(|| "…".to_owned()));
        format!(
            "{} {{{}}}",
            standalone(&abbreviated(scope.values.name(constructor))),
            fields.join(", ")
        )
    }

    fn is_closed_list(&self, mut place: Option<Occurrence>) -> bool {
        loop {
            match place.and_then(|place| self.heads.get(&place)) {
                Some(&(head, first)) if head == PatternHead::Constructor(CONS) => {
                    place = first.map(|first| first + 1)
                }
                end => return end.is_some_and(|&(head, _)| head == PatternHead::Constructor(NIL)),
            }
        }
    }
}
