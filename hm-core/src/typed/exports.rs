//! Lists what a file adds to an environment, in enough detail to print its declarations again.

use std::ops::Range;

use super::global::GlobalName;
use super::program::TypedProgram;
use crate::scope::Scope;
use crate::source::Span;
use crate::syntax::Edition;
use crate::syntax::ast::{Associativity, BlockId, Fixity, FixityDeclaration, Name};
use crate::syntax::is_value_name;
use crate::syntax::program::TypeDefinition;

/// The declarations of a file.
pub struct FileDeclarations {
    /// The edition that the file was read in.
    pub edition: Edition,
    /// The ranges of the file's imports.
    pub imports: Vec<Range<usize>>,
    /// The qualifiers that the file uses without an import, each with its built-in module.
    pub implicit_imports: Vec<(&'static str, &'static str)>,
    /// The names of earlier values that the imports hide.
    pub hidden_values: Vec<String>,
    /// The names of earlier types and classes that the imports hide, in either edition.
    pub hidden_types: Vec<String>,
    /// The file's types, classes and instances.
    pub items: Vec<DeclarationOutline>,
    /// The names that the file declares.
    pub names: Vec<DeclaredName>,
    /// The file's fixity declarations, each as an operator and a text such as `infixl 6`.
    pub fixities: Vec<(String, String)>,
}

/// A type, a class or an instance, without any code.
pub struct DeclarationOutline {
    /// The range of the declaration up to any `where`.
    pub head: Range<usize>,
    /// The methods that it declares, each with the range of its type.
    pub signatures: Vec<(String, Range<usize>)>,
    /// The methods that it defines.
    pub definitions: Vec<String>,
}

/// A name that a file declares.
pub struct DeclaredName {
    /// The name. An operator has no brackets.
    pub name: String,
    /// The kind of thing that it names.
    pub kind: NameKind,
    /// The range of the name in its declaration.
    pub range: Range<usize>,
}

/// The kinds of thing that a file can declare.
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
    /// Returns all of the program's top-level declarations, except those of the form `extern name`.
    pub fn declarations(&self) -> FileDeclarations {
        let (ast, program, mut names) = (self.ast(), &self.resolved().program, Vec::new());
        let mut add = |kind, Name { symbol, span }| {
            names.push(DeclaredName { name: ast[symbol].to_owned(), kind, range: span.range() })
        };
        for declaration in &program.types {
            add(NameKind::Type, declaration.name);
            let TypeDefinition::Data { constructors, is_extern, .. } = &declaration.definition
            else {
                continue;
            };
            constructors
                .iter()
                .for_each(|constructor| add(NameKind::Constructor, constructor.name));
            let fields = constructors
                .iter()
                .flat_map(|constructor| &constructor.fields)
                .filter(|_| !is_extern);
            let names = fields.filter_map(|field| field.name);
            let selectors = names.filter(|name| is_value_name(&ast[name.symbol]));
            selectors.for_each(|name| add(NameKind::Selector, name));
        }
        for class in &program.classes {
            add(NameKind::Class, class.name);
            ast[ast[class.body].signatures]
                .iter()
                .for_each(|method| add(NameKind::Method, method.name));
        }
        for binder in ast[program.block.bindings].iter().flat_map(|binding| &ast[binding.binders]) {
            add(NameKind::Value, Name { symbol: binder.symbol, span: binder.span });
        }

        let types = program.types.iter().map(|ty| self.item(ty.span, None));
        let classes = program.classes.iter().map(|class| self.item(class.head, Some(class.body)));
        let instances = program
            .instances
            .iter()
            .map(|instance| self.item(ast[instance.head].span, Some(instance.body)));
        let fixity = |declaration: &FixityDeclaration| {
            (ast[declaration.operator.symbol].to_owned(), print_fixity(declaration.fixity))
        };
        let fixities = ast[program.block.fixities].iter().map(fixity).collect();
        let imports = program.imports.iter().map(|import| import.span.range()).collect();
        let items = types.chain(classes).chain(instances).collect();
        let scope = self.namer().scope;
        let values = scope.values.names.affected_by_imports();
        let hidden_values =
            self.hidden(values, Edition::One, |scope, name| scope.values.lookup(name));
        let types = scope
            .types
            .names
            .affected_by_imports()
            .chain(scope.classes.names.affected_by_imports());
        let hidden_types = self.hidden(types, Edition::Two, type_or_class);
        let is_users = |qualifier| scope.base().module(qualifier, false).is_some();
        let implicit = program.implicit_imports.iter().filter(|import| !is_users(import.qualifier));
        let implicit_imports = implicit.map(|import| (import.qualifier, import.module)).collect();
        let edition = program.dialect.edition;
        FileDeclarations {
            edition,
            imports,
            implicit_imports,
            hidden_values,
            hidden_types,
            items,
            names,
            fixities,
        }
    }

    /// Removes an imported value from the program's scope, so that `name` keeps its earlier
    /// meaning.
    pub fn forget_import(&mut self, name: &str) {
        self.accepted.0.resolved.scope.values.names.forget_import(name);
    }

    /// Returns the `names` that had a `meaning` in `edition` before the program, and now have
    /// another or none.
    fn hidden<'n, T: PartialEq>(
        &self,
        names: impl Iterator<Item = &'n str>,
        edition: Edition,
        meaning: fn(&Scope, &str) -> Option<T>,
    ) -> Vec<String> {
        let (after, before) = (self.namer().scope, &mut Scope::over(self.namer().scope.base()));
        before.set_edition(edition);
        let is_hidden = |name: &&str| {
            meaning(before, name).is_some_and(|old| meaning(after, name) != Some(old))
        };
        names.filter(is_hidden).map(str::to_owned).collect()
    }

    /// Returns the values that the program declares with `extern name`.
    pub fn externs(&self) -> impl Iterator<Item = GlobalName> {
        let values = &self.namer().scope.values;
        let declared = self.resolved().program.externs.iter();
        declared.filter_map(|signature| {
            Some(self.namer().value(values.lookup(&self.ast()[signature.name.symbol])?))
        })
    }

    fn item(&self, head: Span, body: Option<BlockId>) -> DeclarationOutline {
        let ast = self.ast();
        let signatures = body.iter().flat_map(|&block| &ast[ast[block].signatures]);
        let bindings = body.iter().flat_map(|&block| &ast[ast[block].bindings]);
        DeclarationOutline {
            head: head.range(),
            signatures: signatures
                .map(|signature| {
                    (ast[signature.name.symbol].to_owned(), ast[signature.ty].span.range())
                })
                .collect(),
            definitions: bindings
                .flat_map(|binding| &ast[binding.binders])
                .map(|binder| ast[binder.symbol].to_owned())
                .collect(),
        }
    }
}

/// Looks a name up as a type, or else as a class. Returns its kind and its index, which stays the
/// same in later scopes.
pub(super) fn type_or_class(scope: &Scope, name: &str) -> Option<(NameKind, usize)> {
    let class = || Some((NameKind::Class, scope.classes.lookup(name)?.index()));
    scope.types.lookup(name).map(|id| (NameKind::Type, id.index())).or_else(class)
}

fn print_fixity(Fixity { precedence, associativity }: Fixity) -> String {
    let keyword = match associativity {
        Associativity::Left => "infixl",
        Associativity::Right => "infixr",
        Associativity::None => "infix",
    };
    format!("{keyword} {precedence}")
}
