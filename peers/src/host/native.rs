//! hm through `function!`, which reads the request in place and has no limits.

use super::request::{Request, limit};
use super::{Repeat, Rule, repeat};

hm::function!(fn fields = r#"
    extern data Request = Request { total :: Int, items :: Int, country :: String }
    rule :: Request -> Bool
    rule r = r.total > 100 && r.items < 5 && r.country == "NL"
    rule
"#);

hm::function!(fn callback = r"
    extern data Request = Request { total :: Int, items :: Int, country :: String }
    extern limit :: String -> Int
    rule :: Request -> Bool
    rule r = r.total > limit r.country
    rule
");

pub fn prepare(rule: Rule) -> Repeat {
    match rule {
        Rule::Fields => repeat(|request| Ok(fields(request))),
        Rule::CallBack => repeat(|request| Ok(callback(request))),
        _ => unreachable!("the other rules are not generated"),
    }
}
