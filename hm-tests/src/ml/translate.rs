//! A term as OCaml's text and as hm's tree, with the same names in scope on both sides.

use hm::tree::{Builder, Expr, Pattern};
use hm::{Env, Scheme, SchemeBuilder, TypeHandle};

use super::{MlType, Term};
use crate::schemes::named;

/// The definitions that OCaml needs besides its own.
pub const OCAML_PRELUDE: &str =
    "let id x = x and get r = !r and set r x = r := x and before _ x = x
and same x y = ignore [x; y] and fail n = failwith (string_of_int n);;\n";

/// Returns an environment with the same names as [`OCAML_PRELUDE`], and without the value
/// restriction.
pub fn environment() -> Env {
    let mut env = Env::empty().with_condition_type("bool");
    for (name, parameters) in
        [("int", 0), ("unit", 0), ("bool", 0), ("list", 1), ("option", 1), ("ref", 1)]
    {
        env.declare_type(name, parameters).expect("the name is free");
    }
    let [a, b] = [0, 1].map(MlType::Variable);
    let [int, unit, bool] = ["int", "unit", "bool"].map(|name| MlType::Named(name, Vec::new()));
    let [list, option, cell] =
        ["list", "option", "ref"].map(|name| MlType::Named(name, vec![a.clone()]));
    let constructors = [
        ("bool", [("false", function(&[&bool])), ("true", function(&[&bool]))]),
        ("list", [("[]", function(&[&list])), ("::", function(&[&a, &list, &list]))]),
        ("option", [("None", function(&[&option])), ("Some", function(&[&a, &option]))]),
    ];
    for (ty, constructors) in constructors {
        env.declare_constructors(ty, &constructors).expect("the constructors fit");
    }
    let values: [(&str, &[&MlType]); 7] = [
        ("id", &[&a, &a]),
        ("ref", &[&a, &cell]),
        ("get", &[&cell, &a]),
        ("set", &[&cell, &a, &unit]),
        ("before", &[&a, &b, &b]),
        ("same", &[&a, &a, &unit]),
        ("fail", &[&int, &a]),
    ];
    for (name, sides) in values {
        env.declare(name, function(sides)).expect("the types are declared");
    }
    env
}

/// Returns the scheme of the types with arrows between them.
fn function(sides: &[&MlType]) -> Scheme {
    let mut builder = SchemeBuilder::new();
    let variables = [builder.variable(), builder.variable()];
    let sides = Vec::from_iter(sides.iter().map(|side| side.build(&mut builder, &variables)));
    let ty =
        sides.into_iter().rev().reduce(|result, parameter| builder.function(parameter, result));
    builder.finish(ty.expect("there is a result")).expect("there are no constraints")
}

impl MlType {
    /// Adds the type to `builder`. A variable that `variables` lacks is a new one at each place.
    fn build(&self, builder: &mut SchemeBuilder, variables: &[TypeHandle]) -> TypeHandle {
        match self {
            MlType::Variable(number) => {
                variables.get(*number).copied().unwrap_or_else(|| builder.variable())
            }
            MlType::Named(name, parts) => {
                let parts = Vec::from_iter(parts.iter().map(|part| part.build(builder, variables)));
                builder.named(name, &parts)
            }
        }
    }

    fn scheme(&self) -> Scheme {
        let mut builder = SchemeBuilder::new();
        let ty = self.build(&mut builder, &[]);
        builder.finish(ty).expect("there are no constraints")
    }

    fn ocaml(&self) -> String {
        let MlType::Named(name, parts) = self else { return "_".to_owned() };
        match &parts[..] {
            [] => (*name).to_owned(),
            [only] => format!("{} {name}", only.ocaml()),
            [left, .., right] => {
                format!("({} {} {})", left.ocaml(), name.replace("(,)", "*"), right.ocaml())
            }
        }
    }
}

impl Term {
    /// Returns the term in OCaml.
    pub fn ocaml(&self) -> String {
        let text = match self {
            Term::Number => return "1".to_owned(),
            Term::Variable(name) => return name.clone(),
            Term::Construct(name, arguments) => match &arguments[..] {
                [] => return (*name).to_owned(),
                [only] => format!("{name} {}", only.ocaml()),
                [left, .., right] => {
                    format!("{} {} {}", left.ocaml(), name.trim_matches(['(', ')']), right.ocaml())
                }
            },
            Term::Lambda(names, body) => format!("fun ({}) -> {}", names.join(", "), body.ocaml()),
            Term::Apply(parts) => format!("{} {}", parts[0].ocaml(), parts[1].ocaml()),
            Term::Let(names, parts) => {
                format!("let {} = {} in {}", names.join(", "), parts[0].ocaml(), parts[1].ocaml())
            }
            Term::Recursive(name, function) => {
                format!("let rec {name} = {} in {name}", function.ocaml())
            }
            Term::If(parts) => {
                let [condition, then, otherwise] = parts.each_ref().map(Term::ocaml);
                format!("if {condition} then {then} else {otherwise}")
            }
            Term::Match(name, parts) => {
                let [scrutinee, none, some] = parts.each_ref().map(Term::ocaml);
                format!("match {scrutinee} with None -> {none} | Some {name} -> {some}")
            }
            Term::Constrain(inner, ty) => format!("{} : {}", inner.ocaml(), ty.ocaml()),
        };
        format!("({text})")
    }

    /// Returns the term as a tree, with its root.
    pub fn tree(&self) -> (Builder, Expr) {
        let mut tree = Builder::new();
        let root = self.build(&mut tree);
        (tree, root)
    }

    fn build(&self, tree: &mut Builder) -> Expr {
        let mut all = |terms: &[Term]| Vec::from_iter(terms.iter().map(|term| term.build(tree)));
        match self {
            Term::Number => tree.constant(&named("int"), 0..1),
            Term::Variable(name) => tree.variable(name, 0..1),
            Term::Construct("(,)", components) => {
                let components = all(components);
                tree.tuple(&components, 0..1)
            }
            Term::Construct(name, arguments) => {
                let (arguments, constructor) = (all(arguments), tree.variable(name, 0..1));
                tree.apply(constructor, &arguments, 0..1)
            }
            Term::Lambda(names, body) => {
                let (parameter, body) = (binders(names, tree), body.build(tree));
                tree.lambda(&[parameter], body, 0..1)
            }
            Term::Apply(parts) => {
                let parts = all(&parts[..]);
                tree.apply(parts[0], &parts[1..], 0..1)
            }
            Term::Let(names, parts) => {
                let (parts, pattern) = (all(&parts[..]), binders(names, tree));
                tree.let_in(pattern, parts[0], parts[1], 0..1)
            }
            Term::Recursive(name, function) => {
                let (binding, body) = (
                    (tree.variable_pattern(name, 0..1), function.build(tree)),
                    tree.variable(name, 0..1),
                );
                tree.let_rec(&[binding], body, 0..1)
            }
            Term::If(parts) => {
                let parts = all(&parts[..]);
                tree.if_else(parts[0], parts[1], parts[2], 0..1)
            }
            Term::Match(name, parts) => {
                let (parts, field) = (all(&parts[..]), tree.variable_pattern(name, 0..1));
                let (none, some) = (
                    tree.constructor_pattern("None", &[], 0..1),
                    tree.constructor_pattern("Some", &[field], 0..1),
                );
                tree.case(parts[0], &[(none, parts[1]), (some, parts[2])], 0..1)
            }
            Term::Constrain(inner, ty) => {
                let inner = inner.build(tree);
                tree.constrain(inner, &ty.scheme(), 0..1)
            }
        }
    }
}

fn binders(names: &[String], tree: &mut Builder) -> Pattern {
    let components = Vec::from_iter(names.iter().map(|name| tree.variable_pattern(name, 0..1)));
    tree.tuple_pattern(&components, 0..1)
}
