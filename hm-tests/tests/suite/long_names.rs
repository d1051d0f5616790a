//! A long name is held once, however many uses it has. Each command runs under a cap on its memory
//! that a copy for each use would pass many times over.

#![cfg(target_os = "linux")]

use std::process::Command;

use hm::Env;
use hm_tests::command::{Run, hm, run};
use hm_tests::workload::long_names::LONG_NAMES;

const NAME_BYTES: usize = 200_000;
const USES: usize = 3000;
const CAP_IN_KILOBYTES: usize = 250_000;

fn capped(arguments: &str, input: &str) -> Run {
    let script = format!("ulimit -v {CAP_IN_KILOBYTES} && exec \"$0\" {arguments} - >/dev/null");
    run(Command::new("sh").args(["-c", &script]).arg(hm().get_program()), input)
}

#[test]
fn no_command_copies_a_name_for_each_use() {
    for shape in &LONG_NAMES {
        let snippet = shape.snippet(NAME_BYTES, USES);
        for command in ["infer", "explain", "eval"] {
            let Run { status, stderr, .. } = capped(command, &snippet);
            assert!(matches!(status, Some(0 | 1)), "{command} on {}: {stderr:.500}", shape.title);
            assert!(
                command == "eval" || status == Some(0),
                "{command} on {}: {stderr:.500}",
                shape.title
            );
        }
    }
}

#[test]
fn json_is_written_as_it_is_made() {
    let name = "X".repeat(60_000);
    let uses = String::from_iter((0..5000).map(|n| format!("x{n} = C\n")));
    let Run { status, stderr, .. } = capped("check --json", &format!("data {name} = C\n{uses}"));
    assert_eq!((status, stderr.as_str()), (Some(0), ""));
}

#[test]
fn a_scheme_and_a_table_of_types_hold_a_name_once() {
    let snippet = LONG_NAMES[0].snippet(1000, 64);
    let analysis = Env::prelude().analyze(&snippet).unwrap();
    let in_scheme =
        Vec::from_iter(analysis.scheme().field_constraints().map(|it| it.name().as_ptr()));
    let uses = analysis.types().uses().flat_map(|it| it.field_constraints());
    let in_table = Vec::from_iter(uses.map(|it| it.name().as_ptr()));
    for names in [in_scheme, in_table] {
        assert!(names.len() >= 64 && names.iter().all(|&name| name == names[0]));
    }
    assert!(analysis.scheme().is_instance_of(analysis.scheme()));
}

#[test]
fn a_long_alias_counts_against_the_limit_on_imports() {
    let import = format!("import qualified Data.Map as {}\n", "X".repeat(100_000));
    assert!(Env::prelude().infer(&format!("{import}1")).is_ok());
    let env = Env::prelude().with_limits(hm::Limits::default().with_type_nodes(100_000));
    assert_eq!(env.infer(&format!("{import}1")).unwrap_err().code(), hm::Code::Limit);
}
