//! What a text says by its syntax alone, for the REPL and the macros.

use std::ops::Range;

use crate::source::Limits;
use crate::support::stack;
use crate::syntax::ast::{Ast, Binding};
use crate::syntax::{Goal, Known, Parsed, Symbol, parse};

/// The top-level items of a text, less those with syntax errors.
#[derive(Default)]
pub struct Outline {
    /// Where the syntax errors are.
    pub errors: Vec<Range<usize>>,
    /// The names that have signatures, and where their types are.
    pub signatures: Vec<(String, Range<usize>)>,
    /// The names that bindings define.
    pub defined: Vec<String>,
    /// The bindings that have parameters.
    pub functions: Vec<Function>,
    /// Whether there is anything but signatures and bindings.
    pub has_other_items: bool,
}

/// A function that is defined by clauses.
#[derive(Clone)]
pub struct Function {
    /// Its name.
    pub name: String,
    /// The left-hand side of each clause, and whether it has guards.
    pub clauses: Vec<(Range<usize>, bool)>,
}

impl Outline {
    /// Parses a text, and checks nothing else.
    pub fn of(source: &str, goal: Goal) -> Outline {
        let parse = |room| parse(source, (goal, Known::Any), Limits::MAX.nesting, room);
        let parsed = (source.len() <= Limits::MAX.source_bytes).then(|| stack::with_room(&parse));
        let Some(Ok(Parsed { ast, program, errors })) = parsed else {
            return Outline {
                errors: vec![Range { start: 0, end: source.len() }],
                ..Outline::default()
            };
        };
        let (block, name) = (program.block, |symbol: Symbol| ast[symbol].to_owned());
        let (mut defined, mut functions) = (Vec::new(), Vec::new());
        for &binding in &ast[block.bindings] {
            defined.extend(ast[binding.binders].iter().map(|binder| name(binder.symbol)));
            functions.extend(Function::of(&ast, binding));
        }
        let others = [
            program.imports.len(),
            program.types.len(),
            program.classes.len(),
            program.instances.len(),
            program.externs.len(),
            block.fixities.len(),
        ];
        Outline {
            errors: errors.iter().map(|(span, _)| span.range()).collect(),
            signatures: ast[block.signatures]
                .iter()
                .map(|it| (name(it.name.symbol), ast[it.ty].span.range()))
                .collect(),
            defined,
            functions,
            has_other_items: program.result.is_some() || others != [0; 6],
        }
    }
}

impl Function {
    fn of(ast: &Ast, binding: Binding) -> Option<Function> {
        let clauses = ast[binding.clauses].iter();
        (ast.arity(binding) > 0).then(|| Function {
            name: ast[ast[binding.binders.nth(0)].symbol].to_owned(),
            clauses: clauses.map(|it| (it.span.range(), it.body.plain().is_none())).collect(),
        })
    }
}
