hm::function!< fn twice = \f x -> f (f x) >;

hm::function!<
    /// Keeps, of a list, what's > 100.
    #[doc(alias = "big")]
    pub(crate) fn large = \xs -> [x | x <- xs,
                                      x > 100]
>;
