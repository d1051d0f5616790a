#![deny(warnings)]

hm::include_source!("../files/twice.rs");

fn main() {
    assert_eq!(TWICE.to_string(), "forall a. (a -> a) -> a -> a");
}
