//! The lines that continue the one above, whatever their indentation.
//!
//! The rest of Haskell's layout rule needs the parser's state, and is in `parser/block.rs`.

use super::lookahead::Lookahead;
use super::token::{Token, TokenKind, TokenKind::*};

/// Clears `starts_line` wherever a line cannot be the start of a new item.
pub fn join_continuation_lines(tokens: &mut [Token]) {
    let margin = tokens[0].column;
    for index in 1..tokens.len() {
        let token = tokens[index];
        if !token.starts_line {
            continue;
        }
        let above = tokens[index - 1].kind;
        let line = Lookahead { tokens: &tokens[index..], indent: margin };
        // A new declaration stays one even after an unfinished line, which then is the error.
        let finishes_above = token.column <= margin
            && is_unfinished(above)
            && !ends_in_fixity(&tokens[..index])
            && (matches!(above, Let | OpenBrace) || !is_declaration(line));
        if token.kind.continues() || finishes_above {
            tokens[index].starts_line = false;
        }
    }
}

fn is_unfinished(last: TokenKind) -> bool {
    matches!(last, Case | Do | Else | If | In | Let | Of | Then)
        || matches!(
            last,
            Arrow | Backslash | Bar | Comma | DotDot | DoubleColon | Equals | FatArrow | LeftArrow
        )
        || last.is_operator()
        || last.is_opening_bracket()
}

/// `infixl 6 +, -` ends in an operator, and is finished all the same.
fn ends_in_fixity(before: &[Token]) -> bool {
    let mut kinds = before.iter().rev().map(|token| token.kind);
    while kinds.next().is_some_and(TokenKind::is_operator) {
        match kinds.next() {
            Some(Comma) => {}
            Some(Int) => return matches!(kinds.next(), Some(Infix | InfixLeft | InfixRight)),
            keyword => return matches!(keyword, Some(Infix | InfixLeft | InfixRight)),
        }
    }
    false
}

fn is_declaration(line: Lookahead<'_>) -> bool {
    matches!(line.kind(0), Class | Data | Instance | Newtype | Type) || line.is_local_declaration()
}
