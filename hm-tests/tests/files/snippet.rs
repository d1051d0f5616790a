hm!< \x -> x >
