hm::assert_scheme!(id, Int -> Int);
hm::assert_scheme!("not", "a -> a");
hm::assert_scheme!(1, Bool);
hm::assert_scheme!(not 1, Bool);
hm::assert_scheme!(id);

fn main() {}
