const S: hm::Scheme = hm::hm! {
    data Pet = Pet { legs :: Int };
    count p = p.lges + 1;
    count (Pet 4)
};

fn main() {}
