const IDENTITY: hm::Scheme = hm!< \x -> x >;
assert_scheme!< env = "0.1.hm", \x -> (weight x > 1), Opaque -> Bool >;
