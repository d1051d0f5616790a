hm::assert_scheme!(|x: i64| x + 1, int -> int);

fn main() {}
