hm::function!(fn powers = |n| take n (iterate (* 2) 1));
hm::function!(fn numbers = r"\n -> take n [1 ..]");
hm::function!(fn ones = r"
    ones = 1 : ones
    take 3 ones
");

fn main() {}
