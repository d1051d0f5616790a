hm::assert_ill_typed!(not True);
hm::assert_ill_typed!("nto 1");
hm::assert_ill_typed!("not (1");

fn main() {}
