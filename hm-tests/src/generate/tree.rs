//! The tree of a generated program.
//!
//! One node type serves all syntax: a node is a template with a slot for each child. Printing,
//! mutating and shrinking then need no case for each construct.

/// What a node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Term,
    Pattern,
    Type,
    /// The name of a class.
    Class,
    /// The name of a field. Alone in braces, it is a pun.
    Label,
    /// A class with its argument, or a field constraint.
    Constraint,
    Signature,
    /// The keyword and precedence of a fixity declaration.
    Fixity,
    /// The items of a layout block.
    Block,
    /// The clauses of one function, which are neighbouring items of a block.
    Clauses,
    PatternBinding,
    /// Any number of children, each printed with the template.
    Each,
    /// One or more children, with the template between them.
    Separated,
    /// Any number of children, in braces and with commas between them.
    Fields,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Associativity {
    Left,
    Right,
    None,
}

/// A precedence and an associativity.
pub(super) type Fixity = (u8, Associativity);

/// How tightly a node holds together, which decides where it needs parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    /// It extends as far right as it can, as a lambda does.
    Open,
    /// Operators whose last operand is open.
    OpenInfix,
    Infix(Fixity),
    Application,
    Atom,
}

/// In a template, `{}` takes any child, and `{op}`, `{app}` and `{atom}` parenthesise a child that
/// is looser than that. A newline continues the current item on the next line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Node {
    pub sort: Sort,
    pub level: Level,
    pub template: String,
    pub children: Vec<Node>,
    /// A variable that is in scope here, for a mutation to use.
    pub decoy: Option<String>,
    /// The names that this binding or signature is for.
    pub defines: Vec<String>,
}

/// The template of a head with its arguments.
pub(super) const APPLICATION: &str = "{app}{}";

/// The way from the root to a node, as indices of children.
pub(super) type Path = Vec<usize>;

impl Node {
    pub fn new(sort: Sort, level: Level, template: &str, children: impl Into<Vec<Node>>) -> Node {
        let (template, children) = (template.to_owned(), children.into());
        Node { sort, level, template, children, decoy: None, defines: Vec::new() }
    }

    pub fn defining(self, names: impl IntoIterator<Item = String>) -> Node {
        Node { defines: Vec::from_iter(names), ..self }
    }

    pub fn leaf(sort: Sort, text: &str) -> Node {
        Node::new(sort, Level::Atom, text, [])
    }

    pub fn term(level: Level, template: &str, children: impl Into<Vec<Node>>) -> Node {
        Node::new(Sort::Term, level, template, children)
    }

    pub fn other(template: &str, children: impl Into<Vec<Node>>) -> Node {
        Node::new(Sort::Other, Level::Atom, template, children)
    }

    pub fn block(items: Vec<Node>) -> Node {
        Node::new(Sort::Block, Level::Atom, "", items)
    }

    pub fn each(template: &str, children: impl IntoIterator<Item = Node>) -> Node {
        Node::new(Sort::Each, Level::Atom, template, Vec::from_iter(children))
    }

    pub fn separated(separator: &str, children: Vec<Node>) -> Node {
        Node::new(Sort::Separated, Level::Atom, separator, children)
    }

    pub fn fields(children: Vec<Node>) -> Node {
        Node::new(Sort::Fields, Level::Atom, ", ", children)
    }

    /// A tuple or list, for the template `({})` or `[{}]`.
    pub fn bracketed(sort: Sort, template: &str, items: Vec<Node>) -> Node {
        Node::new(sort, Level::Atom, template, [Node::separated(", ", items)])
    }

    pub fn apply(head: Node, arguments: Vec<Node>) -> Node {
        if arguments.is_empty() {
            return head;
        }
        let sort = head.sort;
        Node::new(sort, Level::Application, APPLICATION, [head, Node::each(" {atom}", arguments)])
    }

    /// `left name right`, with only the parentheses that the fixities call for.
    pub fn infix(left: Node, name: &str, fixity: Fixity, right: Node) -> Node {
        let (level, right_slot) = match right.level {
            Level::Open => (Level::OpenInfix, "{}"),
            _ => (Level::Infix(fixity), right.operand_slot(fixity, Associativity::Right)),
        };
        let left_slot = left.operand_slot(fixity, Associativity::Left);
        let template = format!("{left_slot} {} {right_slot}", infix_name(name));
        Node::new(left.sort, level, &template, [left, right])
    }

    /// The slot for this node on one side of an operator.
    pub fn operand_slot(&self, outer: Fixity, side: Associativity) -> &'static str {
        match self.level {
            Level::Infix(inner) if inner.0 > outer.0 || (inner == outer && outer.1 == side) => {
                "{op}"
            }
            _ => "{app}",
        }
    }

    /// Whether the node is still grammatical with one child fewer.
    pub fn can_lose_a_child(&self) -> bool {
        match self.sort {
            Sort::Each | Sort::Block | Sort::Fields => !self.children.is_empty(),
            Sort::Separated | Sort::Clauses => self.children.len() > 1,
            _ => false,
        }
    }

    /// This node and all below it, parents first.
    pub fn descendants(&self) -> Vec<(Path, &Node)> {
        let mut found = vec![(Path::new(), self)];
        let mut next = 0;
        while let Some((path, node)) = found.get(next).cloned() {
            let children = node.children.iter().enumerate();
            found.extend(children.map(|(index, child)| ([&path[..], &[index]].concat(), child)));
            next += 1;
        }
        found
    }

    /// Calls `visitor` on this node and on all below it.
    pub fn visit(&self, visitor: &mut impl FnMut(&Node)) {
        visitor(self);
        self.children.iter().for_each(|child| child.visit(visitor));
    }

    /// Under a header, and in edition 2, every `let` is recursive.
    pub fn drop_rec(&mut self) {
        self.template = self.template.replace("let rec ", "let ");
        self.children.iter_mut().for_each(Node::drop_rec);
    }

    pub fn at(&mut self, path: &[usize]) -> &mut Node {
        path.iter().fold(self, |node, &index| &mut node.children[index])
    }

    /// The number of terms, patterns and types.
    pub fn size(&self) -> usize {
        let own = matches!(self.sort, Sort::Term | Sort::Pattern | Sort::Type);
        usize::from(own) + self.children.iter().map(Node::size).sum::<usize>()
    }
}

pub(super) fn is_operator(name: &str) -> bool {
    !name.starts_with(char::is_alphabetic)
}

/// A name as it is written before its arguments.
pub(super) fn prefix_name(name: &str) -> String {
    if is_operator(name) { format!("({name})") } else { name.to_owned() }
}

/// A name as it is written between its arguments.
pub(super) fn infix_name(name: &str) -> String {
    if is_operator(name) { name.to_owned() } else { format!("`{name}`") }
}
