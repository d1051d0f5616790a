//! Translates overloaded literals, and the methods of a numeric type parameter.
//!
//! The traits of the numeric classes are sealed, so such a parameter stands for `Int` or for
//! `Double`. A method converts its operands to that type, and is then the library's own. In Rust
//! each conversion that runs is the identity, so it costs nothing.

use hm_core::typed::{Constant, GlobalName, Numeral, message};

use super::Specialiser;
use crate::ir::{EXACT_INTEGERS, Expr, Node, Pattern};
use crate::refusal::{Limit, Reason, Result};
use crate::types::{BOOL, DOUBLE, Head, INT, MAX_TYPE_SIZE, Type, Types};

/// The methods of `Enum` that make lists, each with its primitive and whether it is given an end.
/// A list that was chosen by a branch or converted afterwards would not fuse as a range does.
const RANGES: [(&str, &str, bool); 4] = [
    ("enumFrom", "numberRange", false),
    ("enumFromTo", "numberRange", true),
    ("enumFromThen", "numberSteps", false),
    ("enumFromThenTo", "numberSteps", true),
];

impl<'a> Specialiser<'a> {
    /// Translates a literal of the type `ty`. Unless its value is known, `1` is `fromInteger 1`,
    /// `1.5` is `fromDigits "1.5" 1.5`, and `-1` is `negate (fromInteger 1)`.
    pub(super) fn number(&mut self, numeral: &Numeral, ty: Type) -> Result<Expr> {
        if let Some(known) = self.known_number(numeral, ty) {
            return Ok(Expr { ty, ..self.constant(&known)? });
        }
        let nearest = |ty| Expr::literal(Constant::Double(numeral.nearest()), ty);
        let magnitude = match numeral.int.map(i64::checked_abs) {
            _ if numeral.is_fraction => {
                let forms = vec![self.text(&numeral.digits), nearest(DOUBLE)];
                self.call_method(("Fractional", "fromDigits"), ty, forms, ty)?
            }
            Some(Some(magnitude)) => self.whole_number(magnitude, ty)?,
            // The least `Int` has no magnitude to negate.
            Some(None) => return self.whole_number(i64::MIN, ty),
            None if self.program.is_number_parameter(ty) => {
                self.is_int(ty).if_then_else(self.fail(message::LITERAL_OVERFLOW, ty), nearest(ty))
            }
            None => self.fail(message::LITERAL_OVERFLOW, ty),
        };
        match numeral.is_negated {
            true => self.call_method(("Num", "negate"), ty, vec![magnitude], ty),
            false => Ok(magnitude),
        }
    }

    /// Returns the `Int` that stands for a literal pattern in a `match`, or `None` if the pattern
    /// needs `==`. The runtime's `to_int` gives such a key only for the `Double` that equals it.
    pub(super) fn switch_key(&self, numeral: &Numeral, ty: Type) -> Option<i64> {
        numeral.int.filter(|key| match self.program.number_types(ty) {
            [INT, DOUBLE] => key.unsigned_abs() < EXACT_INTEGERS,
            types => ty == INT || types == [INT],
        })
    }

    /// Returns a method of one of the prelude's classes, which has the type `ty` in the instance
    /// for a numeric type parameter.
    pub(super) fn method_of_parameter(
        &mut self,
        method: (&GlobalName, &'a str),
        parameter: Type,
        ty: Type,
    ) -> Result<Expr> {
        if self.program.types.size(ty) > MAX_TYPE_SIZE {
            return self.refuse(Reason::Limit(Limit::TypeSize(MAX_TYPE_SIZE)));
        }
        let (operands, result) = self.program.types.parameters(ty, usize::MAX);
        let variables = self.program.fresh_many(&operands);
        let operands = self.program.variables(&variables);
        if let Some(&(_, primitive, has_end)) = RANGES.iter().find(|entry| entry.0 == method.1) {
            let list = self.range_of_parameter(primitive, operands, has_end, result);
            return Ok(self.program.lambda(variables, list));
        }
        let call_at = |this: &mut Self, number: Type| {
            let mut arguments = Vec::new();
            for operand in &operands {
                let ty = replaced(&mut this.program.types, operand.ty, parameter, number);
                arguments.push(this.converted(operand.clone(), ty)?);
            }
            let ty = replaced(&mut this.program.types, result, parameter, number);
            let ty = this.type_of_call(&arguments, ty);
            let call = this.nested(|this| this.method(method, number, ty, arguments))?;
            this.converted(call, result)
        };
        let body = match *self.program.number_types(parameter) {
            [only] => call_at(self, only)?,
            _ => self.is_int(parameter).if_then_else(call_at(self, INT)?, call_at(self, DOUBLE)?),
        };
        Ok(self.program.lambda(variables, body))
    }

    /// Converts a value to a type that differs from its own as [`replaced`] makes it, or the
    /// reverse.
    pub(super) fn converted(&mut self, value: Expr, ty: Type) -> Result<Expr> {
        let primitive = match (value.ty, ty) {
            (own, _) if own == ty => return Ok(value),
            (INT, _) => "fromInteger",
            (DOUBLE, _) => "fromDouble",
            (_, INT) => "toInt",
            (_, DOUBLE) => "toDouble",
            _ => return self.nested(|this| this.with_converted_parts(value, ty)),
        };
        Ok(self.runtime(primitive, [value], ty))
    }

    /// Converts the items of a list, or the components of a tuple.
    fn with_converted_parts(&mut self, value: Expr, ty: Type) -> Result<Expr> {
        let variables = self.program.fresh_many(&self.program.types.arguments(value.ty));
        let mut parts = Vec::new();
        for (&variable, &part) in variables.iter().zip(&*self.program.types.arguments(ty)) {
            parts.push(self.converted(self.program.variable(variable), part)?);
        }
        if *self.program.types.head(ty) == Head::List {
            let convert = self.program.lambda(variables, parts.remove(0));
            return self.call_library("map", vec![convert, value], ty);
        }
        let pattern = Pattern::Constructor(0, variables.into_iter().enumerate().collect());
        self.switch(value, vec![(pattern, Expr::new(Node::Construct(0), parts, ty))], ty)
    }

    /// The last operand of the primitive is a `Maybe`, which holds the end if there is one.
    fn range_of_parameter(
        &mut self,
        primitive: &'static str,
        mut bounds: Vec<Expr>,
        has_end: bool,
        list: Type,
    ) -> Expr {
        let [optional, stream] =
            [Head::Maybe, Head::Stream].map(|head| self.program.types.make(head, &[bounds[0].ty]));
        let end = bounds.split_off(bounds.len() - usize::from(has_end));
        bounds.push(Expr::new(Node::Construct(end.len()), end, optional));
        let items = Expr::new(Node::Primitive(primitive, self.context.site), bounds, stream);
        let items = if has_end { items } else { self.runtime("endless", [items], stream) };
        self.runtime("streamCollect", [items], list)
    }

    /// Returns the value of a literal, if `ty` is or can only stand for `Int` or `Double`.
    fn known_number(&self, numeral: &Numeral, ty: Type) -> Option<Constant> {
        let ty = if let [only] = *self.program.number_types(ty) { only } else { ty };
        numeral.at(&self.program.types.head(ty).global()?)
    }

    fn whole_number(&mut self, value: i64, ty: Type) -> Result<Expr> {
        match self.program.is_number_parameter(ty) {
            true => Ok(Expr::literal(Constant::Int(value), ty)),
            false => self.call_method(("Num", "fromInteger"), ty, vec![Expr::int(value)], ty),
        }
    }

    /// Returns the test of whether a type parameter stands for `Int`. Its operand only gives rustc
    /// the type.
    fn is_int(&self, parameter: Type) -> Expr {
        self.runtime("isInt", [Expr::literal(Constant::Int(0), parameter)], BOOL)
    }
}

/// Puts `number` in place of `parameter`, also in lists and tuples. No method of the prelude has
/// the variable of its class inside another type.
fn replaced(types: &mut Types<'_>, ty: Type, parameter: Type, number: Type) -> Type {
    match types.head(ty) {
        _ if ty == parameter => number,
        Head::List | Head::Tuple(_) => {
            types.map(ty, |types, part| replaced(types, part, parameter, number))
        }
        _ => ty,
    }
}
