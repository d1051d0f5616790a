//! The core definitions of the names that `primitives.hm` declares.

use hm_core::typed::message;

use crate::language::{Cause, Expr, Kind, Primitive, Site, Slot, Var};

pub fn definition(name: &str) -> Option<Expr> {
    let parameters = [Var(0), Var(1)];
    let [first, second] = parameters.map(Expr::variable);
    let (arity, body) = match name {
        "action" | "andThen" | "errorOf" | "messageOf" => (1, first),
        "force" => (2, Kind::Force(Var(2), first, second).into()),
        "failWith" => (1, Kind::Fail(Cause::Error, first, Site::NONE).into()),
        "failOnArgument" => (1, Kind::Fail(Cause::Argument, first, Site::NONE).into()),
        "literalOutOfRange" => {
            (2, Expr::fail(Cause::Overflow, message::LITERAL_OVERFLOW, Site::NONE))
        }
        "failOnKey" => {
            let show = Kind::DictSelect(first, Slot::show_of_ord(), Site::NONE).into();
            let value = Expr::library("failOn", Site::NONE).dict_apply([show]);
            return Some(Expr::dict_lambda(&parameters[..1], value));
        }
        _ => {
            let primitive = Primitive::named(name)?;
            (primitive.arity(), Expr::primitive(primitive, &[first, second][..primitive.arity()]))
        }
    };
    Some(Expr::lambda(&parameters[..arity], body))
}
