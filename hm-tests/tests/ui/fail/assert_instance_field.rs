hm::assert_instance!(env = "../files/host.hm", r"\o -> o.totl > 100", Order -> Bool);

fn main() {}
