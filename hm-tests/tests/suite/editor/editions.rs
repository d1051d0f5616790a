//! Names and completions in edition 2, which a pragma chooses here.

use hm::editor::Inspection;

use super::assert_answers;

fn inspect(marked: &str) -> (Inspection, usize) {
    super::inspect(&format!("{{-# EDITION 2 #-}}\ndata Tier = Gold | Silver\n{marked}"))
}

fn which_of(names: &str, (inspection, offset): (Inspection, usize)) -> String {
    let symbols = inspection.completions(offset).1;
    let offered = symbols.iter().map(|symbol| symbol.name());
    Vec::from_iter(offered.filter(|name| names.split(' ').any(|wanted| wanted == *name))).join(" ")
}

#[test]
fn the_prelude_and_the_qualifiers_are_those_of_the_edition() {
    let names = "Fractional Map Prelude mempty sqrt";
    for (marked, first, second) in [
        ("x = ▮", "sqrt", "Map Prelude mempty sqrt"),
        ("f :: ▮\nf = 1", "", "Fractional Map Prelude"),
    ] {
        assert_eq!(which_of(names, super::inspect(marked)), first);
        assert_eq!(which_of(names, inspect(marked)), second);
    }
    assert_eq!(which_of("insert", super::inspect("x = Map.▮")), "");
}

#[test]
fn after_a_qualifier_come_the_names_of_its_module_or_its_type() {
    assert_answers(
        |marked| which_of("Gold Silver Just Low Map insert fromMaybe mempty not", inspect(marked)),
        &[
            ("x = Map.▮", "insert"),
            ("x = Map.ins▮ 1", "insert"),
            ("f :: Map.▮", "Map"),
            ("x = Prelude.▮", "Just mempty not"),
            ("x = Maybe.▮", "Just fromMaybe"),
            ("x = Tier.▮", "Gold Silver"),
            ("x = Tier.G▮", "Gold Silver"),
            ("f t = t == Tier.▮ && True", "Gold Silver"),
            ("f Tier.G▮ = 1", "Gold Silver"),
            ("f Tier.▮", "Gold Silver"),
            ("f t = case t of\n  Tier.▮", "Gold Silver"),
            ("f t = case t of\n  Tier.▮ -> 1", "Gold Silver"),
            ("x = Box.no▮", "Gold Just Silver mempty not"),
        ],
    );
}

#[test]
fn a_name_has_its_scheme_and_its_definition() {
    let describe = |marked: &str| {
        let (inspection, offset) = inspect(marked);
        let Some((_, symbol)) = inspection.name_at(offset) else { return "nothing".to_owned() };
        let place = symbol.place().map(|place| match place.source() {
            Some((name, _)) => name.to_owned(),
            None => format!("line {}", inspection.source()[..place.range().end].lines().count()),
        });
        format!("{}, {}", symbol.ty().unwrap_or("?"), place.as_deref().unwrap_or("nowhere"))
    };
    assert_answers(
        describe,
        &[
            ("x = ▮sqrt 2", "forall a. Floating a => a -> a, nowhere"),
            ("x = Map.▮size", "forall a b. Map.Map a b -> Int, Data.Map"),
            ("x = Tier.▮Gold", "Tier, line 2"),
            ("f Tier.▮Gold = 1", "Tier, line 2"),
            ("f (Box.▮Box { content = c }) = c", "forall a. a -> Box a, shop.hm"),
            ("extern data A = ▮None\nextern data B = None", "A, line 3"),
            ("extern data A = None\nextern data B = ▮None", "B, line 4"),
            ("extern data A = None\nextern data B = None\nx = A.▮None", "A, line 3"),
        ],
    );
}
