//! What a file adds to an environment, in the detail that it takes to write that down again.

use std::ops::Range;

use super::entity::GlobalName;
use super::program::TypedProgram;
use crate::scope::Scope;
use crate::source::Span;
use crate::syntax::ast::{Associativity, BlockId, Fixity, FixityDeclaration, Name};
use crate::syntax::program::TypeDefinition;

/// The declarations of a file.
pub struct FileDeclarations {
    /// Where its imports are written.
    pub imports: Vec<Range<usize>>,
    /// The names of earlier values that those hide.
    pub hidden_values: Vec<String>,
    /// The same for types and classes.
    pub hidden_types: Vec<String>,
    /// Its types, classes and instances.
    pub items: Vec<DeclarationOutline>,
    /// The names that it declares.
    pub names: Vec<DeclaredName>,
    /// The fixities that it declares: an operator, and the like of `infixl 6`.
    pub fixities: Vec<(String, String)>,
}

/// A type, a class or an instance, without any code.
pub struct DeclarationOutline {
    /// Where all of it is written that comes before any `where`.
    pub head: Range<usize>,
    /// The methods that it declares, and where the type of each is written.
    pub signatures: Vec<(String, Range<usize>)>,
    /// The methods that it defines.
    pub definitions: Vec<String>,
}

/// A name that a file declares.
pub struct DeclaredName {
    /// The name. An operator has no brackets.
    pub name: String,
    /// What it names.
    pub sort: NameKind,
    /// Where it is declared.
    pub range: Range<usize>,
}

/// What a name can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named for what it is")]
pub enum NameKind {
    Type,
    Class,
    Constructor,
    Selector,
    Method,
    Value,
}

impl TypedProgram {
    /// All that it declares at its top level, other than by `extern name`.
    pub fn exports(&self) -> FileDeclarations {
        let (ast, program, mut names) = (self.ast(), &self.resolved().program, Vec::new());
        let mut add = |sort, Name { symbol, span }| {
            names.push(DeclaredName { name: ast[symbol].to_owned(), sort, range: span.range() })
        };
        for declaration in &program.types {
            add(NameKind::Type, declaration.name);
            let TypeDefinition::Data { constructors, is_extern, .. } = &declaration.definition
            else {
                continue;
            };
            constructors.iter().for_each(|it| add(NameKind::Constructor, it.name));
            let fields = constructors.iter().flat_map(|it| &it.fields).filter(|_| !is_extern);
            fields.filter_map(|it| it.name).for_each(|it| add(NameKind::Selector, it));
        }
        for class in &program.classes {
            add(NameKind::Class, class.name);
            ast[ast[class.body].signatures].iter().for_each(|it| add(NameKind::Method, it.name));
        }
        for binder in ast[program.block.bindings].iter().flat_map(|it| &ast[it.binders]) {
            add(NameKind::Value, Name { symbol: binder.symbol, span: binder.span });
        }

        let types = program.types.iter().map(|it| self.item(it.span, None));
        let classes = program.classes.iter().map(|it| self.item(it.head, Some(it.body)));
        let instances =
            program.instances.iter().map(|it| self.item(ast[it.head].span, Some(it.body)));
        let fixity =
            |it: &FixityDeclaration| (ast[it.operator.symbol].to_owned(), spelt(it.fixity));
        let fixities = ast[program.block.fixities].iter().map(fixity).collect();
        let imports = program.imports.iter().map(|it| it.span.range()).collect();
        let items = types.chain(classes).chain(instances).collect();
        let scope = self.namer().scope;
        let values = scope.values.names.affected_by_imports();
        let hidden_values = self.hidden(values, |scope, name| scope.values.lookup(name));
        let types = scope
            .types
            .names
            .affected_by_imports()
            .chain(scope.classes.names.affected_by_imports());
        let hidden_types = self.hidden(types, type_or_class);
        FileDeclarations { imports, hidden_values, hidden_types, items, names, fixities }
    }

    /// Leaves a value's name with the meaning that it had, although the program imports another.
    pub fn forget_import(&mut self, name: &str) {
        self.accepted.0.resolved.scope.values.names.forget_import(name);
    }

    /// Those of `names` that have lost the `meaning` which they had before the program.
    fn hidden<'n, T: PartialEq>(
        &self,
        names: impl Iterator<Item = &'n str>,
        meaning: fn(&Scope, &str) -> Option<T>,
    ) -> Vec<String> {
        let (after, before) = (self.namer().scope, &Scope::over(self.namer().scope.base()));
        let is_hidden =
            |name: &&str| meaning(before, name).is_some_and(|it| meaning(after, name) != Some(it));
        names.filter(is_hidden).map(str::to_owned).collect()
    }

    /// The values that it declares by `extern name`.
    pub fn externs(&self) -> impl Iterator<Item = GlobalName> {
        let values = &self.namer().scope.values;
        let declared = self.resolved().program.externs.iter();
        declared
            .filter_map(|it| Some(self.namer().value(values.lookup(&self.ast()[it.name.symbol])?)))
    }

    fn item(&self, head: Span, body: Option<BlockId>) -> DeclarationOutline {
        let ast = self.ast();
        let signatures = body.iter().flat_map(|&it| &ast[ast[it].signatures]);
        let bindings = body.iter().flat_map(|&it| &ast[ast[it].bindings]);
        DeclarationOutline {
            head: head.range(),
            signatures: signatures
                .map(|it| (ast[it.name.symbol].to_owned(), ast[it.ty].span.range()))
                .collect(),
            definitions: bindings
                .flat_map(|it| &ast[it.binders])
                .map(|it| ast[it.symbol].to_owned())
                .collect(),
        }
    }
}

/// The type or else the class that a name means, by a number that it keeps.
pub(super) fn type_or_class(scope: &Scope, name: &str) -> Option<(NameKind, usize)> {
    let class = || Some((NameKind::Class, scope.classes.lookup(name)?.index()));
    scope.types.lookup(name).map(|it| (NameKind::Type, it.index())).or_else(class)
}

fn spelt(Fixity { precedence, associativity }: Fixity) -> String {
    let keyword = match associativity {
        Associativity::Left => "infixl",
        Associativity::Right => "infixr",
        Associativity::None => "infix",
    };
    format!("{keyword} {precedence}")
}
