use hm::{Scheme, hm};
pub(crate) use hm::assert_scheme;

const TWICE: Scheme = hm!< \f x -> f (f x) >;
