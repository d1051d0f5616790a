//! Counts the uses of each variable, function and label.

use rustc_hash::FxHashMap;

use crate::ir::{Expr, FunctionId, Label, Node, Program, Var};

#[derive(Clone, Copy, Default)]
pub struct Occurrence {
    /// The number of uses. One in another function counts twice, so that no value moves there.
    pub count: usize,
    /// Whether a lambda lies between the binder and a use.
    pub is_under_lambda: bool,
    /// The place of the binder.
    home: Place,
}

/// A function, and the number of lambdas around a part of its body.
type Place = (FunctionId, usize);

#[derive(Default)]
pub struct Occurrences {
    pub variables: Vec<Occurrence>,
    pub calls: Vec<usize>,
    /// Whether each function makes or takes a stream.
    pub has_stream: Vec<bool>,
    pub jumps: FxHashMap<Label, usize>,
}

impl Occurrences {
    pub fn of(program: &Program<'_>) -> Occurrences {
        let mut all = Occurrences {
            variables: vec![Occurrence::default(); program.variables.len()],
            calls: vec![0; program.functions.len()],
            has_stream: vec![false; program.functions.len()],
            ..Occurrences::default()
        };
        // A function is reached after the one whose variables it uses.
        for id in program.call_graph().0 {
            all.bind(&program.functions[id].parameters, (id, 0));
            all.count(&program.functions[id].body, (id, 0));
        }
        all
    }

    fn bind(&mut self, variables: &[Var], place: Place) {
        for variable in variables {
            self.variables[variable.0].home = place;
        }
    }

    fn count(&mut self, expr: &Expr, mut place: Place) {
        let mut parts = &expr.parts[..];
        match &expr.node {
            Node::Variable(variable) => {
                let occurrence = &mut self.variables[variable.0];
                occurrence.count += if occurrence.home.0 == place.0 { 1 } else { 2 };
                occurrence.is_under_lambda |= occurrence.home != place;
            }
            Node::Call(function) => self.calls[*function] += 1,
            Node::Primitive("items" | "streamCollect", _) => self.has_stream[place.0] = true,
            Node::Jump(label) => *self.jumps.entry(*label).or_default() += 1,
            Node::Lambda(parameters) => {
                place.1 += 1;
                self.bind(parameters, place);
            }
            Node::Let(_) | Node::Match(_) => self.bind(&expr.binders(), place),
            // A lambda that gets all its arguments at once is only a `let`.
            Node::Apply => {
                if let Node::Lambda(parameters) = &parts[0].node
                    && parameters.len() < parts.len()
                {
                    self.bind(parameters, place);
                    self.count(&parts[0].parts[0], place);
                    parts = &parts[1..];
                }
            }
            _ => {}
        }
        for part in parts {
            self.count(part, place);
        }
    }
}
