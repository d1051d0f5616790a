const S: hm::Scheme = hm::hm! { (not :: a -> a) };

fn main() {}
