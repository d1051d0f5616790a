const S: hm::Scheme = hm::hm!(r"\x -> (not x, square x)");

fn main() {}
