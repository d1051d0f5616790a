//! The definitions of the names in `primitives.hm`.

use crate::language::{Cause, Expr, Kind, Primitive, Site, Var};

pub fn definition(name: &str) -> Option<Expr> {
    let parameters = [Var(0), Var(1)];
    let [first, second] = parameters.map(Expr::variable);
    let (arity, body) = match name {
        "action" | "andThen" | "charCode" | "charOf" | "errorOf" | "messageOf" => (1, first),
        "force" => (2, Kind::Force(Var(2), first, second).into()),
        "failWith" => (1, Kind::Fail(Cause::Error, first, Site::NONE).into()),
        _ => {
            let primitive = Primitive::named(name)?;
            (primitive.arity(), Expr::primitive(primitive, &[first, second][..primitive.arity()]))
        }
    };
    Some(Expr::lambda(&parameters[..arity], body))
}
