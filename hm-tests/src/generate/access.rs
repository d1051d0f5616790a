//! Reading fields: `e.x`, chains, `(.x)` and selectors.

use super::forms::{READ, SECTION, label, name};
use super::scope::Generator;
use super::tree::{Level, Node, Sort};
use super::types::Type;

const LONGEST_CHAIN: usize = 3;

/// Labels to read one after another, and the type that they lead to.
type Chain = (Vec<String>, Type);

impl Generator {
    /// A field of a nearby variable, or a function that reads one.
    pub fn small_access(&mut self, goal: &Type) -> Option<Node> {
        match self.nearby_chain_to(goal) {
            Some((variable, ty, (labels, _))) => Some(self.read(name(&variable), &ty, &labels)),
            None => self.accessor(goal),
        }
    }

    /// A field of a nearby variable, read in a local binding. The constraints float out of that,
    /// unless the record is its argument.
    pub fn local_access(&mut self, goal: &Type) -> Option<Node> {
        let (variable, ty, (labels, _)) = self.nearby_chain_to(goal)?;
        let record = name(&variable);
        let (local, parameter) = (self.fresh("v"), self.fresh("x"));
        let (read, argument) = match self.rng.u8(..4) {
            0 => (name(&parameter), Some(record)),
            1 => (record, Some(Node::leaf(Sort::Term, "()"))),
            _ => (record, None),
        };
        let pattern = argument.as_ref().map(|_| Node::leaf(Sort::Pattern, &parameter));
        let parts = [Node::each(" {atom}", pattern), self.read(read, &ty, &labels)];
        let clause = Node::other(&format!("{local}{{}} = {{}}"), parts);
        let call = Node::apply(name(&local), Vec::from_iter(argument));
        let binding = Node::new(Sort::Clauses, Level::Atom, "", [clause]).defining([local]);
        Some(Node::term(Level::Open, "let {} in {}", [Node::block(vec![binding]), call]))
    }

    /// A field of any term.
    pub fn access(&mut self, goal: &Type, size: usize) -> Option<Node> {
        let (mut ty, last) = self.record_holding(goal, None)?;
        let mut labels = vec![last];
        if let Some((outer, first)) = self.record_holding(&ty, None).filter(|_| self.chance(25)) {
            ty = outer;
            labels.insert(0, first);
        }
        let record = self.determined(&ty, size - 1);
        Some(self.read(record, &ty, &labels))
    }

    /// The type of a field that a nearby variable leads to.
    pub fn handy_field_type(&mut self) -> Option<Type> {
        let chains = self.nearby_chains();
        self.rng.choice(chains).map(|(_, _, (_, ty))| ty)
    }

    /// The type of a field that a value of type `record` leads to.
    pub fn any_field_type(&mut self, record: &Type) -> Option<Type> {
        let chains = self.chains(record, LONGEST_CHAIN);
        self.rng.choice(chains).map(|it| it.1)
    }

    fn accessor(&mut self, goal: &Type) -> Option<Node> {
        let (record, field) = goal.as_function()?;
        let mut fitting = self.chains(record, LONGEST_CHAIN);
        fitting.retain(|it| it.1 == *field);
        let (labels, _) = self.rng.choice(fitting)?;
        self.note_reading(record, &labels);
        if let [only] = &labels[..]
            && self.has_selector(record, only)
            && !self.is_shared(&[only])
            && self.chance(40)
        {
            return Some(name(only));
        }
        Some(self.field_section(&labels))
    }

    /// Reads the labels from a term of type `ty`, in some notation.
    fn read(&mut self, record: Node, ty: &Type, labels: &[String]) -> Node {
        let (first, rest) = labels.split_first().expect("a chain has a label");
        self.note_reading(ty, labels);
        let dot = |record, name: &String| Node::term(Level::Atom, READ, [record, label(name)]);
        if self.chance(15) {
            return Node::apply(self.field_section(labels), vec![record]);
        }
        // Only an annotation on the record settles a selector that several types have.
        let is_shared = self.is_shared(&[first]);
        let can_select = self.has_selector(ty, first) && (!is_shared || ty.variables().is_empty());
        if can_select && self.chance(25) {
            let record = if is_shared { self.annotated(record, ty) } else { record };
            self.overloaded += rest.len();
            return rest.iter().fold(Node::apply(name(first), vec![record]), dot);
        }
        self.overloaded += 1;
        labels.iter().fold(record, dot)
    }

    fn field_section(&mut self, labels: &[String]) -> Node {
        self.overloaded += 1;
        let labels = labels.iter().map(|it| label(it)).collect();
        Node::term(Level::Atom, SECTION, [Node::separated(".", labels)])
    }

    /// A pun hides the selector.
    fn has_selector(&self, record: &Type, label: &str) -> bool {
        !self.records_of(record).is_empty() && !self.is_bound(label)
    }

    fn nearby_chain_to(&mut self, goal: &Type) -> Option<(String, Type, Chain)> {
        let mut fitting = self.nearby_chains();
        fitting.retain(|(_, _, (_, ty))| ty == goal);
        self.rng.choice(fitting)
    }

    /// Each chain from a nearby variable, after the name and type of that variable.
    fn nearby_chains(&self) -> Vec<(String, Type, Chain)> {
        let nearby = self.values.iter().rev().filter(|it| it.scheme.quantified.is_empty()).take(10);
        let chains = nearby.flat_map(|value| {
            let chains = self.chains(&value.scheme.ty, LONGEST_CHAIN).into_iter();
            chains.map(|chain| (value.name.clone(), value.scheme.ty.clone(), chain))
        });
        chains.collect()
    }

    fn chains(&self, record: &Type, longest: usize) -> Vec<Chain> {
        let mut found = Vec::new();
        for (label, ty) in self.fields_of(record) {
            // Going round a recursive type would crowd out the short chains.
            let left = if ty == *record { longest.min(2) } else { longest } - 1;
            let longer = if left > 0 { self.chains(&ty, left) } else { Vec::new() };
            for (rest, end) in longer {
                found.push(([vec![label.clone()], rest].concat(), end));
            }
            found.push((vec![label], ty));
        }
        found
    }
}
