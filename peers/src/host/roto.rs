//! Roto, which compiles to machine code. Like Lua, it is given only what a rule reads. It has no
//! map, so it calls the host for a header.

use roto::{FileTree, List, RotoString, Runtime, Val, library};

use super::request::{self, Line, Request};
use super::{Outcome, Repeat, Rule, Task, repeat};

type RequestRef = Val<&'static Request>;
type LineRef = Val<&'static Line>;

fn source(rule: Rule) -> &'static str {
    match rule {
        Rule::Fields => {
            r#"fn rule(total: i64, items: i64, country: String) -> bool {
                total > 100 && items < 5 && country == "NL"
            }"#
        }
        Rule::Text => {
            r#"fn rule(path: String, agent: String) -> bool {
                (path.starts_with("/api/") || path.starts_with("/admin/"))
                    && !agent.to_lowercase().contains("bot")
            }"#
        }
        Rule::Lines => {
            r#"fn rule(basket: List[Line]) -> bool {
                let sum = 0;
                for line in basket {
                    if line.kind() == "book" { sum = sum + line.price() * line.quantity(); }
                }
                sum > 5000
            }"#
        }
        Rule::Header(_) => {
            r#"fn rule(r: Request) -> bool {
                match r.header("x-tier") { Some(tier) => tier == "gold", None => false, }
            }"#
        }
        Rule::Country => unreachable!("Roto has no set"),
        Rule::CallBack => "fn rule(total: i64, country: String) -> bool { total > limit(country) }",
    }
}

pub fn prepare(task: Task, rule: Rule) -> Outcome<Repeat> {
    let runtime = Runtime::from_lib(library! {
        #[copy] type Request = RequestRef;
        #[copy] type Line = LineRef;

        impl RequestRef {
            fn header(request: RequestRef, name: RotoString) -> Option<RotoString> {
                request.headers.get(&*name).map(|value| RotoString::new(&**value))
            }
        }

        impl LineRef {
            fn kind(line: LineRef) -> RotoString { RotoString::new(&*line.kind) }
            fn price(line: LineRef) -> i64 { line.price }
            fn quantity(line: LineRef) -> i64 { line.quantity }
        }

        fn limit(country: RotoString) -> i64 { request::limit(&country) }
    })?;
    let compile = move || FileTree::test_file("rule", source(rule), 0).compile(&runtime);
    if task == Task::Compile {
        return Ok(repeat(move |_| Ok(compile().map(|_| true)?)));
    }
    let (mut package, text) = (compile()?, |text: &str| RotoString::new(text));
    Ok(match rule {
        Rule::Fields => {
            let function = package.get_function::<fn(i64, i64, RotoString) -> bool>("rule")?;
            repeat(move |r| Ok(function.call(r.total, r.items, text(&r.country))))
        }
        Rule::Text => {
            let function = package.get_function::<fn(RotoString, RotoString) -> bool>("rule")?;
            repeat(move |r| Ok(function.call(text(&r.path), text(&r.agent))))
        }
        Rule::Lines => {
            let function = package.get_function::<fn(List<LineRef>) -> bool>("rule")?;
            repeat(move |r| Ok(function.call(r.basket.iter().map(Val).collect())))
        }
        Rule::Header(_) => {
            let function = package.get_function::<fn(RequestRef) -> bool>("rule")?;
            repeat(move |r| Ok(function.call(Val(r))))
        }
        Rule::Country => unreachable!("Roto has no set"),
        Rule::CallBack => {
            let function = package.get_function::<fn(i64, RotoString) -> bool>("rule")?;
            repeat(move |r| Ok(function.call(r.total, text(&r.country))))
        }
    })
}
