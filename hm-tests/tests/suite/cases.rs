//! Every case file, through the library.

use hm_tests::cases;

#[test]
fn every_case_gets_its_answer() {
    let all = cases::all();
    let faults: Vec<String> = all.iter().filter_map(|case| case.check().err()).collect();
    assert!(all.len() > 180, "only {} cases were found", all.len());
    assert!(
        faults.is_empty(),
        "{} of {} cases fail:\n\n{}",
        faults.len(),
        all.len(),
        faults.join("\n\n")
    );
}
