hm::assert_ill_typed!(code = "infinite-type", not 1);
hm::assert_ill_typed!(code = "mismatch", not True);
hm::assert_ill_typed!(code = "mismatch", (not 1, nto 1));
hm::assert_ill_typed!(code = "missmatch", not 1);
hm::assert_scheme!(code = "mismatch", 1, Int);

fn main() {}
