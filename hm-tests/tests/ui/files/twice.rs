use hm::{Scheme, hm};

const TWICE: Scheme = hm!< \f x -> f (f x) >;
