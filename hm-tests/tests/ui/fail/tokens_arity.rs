const S: hm::Scheme = hm::hm! { |Just| 1 };

fn main() {}
