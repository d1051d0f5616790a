//! A tiny Lisp with its own parser, which gets type inference and a machine by building `hm`'s trees.

mod syntax;

use hm::run::Engine;
use hm::tree::{Builder, Expr, Literal, Pattern};
use hm::{Error, Renderer};

use crate::syntax::{Form, Sexp};

const PROGRAMS: [&str; 5] = [
    "(let same (fn (x) x) (if (same (zero? 1)) (same 2) 3))",
    "(letrec count (fn (xs) (if (empty? xs) 0 (add 1 (count (rest xs))))) count)",
    "(let twice (fn (f x) (f (f x))) (twice rest (list 1 2 3 (gcd 12 18))))",
    "(fn (n) (if (zero? n) (list 1 2) (add n 1)))",
    "(add 1 (div 6 (add 2 -2)))",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut engine = Engine::new();
    engine.register("isZero", |n: i64| n == 0)?;
    engine.load("add x y = x + y :: Int; isEmpty = null; rest = tail")?;

    for source in PROGRAMS {
        println!("{source}");
        let mut builder = Builder::new();
        let root = lower(&syntax::parse(source)?, &mut builder)?;
        if let Err(error) = report(&engine, source, &mut builder, root) {
            // The labels have the spans that our parser found.
            error
                .diagnostics()
                .iter()
                .for_each(|diagnostic| println!("{}", Renderer::new().render(diagnostic, source)));
        }
        println!();
    }
    Ok(())
}

/// Prints the type of a program, the types that its names are used at, and its value.
fn report(engine: &Engine, source: &str, builder: &mut Builder, root: Expr) -> Result<(), Error> {
    let analysis = engine.env().analyze_tree(builder, root)?;
    println!("  : {}", analysis.scheme());
    // A code generator would make one copy of a function for each of these types.
    for used in analysis.types().uses() {
        println!("  `{}` at {:?} is used as {}", &source[used.range()], used.range(), used.ty());
    }

    // The value may be of any type, so hm turns it into one that Rust knows.
    let show = builder.variable("show", 0..source.len());
    let shown = builder.apply(show, &[root], 0..source.len());
    match engine.compile_tree::<fn() -> String>(builder, shown) {
        Ok(program) => println!("  = {}", program.call()?),
        Err(_) => println!("  = a value that cannot be shown"),
    }
    Ok(())
}

/// Builds the tree for an expression, giving each node the span that our own parser found.
fn lower(sexp: &Sexp<'_>, builder: &mut Builder) -> Result<Expr, String> {
    let span = sexp.span.clone();
    let (head, rest) = match &sexp.form {
        Form::Number(number) => return Ok(builder.literal(Literal::Int(*number), span)),
        Form::Word("zero?") => return Ok(builder.variable("isZero", span)),
        Form::Word("empty?") => return Ok(builder.variable("isEmpty", span)),
        Form::Word(name) => return Ok(builder.variable(name, span)),
        Form::List(items) => items.split_first().ok_or("`()` is not an expression")?,
    };
    let mut lower_all = |items: &[Sexp<'_>]| {
        items.iter().map(|item| lower(item, builder)).collect::<Result<Vec<_>, _>>()
    };
    Ok(match (&head.form, rest) {
        (Form::Word("fn"), [Sexp { form: Form::List(parameters), .. }, body]) => {
            let parameters = parameters
                .iter()
                .map(|name| binder(name, builder))
                .collect::<Result<Vec<_>, _>>()?;
            let body = lower(body, builder)?;
            builder.lambda(&parameters, body, span)
        }
        (Form::Word(keyword @ ("let" | "letrec")), [name, value, body]) => {
            let (name, value, body) =
                (binder(name, builder)?, lower(value, builder)?, lower(body, builder)?);
            if *keyword == "let" {
                builder.let_in(name, value, body, span)
            } else {
                builder.let_rec(&[(name, value)], body, span)
            }
        }
        (Form::Word("if"), [_, _, _]) => {
            let parts = lower_all(rest)?;
            builder.if_else(parts[0], parts[1], parts[2], span)
        }
        (Form::Word("list"), _) => {
            let items = lower_all(rest)?;
            builder.list(&items, span)
        }
        _ => {
            let (arguments, function) = (lower_all(rest)?, lower(head, builder)?);
            builder.apply(function, &arguments, span)
        }
    })
}

fn binder(sexp: &Sexp<'_>, builder: &mut Builder) -> Result<Pattern, String> {
    match sexp.form {
        Form::Word(name) => Ok(builder.variable_pattern(name, sexp.span.clone())),
        _ => Err("expected a name".to_owned()),
    }
}
