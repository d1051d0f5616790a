//! Printing a tree, with layout or with explicit braces.

use hm::Edition;

use super::tree::{Level, Node, Sort};

/// How blocks are delimited.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Layout,
    Braces,
}

/// A block that would start past this column starts on the next line.
const LAST_HANGING_COLUMN: usize = 40;

/// A character that takes up no column, so that it can mark a place and then be taken out.
pub(super) const MARK: char = '\u{1}';

pub(super) fn print(program: &Node, style: Style) -> String {
    let mut printer = Printer { style, text: String::new(), indent: 0, signature_end: None };
    for item in items(program) {
        printer.node(item);
        printer.text.push('\n');
    }
    printer.text
}

/// The first line of a text in the edition. Edition 1 needs none.
pub(super) fn edition_pragma(edition: Edition) -> String {
    if edition == Edition::One { String::new() } else { format!("{{-# EDITION {edition} #-}}\n") }
}

struct Printer {
    style: Style,
    text: String,
    /// The column of the innermost block.
    indent: usize,
    /// Where in the text the latest signature ends.
    signature_end: Option<usize>,
}

impl Printer {
    fn node(&mut self, node: &Node) {
        match node.sort {
            Sort::Block => self.block(&items(node)),
            Sort::Each => {
                node.children.chunks(1).for_each(|child| self.template(&node.template, child));
            }
            Sort::Separated => self.separated(node),
            Sort::Fields => {
                self.words("{");
                self.separated(node);
                self.words("}");
            }
            _ => self.template(&node.template, &node.children),
        }
        if node.sort == Sort::Signature {
            self.signature_end = Some(self.text.len());
        }
    }

    fn separated(&mut self, node: &Node) {
        for (index, child) in node.children.iter().enumerate() {
            self.words(if index == 0 { "" } else { &node.template });
            self.node(child);
        }
    }

    fn template(&mut self, mut template: &str, children: &[Node]) {
        for child in children {
            let (before, rest) = template.split_once('{').expect("each child has a slot");
            let (slot, after) = rest.split_once('}').expect("a slot is closed");
            let fits = match slot {
                "atom" => child.level == Level::Atom,
                "app" => matches!(child.level, Level::Atom | Level::Application),
                "op" => !matches!(child.level, Level::Open | Level::OpenInfix),
                _ => true,
            };
            self.words(before);
            self.words(if fits { "" } else { "(" });
            self.node(child);
            self.words(if fits { "" } else { ")" });
            template = after;
        }
        self.words(template);
    }

    fn words(&mut self, words: &str) {
        // A guard's `let` may end in a signature. An arrow would then extend its type, and GHC,
        // unlike the report, takes `x :: t = e` for a binding. A new line closes the block first.
        if self.signature_end == Some(self.text.len()) && matches!(words, " = " | " -> ") {
            self.new_line(self.indent + 2);
        }
        for character in words.chars() {
            match (character, self.style) {
                ('\n', Style::Layout) => self.new_line(self.indent + 2),
                ('\n', Style::Braces) => self.text.push(' '),
                _ => self.text.push(character),
            }
        }
    }

    fn block(&mut self, items: &[&Node]) {
        if self.style == Style::Braces || items.is_empty() {
            self.words("{");
            for (index, item) in items.iter().enumerate() {
                self.words(if index == 0 { " " } else { "; " });
                self.node(item);
            }
            return self.words(" }");
        }
        if self.column() > LAST_HANGING_COLUMN {
            self.new_line(self.indent + 4);
        }
        let (outer, column) = (self.indent, self.column());
        self.indent = column;
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.new_line(column);
            }
            self.node(item);
        }
        self.indent = outer;
    }

    fn column(&self) -> usize {
        self.text.rsplit('\n').next().map_or(0, |line| line.chars().filter(|&c| c != MARK).count())
    }

    fn new_line(&mut self, column: usize) {
        self.text.truncate(self.text.trim_end().len());
        self.text.push('\n');
        self.text.push_str(&" ".repeat(column));
    }
}

fn items(block: &Node) -> Vec<&Node> {
    let spread = |item| match item {
        &Node { sort: Sort::Clauses, ref children, .. } => &children[..],
        _ => std::slice::from_ref(item),
    };
    block.children.iter().flat_map(spread).collect()
}
