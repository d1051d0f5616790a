hm::include_source!("../files/missing.rs");
const S: hm::Scheme = hm::hm!(env = "../files/missing.hm", 1);

fn main() {}
