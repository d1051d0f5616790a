const S: hm::Scheme = hm::hm!("\f -> f");

fn main() {}
