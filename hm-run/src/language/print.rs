//! Prints the core language, for `hm eval --core`. Dictionaries are printed in braces.

use std::sync::Arc;

use hm_core::tooling::{sanitize, standalone};
use rustc_hash::FxHashMap;

use super::{
    Arm, CompileLimits, Constructor, Expr, Global, Kind, Literal, Pattern, StopReason, Var,
    with_stack,
};

/// The deepest level of indentation. The limit keeps the size of the output proportional to the
/// size of the program.
const MAX_INDENT: usize = 40;

/// A pattern that skips at least this many fields in a row shows their count, as in `_×8`.
const MIN_ABBREVIATED_WILDCARDS: u32 = 8;

/// Prints `definitions`, and then `result` if there is one. `names` is indexed by variable.
pub fn program(
    definitions: &[(Global, Expr)],
    result: Option<&Expr>,
    names: &[Arc<str>],
    limits: &CompileLimits<'_>,
) -> Result<String, StopReason> {
    limits.check_nodes(
        definitions.iter().map(|definition| &definition.1).chain(result).map(Expr::size).sum(),
    )?;
    let print = |expr: &Expr| {
        let mut printer = Printer {
            names,
            printed_names: FxHashMap::default(),
            name_counts: FxHashMap::default(),
            text: String::new(),
            depth: 0,
        };
        printer.expression(expr);
        printer.text
    };
    let definitions =
        definitions.iter().map(|(name, value)| format!("{} = {}", global(name), print(value)));
    Ok(Vec::from_iter(definitions.chain(result.map(print))).join("\n\n"))
}

struct Printer<'a> {
    names: &'a [Arc<str>],
    /// The printed name of each variable that has appeared so far.
    printed_names: FxHashMap<Var, String>,
    /// How many variables have used each source name so far.
    name_counts: FxHashMap<&'a str, usize>,
    text: String,
    depth: usize,
}

impl Printer<'_> {
    fn expression(&mut self, expr: &Expr) {
        with_stack(|| match expr.kind() {
            Kind::Lambda(..) | Kind::DictLambda(..) => self.function(expr),
            Kind::Apply(function, arguments, _) => {
                self.head(function);
                self.arguments(arguments);
            }
            Kind::DictApply(function, dictionary) => {
                self.head(function);
                self.dictionary(dictionary);
            }
            Kind::DictSelect(dictionary, slot, _) => {
                let is_class = slot.name.starts_with(char::is_uppercase);
                self.put(&if is_class {
                    format!("super {}", slot.name)
                } else {
                    standalone(&slot.name)
                });
                self.dictionary(dictionary);
            }
            Kind::Construct(constructor, fields) if !is_self_delimiting(expr) => {
                self.put(&standalone(&constructor.name));
                self.arguments(fields);
            }
            Kind::Primitive(primitive, operands, _) => {
                self.put(primitive.name());
                self.arguments(operands);
            }
            Kind::Let(variable, value, body) => {
                self.binding("let ", &[*variable], value, Some(body))
            }
            Kind::Force(variable, value, body) => {
                self.binding("let !", &[*variable], value, Some(body))
            }
            Kind::LetRec(bindings, body) => {
                for (index, (variable, value)) in bindings.iter().enumerate() {
                    let keyword = if index == 0 { "let rec " } else { "    and " };
                    self.binding(
                        keyword,
                        &[*variable],
                        value,
                        (index + 1 == bindings.len()).then_some(body),
                    );
                }
            }
            Kind::Join(label, parameters, rhs, body) => {
                self.binding("join ", &[&[*label], &parameters[..]].concat(), rhs, Some(body))
            }
            Kind::Jump(label, arguments) => {
                self.put("jump ");
                self.variables(&[*label]);
                self.arguments(arguments);
            }
            Kind::Case(value, arms, default) => self.case(value, arms, default.as_ref()),
            Kind::Fail(_, message, _) => {
                self.put("error ");
                self.atom(message);
            }
            _ => self.atom(expr),
        })
    }

    fn function(&mut self, mut expr: &Expr) {
        let mut separator = "\\";
        loop {
            expr = match expr.kind() {
                Kind::DictLambda(parameter, body) => {
                    self.put(separator).put("{").variables(&[*parameter]).put("}");
                    body
                }
                Kind::Lambda(parameters, body) => {
                    self.put(separator).variables(parameters);
                    body
                }
                _ => break,
            };
            separator = " ";
        }
        self.put(" ->");
        self.body(expr);
    }

    /// Prints what follows `->` or `=`. A form that spans several lines starts on a new line.
    fn body(&mut self, expr: &Expr) {
        self.depth += 1;
        match expr.kind() {
            Kind::Let(..)
            | Kind::LetRec(..)
            | Kind::Force(..)
            | Kind::Join(..)
            | Kind::Case(..) => self.new_line(),
            _ => _ = self.put(" "),
        }
        self.expression(expr);
        self.depth -= 1;
    }

    fn binding(&mut self, keyword: &str, variables: &[Var], value: &Expr, body: Option<&Expr>) {
        self.put(keyword).variables(variables).put(" =");
        self.body(value);
        self.put(if body.is_some() { " in" } else { "" });
        self.new_line();
        body.into_iter().for_each(|body| self.expression(body));
    }

    fn case(&mut self, value: &Expr, arms: &[Arm], default: Option<&Expr>) {
        self.put("case ");
        self.head(value);
        self.put(" of");
        self.depth += 1;
        for arm in arms {
            self.new_line();
            self.pattern(arm);
            self.put(" ->");
            self.body(&arm.body);
        }
        if let Some(default) = default {
            self.new_line();
            self.put("_ ->");
            self.body(default);
        }
        self.depth -= 1;
    }

    /// Prints an arm's pattern. An arm binds only the fields that it needs, so the gaps between
    /// them are printed as `_`.
    fn pattern(&mut self, Arm { pattern, fields, .. }: &Arm) {
        match pattern {
            Pattern::Literal(value) => self.put(&literal(value)),
            Pattern::Instance(_) => unreachable!("only the library's code has such a pattern"),
            Pattern::Constructor(Constructor { name, .. }) if name.is_empty() => self.put("tuple"),
            Pattern::Constructor(Constructor { name, .. }) if &**name == "[]" => self.put(name),
            Pattern::Constructor(Constructor { name, .. }) => self.put(&standalone(name)),
        };
        let mut next = 0;
        for &(position, variable) in fields {
            let skipped = position - std::mem::replace(&mut next, position + 1);
            let gap = if skipped < MIN_ABBREVIATED_WILDCARDS {
                " _".repeat(skipped as usize)
            } else {
                format!(" _×{skipped}")
            };
            self.put(&gap).put(" ").variables(&[variable]);
        }
    }

    fn head(&mut self, expr: &Expr) {
        match expr.kind() {
            Kind::Apply(..) | Kind::DictApply(..) | Kind::DictSelect(..) | Kind::Primitive(..) => {
                self.expression(expr)
            }
            _ => self.atom(expr),
        }
    }

    fn dictionary(&mut self, expr: &Expr) {
        self.put(" {");
        match expr.kind() {
            Kind::Global(instance, _) => _ = self.put(&global(instance)),
            _ => self.expression(expr),
        }
        self.put("}");
    }

    fn arguments(&mut self, arguments: &[Expr]) {
        for argument in arguments {
            self.put(" ");
            self.atom(argument);
        }
    }

    fn atom(&mut self, expr: &Expr) {
        match expr.kind() {
            Kind::Variable(variable) => _ = self.variables(&[*variable]),
            Kind::Literal(value) => _ = self.put(&literal(value)),
            Kind::Global(name, _) => _ = self.put(&global(name)),
            Kind::Linked(id, _) => _ = self.put(&format!("#{}", id.0)),
            Kind::Construct(constructor, fields) if constructor.name.is_empty() => {
                self.comma_separated(["(", ")"], fields.iter())
            }
            Kind::Construct(constructor, _)
                if constructor.is_of_list() && is_self_delimiting(expr) =>
            {
                self.comma_separated(["[", "]"], cells(expr).filter_map(|fields| fields.first()))
            }
            Kind::Construct(constructor, fields) if fields.is_empty() => {
                _ = self.put(&standalone(&constructor.name))
            }
            _ => self.comma_separated(["(", ")"], [expr].into_iter()),
        }
    }

    fn comma_separated<'e>(
        &mut self,
        [open, close]: [&str; 2],
        items: impl Iterator<Item = &'e Expr>,
    ) {
        self.put(open);
        for (index, item) in items.enumerate() {
            self.put(if index == 0 { "" } else { ", " }).expression(item);
        }
        self.put(close);
    }

    /// Prints variables, separated by spaces. A variable whose name has already been used in this
    /// definition gets a numeric suffix.
    fn variables(&mut self, variables: &[Var]) -> &mut Self {
        for (index, &variable) in variables.iter().enumerate() {
            let name = self.printed_names.entry(variable).or_insert_with(|| {
                let name = self.names.get(variable.0 as usize).map_or("", |name| name);
                let count =
                    self.name_counts.entry(name).and_modify(|count| *count += 1).or_insert(1);
                match (name, *count) {
                    ("", count) => format!("_{count}"),
                    (_, 1) => standalone(name),
                    (_, count) => format!("{}#{count}", standalone(name)),
                }
            });
            self.text.extend([if index == 0 { "" } else { " " }, name]);
        }
        self
    }

    fn new_line(&mut self) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n("  ", self.depth.min(MAX_INDENT)));
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }
}

/// Returns the fields of each cell of a list, up to the first tail that is not a constructor.
fn cells(list: &Expr) -> impl Iterator<Item = &[Expr]> {
    let cell = |expr| {
        if let Kind::Construct(_, fields) = Expr::kind(expr) { Some(&fields[..]) } else { None }
    };
    std::iter::successors(cell(list), move |fields| cell(fields.get(1)?))
}

/// Returns whether a constructor application needs no parentheses as an argument: it has no fields,
/// is a tuple, or is a list that is written out up to its `[]`.
fn is_self_delimiting(expr: &Expr) -> bool {
    let Kind::Construct(constructor, fields) = expr.kind() else { return false };
    fields.is_empty()
        || constructor.name.is_empty()
        || (constructor.is_of_list() && cells(expr).any(<[_]>::is_empty))
}

fn literal(literal: &Literal) -> String {
    let text = match literal {
        Literal::Int(value) => value.to_string(),
        Literal::Double(value) => format!("{value:?}"),
        Literal::Char(value) => format!("{value:?}"),
        Literal::Text(value) => format!("{value:?}"),
    };
    if text.starts_with('-') { format!("({text})") } else { sanitize(&text) }
}

fn global(global: &Global) -> String {
    match global {
        Global::Value(value) => standalone(&value.name),
        Global::Group(first) => format!("{}.group", standalone(&first.name)),
        Global::Instance { class, ty } => format!("{} {}", class.name, type_name(&ty.name)),
        Global::Method { class, ty, name } => {
            format!("<{} {}>.{}", class.name, type_name(&ty.name), standalone(name))
        }
        Global::Default { class, name } => format!("<{}>.{}", class.name, standalone(name)),
        Global::Field { ty, name } => format!("{}.{}", ty.name, standalone(name)),
        Global::Dictionary { number, .. } => format!("dictionary.{number}"),
    }
}

fn type_name(name: &str) -> &str {
    if name == "->" { "(->)" } else { name }
}
