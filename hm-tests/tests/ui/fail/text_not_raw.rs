const S: hm::Scheme = hm::hm!("\n -> n");

fn main() {}
