//! The host's data, which is built once, so that no engine's time includes building it.

use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(PartialEq, hm::run::Data)]
pub struct Request {
    pub total: i64,
    pub items: i64,
    pub country: String,
    pub path: String,
    pub agent: String,
    pub basket: Vec<Line>,
    pub headers: HashMap<String, String>,
}

#[derive(PartialEq, hm::run::Data)]
pub struct Line {
    pub kind: String,
    pub price: i64,
    pub quantity: i64,
}

pub const LINES: usize = 20;
const HEADERS: usize = 30;

/// Most requests pass a rule's first tests, so the whole rule mostly runs.
pub static REQUESTS: LazyLock<Vec<Request>> = LazyLock::new(|| (0..16).map(request).collect());

const PATHS: [&str; 5] = [
    "/api/v2/orders/18231/lines",
    "/admin/users/settings",
    "/api/v2/search?q=garden+chairs",
    "/static/css/site.min.css",
    "/api/v1/session",
];

const AGENTS: [&str; 4] = [
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0 Safari/537.36",
    "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.5 Safari/605.1",
    "Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0 Mobile Safari/537.36",
    "Mozilla/5.0 AppleWebKit/537.36 (KHTML, like Gecko; compatible; SearchBot/2.1) Chrome/126.0.0.0 Safari/537.36",
];

fn request(number: usize) -> Request {
    let pick = |choices: &[&str], index: usize| choices[index % choices.len()].to_owned();
    let line = |index: usize| Line {
        kind: pick(&["book", "food", "clothing", "toy"], index * index / 3 + number),
        price: (100 + (index * 37 + number * 101) % 900) as i64,
        quantity: (1 + (index + number) % 3) as i64,
    };
    let header =
        |index| (format!("x-header-{index}"), format!("value {index} of request {number}"));
    let tier = ("x-tier".to_owned(), pick(&["gold", "silver", "bronze"], number));
    Request {
        total: 95 + 7 * number as i64,
        items: (number % 11 / 2) as i64,
        country: pick(&["NL", "NL", "BE", "NL", "FR", "NL", "DE"], number),
        path: pick(&PATHS, number),
        agent: pick(&AGENTS, number),
        basket: (0..LINES).map(line).collect(),
        headers: (1..HEADERS).map(header).chain([tier]).collect(),
    }
}

/// Two hundred codes of two letters. They include `NL` and `DE`, but not `BE` or `FR`.
pub fn allowed_countries() -> impl Iterator<Item = String> {
    let letter = |index: u32| char::from(b'A' + index as u8);
    (0..200).map(move |n| format!("{}{}", letter((3 * n + 1) / 26), letter((3 * n + 1) % 26)))
}

pub fn limit(country: &str) -> i64 {
    if country == "NL" { 120 } else { 150 }
}
