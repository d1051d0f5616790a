//! Writes a lowered [`Program`] as Rust: one function, with its helpers and its types as items
//! inside.
//!
//! Every name of the standard library is reached through the runtime, under the alias `hm`, and no
//! method of a trait is called, so nothing in the user's scope can change the meaning. A name from
//! the source becomes an identifier only through `names.rs`, and a literal only through Rust's
//! escapes.
//!
//! | What is written | File |
//! |---|---|
//! | functions and their signatures | this one |
//! | blocks, branches and loops | `statement.rs` |
//! | the other expressions | `expression.rs` |
//! | constructors and their patterns | `data.rs` |
//! | types and their bounds | `types.rs` |
//! | the declarations of data types | `enums.rs` |
//! | calls to the host and from it | `host.rs` |
//! | the host's structs and enums | `host_data.rs` |
//! | conversions | `conversion.rs` |

mod conversion;
mod data;
mod enums;
mod expression;
mod host;
mod host_data;
mod names;
mod statement;
mod types;

use hm_core::typed::variable_name;
use rustc_hash::{FxHashMap, FxHashSet};

use self::conversion::Converter;
use self::enums::Layout;
use self::names::Names;
use self::statement::Loop;
use crate::ir::{FunctionId, Program, ROOT, Var};
use crate::lower::Representation;
use crate::refusal::{Limit, Reason, Refusal, Result};
use crate::types::{Head, Type};

/// The most text that a function may have before it is indented.
const MAX_BYTES: usize = 16 << 20;

/// How the generated code names the things outside it.
#[derive(Clone, Copy)]
pub struct Paths<'a> {
    /// The name of the function.
    pub function: &'a str,
    /// The path of `hm::native::runtime`.
    pub runtime: &'a str,
    /// What is written before the name of each of the host's items, such as `crate::parsers::`.
    pub externs: &'a str,
    /// The first name of that path, which nothing in the function may hide. It is `None` if the
    /// host's items are in the scope of the function itself.
    pub externs_root: Option<&'a str>,
}

struct Emitter<'a> {
    program: Program<'a>,
    representation: Representation,
    paths: Paths<'a>,
    /// The names of the items, and those of the current function's variables.
    items: Names,
    locals: Names,
    functions: FxHashMap<FunctionId, String>,
    externs: Vec<String>,
    generics: Vec<String>,
    variables: FxHashMap<Var, String>,
    /// The variables that some expression uses.
    used: FxHashSet<Var>,
    /// The enums that have been named.
    enums: Vec<Type>,
    converters: Vec<(Converter, String)>,
    /// The types that have to be `Clone`.
    cloned: FxHashSet<Type>,
    /// What is known about the layout of each type.
    layouts: FxHashMap<Type, Layout>,
    current_loop: Option<Loop>,
    /// Whether the root's own signature is being written, where the alias is not in scope.
    is_outside: bool,
    /// The length of all the types that have been written.
    bytes: usize,
    /// The first error. The rest of the text is then of no use.
    refusal: Option<Refusal>,
}

pub fn emit<'a>(
    program: Program<'a>,
    representation: Representation,
    paths: Paths<'a>,
) -> Result<String> {
    let order = program.call_graph().0;
    let mut emitter = Emitter {
        program,
        representation,
        paths,
        items: Names::default(),
        locals: Names::default(),
        functions: FxHashMap::default(),
        externs: Vec::new(),
        generics: Vec::new(),
        variables: FxHashMap::default(),
        used: FxHashSet::default(),
        enums: Vec::new(),
        converters: Vec::new(),
        cloned: FxHashSet::default(),
        layouts: FxHashMap::default(),
        current_loop: None,
        is_outside: false,
        bytes: 0,
        refusal: None,
    };
    emitter.name_items(&order);
    // The bounds in a signature depend on all the bodies, so those are written first.
    let bodies = Vec::from_iter(order.iter().map(|&function| emitter.function_body(function)));
    let converters = emitter.converter_bodies();
    emitter.complete_bounds();
    let (mut items, mut root) = (Vec::new(), None);
    for (&function, (parameters, body)) in order.iter().zip(bodies) {
        match function {
            ROOT => root = Some((parameters, body)),
            _ => items.push(emitter.helper(function, &parameters, &body)),
        }
    }
    items.extend(emitter.converter_items(converters));
    items.extend((0..emitter.externs.len()).map(|index| emitter.extern_item(index)));
    let (parameters, body) = root.unwrap_or_default();
    let items = [emitter.enum_items(), items].concat().concat();
    let signature = emitter.root_signature(&parameters);
    let primitives = ["bool", "char", "f64", "i64", "str"]
        .into_iter()
        .filter(|&name| paths.externs_root != Some(name));
    let alias = format!(
        "use {}::{{self as hm, {}}};",
        paths.runtime,
        Vec::from_iter(primitives).join(", ")
    );
    let text = format!("{signature} {{\n{alias}\n\n{items}{body}}}\n");
    emitter.refusal.map_or_else(|| Ok(indent(&text)), Err)
}

impl Emitter<'_> {
    fn refuse(&mut self, reason: Reason) {
        self.refusal.get_or_insert(self.program.site.refuse(reason));
    }

    /// Counts the text of a type. Types are all that can make the text much larger than the
    /// program.
    fn count(&mut self, text: String) -> String {
        self.bytes += text.len();
        if self.bytes > MAX_BYTES {
            self.refuse(Reason::Limit(Limit::Bytes(MAX_BYTES)));
            return String::new();
        }
        text
    }

    /// Names the functions and the type parameters, so that none hides an item of the host's.
    fn name_items(&mut self, order: &[FunctionId]) {
        let types = self.program.types.sources.modules().flat_map(|module| module.data.values());
        let host_types =
            types.filter(|terms| terms.is_extern).map(|terms| &*terms.data.global.name);
        let host_functions =
            self.program.externs.iter().map(|used| used.name.trim_start_matches('_'));
        host_types
            .chain(host_functions)
            .chain(self.paths.externs_root)
            .for_each(|name| self.items.reserve(name));
        for index in 0..self.program.signature.generics.len() {
            self.generics.push(self.items.upper(&variable_name(index)));
        }
        for used in &self.program.externs {
            self.externs
                .push(self.items.lower(&format!("extern_{}", used.name.trim_start_matches("r#"))));
        }
        for &id in order {
            let function = &self.program.functions[id];
            function.body.walk(&mut |expr| self.used.extend(expr.as_variable()));
            self.functions.extend((id != ROOT).then(|| (id, self.items.lower(&function.name))));
        }
    }

    /// Returns the name of a variable in the current function.
    fn variable(&mut self, variable: Var) -> String {
        let (entry, is_used) = (&self.program[variable], self.used.contains(&variable));
        let name = self.variables.entry(variable).or_insert_with(|| {
            let name = self.locals.local(&entry.name, &self.items);
            if is_used { name } else { format!("_{name}") }
        });
        name.clone()
    }

    /// Returns a function's parameters as patterns, and its statements.
    fn function_body(&mut self, id: FunctionId) -> (Vec<String>, String) {
        (self.locals, self.variables) = Default::default();
        let function = &mut self.program.functions[id];
        let (body, parameters) = (function.body.clone(), function.parameters.clone());
        let (mut names, mut text) = (
            Vec::from_iter(parameters.iter().map(|&parameter| self.variable(parameter))),
            String::new(),
        );
        if id == ROOT {
            self.receive(&parameters, &self.program.signature.types.clone(), &mut text);
            text += &self.export(&body, self.program.signature.result(), true);
            return (names, text);
        }
        let assigned = self.function_statements(id, &body, &mut text);
        for (name, _) in
            names.iter_mut().zip(parameters).filter(|entry| assigned.contains(&entry.1))
        {
            name.insert_str(0, "mut ");
        }
        (names, text)
    }

    fn helper(&mut self, id: FunctionId, names: &[String], body: &str) -> String {
        let function = &self.program.functions[id];
        let (variables, result) = (function.parameters.clone(), function.body.ty);
        let parameters = names
            .iter()
            .zip(variables)
            .map(|(name, variable)| format!("{name}: {}", self.variable_type(variable)));
        let (parameters, result) =
            (Vec::from_iter(parameters).join(", "), self.rust_type(result, "'a"));
        self.item(&self.functions[&id].clone(), &parameters, &result, body)
    }

    /// Writes a function that has all the type parameters of the root.
    fn item(&mut self, name: &str, parameters: &str, result: &str, body: &str) -> String {
        let has_lifetime = parameters.contains("'a") || result.contains("'a");
        let generics =
            self.generic_parameters(&Vec::from_iter(0..self.generics.len()), has_lifetime);
        format!("fn {name}{generics}({parameters}) -> {result} {{\n{body}}}\n\n")
    }

    /// Returns the name of an item that [`Self::item`] writes, with its type arguments.
    fn callee(&self, name: &str) -> String {
        if self.generics.is_empty() {
            name.to_owned()
        } else {
            format!("{name}::<{}>", self.generics.join(", "))
        }
    }

    fn root_signature(&mut self, names: &[String]) -> String {
        self.is_outside = true;
        let (signature, mut parameters) = (self.program.signature.clone(), Vec::new());
        for (position, (name, &form)) in names.iter().zip(signature.parameters()).enumerate() {
            let variable = &self.program[self.program.functions[ROOT].parameters[position]];
            let is_static = self.representation.is_kept(variable)
                && *self.program.types.head(form) == Head::HostFunction;
            let bounds = if is_static {
                format!(" + {} + 'static", self.std("Clone"))
            } else {
                String::new()
            };
            parameters.push(format!("{name}: {}{bounds}", self.parameter_form(form, "impl")));
        }
        let generics = self.generic_parameters(&Vec::from_iter(0..self.generics.len()), false);
        let result = self.host_type(signature.result());
        format!("fn {}{generics}({}) -> {result}", self.paths.function, parameters.join(", "))
    }
}

/// Indents lines by the brackets that open at their ends and close at their starts. A literal never
/// spans lines, so it cannot be mistaken for either.
fn indent(text: &str) -> String {
    /// Code that is nested deeper than this is not indented further, so the text stays linear in
    /// size.
    const MAX_LEVEL: usize = 24;
    let (mut result, mut level) = (String::new(), 0_usize);
    for line in text.lines() {
        level = level.saturating_sub(usize::from(line.starts_with('}')));
        if !line.is_empty() {
            result += &"    ".repeat(level.min(MAX_LEVEL));
        }
        result += line;
        result.push('\n');
        level += usize::from(line.ends_with('{'));
    }
    result
}
