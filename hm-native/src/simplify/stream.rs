//! Stream fusion. The functions on lists are `streamCollect (… (items list))`, so where one takes
//! the result of another, `items (streamCollect s)` is just `s`, and no list is built.

use crate::ir::{Expr, Node, Program};
use crate::refusal::{Reason, Result, Site};
use crate::types::{Head, Type, Types};

/// The most adapters in one iterator. Its Rust type nests as deep, and rustc limits that.
const MAX_ADAPTERS: usize = 12;

/// Whether an expression is a stream, or a list that is made from one.
pub fn can_fuse(expr: &Expr, types: &Types<'_>) -> bool {
    *types.head(expr.ty) == Head::Stream
        || expr.is_primitive("streamCollect")
        || expr.is_primitive("streamAppend")
}

pub fn is_open_range(expr: &Expr) -> bool {
    expr.is_primitive("streamCollect") && expr.parts[0].is_primitive("endless")
}

/// Whether a value of the type holds a stream, or is a lambda that gives one.
pub fn holds_stream(ty: Type, types: &Types<'_>) -> bool {
    match types.head(ty) {
        Head::Maybe | Head::Arrow => holds_stream(types.last_argument(ty), types),
        head => *head == Head::Stream,
    }
}

/// Applies the rules to a primitive whose operands are simplified.
pub fn fuse(mut expr: Expr, types: &mut Types<'_>) -> Expr {
    let Node::Primitive(name, site) = expr.node else { return expr };
    match name {
        "items" => items(expr.parts.remove(0), (site, expr.ty), MAX_ADAPTERS, types),
        "streamCollect" if expr.parts[0].is_primitive("items") => {
            expr.parts.remove(0).parts.remove(0)
        }
        "streamFilterMap" if matches!(expr.parts[1].parts[0].node, Node::Construct(1)) => {
            let lambda = &mut expr.parts[1];
            lambda.parts[0] = lambda.parts[0].parts.remove(0);
            lambda.ty = types.function(&types.arguments(lambda.ty)[..1], lambda.parts[0].ty);
            Expr { node: Node::Primitive("streamMap", site), ..expr }
        }
        "streamFlatten"
            if expr.parts[0].is_primitive("each") && is_always_nothing(&expr.parts[0].parts[0]) =>
        {
            let mut empty = expr.parts.remove(0).parts.remove(0);
            retype_results(&mut empty, types.list(types.last_argument(expr.ty)));
            Expr::new(Node::Primitive("items", site), [empty], expr.ty)
        }
        // If constant guards have removed the only inner stream, rustc cannot infer its type.
        "streamFlatten"
            if expr.parts[0].is_primitive("streamFilterMap")
                && is_always_nothing(&expr.parts[0].parts[1].parts[0]) =>
        {
            let (mut filtered, optional) =
                (expr.parts.remove(0), types.make(Head::Maybe, &[types.last_argument(expr.ty)]));
            let lambda = &mut filtered.parts[1];
            retype_results(&mut lambda.parts[0], optional);
            lambda.ty = types.function(&types.arguments(lambda.ty)[..1], optional);
            Expr { ty: expr.ty, ..filtered }
        }
        _ => expr,
    }
}

fn is_nil(list: &Expr) -> bool {
    matches!(list.node, Node::Construct(0))
}

fn is_always_nothing(expr: &Expr) -> bool {
    !matches!(expr.node, Node::Construct(1))
        && expr.parts[expr.first_tail()..].iter().all(is_always_nothing)
}

fn retype_results(expr: &mut Expr, ty: Type) {
    let first = expr.first_tail();
    expr.ty = ty;
    expr.parts[first..].iter_mut().for_each(|tail| retype_results(tail, ty));
}

/// Returns the stream of a list's items, with fewer than `budget` adapters.
fn items(mut list: Expr, (site, ty): (Site, Type), budget: usize, types: &mut Types<'_>) -> Expr {
    let stream = |name, parts: Vec<Expr>| Expr::new(Node::Primitive(name, site), parts, ty);
    if list.is_primitive("skip") && budget > 0 {
        let [count, whole] = list.into_parts();
        return stream("streamSkip", vec![items(whole, (site, ty), budget - 1, types), count]);
    }
    if matches!(list.node, Node::Construct(1)) && budget > 0 {
        let (list_type, [first, rest]) = (list.ty, list.into_parts());
        let first = stream("items", vec![Expr::new(Node::List, [first], list_type)]);
        return stream("streamChain", vec![first, items(rest, (site, ty), budget - 1, types)]);
    }
    // `if c then xs else []` is an optional stream, which needs no list either.
    if let (Node::If, 1..) = (&list.node, budget)
        && list.parts[1..].iter().filter(|branch| is_nil(branch)).count() == 1
    {
        let [optional, streams] = [Head::Maybe, Head::Stream].map(|head| types.make(head, &[ty]));
        for branch in &mut list.parts[1..] {
            *branch = match is_nil(branch) {
                true => Expr::new(Node::Construct(0), [], optional),
                false => Expr::new(
                    Node::Construct(1),
                    [items(branch.take(), (site, ty), budget / 2, types)],
                    optional,
                ),
            };
        }
        let each =
            Expr::new(Node::Primitive("each", site), [Expr { ty: optional, ..list }], streams);
        return stream("streamFlatten", vec![each]);
    }
    let is_append = list.is_primitive("streamAppend");
    if !(is_append || list.is_primitive("streamCollect"))
        || adapters(&list.parts[0], types) >= budget
    {
        return stream("items", vec![list]);
    }
    let front = list.parts.remove(0);
    if !is_append {
        return front;
    }
    let rest = items(list.parts.remove(0), (site, ty), budget - 1, types);
    stream("streamChain", vec![front, rest])
}

fn adapters(expr: &Expr, types: &Types<'_>) -> usize {
    let inner = expr.parts.iter().filter(|part| holds_stream(part.ty, types));
    usize::from(matches!(expr.node, Node::Primitive(..)))
        + inner.map(|part| adapters(part, types)).max().unwrap_or(0)
}

/// Refuses an open range unless it is zipped with a stream that ends.
pub fn check_open_ranges(program: &mut Program<'_>) -> Result<()> {
    program.rewrite(&mut |_, expr| {
        if expr.is_primitive("streamZipWith")
            && let Some(range) = expr.parts.iter_mut().find(|part| part.is_primitive("endless"))
        {
            *range = range.parts.remove(0);
        }
    });
    let mut result = Ok(());
    program.rewrite(&mut |_, expr| {
        if let Node::Primitive("endless", site) = expr.node {
            result = Err(site.refuse(Reason::OpenRange));
        }
    });
    result
}
