hm::assert_same_scheme!(hm::hm!(id), "a -> a");

fn main() {}
