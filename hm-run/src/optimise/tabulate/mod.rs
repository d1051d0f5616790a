//! Tabulation of loops over characters. If one turn of a loop depends only on the character, the
//! turn is evaluated here for each ASCII character, and a builtin runs the resulting [`CharTable`]
//! over packed text. That serves `map toLower`, `filter isDigit`, `break (== ',')` and `elem`, and
//! equally a comprehension or a recursion that someone has written out.
//!
//! ```text
//! go = \xs -> body
//!     ⇒     go = \xs -> case translate xs table of { Stuck -> body; Added text rest -> text ++ go rest; … }
//! ```
//!
//! A table has an entry only where the turn can neither fail nor evaluate anything else, so doing
//! many turns at once cannot be observed.

mod evaluate;

use self::evaluate::{Counter, Element, Evaluator, Symbolic};
use crate::language::{
    Arm, Builtin, CharTable, CompileLimits, Constructor, DefinitionId, Expr, Kind, LinkedProgram,
    Pattern, Primitive, Site, Translated, Var, Variables, with_stack,
};

/// Tabulates each loop over characters, and then removes the marks that say where those are.
pub fn tabulate(program: &mut LinkedProgram, limits: &CompileLimits<'_>) {
    let (mut steps, mut rewritten) = (limits.max_nodes, Vec::new());
    for (index, function) in program.definitions.iter().enumerate() {
        let (mut is_loop, mut has_marks) = (false, false);
        function.walk(|part| match part.kind() {
            Kind::Linked(id, _) => is_loop |= id.0 == index,
            Kind::Primitive(op, ..) => {
                has_marks |= matches!(op, Primitive::CharCode | Primitive::CharOf)
            }
            _ => {}
        });
        let list = list_parameter(function).filter(|_| is_loop && limits.check().is_ok());
        let table = list.and_then(|list| {
            TabulatedLoop::of(Evaluator::new(
                &program.definitions,
                DefinitionId(index),
                list,
                &mut steps,
            ))
        });
        if table.is_some() || has_marks {
            let function = without_marks(function);
            let with_table = table.map(|table| table.added_to(&function, &mut program.variables));
            rewritten.push((index, with_table.unwrap_or(function)));
        }
    }
    rewritten.into_iter().for_each(|(index, function)| program.definitions[index] = function);
}

/// Returns the position of the parameter that a function starts by matching as a list.
fn list_parameter(function: &Expr) -> Option<usize> {
    let mut body = function.body();
    while let Kind::Join(.., inner) | Kind::Let(.., inner) = body.kind() {
        body = inner;
    }
    let Kind::Case(list, arms, _) = body.kind() else { return None };
    let (Kind::Variable(list), Pattern::Constructor(constructor)) = (list.kind(), &arms[0].pattern)
    else {
        return None;
    };
    function.parameters().iter().position(|parameter| parameter == list && constructor.is_of_list())
}

fn without_marks(expr: &Expr) -> Expr {
    with_stack(|| match expr.kind() {
        Kind::Primitive(Primitive::CharCode | Primitive::CharOf, operands, _) => {
            without_marks(&operands[0])
        }
        _ => expr.map_children(&mut without_marks),
    })
}

struct TabulatedLoop {
    entries: Vec<u8>,
    itself: DefinitionId,
    /// The positions of the loop's list, and of the parameter that it compares each character with.
    list: usize,
    other: Option<usize>,
    shape: Shape,
}

/// What a loop does with the characters that it does not skip.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// It returns a list of them.
    List,
    /// It returns a pair of that list and the rest, as `span` does.
    Pair,
    Count(Counter),
}

impl TabulatedLoop {
    /// Returns the table of a loop, or `None` if it is not over characters or would gain nothing.
    fn of(mut evaluator: Evaluator<'_>) -> Option<TabulatedLoop> {
        evaluator.turn(Element::Ascii(b'a'));
        if !evaluator.has_seen_char {
            return None;
        }
        let mut turns = Vec::with_capacity(CharTable::AT_END + 1);
        while let code @ ..CharTable::BEYOND_ASCII = turns.len() {
            let result = evaluator.turn(Element::Ascii(code as u8));
            let alike = code as u8..evaluator.alike_until;
            turns.extend(alike.map(|code| entry(&result, Element::Ascii(code))));
        }
        for element in [Element::BeyondAscii, Element::Other, Element::Absent] {
            turns.push(entry(&evaluator.turn(element), element));
        }
        let shape = turns.iter().flatten().find_map(|turn| turn.0).unwrap_or(Shape::List);
        // A loop that returns a pair has not reached that pair yet when it skips a character.
        let fits = |own: Option<Shape>| own.map_or(shape != Shape::Pair, |own| own == shape);
        let known = |turn: Option<ShapedEntry>| {
            turn.filter(|turn| fits(turn.0)).map_or(CharTable::UNKNOWN, |turn| turn.1)
        };
        let entries = Vec::from_iter(turns.into_iter().map(known));
        let Evaluator { itself, list, other, .. } = evaluator;
        // A table holds only while the value that characters are compared with stays the same.
        if matches!(shape, Shape::Count(counter) if Some(counter.position) == other) {
            return None;
        }
        let is_useful =
            entries.iter().any(|&entry| !matches!(entry, CharTable::UNKNOWN | CharTable::END));
        is_useful.then_some(TabulatedLoop { entries, itself, list, other, shape })
    }

    fn added_to(&self, function: &Expr, variables: &mut Variables) -> Expr {
        let parameters = function.parameters();
        let (own_code, list) = (variables.fresh(), Expr::variable(parameters[self.list]));
        let jump = || Expr::from(Kind::Jump(own_code, Vec::new()));
        let other = self.other.map_or(Expr::int(-1), |other| Expr::variable(parameters[other]));
        let fast = if let Some(stop) = self.only_stop(&other) {
            let pair = variables.fresh();
            let arms = [
                Arm::of(Constructor::numbered(0, 2), &[], jump()),
                Arm::of(Constructor::numbered(1, 2), &[pair], Expr::variable(pair)),
            ];
            Expr::from(Kind::Builtin(Builtin::Break, vec![list.clone(), stop], Site::NONE))
                .case(arms, None)
        } else {
            let table =
                Expr::text(&String::from_iter(self.entries.iter().copied().map(char::from)));
            let outcomes =
                [Translated::Stuck, Translated::Skipped, Translated::Added, Translated::Ended];
            let arms = outcomes.map(|outcome| {
                let constructor = Constructor::numbered(outcome as u32, outcomes.len() as u32);
                if let Translated::Stuck = outcome {
                    return Arm::of(constructor, &[], jump());
                }
                let fields = [variables.fresh(), variables.fresh()];
                Arm::of(constructor, &fields, self.result(outcome, fields, parameters, variables))
            });
            let arguments = vec![list.clone(), table, other];
            Expr::from(Kind::Builtin(Builtin::Translate, arguments, Site::NONE)).case(arms, None)
        };
        let choice = Expr::primitive(Primitive::IsPacked, [list]).if_then_else(fast, jump());
        let body = Kind::Join(own_code, Vec::new(), function.body().clone(), choice);
        Expr::lambda(parameters, body.into())
    }

    /// If the loop is `break (== c)`, returns `c`. A builtin does that loop with fewer thunks.
    fn only_stop(&self, other: &Expr) -> Option<Expr> {
        let is_kept = |at: usize| {
            usize::from(self.entries[at]) == at && at >= CharTable::FIRST_CHAR.into()
                || self.entries[at] == CharTable::KEEP
        };
        let last = if self.other.is_some() { CharTable::OTHER } else { CharTable::BEYOND_ASCII };
        let [stop] = Vec::from_iter((0..=last).filter(|&at| !is_kept(at)))[..] else { return None };
        let ends = [stop, CharTable::AT_END].iter().all(|&at| self.entries[at] == CharTable::END);
        match stop {
            _ if self.shape != Shape::Pair || !ends => None,
            CharTable::OTHER => Some(other.clone()),
            _ if stop < CharTable::BEYOND_ASCII && self.other.is_none() => {
                Some(Expr::int(stop as i64))
            }
            _ => None,
        }
    }

    /// Returns the loop's result, after a translation has given `text` and left `rest`.
    fn result(
        &self,
        outcome: Translated,
        fields: [Var; 2],
        parameters: &[Var],
        variables: &mut Variables,
    ) -> Expr {
        let ([text, rest], mut arguments) =
            (fields.map(Expr::variable), Expr::variables(parameters));
        arguments[self.list] = rest.clone();
        let next = |arguments: Vec<Expr>| {
            Expr::from(Kind::Linked(self.itself, Site::NONE)).apply(arguments, Site::NONE)
        };
        let call = |builtin, text, other| {
            Expr::from(Kind::Builtin(builtin, vec![text, other], Site::NONE))
        };
        match (outcome, self.shape) {
            (Translated::Added, Shape::List) => call(Builtin::Prepend, text, next(arguments)),
            (Translated::Added, Shape::Pair) => {
                let pair = variables.fresh();
                let [front, back] =
                    [0, 1].map(|at| Expr::variable(pair).component(at, variables.fresh()));
                let halves = Expr::tuple(vec![call(Builtin::Prepend, text, front), back]);
                Kind::Let(pair, next(arguments), halves).into()
            }
            (Translated::Added, Shape::Count(Counter { position, is_strict })) => {
                let count = variables.fresh();
                let before = std::mem::replace(&mut arguments[position], Expr::variable(count));
                let bind = if is_strict { Kind::Force } else { Kind::Let };
                bind(count, call(Builtin::Length, text, before), next(arguments)).into()
            }
            (Translated::Ended, Shape::Pair) => Expr::tuple(vec![text, rest]),
            (Translated::Ended, _) => text,
            _ => next(arguments),
        }
    }
}

/// An entry of a table, after the shape of the loops that it is right for, unless it suits several.
type ShapedEntry = (Option<Shape>, u8);

fn entry(result: &Symbolic, element: Element) -> Option<ShapedEntry> {
    use Symbolic::*;
    let (shape, entry) = match result {
        Recursion => return Some((None, CharTable::SKIP)),
        Counted(counter) => (Shape::Count(*counter), CharTable::FIRST_CHAR),
        Nil => (Shape::List, CharTable::END),
        Cons(cell) if matches!(cell[1], Recursion) => (Shape::List, added_char(&cell[0], element)?),
        Tuple(pair) => match (&pair[..], element) {
            ([Nil, List], _) | ([Nil, Nil], self::Element::Absent) => (Shape::Pair, CharTable::END),
            ([Cons(cell), Component(1)], _) if matches!(cell[1], Component(0)) => {
                (Shape::Pair, added_char(&cell[0], element)?)
            }
            _ => return None,
        },
        _ => return None,
    };
    Some((Some(shape), entry))
}

fn added_char(value: &Symbolic, element: Element) -> Option<u8> {
    match (value, element) {
        (Symbolic::Element, Element::Ascii(code @ CharTable::FIRST_CHAR..)) => Some(code),
        (Symbolic::Lower, Element::Ascii(code @ CharTable::FIRST_CHAR..)) => {
            Some(code.to_ascii_lowercase())
        }
        (Symbolic::Upper, Element::Ascii(code @ CharTable::FIRST_CHAR..)) => {
            Some(code.to_ascii_uppercase())
        }
        (Symbolic::Element, _) => Some(CharTable::KEEP),
        (Symbolic::Lower, _) => Some(CharTable::LOWER),
        (Symbolic::Upper, _) => Some(CharTable::UPPER),
        (&Symbolic::Int(code), _) => {
            u8::try_from(code).ok().filter(|code| (CharTable::FIRST_CHAR..=127).contains(code))
        }
        _ => None,
    }
}
