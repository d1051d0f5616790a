//! Turns problems into the protocol's diagnostics.

use std::collections::HashMap;
use std::path::Path;

use hm_core::{Code, Severity};
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString,
    PublishDiagnosticsParams,
};

use super::Answers;
use crate::lsp::uri;
use hm_core::ide::problems::{EditorProblem, Remark, RemarkPlace, problems};

impl Answers<'_> {
    pub fn diagnostics(self) -> PublishDiagnosticsParams {
        let diagnostics =
            problems(self.inspection).iter().map(|problem| self.diagnostic(problem)).collect();
        PublishDiagnosticsParams::new(self.uri.clone(), diagnostics, self.version)
    }

    pub(super) fn diagnostic(self, problem: &EditorProblem) -> Diagnostic {
        let (mut related, mut message) = (self.related(&problem.remarks), problem.message.clone());
        if !self.client.supports_related_information {
            for DiagnosticRelatedInformation { location, message: remark } in related.drain(..) {
                let other_file =
                    uri::to_path(location.uri.as_str()).filter(|_| location.uri != *self.uri);
                let file = other_file
                    .as_deref()
                    .and_then(Path::file_name)
                    .map(|name| format!("{}, ", name.display()));
                let (file, line) = (file.unwrap_or_default(), location.range.start.line + 1);
                message += &format!("\n{file}line {line}: {remark}");
            }
        }
        let is_unnecessary =
            problem.code == Code::Redundant && self.client.supports_unnecessary_tag;
        Diagnostic {
            range: self.text.range(problem.range.clone()),
            severity: Some(match problem.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                _ => DiagnosticSeverity::WARNING,
            }),
            code: Some(NumberOrString::String(problem.code.to_string())),
            source: Some("hm".to_owned()),
            message,
            related_information: Some(related).filter(|related| !related.is_empty()),
            tags: is_unnecessary.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Diagnostic::default()
        }
    }

    fn related(self, remarks: &[Remark]) -> Vec<DiagnosticRelatedInformation> {
        // The files are cached, so a module's lines are indexed once however many errors it has.
        let (mut files, mut related) = (HashMap::new(), Vec::new());
        for Remark { place, message } in remarks {
            let location = match place {
                RemarkPlace::InText(range) => Some(self.location(range.clone())),
                RemarkPlace::InModule(place) => {
                    let file = files.entry(place.source().map(|(name, _)| name));
                    file.or_insert_with(|| self.other_file(place))
                        .as_ref()
                        .map(|file| file.location(place))
                }
            };
            related.extend(location.map(|location| DiagnosticRelatedInformation {
                location,
                message: message.clone(),
            }));
        }
        related
    }
}
