//! The rules by hand in Rust, which is the limit for any engine.

use std::collections::HashSet;

use super::request::{allowed_countries, limit};
use super::{Repeat, Rule, repeat};

pub fn prepare(rule: Rule) -> Repeat {
    match rule {
        Rule::Fields => repeat(|r| Ok(r.total > 100 && r.items < 5 && r.country == "NL")),
        Rule::Text => repeat(|r| {
            let is_guarded = r.path.starts_with("/api/") || r.path.starts_with("/admin/");
            Ok(is_guarded && !r.agent.to_lowercase().contains("bot"))
        }),
        Rule::Lines => repeat(|r| {
            let books = r.basket.iter().filter(|line| line.kind == "book");
            Ok(books.map(|line| line.price * line.quantity).sum::<i64>() > 5000)
        }),
        Rule::Header(_) => repeat(|r| Ok(r.headers.get("x-tier").is_some_and(|it| it == "gold"))),
        Rule::Country => {
            let allowed: HashSet<String> = allowed_countries().collect();
            repeat(move |r| Ok(allowed.contains(&r.country)))
        }
        Rule::CallBack => repeat(|r| Ok(r.total > limit(&r.country))),
    }
}
