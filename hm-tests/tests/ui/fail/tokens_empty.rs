const S: hm::Scheme = hm::hm!();

fn main() {}
