//! What each macro checks.

use hm_core::__private::{Goal, Outcome, Task};
use hm_core::{Code, Diagnostic, Env, Limits, Scheme, Severity};
use proc_macro2::{TokenStream, TokenTree};

use crate::arguments::{Arguments, Macro};
use crate::emit::{Message, Output};
use crate::environment;
use crate::fragment::Fragment;
use crate::imports::{self, Import};

/// A scheme in a message is cut short at this length.
const PRINTED_BYTES: usize = 1000;

pub fn expand(
    krate: &TokenTree,
    called: Macro,
    arguments: Result<Arguments<'_>, Message>,
) -> TokenStream {
    let mut output = Output::default();
    let scheme = match arguments {
        Ok(arguments) => check(called, &arguments, &mut output),
        Err(message) => {
            output.messages.push(message);
            None
        }
    };
    if called.is_assertion() {
        output.into_item(krate)
    } else {
        output.into_expression(krate, scheme.as_ref())
    }
}

/// Gives the scheme that `hm!` or `scheme!` stands for.
fn check(
    called: Macro,
    Arguments { env, first, second }: &Arguments<'_>,
    output: &mut Output,
) -> Option<Scheme> {
    let env = environment::load(env, output)?;
    let outer = env.with_limits(Limits::default().with_printed_bytes(PRINTED_BYTES));
    let mut env = outer.clone();
    // A type may name what the snippet before it declares.
    let task = Task {
        goal: called.goal(),
        lists_definitions: false,
        keeps_declarations: second.is_some(),
    };
    let (outcome, imports) = imports::tracking(|| env.__run(&first.text, task));
    output.dependencies.extend(imports.iter().filter_map(Import::dependency));
    if called == Macro::AssertIllTyped {
        output.messages.extend(ill_typed(first, outcome));
        return None;
    }
    output.messages.extend(first.report(outcome.diagnostics));
    let inferred = outcome.scheme?;
    if let Some(second) = second {
        let outcome = env.__run(
            &second.text,
            Task { goal: Goal::Type, lists_definitions: false, keeps_declarations: false },
        );
        let failure = outcome.scheme.as_ref().and_then(|it| compare(called, &env, &inferred, it));
        let absent = outcome
            .scheme
            .filter(|_| failure.is_some())
            .and_then(|it| absent_fields(&outer, first, &it));
        match failure {
            _ if absent.is_some() => output.messages.extend(absent.into_iter().flatten()),
            Some(text) => {
                output.messages.push(second.reject(&with_clues(text, &outcome.diagnostics)))
            }
            None => output.messages.extend(second.report(outcome.diagnostics)),
        }
    }
    Some(inferred)
}

/// The errors for fields that the written type lacks. Two schemes side by side would not show them.
fn absent_fields(env: &Env, snippet: &Fragment<'_>, written: &Scheme) -> Option<Vec<Message>> {
    let mut diagnostics = env.check(&snippet.text, written).err()?.diagnostics().to_vec();
    diagnostics.retain(|it| it.code() == Code::NoField);
    (!diagnostics.is_empty()).then(|| snippet.report(diagnostics))
}

/// rustc may stop before it gives warnings, and a type's may be why an assertion fails.
fn with_clues(text: String, warnings: &[Diagnostic]) -> String {
    warnings
        .iter()
        .fold(text, |text, it| format!("{text}\n{}: {}", it.message(), it.help().join("; ")))
}

/// Says why the assertion fails, if it does.
fn compare(called: Macro, env: &Env, inferred: &Scheme, written: &Scheme) -> Option<String> {
    if inferred == written {
        return None;
    }
    let relation = match (env.is_instance(written, inferred), env.is_instance(inferred, written)) {
        (true, _) if called == Macro::AssertInstance => return None,
        (true, _) => "the inferred scheme is more general; `assert_instance!` would accept this",
        (false, true) => "the expected scheme is more general than the snippet allows",
        (false, false) => "neither is more general than the other",
    };
    let headline = match called {
        Macro::AssertInstance => "the snippet cannot be used at the expected type",
        _ => "the snippet does not have the expected scheme",
    };
    Some(format!("{headline}\ninferred: {inferred}\nexpected: {written}\n{relation}"))
}

/// Nothing, if type errors are all that is wrong with the snippet.
fn ill_typed(
    snippet: &Fragment<'_>,
    Outcome { scheme, mut diagnostics, .. }: Outcome,
) -> Vec<Message> {
    if let Some(scheme) = scheme {
        return vec![
            snippet.reject(&format!(
                "expected a type error, but the snippet has the scheme `{scheme}`"
            )),
        ];
    }
    diagnostics.retain(|it| {
        it.severity() == Severity::Error
            && (it.module().is_some()
                || matches!(it.code(), Code::Syntax | Code::Unbound | Code::Hole | Code::Limit))
    });
    diagnostics.iter_mut().filter(|it| it.module().is_none()).for_each(|it| {
        it.__add_help("`assert_ill_typed!` asks for a type error, which this is not")
    });
    snippet.report(diagnostics)
}
