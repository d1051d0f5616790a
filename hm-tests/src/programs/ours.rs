//! Checks and runs a program through the library.

use hm::{Diagnostic, Env, Renderer, Severity};
use hm_run::{Budget, Session, Transcript, Tuning};

use super::Program;
use crate::cases::prose;

impl Program {
    /// Says how the library's answer falls short.
    pub fn check(&self) -> Result<(), String> {
        let mut env = Env::prelude();
        for module in &self.modules {
            env.add_module(&module.name, &module.text).map_err(|it| it.to_string())?;
        }
        let rejection = env.clone().load(&self.modules[0].text).err();
        let diagnostics = rejection.iter().flat_map(|it| it.diagnostics());
        let errors: Vec<_> = diagnostics.filter(|it| it.severity() == Severity::Error).collect();
        self.check_errors(&errors).map_err(|fault| {
            let rendered = errors.iter().map(|it| Renderer::new().render(it, self.text_of(it)));
            [fault].into_iter().chain(rendered).collect::<Vec<_>>().join("\n")
        })?;
        match &self.output {
            Some(expected) => match run_main(env)? {
                output if output == *expected => Ok(()),
                output => Err(format!("wanted the output {expected:?}, not {output:?}")),
            },
            None => Ok(()),
        }
    }

    fn check_errors(&self, errors: &[&Diagnostic]) -> Result<(), String> {
        let summary =
            |error: &&Diagnostic| match &self.text_of(error)[error.primary_label().range()] {
                "" => error.code().as_str().to_owned(),
                blamed => format!("{} @ {blamed}", error.code().as_str()),
            };
        if errors.iter().map(summary).collect::<Vec<_>>() != self.errors {
            return Err(format!("wanted the errors {:?}", self.errors));
        }
        let is_said =
            |text: &&String| errors.iter().flat_map(|it| prose(it)).any(|it| it.contains(*text));
        self.says
            .iter()
            .find(|it| !is_said(it))
            .map_or(Ok(()), |it| Err(format!("does not say `{it}`")))
    }

    fn text_of(&self, diagnostic: &Diagnostic) -> &str {
        let named = self.modules.iter().find(|it| Some(&*it.name) == diagnostic.module());
        &named.unwrap_or(&self.modules[0]).text
    }
}

fn run_main(env: Env) -> Result<String, String> {
    let snippet = "import Main\nmain >> return ()";
    let runnable = Session::new(env).evaluate(snippet).map_err(|it| format!("{it:?}"))?;
    let mut world = Transcript::default();
    let ran =
        runnable.compile(Tuning::default()).and_then(|it| it.run(Budget::default(), &mut world));
    ran.map_err(|failure| failure.error.to_string())?;
    Ok(world.output)
}
