//! Runs the check that each macro stands for, and turns the result into messages.

use hm_core::tooling::{self, CheckResult, Goal, Task, Verdict, diagnostic};
use hm_core::{Code, Diagnostic, Env, Scheme, Severity};
use proc_macro2::{TokenStream, TokenTree};

use crate::arguments::{Arguments, FunctionHead, Macro};
use crate::emit::{Message, Output};
use crate::environment;
use crate::fragment::Fragment;
use crate::imports::{self, Import};

pub fn expand(
    krate: &TokenTree,
    called: Macro,
    arguments: Result<Arguments<'_>, Message>,
) -> TokenStream {
    let mut output = Output::default();
    let scheme = match arguments {
        Ok(mut arguments) => match arguments.head.take() {
            Some(head) => return function(krate, &head, arguments),
            None => check(called, arguments, &mut output),
        },
        Err(message) => {
            output.messages.push(message);
            None
        }
    };
    if called.is_item() { output.into_item(krate) } else { output.into_expression(krate, scheme) }
}

#[cfg(feature = "native")]
fn function(krate: &TokenTree, head: &FunctionHead, arguments: Arguments<'_>) -> TokenStream {
    let mut output = Output::default();
    crate::function::translate(krate, head, arguments, &mut output)
        .unwrap_or_else(|| output.into_item(krate))
}

#[cfg(not(feature = "native"))]
fn function(krate: &TokenTree, head: &FunctionHead, _: Arguments<'_>) -> TokenStream {
    let text = "`function!` needs the feature `native`: add `features = [\"native\"]` to `hm-infer` in Cargo.toml";
    Output { messages: vec![Message::at(head.name.span(), text)], ..Output::default() }
        .into_item(krate)
}

/// Checks a call, and adds its messages to `output`. Returns the scheme that `hm!` or `scheme!`
/// expands to.
fn check(
    called: Macro,
    Arguments { options, mut first, second, .. }: Arguments<'_>,
    output: &mut Output,
) -> Option<Scheme> {
    let outer = environment::load(&options, output)?.with_limits(environment::limits());
    let mut env = outer.clone();
    let task = Task::new(called.goal());
    let ((result, accepted), imports) = imports::tracking(|| {
        if task.goal == Goal::Snippet {
            output.messages.extend(first.separate_constructors(&env));
        }
        tooling::check(&env, &first.text, task)
    });
    // The expected type may name types that the snippet declares.
    if let Some(accepted) = accepted.filter(|_| second.is_some()) {
        accepted.keep_in(&mut env);
    }
    let first = &first;
    output.dependencies.extend(imports.iter().filter_map(Import::dependency));
    if called == Macro::AssertIllTyped {
        output.messages.extend(ill_typed(first, options.code, result));
        return None;
    }
    output.messages.extend(first.report(result.diagnostics.clone()));
    let (inferred, mut warnings) = (result.scheme?, result.diagnostics);
    warnings.retain(|warning| warning.code() == Code::PrimitiveName);
    if let Some(second) = second {
        let env = env.with_edition(tooling::dialect_of(&first.text, options.edition()).edition);
        let (result, _) = tooling::check(&env, &second.text, Task::new(Goal::Type));
        let failure =
            result.scheme.as_ref().and_then(|written| compare(called, &env, &inferred, written));
        let absent = result
            .scheme
            .filter(|_| failure.is_some())
            .and_then(|written| absent_fields(&outer, first, &written));
        match failure {
            _ if absent.is_some() => output.messages.extend(absent.into_iter().flatten()),
            Some(text) => {
                warnings.extend(result.diagnostics);
                output.messages.push(second.reject(&with_warnings(text, &warnings)))
            }
            None => output.messages.extend(second.report(result.diagnostics)),
        }
    }
    Some(inferred)
}

/// Returns the errors for fields that the snippet uses but the expected type lacks. Printing the
/// two schemes side by side would not show them.
fn absent_fields(env: &Env, snippet: &Fragment<'_>, written: &Scheme) -> Option<Vec<Message>> {
    let mut diagnostics = env.check(&snippet.text, written).err()?.diagnostics().to_vec();
    diagnostics.retain(|diagnostic| diagnostic.code() == Code::NoField);
    (!diagnostics.is_empty()).then(|| snippet.report(diagnostics))
}

/// Appends warnings to the text of an error. A warning about a misspelt type may explain why an
/// assertion fails, and rustc may stop before it prints warnings.
fn with_warnings(text: String, warnings: &[Diagnostic]) -> String {
    warnings.iter().fold(text, |text, warning| {
        format!("{text}\n{}: {}", warning.message(), warning.help().join("; "))
    })
}

/// Returns the reason why the assertion fails, or `None` if it holds.
fn compare(called: Macro, env: &Env, inferred: &Scheme, written: &Scheme) -> Option<String> {
    let relation = match tooling::compare(env, written, inferred) {
        Verdict::Principal => return None,
        Verdict::TooSpecific if called == Macro::AssertInstance => return None,
        verdict @ Verdict::TooSpecific => {
            format!("{verdict}; `assert_instance!` would accept this")
        }
        verdict => verdict.to_string(),
    };
    let headline = match called {
        Macro::AssertInstance => "the snippet cannot be used at the expected type",
        _ => "the snippet does not have the expected scheme",
    };
    Some(format!("{headline}\ninferred: {inferred}\nexpected: {written}\n{relation}"))
}

/// Returns the messages for `assert_ill_typed!`. There are none if the snippet has the `expected`
/// error and no accidental one, such as a typo. If no code is expected, any type error satisfies
/// the assertion, and an error that is neither a type error nor accidental is only a warning.
fn ill_typed(
    snippet: &Fragment<'_>,
    expected: Option<Code>,
    CheckResult { scheme, diagnostics: mut errors, .. }: CheckResult,
) -> Vec<Message> {
    let wanted = expected.map_or("a type error".to_owned(), |code| format!("the error `{code}`"));
    if let Some(scheme) = scheme {
        return vec![
            snippet
                .reject(&format!("expected {wanted}, but the snippet has the scheme `{scheme}`")),
        ];
    }
    errors.retain(|diagnostic| diagnostic.severity() == Severity::Error);
    let is_own = |error: &Diagnostic| error.module().is_none();
    let is_wanted = |error: &Diagnostic| {
        is_own(error)
            && expected.map_or(diagnostic::is_type_error(error), |code| error.code() == code)
    };
    let is_accidental = |error: &Diagnostic| {
        let is_typo =
            matches!(error.code(), Code::Syntax | Code::Unbound | Code::Hole | Code::Limit);
        !is_own(error) || (is_typo && !is_wanted(error))
    };
    let has_accidental = errors.iter().any(is_accidental);
    if has_accidental {
        errors.retain(is_accidental);
    } else if errors.iter().any(is_wanted) {
        return Vec::new();
    }
    let is_warning = !has_accidental && expected.is_none();
    for error in errors.iter_mut().filter(|error| is_own(error)) {
        diagnostic::add_help(
            error,
            &format!("`assert_ill_typed!` asks for {wanted}, which this is not"),
        );
        if is_warning {
            let code = error.code();
            diagnostic::add_help(
                error,
                &format!("if this error is the one to assert, start with `code = \"{code}\",`"),
            );
        }
    }
    let mut messages = snippet.report(errors);
    messages.iter_mut().for_each(|message| message.is_warning = is_warning);
    messages
}
