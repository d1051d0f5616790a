//! A shop whose staff write pricing rules in a file. A rule with a mistake is refused when the file is
//! read, and the others run on the shop's own structs.
//!
//! To try rules of your own: `cargo run --example pricing -- FILE`.

mod shop;

use hm::run::{Budget, Engine, Function};
use hm::{Error, Limits, Renderer};

use crate::shop::{Customer, Item, Offer, Order};

type Rule = Function<fn(Order) -> Offer>;

// A rule that is kept in the source is checked when the shop is compiled.
hm::assert_instance!(env = "host.hm", r"\order -> Percent (min 50 order.customer.orders)", Order -> Offer);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let own = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/pricing/rules.txt");
    let file = std::fs::read_to_string(std::env::args().nth(1).as_deref().unwrap_or(own))?;
    let engine = engine()?;

    let mut rules: Vec<(&str, Rule)> = Vec::new();
    for (name, source) in paragraphs(&file) {
        match engine.compile(&source) {
            Ok(rule) => rules.push((name, rule)),
            Err(error) => println!("`{name}` is refused:\n{}\n", drawn(name, &error)),
        }
    }

    for order in orders() {
        println!("{} in {}:", order.customer.name, order.country);
        for (name, rule) in &rules {
            match rule.call(&order) {
                Ok(Offer::None) => {}
                Ok(offer) => println!("  {name}: {offer:?}"),
                Err(error) => println!("  `{name}` failed:\n{}", drawn(name, &error)),
            }
        }
        println!();
    }
    Ok(())
}

/// All that a rule can use, and how much.
fn engine() -> Result<Engine, Error> {
    let mut engine = Engine::new();
    engine.register_type::<Order>()?;
    engine.register_type::<Offer>()?;
    engine.register("inEurope", |country: String| ["BE", "DE", "FR", "NL"].contains(&&*country))?;
    engine.load(
        "
        units, subtotal :: Order -> Int
        units order = sum [item.quantity | item <- order.items]
        subtotal order = sum [item.cents * item.quantity | item <- order.items]
        ",
    )?;
    Ok(engine
        .with_limits(Limits::default().with_source_bytes(10_000).with_type_nodes(100_000))
        .with_budget(Budget::default().with_fuel(100_000).with_memory(1 << 20)))
}

/// The name and the source of each rule.
fn paragraphs(file: &str) -> Vec<(&str, String)> {
    let lines = Vec::from_iter(
        file.trim_start_matches('\u{feff}').lines().filter(|line| !line.starts_with('#')),
    );
    let paragraphs = lines.split(|line| line.trim().is_empty()).filter_map(<[_]>::split_first);
    paragraphs.map(|(name, source)| (name.trim_end_matches(':'), source.join("\n"))).collect()
}

/// An error prints like this by itself, but without the rule's name.
fn drawn(name: &str, error: &Error) -> String {
    let (renderer, text) = (Renderer::new().with_file_name(name), error.text().unwrap_or_default());
    Vec::from_iter(error.diagnostics().iter().map(|diagnostic| renderer.render(diagnostic, text)))
        .join("\n")
}

fn orders() -> [Order; 2] {
    let item = |cents, quantity| Item { cents, quantity };
    [
        Order {
            customer: Customer { name: "A regular".into(), orders: 31 },
            country: "NL".into(),
            items: vec![item(450, 12), item(1999, 1), item(120, 2)],
            coupon: None,
        },
        Order {
            customer: Customer { name: "A newcomer".into(), orders: 0 },
            country: "NZ".into(),
            items: vec![item(2500, 1)],
            coupon: Some("WELCOME".into()),
        },
    ]
}

/// When this fails, the file has been brought up to date, and only has to be committed.
#[test]
fn host_hm_is_up_to_date() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/pricing/host.hm");
    let interface = engine().unwrap().interface();
    if std::fs::read_to_string(path).unwrap_or_default().replace("\r\n", "\n") != interface {
        std::fs::write(path, interface).unwrap();
        panic!("{path} was out of date, and has been written again");
    }
}
