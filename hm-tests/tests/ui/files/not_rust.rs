fn unclosed() {
    let _ = hm!< 1 >;
