const A: hm::Scheme = hm::hm!(env = "../files/broken.hm", 1);
const B: hm::Scheme = hm::hm!(env = "../files/broken.hm", 2);
hm::assert_ill_typed!(env = "../../files/rows.hm", env = "../../ui/files/broken.hm", not 1);

fn main() {}
