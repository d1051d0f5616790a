hm::function!(fn broken = |x| not x + 1);

fn main() {}
