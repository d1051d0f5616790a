//! What a file adds to an environment, in the detail that it takes to write that down again.

use std::ops::Range;

use super::program::Program;
use crate::source::Span;
use crate::syntax::ast::{Associativity, Fixity, FixityDeclaration, Name};
use crate::syntax::program::TypeDefinition;

/// The declarations of a file.
pub struct Exports {
    /// Where it declares a type, a class or an instance.
    pub items: Vec<Range<usize>>,
    /// The names that it declares.
    pub names: Vec<Export>,
    /// The fixities that it declares outside classes: an operator, and the like of `infixl 6`.
    pub fixities: Vec<(String, String)>,
}

/// A name that a file declares.
pub struct Export {
    /// The name. An operator has no brackets.
    pub name: String,
    /// What it names.
    pub sort: Sort,
    /// Where it is declared.
    pub range: Range<usize>,
}

/// What a name can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named for what it is")]
pub enum Sort {
    Type,
    Class,
    Constructor,
    Selector,
    Method,
    Value,
}

impl Program<'_> {
    /// All that it declares at its top level, other than by `extern name`.
    pub fn exports(&self) -> Exports {
        let (ast, program, mut names) = (self.ast(), self.accepted.program, Vec::new());
        let mut add = |sort, Name { symbol, span }| {
            names.push(Export { name: ast[symbol].to_owned(), sort, range: span.range() })
        };
        for declaration in &program.types {
            add(Sort::Type, declaration.name);
            let TypeDefinition::Data { constructors, is_extern, .. } = &declaration.definition
            else {
                continue;
            };
            constructors.iter().for_each(|it| add(Sort::Constructor, it.name));
            let fields = constructors.iter().flat_map(|it| &it.fields).filter(|_| !is_extern);
            fields.filter_map(|it| it.name).for_each(|it| add(Sort::Selector, it));
        }
        for class in &program.classes {
            add(Sort::Class, class.name);
            ast[ast[class.body].signatures].iter().for_each(|it| add(Sort::Method, it.name));
        }
        for binder in ast[program.block.bindings].iter().flat_map(|it| &ast[it.binders]) {
            add(Sort::Value, Name { symbol: binder.symbol, span: binder.span });
        }

        let items = &program.type_level_items;
        let is_in_item = |place: Span| {
            items
                .get(items.partition_point(|it| it.end <= place.start))
                .is_some_and(|it| it.start <= place.start)
        };
        let fixities =
            ast[program.block.fixities].iter().filter(|it| !is_in_item(it.operator.span));
        let fixity =
            |it: &FixityDeclaration| (ast[it.operator.symbol].to_owned(), spelt(it.fixity));
        Exports {
            items: items.iter().map(|it| it.range()).collect(),
            names,
            fixities: fixities.map(fixity).collect(),
        }
    }
}

fn spelt(Fixity { precedence, associativity }: Fixity) -> String {
    let keyword = match associativity {
        Associativity::Left => "infixl",
        Associativity::Right => "infixr",
        Associativity::None => "infix",
    };
    format!("{keyword} {precedence}")
}
