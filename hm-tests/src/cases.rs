//! Case files: snippets with their right answers. `cases/README.md` gives the format.

use std::fs;

use hm::{Code, Diagnostic, Env, Severity};
use hm_run::{Budget, Tuning};

use crate::command::workspace;
use crate::evaluate::{Evaluation, evaluate};

/// One snippet and what is expected of it.
pub struct Case {
    /// The text after `===`.
    pub title: String,
    /// The program.
    pub snippet: String,
    expectations: Vec<(String, String)>,
}

/// The cases of every file in `cases/`.
pub fn all() -> Vec<Case> {
    let entries = fs::read_dir(workspace().join("hm-tests/cases")).expect("the cases are there");
    let mut names: Vec<String> = entries
        .flatten()
        .filter_map(|it| Some(it.file_name().to_str()?.strip_suffix(".cases")?.to_owned()))
        .collect();
    names.sort();
    names.iter().flat_map(|name| read(name)).collect()
}

/// The cases of `cases/NAME.cases`.
pub fn read(name: &str) -> Vec<Case> {
    let text = fs::read_to_string(workspace().join(format!("hm-tests/cases/{name}.cases")))
        .expect("the case file is there");
    format!("\n{text}").split("\n=== ").skip(1).map(Case::parse).collect()
}

impl Case {
    fn parse(block: &str) -> Case {
        let mut lines = block.trim_end_matches('\n').split('\n');
        let title = lines.next().unwrap_or_default().to_owned();
        let (expected, snippet): (Vec<&str>, Vec<&str>) =
            lines.partition(|line| line.starts_with("--- "));
        let expectation = |line: &&str| {
            let (key, value) = line[4..].split_once(": ").unwrap_or((&line[4..], ""));
            let known = [
                "type",
                "error",
                "warning",
                "rejected",
                "says",
                "never says",
                "marks",
                "any warnings",
                "value",
                "output",
                "fails",
                "options",
            ];
            assert!(known.contains(&key), "{title}: unknown expectation `{key}`");
            (key.to_owned(), value.to_owned())
        };
        let (mut snippet, mut expectations) =
            (snippet.join("\n"), Vec::from_iter(expected.iter().map(expectation)));
        // The edition becomes a pragma, so that every test that takes the snippet has it too.
        for (key, options) in &mut expectations {
            if let Some(others) = options.strip_prefix("--edition 2").filter(|_| key == "options") {
                *options = others.trim_start().to_owned();
                if !snippet.starts_with("{-# EDITION") {
                    snippet.insert_str(0, "{-# EDITION 2 #-}\n");
                }
            }
        }
        expectations.retain(|(key, value)| key != "options" || !value.is_empty());
        Case { title, snippet, expectations }
    }

    /// The printed scheme, if the snippet is meant to be accepted.
    pub fn scheme(&self) -> Option<&str> {
        self.values("type").first().copied()
    }

    /// The code that the first error has to blame, if the case says.
    pub fn blamed(&self) -> Option<&str> {
        Some(self.values("error").first()?.split_once(" @ ")?.1)
    }

    /// Runs the case through the library, and says how the answer falls short.
    pub fn check(&self) -> Result<(), String> {
        require(
            self.has("type") || !self.has("warning"),
            format!("=== {}\n`warning` is only compared in a case that has a `type`", self.title),
        )?;
        if self.is_run() {
            self.check_runs()?;
        }
        if self.is_run() && !self.has("type") {
            return Ok(());
        }
        let (scheme, diagnostics) = match Env::prelude().analyze(&self.snippet) {
            Ok(analysis) => (Some(analysis.scheme().to_string()), analysis.warnings().to_vec()),
            Err(error) => (None, error.diagnostics().to_vec()),
        };
        let verdict = self
            .check_verdict(scheme.as_deref(), &diagnostics)
            .and_then(|()| self.check_wording(&diagnostics));
        verdict.map_err(|fault| {
            let rendered =
                diagnostics.iter().map(|it| hm::Renderer::new().render(it, &self.snippet));
            format!(
                "=== {}\n{fault}\n{}",
                self.title,
                scheme.into_iter().chain(rendered).collect::<Vec<_>>().join("\n")
            )
        })
    }

    /// Whether the case says what running gives.
    pub fn is_run(&self) -> bool {
        ["value", "output", "fails"].iter().any(|key| self.has(key))
    }

    /// Blame, fuel and memory depend on the optimiser, so only the usual run is held to those.
    fn check_runs(&self) -> Result<(), String> {
        let usual = evaluate(&self.snippet, self.budget(), Tuning::default());
        let fault = |run: &Evaluation, fault| format!("=== {}\n{fault}\n{run:#?}", self.title);
        self.check_run(&usual).map_err(|it| fault(&usual, it))?;
        if self.has("options") {
            return Ok(());
        }
        let plain = evaluate(
            &self.snippet,
            self.budget(),
            Tuning { skips_optimiser: true, ..Tuning::default() },
        );
        require(
            plain.agrees_with(&usual),
            fault(&plain, "it differs without the optimiser".to_owned()),
        )
    }

    fn check_run(&self, run: &Evaluation) -> Result<(), String> {
        let (value, output) = (self.values("value"), self.values("output").concat());
        let output: String = serde_json::from_str(&output).unwrap_or_default();
        require(
            run.value.as_deref() == value.first().copied(),
            format!("wanted the value {value:?}"),
        )?;
        require(run.output == output, format!("wanted the output {output:?}"))?;
        let (failure, expected) = (run.failure.as_slice(), self.values("fails"));
        require(
            self.are_errors(failure.iter(), &expected),
            format!("wanted the failure {expected:?}"),
        )?;
        self.check_wording(failure)
    }

    fn budget(&self) -> Budget {
        let options = self.values("options").concat();
        let words: Vec<&str> = options.split_whitespace().collect();
        words.chunks(2).fold(Budget::default(), |budget, option| {
            match (option[0], option[1].parse()) {
                ("--fuel", Ok(steps)) => budget.with_fuel(steps),
                ("--memory", Ok(bytes)) => budget.with_memory(bytes as usize),
                _ => panic!("{}: unknown option {option:?}", self.title),
            }
        })
    }

    fn check_verdict(
        &self,
        scheme: Option<&str>,
        diagnostics: &[Diagnostic],
    ) -> Result<(), String> {
        let (errors, warnings): (Vec<_>, Vec<_>) =
            diagnostics.iter().partition(|it| it.severity() == Severity::Error);
        if let Some(expected) = self.scheme() {
            let codes: Vec<&str> = warnings.iter().map(|it| it.code().as_str()).collect();
            require(scheme == Some(expected), format!("wanted {expected}"))?;
            return require(
                self.has("any warnings") || codes == self.values("warning"),
                format!("wanted the warnings {:?}", self.values("warning")),
            );
        }
        if self.has("rejected") {
            let is_type_error =
                |it: &&Diagnostic| !matches!(it.code(), Code::Syntax | Code::Unbound);
            return require(
                !errors.is_empty() && errors.iter().all(is_type_error),
                "wanted a type error".to_owned(),
            );
        }
        let expected = self.values("error");
        let all_agree = !errors.is_empty() && self.are_errors(errors.into_iter(), &expected);
        require(all_agree, format!("wanted the errors {expected:?}"))
    }

    fn are_errors<'a>(
        &self,
        errors: impl ExactSizeIterator<Item = &'a Diagnostic>,
        expected: &[&str],
    ) -> bool {
        let agrees = |(error, expected): (&Diagnostic, &&str)| {
            let (code, blamed) = expected.split_once(" @ ").unwrap_or((expected, ""));
            let covered = &self.snippet[error.primary_label().range()];
            error.code().as_str() == code
                && (blamed.is_empty() || covered == blamed || covered == format!("({blamed})"))
        };
        errors.len() == expected.len() && errors.zip(expected).all(agrees)
    }

    fn check_wording(&self, diagnostics: &[Diagnostic]) -> Result<(), String> {
        let labels = || diagnostics.iter().flat_map(Diagnostic::labels);
        let says = |text: &str| diagnostics.iter().flat_map(prose).any(|it| it.contains(text));
        self.values("says")
            .into_iter()
            .try_for_each(|text| require(says(text), format!("does not say `{text}`")))?;
        self.values("never says")
            .into_iter()
            .try_for_each(|text| require(!says(text), format!("says `{text}`")))?;
        self.values("marks").into_iter().try_for_each(|text| {
            let start =
                self.snippet.find(text).ok_or_else(|| format!("`{text}` is not in the snippet"))?;
            let is_inside = |label: &hm::Label| {
                start <= label.range().start && label.range().end <= start + text.len()
            };
            require(labels().any(is_inside), format!("has no label on `{text}`"))
        })
    }

    fn has(&self, key: &str) -> bool {
        !self.values(key).is_empty()
    }

    fn values(&self, key: &str) -> Vec<&str> {
        self.expectations
            .iter()
            .filter(|(it, _)| it == key)
            .map(|(_, value)| value.as_str())
            .collect()
    }
}

/// The message, the help and the labels' messages.
pub(crate) fn prose(diagnostic: &Diagnostic) -> impl Iterator<Item = &str> {
    let help = diagnostic.help().iter().map(String::as_str);
    help.chain([diagnostic.message()]).chain(diagnostic.labels().iter().map(hm::Label::message))
}

fn require(holds: bool, fault: String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault) }
}
