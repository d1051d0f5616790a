hm::include_source!("../files/not_rust.rs");
hm::include_source!(no_quotes);

fn main() {}
