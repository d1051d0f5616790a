//! The `--json` form of a result. `docs/cli.md` specifies it.

mod detail;
mod steps;

use hm_core::tooling::diagnostic::module_text;
use hm_core::trace::Step;
use hm_core::{Definition, Diagnostic, Scheme};
use hm_run::Failure;
use serde::{Serialize, Serializer};

use self::detail::JsonDetail;
use self::steps::{Steps, Substitution};

#[derive(Serialize)]
pub struct Report<'a> {
    file: Option<&'a str>,
    scheme: Option<String>,
    bindings: Vec<Binding<'a>>,
    diagnostics: Vec<JsonDiagnostic<'a>>,
    #[serde(flatten)]
    run: Option<Run<'a>>,
    /// The unifier, which only `hm unify` has, and which is `null` after a failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    substitution: Option<Option<Substitution<'a>>>,
    #[serde(flatten)]
    steps: Option<Steps<'a>>,
}

#[derive(Serialize)]
struct Run<'a> {
    value: Option<&'a str>,
    output: &'a str,
}

#[derive(Serialize)]
struct Binding<'a> {
    name: &'a str,
    /// The scheme is printed only while it is serialised, because a file can have a great many
    /// schemes of up to 64 KiB each.
    #[serde(serialize_with = "printed")]
    scheme: &'a Scheme,
}

#[derive(Serialize)]
struct JsonDiagnostic<'a> {
    severity: String,
    code: &'a str,
    message: &'a str,
    help: &'a [String],
    labels: Vec<Label<'a>>,
    fixes: Vec<Fix<'a>>,
    detail: JsonDetail<'a>,
    /// The file that the labels are in, if that is not the report's file.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

#[derive(Serialize)]
struct Label<'a> {
    primary: bool,
    start: usize,
    end: usize,
    line: usize,
    column: usize,
    message: &'a str,
}

#[derive(Serialize)]
struct Fix<'a> {
    message: &'a str,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    start: usize,
    end: usize,
    replacement: &'a str,
}

impl<'a> Report<'a> {
    pub fn new(
        file: Option<&'a str>,
        scheme: Option<&Scheme>,
        definitions: &'a [Definition],
        diagnostics: &'a [Diagnostic],
    ) -> Report<'a> {
        let binding = |definition: &'a Definition| Binding {
            name: definition.name(),
            scheme: definition.scheme(),
        };
        Report {
            file,
            scheme: scheme.map(Scheme::to_string),
            bindings: definitions.iter().map(binding).collect(),
            diagnostics: diagnostics.iter().map(json_diagnostic).collect(),
            run: None,
            substitution: None,
            steps: None,
        }
    }

    /// Returns the report for an input that cannot be read, which still gets its line of JSON.
    pub fn unreadable(file: Option<&'a str>, message: &'a str) -> Report<'a> {
        let label = Label { primary: true, start: 0, end: 0, line: 1, column: 1, message: "" };
        let diagnostic = JsonDiagnostic {
            severity: "error".to_owned(),
            code: "unreadable",
            message,
            help: &[],
            labels: vec![label],
            fixes: Vec::new(),
            detail: JsonDetail::Other,
            file: None,
        };
        Report { diagnostics: vec![diagnostic], ..Report::new(file, None, &[], &[]) }
    }

    pub fn with_substitution(self, unifier: Option<&'a [(String, String)]>) -> Report<'a> {
        Report { substitution: Some(unifier.map(Substitution)), ..self }
    }

    pub fn with_steps(self, steps: &'a [Step], is_truncated: bool) -> Report<'a> {
        Report { steps: Some(Steps::new(steps, is_truncated)), ..self }
    }

    pub fn with_run(
        mut self,
        value: Option<&'a str>,
        output: &'a str,
        failure: Option<&'a Failure>,
    ) -> Report<'a> {
        if let Some(Failure { error, source }) = failure {
            let file = source.file.as_deref().filter(|&file| Some(file) != self.file);
            self.diagnostics.extend(
                error
                    .diagnostics()
                    .iter()
                    .map(|diagnostic| JsonDiagnostic { file, ..json_diagnostic(diagnostic) }),
            );
        }
        Report { run: Some(Run { value, output }), ..self }
    }
}

fn printed<S: Serializer>(scheme: &Scheme, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(scheme)
}

fn json_diagnostic<'a>(diagnostic: &'a Diagnostic) -> JsonDiagnostic<'a> {
    let label = |label: &'a hm_core::Label| Label {
        primary: label.is_primary(),
        start: label.range().start,
        end: label.range().end,
        line: label.line().unwrap_or(1),
        column: label.column().unwrap_or(1),
        message: label.message(),
    };
    JsonDiagnostic {
        severity: diagnostic.severity().to_string(),
        code: diagnostic.code().as_str(),
        message: diagnostic.message(),
        help: diagnostic.help(),
        fixes: diagnostic.fixes().iter().map(fix).collect(),
        detail: diagnostic.detail().into(),
        labels: diagnostic.labels().iter().map(label).collect(),
        file: module_text(diagnostic).and_then(|module| module.file.as_deref()),
    }
}

fn fix(fix: &hm_core::Fix) -> Fix<'_> {
    let edits = fix.edits().iter().map(|edit| Edit {
        start: edit.range().start,
        end: edit.range().end,
        replacement: edit.replacement(),
    });
    Fix { message: fix.message(), edits: edits.collect() }
}
