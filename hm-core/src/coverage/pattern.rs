//! Patterns as the usefulness algorithm sees them: a head constructor and its fields. A list or a
//! string is a chain of `:`.

use rustc_hash::FxHashSet;

use crate::resolve::Resolution;
use crate::scope::{CONS, FALSE, NIL, Role, Scope, TRUE, Value, ValueId};
use crate::support::List;
use crate::syntax::SymbolId;
use crate::syntax::ast::{Ast, FieldBinding, LiteralValue, PatternId, PatternKind};

/// The tables that are needed to take a pattern apart.
#[derive(Clone, Copy)]
pub struct PatternContext<'a> {
    pub ast: &'a Ast,
    pub resolution: &'a Resolution,
    pub scope: &'a Scope,
    /// Whether whole and fractional literals can match one value.
    pub has_overloaded_literals: bool,
    /// Whether a field's name can be written in quotes.
    pub has_any_field_names: bool,
}

/// The root of a pattern: a constructor in Maranget's sense.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PatternHead {
    Constructor(ValueId),
    Tuple(usize),
    Literal(LiteralValue),
    /// A constant of a host's type, with its text. Its value is unknown, so it may also be one that
    /// a constructor or a literal beside it matches.
    Constant(SymbolId),
}

impl PatternHead {
    pub fn is_constant(self) -> bool {
        matches!(self, PatternHead::Constant(_))
    }
}

/// A pattern, or a part of one that has no node of its own in the syntax tree.
#[derive(Clone, Copy)]
pub enum Subpattern {
    Pattern(PatternId),
    /// The remaining items of a list pattern.
    Items(List<PatternId>),
    /// The rest of a string literal, from this byte offset on.
    Text(SymbolId, usize),
    Char(char),
    /// The pattern `True`, which a Boolean guard has to match.
    True,
}

/// The fields under a head.
#[derive(Clone, Copy)]
pub enum Fields {
    Patterns(List<PatternId>),
    /// The fields that a record pattern of this constructor names. The others are not listed, so a
    /// wide record costs only what its patterns mention.
    Named(ValueId, List<FieldBinding<PatternId>>),
    Cons(Subpattern, Subpattern),
}

const NO_FIELDS: Fields = Fields::Patterns(List::EMPTY);

impl PatternContext<'_> {
    /// Returns the head and the fields of a subpattern, or `None` if it matches every value.
    pub fn deconstruct(self, mut subpattern: Subpattern) -> Option<(PatternHead, Fields)> {
        let cons = |first, rest| Some((PatternHead::Constructor(CONS), Fields::Cons(first, rest)));
        let nil = Some((PatternHead::Constructor(NIL), NO_FIELDS));
        loop {
            subpattern = match subpattern {
                Subpattern::True => return Some((PatternHead::Constructor(TRUE), NO_FIELDS)),
                Subpattern::Char(character) => {
                    return Some((PatternHead::Literal(LiteralValue::Char(character)), NO_FIELDS));
                }
                Subpattern::Items(items) => {
                    let rest = || {
                        Subpattern::Items(List::new(items.indices().start + 1..items.indices().end))
                    };
                    return self.ast[items]
                        .first()
                        .map_or(nil, |&first| cons(Subpattern::Pattern(first), rest()));
                }
                Subpattern::Text(text, at) => {
                    let first = self.ast[text][at..].chars().next();
                    return first.map_or(nil, |character| {
                        cons(
                            Subpattern::Char(character),
                            Subpattern::Text(text, at + character.len_utf8()),
                        )
                    });
                }
                Subpattern::Pattern(pattern) => match self.ast[pattern].kind {
                    PatternKind::Wildcard
                    | PatternKind::Variable(_)
                    | PatternKind::Lazy(_)
                    | PatternKind::Infix(_) => return None,
                    PatternKind::As(_, inner) | PatternKind::Constrained(inner, _) => {
                        Subpattern::Pattern(inner)
                    }
                    PatternKind::Constant(_, text) => {
                        return Some((PatternHead::Constant(text), NO_FIELDS));
                    }
                    PatternKind::List(items) => Subpattern::Items(items),
                    PatternKind::Literal(LiteralValue::String(text)) => Subpattern::Text(text, 0),
                    PatternKind::Literal(LiteralValue::Bool(value)) => {
                        return Some((
                            PatternHead::Constructor(if value { TRUE } else { FALSE }),
                            NO_FIELDS,
                        ));
                    }
                    PatternKind::Literal(literal) => {
                        return Some((PatternHead::Literal(self.canonical(literal)), NO_FIELDS));
                    }
                    PatternKind::Tuple(components) => {
                        return Some((
                            PatternHead::Tuple(components.len()),
                            Fields::Patterns(components),
                        ));
                    }
                    PatternKind::Record(_, fields) => {
                        let constructor = self.resolution.constructor(pattern)?;
                        return Some((
                            PatternHead::Constructor(constructor),
                            Fields::Named(constructor, fields),
                        ));
                    }
                    PatternKind::Constructor(_, fields) => {
                        return Some((
                            PatternHead::Constructor(self.resolution.constructor(pattern)?),
                            Fields::Patterns(fields),
                        ));
                    }
                },
            };
        }
    }

    /// Returns `2` for `2.0`, if the two match the same value.
    fn canonical(self, literal: LiteralValue) -> LiteralValue {
        /// A `Double` holds every whole number below this exactly.
        const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
        let LiteralValue::Double(bits) = literal else { return literal };
        let value = f64::from_bits(bits);
        let is_whole = self.has_overloaded_literals && value.fract() == 0.0 && value.abs() < EXACT;
        if is_whole { LiteralValue::Int(value as i64) } else { literal }
    }

    /// Returns the fields that have patterns, each with its index among the head's fields.
    pub fn subpatterns(self, fields: Fields) -> impl Iterator<Item = (usize, Subpattern)> {
        let count = match fields {
            Fields::Patterns(patterns) => patterns.len(),
            Fields::Named(_, named) => named.len(),
            Fields::Cons(..) => 2,
        };
        (0..count).filter_map(move |index| match fields {
            Fields::Patterns(patterns) => {
                Some((index, Subpattern::Pattern(self.ast[patterns.nth(index)])))
            }
            Fields::Cons(first, rest) => Some((index, if index == 0 { first } else { rest })),
            Fields::Named(constructor, named) => {
                let FieldBinding { field, value } = self.ast[named.nth(index)];
                let of = self.scope.type_built_by(constructor)?;
                let field = self.scope.field_named(of, &self.ast[field.symbol])?;
                Some((field.position_in(constructor)?, Subpattern::Pattern(value)))
            }
        })
    }

    pub fn arity(self, head: PatternHead) -> usize {
        match head {
            PatternHead::Constructor(value) => match self.scope.values[value].role {
                Role::Constructor { fields, .. } => fields,
                _ => 0,
            },
            PatternHead::Tuple(size) => size,
            PatternHead::Literal(_) | PatternHead::Constant(_) => 0,
        }
    }

    /// Returns all the constructors of the type that `constructor` builds.
    pub fn all_constructors(self, constructor: ValueId) -> List<Value> {
        self.scope.type_built_by(constructor).map_or(List::EMPTY, |of| self.scope.constructors(of))
    }

    /// Returns the constructors of the same type that can build a value. A constructor with a
    /// strict field of an empty type cannot.
    pub fn possible_constructors(self, constructor: ValueId) -> impl Iterator<Item = ValueId> {
        self.scope
            .type_built_by(constructor)
            .into_iter()
            .flat_map(|of| self.scope.possible_constructors(of))
    }

    /// Returns whether `count` distinct heads, of which `head` is one, are all the heads of their
    /// type.
    pub fn is_complete_signature(self, head: PatternHead, count: usize) -> bool {
        match head {
            PatternHead::Constructor(constructor) => {
                self.all_constructors(constructor).len() == count
            }
            PatternHead::Tuple(_) => true,
            PatternHead::Literal(_) | PatternHead::Constant(_) => false,
        }
    }

    /// Returns whether every value has one of these heads, because no other constructor of the type
    /// can build a value.
    pub fn are_others_impossible(self, heads: &[PatternHead]) -> bool {
        let first = heads.iter().find(|head| !head.is_constant());
        let Some(&PatternHead::Constructor(first)) = first else { return false };
        let heads: FxHashSet<PatternHead> = heads.iter().copied().collect();
        self.possible_constructors(first)
            .all(|other| heads.contains(&PatternHead::Constructor(other)))
    }

    /// Returns a head that is the same for all the heads of one type.
    pub fn representative(self, head: PatternHead) -> PatternHead {
        match head {
            PatternHead::Constructor(constructor) => {
                PatternHead::Constructor(self.all_constructors(constructor).nth(0))
            }
            PatternHead::Literal(LiteralValue::Char(_)) => {
                PatternHead::Literal(LiteralValue::Char('a'))
            }
            PatternHead::Literal(LiteralValue::Double(_)) if !self.has_overloaded_literals => {
                PatternHead::Literal(LiteralValue::Double(0))
            }
            PatternHead::Literal(_) => PatternHead::Literal(LiteralValue::Int(0)),
            PatternHead::Tuple(_) | PatternHead::Constant(_) => head,
        }
    }
}
