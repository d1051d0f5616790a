hm::assert_instance!((<), Eq a => a -> a -> Bool);
hm::assert_instance!("length", "Int -> Int");

fn main() {}
