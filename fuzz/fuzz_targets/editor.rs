//! Any text in an editor, with the cursor at its first `?`: every question has an answer in the text.

#![no_main]

libfuzzer_sys::fuzz_target!(|marked: &str| {
    let marked = hm_fuzz::with_long_names(marked);
    let (source, cursor) = (marked.replacen('?', "", 1), marked.find('?').unwrap_or(marked.len()));
    let mut env = hm_fuzz::env();
    // What comes before a form feed is an environment and a module, errors and all.
    let (earlier, source) = source.split_once(hm_fuzz::SEPARATOR).unwrap_or(("", &source));
    env.add_module("M", earlier).unwrap();
    env.load_for_editing("earlier", earlier);

    let (inspection, cursor) = (env.inspect(source), cursor.min(source.len()));
    let assert_inside = |range| assert!(source.get(range).is_some());
    for offset in (0..source.len()).step_by(5 + source.len() / 200) {
        if let Some((range, symbol)) = inspection.name_at(offset) {
            assert_inside(range);
            if let Some(place) = symbol.place() {
                assert!(place.source().map_or(source, |it| it.1).get(place.range()).is_some());
            }
        }
        inspection
            .types_around(offset)
            .and_then(|it| it.at(offset))
            .inspect(|it| assert_inside(it.0.clone()));
    }
    inspection.outline().iter().for_each(|item| assert_inside(item.range()));
    inspection.completions(cursor);
});
