//! A host's own language: its names, its declarations, the value restriction and its errors.

mod declarations;
mod details;
mod names;
mod restriction;
mod wording;

use hm::tree::{Builder, Expr};
use hm::{Code, Env, Error, Scheme, SchemeBuilder, Type, TypeHandle, TypeView};

/// Parses a type in Haskell's syntax, and then lowers the first letter of each type's name.
fn ml(text: &str) -> Scheme {
    fn copy(
        ty: Type<'_>,
        builder: &mut SchemeBuilder,
        variables: &[(&str, TypeHandle)],
    ) -> TypeHandle {
        let (name, parts) = match ty.view() {
            TypeView::Variable(name, _) => {
                return variables.iter().find(|it| it.0 == name).unwrap().1;
            }
            TypeView::Function(from, to) => ("->".to_owned(), vec![from, to]),
            TypeView::Tuple(parts) if parts.len() == 2 => ("(,)".to_owned(), parts),
            TypeView::Constructor(name, parts) => (name.to_lowercase(), parts),
            other => panic!("{other:?}"),
        };
        let parts = Vec::from_iter(parts.into_iter().map(|part| copy(part, builder, variables)));
        builder.named(&name, &parts)
    }
    let (scheme, mut builder) = (text.parse::<Scheme>().unwrap(), SchemeBuilder::new());
    let variables = Vec::from_iter(scheme.variables().map(|name| (name, builder.variable())));
    let ty = copy(scheme.ty(), &mut builder, &variables);
    builder.finish(ty).unwrap()
}

fn parse(text: &str) -> Scheme {
    text.parse().unwrap()
}

/// An ML with `int`, `bool`, `list`, `option` and `ref`.
fn ml_env() -> Env {
    hm_tests::ml::environment().with_value_restriction()
}

fn built(build: impl FnOnce(&mut Builder) -> Expr) -> (Builder, Expr) {
    let mut tree = Builder::new();
    let root = build(&mut tree);
    (tree, root)
}

fn answer(env: &Env, build: impl FnOnce(&mut Builder) -> Expr) -> Result<String, Code> {
    let (tree, root) = built(build);
    env.analyze_tree(&tree, root).map(|it| it.scheme().to_string()).map_err(|it| it.code())
}

fn rejected(env: &Env, build: impl FnOnce(&mut Builder) -> Expr) -> Error {
    let (tree, root) = built(build);
    env.analyze_tree(&tree, root).unwrap_err()
}

/// Applies a name to names.
fn call(tree: &mut Builder, function: &str, arguments: &[&str]) -> Expr {
    let function = tree.variable(function, 0..1);
    let arguments =
        Vec::from_iter(arguments.iter().zip(1..).map(|(name, at)| tree.variable(name, at..at + 1)));
    tree.apply(function, &arguments, 0..arguments.len() + 1)
}
