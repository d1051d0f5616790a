hm::assert_scheme!(edition = 3, 1, Int);
hm::assert_scheme!(edition = "2", 1, Int);
hm::assert_scheme!(edition = 1, edition = 2, 1, Int);

fn main() {}
