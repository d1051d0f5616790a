const S: hm::Scheme = hm::hm!(r"\x -> x x");

fn main() {}
