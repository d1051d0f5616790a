#![deny(warnings)]
#![no_implicit_prelude]
#![allow(dead_code, non_camel_case_types)]

mod facade {
    pub use ::hm as inner;
}

struct usize;
struct Box;
struct Option;
enum Result {
    Ok,
}
mod core {}

#[derive(::hm::run::Data)]
struct Pair<'a, T, const N: ::core::primitive::usize, U = i64>(&'a T, U, #[hm(skip)] [u8; N]);

#[derive(::hm::run::Data)]
#[hm(crate = "facade::inner")]
enum Answer {
    Ok,
    Some { count: u8, part: u8 },
}

impl Answer {
    fn count(&self) {}
}

#[derive(::hm::run::Data)]
#[hm(opaque)]
union Bits {
    whole: u64,
}

macro_rules! record {
    ($name:ident, $field:ident: $ty:ty) => {
        #[derive(::hm::run::Data)]
        struct $name<T> {
            $field: $ty,
        }
    };
}
record!(Wrapper, inner: ::std::vec::Vec<T>);

fn main() {
    let mut engine = ::hm::run::Engine::new();
    engine.register_type::<(Pair<'static, Answer, 2>, Bits, Wrapper<u8>)>().unwrap();
    ::std::assert!(engine.interface().contains("extern data Pair a b = Pair a b\n"));
    ::std::assert!(engine.interface().contains("inner :: [a]"));
}
