const S: hm::Scheme = hm::hm! { let x = 1 + in x };

fn main() {}
