//! [`Inspection`], and the methods of [`Env`] that create one.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::checked_text::{CheckedText, Query};
use super::marker::MarkedText;
use super::outline::Item;
use super::symbol::{Place, Symbol};
use super::unit::TypedUnit;
use crate::api::Env;
use crate::diagnostics::{Diagnostic, Severity};
use crate::driver::Input;
use crate::infer::Inferred;
use crate::observe::TypeTable;
use crate::scheme::Scheme;
use crate::source::{ModuleText, Span};
use crate::syntax::ast::{ExprKind, ExprNode};
use crate::syntax::{Dialect, Edition, Goal, is_value_name, standalone};

/// The diagnostics, types and names of a source text, whether or not it is accepted.
///
/// Offsets count UTF-8 bytes, and any offset may be asked about. Creating an inspection costs as
/// much as checking the text. It takes one more pass to recover from a syntax error or an unknown
/// type, and one more to decide whether a last line such as `x :: Int` is an expression or a
/// signature. The first question about a top-level definition infers that definition again.
///
/// ```
/// # use hm_core as hm;
/// let inspection = hm::Env::prelude().inspect("bad = not 1\ngood = length [bad]");
/// assert_eq!(inspection.diagnostics().len(), 1);
///
/// let (range, ty) = inspection.types_around(6).unwrap().at(6).unwrap();
/// assert_eq!((range, ty.to_string()), (6..9, "Bool -> Bool".into()));
/// ```
pub struct Inspection {
    inspected: Inspected,
    diagnostics: Vec<Diagnostic>,
    scheme: Option<Scheme>,
    /// The imported modules, each with the span of the import in this text that leads to it. The
    /// list is empty unless some module has a diagnostic.
    imports: Vec<(Arc<ModuleText>, Span)>,
    /// The result of the check that answers questions. The cell is unset while a lenient check has
    /// yet to run, and holds `None` if the text was refused as a whole, as when it is too long.
    checked_text: OnceLock<Option<CheckedText>>,
}

/// The source text and the settings that it was checked with, kept so that it can be checked again.
struct Inspected {
    env: Env,
    source: Arc<str>,
    goal: Goal,
    expected: Option<Scheme>,
}

impl Env {
    /// Checks a file of declarations or a snippet, whichever the text is, for an
    /// [editor](crate::editor).
    ///
    /// The diagnostics are those that [`load`](Env::load) or [`analyze`](Env::analyze) would give.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let env = hm::Env::prelude();
    /// assert!(env.inspect("limit = 100").diagnostics().is_empty());
    /// assert_eq!(env.inspect("limit = 100; not limit").diagnostics()[0].code(), hm::Code::Mismatch);
    /// ```
    pub fn inspect(&self, source: &str) -> Inspection {
        let goal = if self.limits.allows_declarations { Goal::Either } else { Goal::Snippet };
        let first = Inspection::checked(self, source, goal, None);
        let is_ambiguous = goal == Goal::Either && first.may_end_in_signature();
        let as_file = is_ambiguous.then(|| Inspection::checked(self, source, Goal::File, None));
        as_file
            .filter(|file| !file.is_rejected() || first.is_rejected())
            .unwrap_or(first)
            .with_checked_text()
    }

    /// Like [`inspect`](Env::inspect), for a snippet that has to fit a scheme, as in
    /// [`check`](Env::check).
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut env = hm::Env::prelude();
    /// env.load("extern data Order = Order { total :: Int }")?;
    /// let (_, fields) = env.inspect_against(r"\o -> o.", &"Order -> Bool".parse()?).completions(8);
    /// assert_eq!((fields[0].name(), fields[0].owner()), ("total", Some("Order")));
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn inspect_against(&self, snippet: &str, expected: &Scheme) -> Inspection {
        Inspection::checked(self, snippet, Goal::Snippet, Some(expected.clone()))
            .with_checked_text()
    }

    /// Like [`load`](Env::load), but keeps what it can from a file with errors. A [`Place`] in the
    /// file reports `name` as its source.
    ///
    /// A definition with an error fits every use, so do not trust what this environment accepts
    /// unless the file had no errors.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut env = hm::Env::prelude();
    /// let host = env.load_for_editing("host.hm", "extern limit :: Int\nbad = not 1");
    /// assert_eq!(host.diagnostics().len(), 1);
    ///
    /// let (_, limit) = env.inspect("limit + 1").name_at(0).unwrap();
    /// assert_eq!(limit.place().unwrap().source().unwrap().0, "host.hm");
    /// ```
    pub fn load_for_editing(&mut self, name: &str, source: &str) -> Inspection {
        let inspection =
            Inspection::checked(self, source, Goal::File, None).discard_if_incomplete();
        if let Some(mut file) = self.infer_leniently(Input::Text(source, Goal::File), None) {
            let text = inspection.inspected.source.clone();
            file.define_top_level();
            file.resolved.scope.set_text(&Arc::new(ModuleText {
                name: name.into(),
                file: None,
                text,
            }));
            self.keep(file);
        }
        inspection
    }
}

impl Inspection {
    /// The text that was inspected, as in the example of [`completions`](Inspection::completions).
    pub fn source(&self) -> &str {
        &self.inspected.source
    }

    /// The errors and warnings, in source order. See [`Env::inspect`] for an example.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// For a diagnostic in an imported [module](Diagnostic::module), returns the range of the
    /// module name in the import of this text that leads there, and the place of the primary label.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut env = hm::Env::prelude();
    /// env.add_module("Rules", "limit = not 1")?;
    /// let inspection = env.inspect("import Rules");
    /// let (import, place) = inspection.import_behind(&inspection.diagnostics()[0]).unwrap();
    /// assert_eq!((import, place.range()), (7..12, 12..13));
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn import_behind(&self, diagnostic: &Diagnostic) -> Option<(Range<usize>, Place)> {
        let (module, range) = (diagnostic.module()?, diagnostic.primary_label().range());
        let (text, import) = self.imports.iter().find(|entry| *entry.0.name == *module)?;
        let place = Place { span: Span::new(range.start, range.end), text: Some(text.clone()) };
        Some((import.range(), place))
    }

    /// The range of the expression that ends an accepted snippet, and its scheme.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let inspection = hm::Env::prelude().inspect("x = 1; [x]");
    /// let (range, scheme) = inspection.result().unwrap();
    /// assert_eq!((range, scheme.to_string()), (7..10, "[Int]".into()));
    /// ```
    pub fn result(&self) -> Option<(Range<usize>, &Scheme)> {
        let scheme = self.scheme.as_ref()?;
        Some((
            self.query(|query| Some(query.context.ast[query.context.program.result?].span))?
                .range(),
            scheme,
        ))
    }

    /// The types of all parts of the top-level definition at an offset, or of a snippet's
    /// expression. Where types conflict, each part has the type that it had by itself. Returns
    /// `None` for a definition whose types are far larger than its text. [`Inspection`] has an
    /// example.
    pub fn types_around(&self, offset: usize) -> Option<&TypeTable> {
        Some(&self.unit_at(offset)?.table).filter(|table| table.iter().len() > 0)
    }

    /// The range of the name at an offset, and what the name refers to. [`Symbol`] has an example.
    pub fn name_at(&self, offset: usize) -> Option<(Range<usize>, Symbol)> {
        let unit = self.unit_at(offset);
        self.query(|query| {
            let in_code = unit
                .iter()
                .flat_map(|unit| &unit.mentions)
                .filter(|mention| mention.covers(offset));
            let in_code = in_code.min_by_key(|mention| mention.name.span.range().len()).copied();
            let mention = in_code.or_else(|| query.outside_code(offset))?;
            Some((mention.name.span.range(), query.symbol(mention, unit)))
        })
    }

    /// Returns the range that a completion replaces, which is the part of the word before the
    /// offset, and the names that can be written there.
    ///
    /// After a dot and between a record's braces the names are fields, in a type they are types,
    /// and so on. Local names come first. The names are not filtered by the word, and each call
    /// checks the text again.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let inspection = hm::Env::prelude().inspect("f count = 1 + cou");
    /// let (word, names) = inspection.completions(17);
    /// assert_eq!((&inspection.source()[word], names[0].name()), ("cou", "count"));
    /// ```
    pub fn completions(&self, offset: usize) -> (Range<usize>, Vec<Symbol>) {
        let dialect = Dialect { edition: self.edition(), ..Dialect::PLAIN };
        let Some(marked) = MarkedText::new(self.source(), offset, dialect) else {
            return (offset..offset, Vec::new());
        };
        let symbols = marked
            .modules(&self.inspected.env.sources)
            .or_else(|| Some(marked.names(&self.inspected.check_leniently(&marked.text)?)));
        (marked.replaced(offset), symbols.unwrap_or_default())
    }

    /// The declarations of the top level, in source order. [`Item`] has an example.
    pub fn outline(&self) -> Vec<Item> {
        self.query(|query| Some(query.outline())).unwrap_or_default()
    }

    /// The edition of the text, unless it has a pragma for that.
    pub(crate) fn edition(&self) -> Edition {
        self.inspected.env.edition
    }

    /// Whether the text's numbers are overloaded, which takes both the edition and the prelude.
    #[cfg(feature = "tools")]
    pub(crate) fn has_overloaded_literals(&self) -> bool {
        self.query(|query| query.context.number_classes().map(drop)).is_some()
    }

    /// Runs the ordinary check, which is the source of all diagnostics.
    fn checked(env: &Env, source: &str, goal: Goal, expected: Option<Scheme>) -> Inspection {
        let checked = env.check_input(Input::Text(source, goal), expected.as_ref(), &mut []);
        let (is_accepted, diagnostics, inferred) = match checked {
            Ok(mut checked) => {
                (checked.problems.errors() == 0, checked.take_diagnostics(env), checked.inferred)
            }
            Err(error) => (false, error.diagnostics, None),
        };
        let has_bad_module = diagnostics.iter().any(|diagnostic| diagnostic.module().is_some());
        let graph = if has_bad_module { env.import_graph(source, env.dialect()) } else { None };
        let modules = graph.into_iter().flat_map(|graph| graph.modules);
        Inspection {
            inspected: Inspected { env: env.clone(), source: source.into(), goal, expected },
            diagnostics,
            scheme: inferred.as_ref().filter(|_| is_accepted).and_then(Inferred::scheme),
            imports: modules
                .map(|module| (module.source.text.clone(), module.reached_by))
                .collect(),
            checked_text: inferred.map(CheckedText::new).into(),
        }
    }

    /// Discards the checked text if it is missing or incomplete, so that a lenient check replaces
    /// it on first use. The ordinary check leaves out an item with a syntax error or an unknown
    /// type, and does not run at all if an import fails. Its diagnostics are kept in any case.
    fn discard_if_incomplete(mut self) -> Inspection {
        if self.checked_text().is_none_or(CheckedText::is_incomplete) {
            self.checked_text.take();
        }
        self
    }

    /// Runs the lenient check now, if one is needed, so that no hover has to wait for it.
    fn with_checked_text(self) -> Inspection {
        let inspection = self.discard_if_incomplete();
        inspection.checked_text();
        inspection
    }

    fn checked_text(&self) -> Option<&CheckedText> {
        self.checked_text.get_or_init(|| self.inspected.check_leniently(self.source())).as_ref()
    }

    fn query<T>(&self, question: impl FnOnce(Query<'_>) -> Option<T>) -> Option<T> {
        self.checked_text()?.query(self.source(), question)
    }

    fn is_rejected(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error)
    }

    /// Whether the text ends in something like `x :: Int`, which is an expression at the end of a
    /// snippet but a signature at the end of a file.
    fn may_end_in_signature(&self) -> bool {
        let ends_in_signature = |Query { source, context, .. }: Query<'_>| {
            let ast = context.ast;
            let ExprNode { kind: ExprKind::Annotated(inner, _), span } =
                ast[context.program.result?]
            else {
                return None;
            };
            // Neither `(x) :: Int` nor `(x :: Int)` can be a signature.
            let name = standalone(ast.name_of(inner).filter(|name| is_value_name(name))?);
            source[span.range()].starts_with(&name).then_some(())
        };
        self.query(ends_in_signature).is_some()
    }

    fn unit_at(&self, offset: usize) -> Option<&TypedUnit> {
        let checked = self.checked_text().filter(|_| offset < self.source().len())?;
        Some(checked.typed(self.source(), checked.unit_at(Span::new(offset, offset + 1))?))
    }
}

impl Inspected {
    fn check_leniently(&self, text: &str) -> Option<CheckedText> {
        self.env
            .infer_leniently(Input::Text(text, self.goal), self.expected.as_ref())
            .map(CheckedText::new)
    }
}

impl fmt::Debug for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inspection").field("diagnostics", &self.diagnostics).finish_non_exhaustive()
    }
}
