const S: hm::Scheme = hm::hm!("a = not 1; b = lenght []; (a, b)");

fn main() {}
