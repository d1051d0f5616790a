static S: hm::Scheme = hm::hm!(
    r"
    same :: a -> a -> Bool
    same x y = x == y
    same"
);

fn main() {}
