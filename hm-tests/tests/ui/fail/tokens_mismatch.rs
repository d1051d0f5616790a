const S: hm::Scheme = hm::hm! { |x| if x then plus x 1 else 0 };

fn main() {}
