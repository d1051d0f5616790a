const S: hm::Scheme = hm::hm! { |n, xs| take _ (n : 1 : xs) };

fn main() {}
