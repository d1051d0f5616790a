const A: hm::Scheme = hm::hm!(env = "../files/broken.hm", 1);
const B: hm::Scheme = hm::hm!(env = "../files/latin1.hm", 1);
const C: hm::Scheme = hm::hm!(env = missing_quotes, 1);

fn main() {}
