//! The core language as text, for `hm eval --core`. Dictionaries are in braces.

use std::sync::Arc;

use hm_core::tooling::{harmless, standalone};
use rustc_hash::FxHashMap;

use super::{
    Arm, Bounds, Constructor, Expr, Global, Kind, Literal, Pattern, Stop, Var, with_stack,
};

/// Lines are not indented further than this, so that the text stays in proportion to the program.
const DEEPEST: usize = 40;

/// Some definitions, and then the expression if there is one. `names` is by variable.
pub fn program(
    definitions: &[(Global, Expr)],
    result: Option<&Expr>,
    names: &[Arc<str>],
    bounds: &Bounds<'_>,
) -> Result<String, Stop> {
    bounds.check_nodes(definitions.iter().map(|it| &it.1).chain(result).map(Expr::size).sum())?;
    let print = |expr: &Expr| {
        let mut printer = Printer {
            names,
            chosen: FxHashMap::default(),
            taken: FxHashMap::default(),
            text: String::new(),
            depth: 0,
        };
        printer.expression(expr);
        printer.text
    };
    let definitions =
        definitions.iter().map(|(it, value)| format!("{} = {}", global(it), print(value)));
    Ok(Vec::from_iter(definitions.chain(result.map(print))).join("\n\n"))
}

struct Printer<'a> {
    names: &'a [Arc<str>],
    chosen: FxHashMap<Var, String>,
    /// How many variables have had each name.
    taken: FxHashMap<&'a str, usize>,
    text: String,
    depth: usize,
}

impl Printer<'_> {
    fn expression(&mut self, expr: &Expr) {
        with_stack(|| match expr.kind() {
            Kind::Lambda(..) | Kind::Abstract(..) => self.function(expr),
            Kind::Apply(function, arguments, _) => {
                self.head(function);
                self.arguments(arguments);
            }
            Kind::Supply(function, dictionary) => {
                self.head(function);
                self.dictionary(dictionary);
            }
            Kind::Select(dictionary, slot, _) => {
                let is_class = slot.name.starts_with(char::is_uppercase);
                self.put(&if is_class {
                    format!("super {}", slot.name)
                } else {
                    standalone(&slot.name)
                });
                self.dictionary(dictionary);
            }
            Kind::Construct(constructor, fields) if !is_closed(expr) => {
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
            Kind::Join(label, parameters, handler, body) => {
                self.binding("join ", &[&[*label], &parameters[..]].concat(), handler, Some(body))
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
                Kind::Abstract(parameter, body) => {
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

    /// What follows `->` or `=`. A form of several lines starts a line of its own.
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

    /// A pattern names only the fields that it needs, by their positions.
    fn pattern(&mut self, Arm { pattern, fields, .. }: &Arm) {
        match pattern {
            Pattern::Literal(value) => self.put(&literal(value)),
            Pattern::Constructor(Constructor { name, .. }) if name.is_empty() => self.put("tuple"),
            Pattern::Constructor(Constructor { name, .. }) if &**name == "[]" => self.put(name),
            Pattern::Constructor(Constructor { name, .. }) => self.put(&standalone(name)),
        };
        let mut next = 0;
        for &(position, variable) in fields {
            let skipped = position - std::mem::replace(&mut next, position + 1);
            let gap =
                if skipped < 8 { " _".repeat(skipped as usize) } else { format!(" _×{skipped}") };
            self.put(&gap).put(" ").variables(&[variable]);
        }
    }

    fn head(&mut self, expr: &Expr) {
        match expr.kind() {
            Kind::Apply(..) | Kind::Supply(..) | Kind::Select(..) | Kind::Primitive(..) => {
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
            Kind::Global(it, _) => _ = self.put(&global(it)),
            Kind::Linked(id, _) => _ = self.put(&format!("#{}", id.0)),
            Kind::Construct(constructor, fields) if constructor.name.is_empty() => {
                self.listed(["(", ")"], fields.iter())
            }
            Kind::Construct(constructor, _) if constructor.is_of_list() && is_closed(expr) => {
                self.listed(["[", "]"], cells(expr).filter_map(|fields| fields.first()))
            }
            Kind::Construct(constructor, fields) if fields.is_empty() => {
                _ = self.put(&standalone(&constructor.name))
            }
            _ => self.listed(["(", ")"], [expr].into_iter()),
        }
    }

    fn listed<'e>(&mut self, [open, close]: [&str; 2], items: impl Iterator<Item = &'e Expr>) {
        self.put(open);
        for (index, item) in items.enumerate() {
            self.put(if index == 0 { "" } else { ", " }).expression(item);
        }
        self.put(close);
    }

    /// A name that an earlier variable of the definition has had gets a number.
    fn variables(&mut self, variables: &[Var]) -> &mut Self {
        for (index, &variable) in variables.iter().enumerate() {
            let name = self.chosen.entry(variable).or_insert_with(|| {
                let name = self.names.get(variable.0 as usize).map_or("", |it| it);
                let count = self.taken.entry(name).and_modify(|it| *it += 1).or_insert(1);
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
        self.text.extend(std::iter::repeat_n("  ", self.depth.min(DEEPEST)));
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }
}

/// The fields of each cell of a list, as far as it is written out.
fn cells(list: &Expr) -> impl Iterator<Item = &[Expr]> {
    let cell =
        |it| if let Kind::Construct(_, fields) = Expr::kind(it) { Some(&fields[..]) } else { None };
    std::iter::successors(cell(list), move |fields| cell(fields.get(1)?))
}

/// Whether a constructor needs no brackets as an argument. Only the start of a list is looked at.
fn is_closed(expr: &Expr) -> bool {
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
    if text.starts_with('-') { format!("({text})") } else { harmless(&text) }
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
