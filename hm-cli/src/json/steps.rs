//! The steps of inference or of unification as JSON.

use hm_core::trace::{Assumption, Fault, FieldSource, HeldBack, Step, StepKind};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

#[derive(Serialize)]
pub struct Steps<'a> {
    steps: Vec<JsonStep<'a>>,
    truncated: bool,
}

/// An object whose keys keep their order.
pub struct Substitution<'a>(pub &'a [(String, String)]);

#[derive(Serialize)]
struct JsonStep<'a> {
    kind: &'static str,
    depth: usize,
    start: usize,
    end: usize,
    #[serde(flatten)]
    fields: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    table: Option<Substitution<'a>>,
}

impl<'a> Steps<'a> {
    pub fn new(steps: &'a [Step], truncated: bool) -> Steps<'a> {
        let json_step = |Step { depth, range, kind, .. }: &'a Step| {
            let table = match kind {
                StepKind::Table { entries, .. } => Some(Substitution(entries)),
                _ => None,
            };
            let (kind, fields) = kind_and_fields(kind);
            JsonStep { kind, depth: *depth, start: range.start, end: range.end, fields, table }
        };
        Steps { steps: steps.iter().map(json_step).collect(), truncated }
    }
}

impl Serialize for Substitution<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(unknown, ty)| (unknown, ty)))
    }
}

fn kind_and_fields(kind: &StepKind) -> (&'static str, Value) {
    match kind {
        StepKind::Enter { rule, environment, is_partial, .. } => {
            let rule = rule.to_string().to_lowercase();
            let environment = Vec::from_iter(environment.iter().map(assumption));
            ("enter", json!({ "rule": rule, "environment": environment, "partial": is_partial }))
        }
        StepKind::Leave { ty, final_ty, .. } => ("leave", json!({ "type": ty, "final": final_ty })),
        StepKind::Fresh { unknowns, .. } => ("fresh", json!({ "unknowns": unknowns })),
        StepKind::Assume(assumed) => ("assume", assumption(assumed)),
        StepKind::Instantiate { scheme, ty, .. } => {
            ("instantiate", json!({ "scheme": scheme, "type": ty }))
        }
        StepKind::Skolemize { ty, given, .. } => {
            ("skolemize", json!({ "type": ty, "given": given }))
        }
        StepKind::Unify { found, expected, .. } => {
            ("unify", json!({ "left": found, "right": expected }))
        }
        StepKind::Solve { unknown, ty, .. } => ("solve", json!({ "unknown": unknown, "type": ty })),
        StepKind::Table { .. } => ("table", json!({})),
        StepKind::Want { constraint, .. } => ("want", json!({ "constraint": constraint })),
        StepKind::Reduce { constraint, remaining, .. } => {
            ("reduce", json!({ "constraint": constraint, "remaining": remaining }))
        }
        StepKind::Entail { constraint, .. } => ("entail", json!({ "constraint": constraint })),
        StepKind::Default { unknown, ty, .. } => {
            ("default", json!({ "unknown": unknown, "type": ty }))
        }
        StepKind::SolveField { constraint, ty, source, .. } => {
            let by = match source {
                FieldSource::Declaration => "declaration",
                FieldSource::Signature => "signature",
                _ => "constraint",
            };
            ("solve-field", json!({ "constraint": constraint, "type": ty, "by": by }))
        }
        StepKind::Generalize { name, ty, scheme, held_back, .. } => {
            let held = Vec::from_iter(held_back.iter().map(|HeldBack { variable, .. }| variable));
            ("generalize", json!({ "name": name, "type": ty, "scheme": scheme, "held": held }))
        }
        StepKind::Fail(fault) => {
            let (reason, about) = reason_and_subjects(fault);
            ("fail", json!({ "reason": reason, "about": about }))
        }
        _ => ("other", json!({})),
    }
}

fn assumption(Assumption { name, ty, final_ty, .. }: &Assumption) -> Value {
    json!({ "name": name, "type": ty, "final": final_ty })
}

fn reason_and_subjects(fault: &Fault) -> (&'static str, Vec<&String>) {
    match fault {
        Fault::Clash(left, right) => ("clash", vec![left, right]),
        Fault::NotInClass { unknown, class, ty } => ("not-in-class", vec![unknown, class, ty]),
        Fault::Occurs(unknown, ty) => ("occurs", vec![unknown, ty]),
        Fault::Escape(variable) => ("escape", vec![variable]),
        Fault::NoInstance(constraint) => ("no-instance", vec![constraint]),
        Fault::NoField(ty, field) => ("no-field", vec![ty, field]),
        Fault::Ambiguous(unknown) => ("ambiguous", vec![unknown]),
        Fault::Hole(ty) => ("hole", vec![ty]),
        Fault::Unbound => ("unbound", Vec::new()),
        _ => ("other", Vec::new()),
    }
}
