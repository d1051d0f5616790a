const S: hm::Scheme = hm::hm! { |x, x| x };

fn main() {}
