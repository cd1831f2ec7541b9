//! The grammar of an expression. Names are left for `expr` to resolve.

use super::{
    lexer::{self, Token, TokenKind},
    syntax::{Syntax, apply, joined, negate, premise_of, spreading, too_long},
};
use crate::{
    error::{Error, Result},
    limits::{EXPRESSION_TERMS, NESTING},
    model::Op,
    read::{
        model_file::{integer_too_large, tree::Field},
        text::quoted,
        too_deep,
        unicode::impostor,
    },
};
use std::mem;

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Iff,
    Implies,
    Or,
    Xor,
    And,
    Comparison,
    Sum,
    Product,
    Unary,
}

const FUNCTIONS: [(&str, Op, Option<usize>); 6] = [
    ("abs", Op::Abs, Some(1)),
    ("pow", Op::Pow, Some(2)),
    ("if", Op::If, Some(3)),
    ("min", Op::Min, None),
    ("max", Op::Max, None),
    ("sum", Op::Add, None),
];
/// Operands are held before their application can count them. A term takes up to four tokens: `+ (a)`.
const MOST_TOKENS: usize = 4 * EXPRESSION_TERMS;
const KEYWORDS: [&str; 6] = ["and", "or", "xor", "in", "then", "else"];

pub(super) fn parse<'a>(field: Field<'a>, source: &'a str) -> Result<Syntax<'a>> {
    let token = Token { kind: TokenKind::End, text: &source[..0] };
    let mut parser = Parser { field, rest: source, token, depth: 0, copied: 0, tokens: 0 };
    parser.whole().map_err(|error| field.blame_part(parser.token.text, error))
}

struct Parser<'a> {
    field: Field<'a>,
    rest: &'a str,
    token: Token<'a>,
    depth: usize,
    /// Terms made by writing one operand twice, which nesting can make exponential.
    copied: usize,
    tokens: usize,
}

impl<'a> Parser<'a> {
    fn whole(&mut self) -> Result<Syntax<'a>> {
        self.advance()?;
        let syntax = self.expression(Precedence::Iff)?;
        if self.token.kind == TokenKind::End { Ok(syntax) } else { Err(self.expected("an operator")) }
    }

    fn advance(&mut self) -> Result<Token<'a>> {
        self.tokens += 1;
        if self.tokens > MOST_TOKENS {
            return Err(too_long());
        }
        let next =
            lexer::next(&mut self.rest).map_err(|error| self.field.blame_part(&self.rest[..0], error))?;
        Ok(mem::replace(&mut self.token, next))
    }

    fn take(&mut self, text: &str) -> Result<bool> {
        Ok(self.token.text == text && self.advance().map(|_| true)?)
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text)? { Ok(()) } else { Err(self.expected(&quoted(text))) }
    }

    fn expected(&self, what: &str) -> Error {
        let found =
            if self.token.kind == TokenKind::End { "its end".into() } else { quoted(self.token.text) };
        let help = match self.token.text {
            "&" | "|" => "write && and ||, or `and` and `or`",
            _ => "a variable whose name holds spaces or signs goes in backticks, and such a value in quotes",
        };
        let impostor = impostor(self.token.text).filter(|_| self.token.kind == TokenKind::Symbol);
        impostor.unwrap_or(
            Error::input(format!("expected {what} in the expression, found {found}")).with_help(help),
        )
    }

    /// The level of the infix operator that comes next.
    fn level(&self) -> Option<Precedence> {
        Some(match self.token.text {
            "<->" | "<=>" => Precedence::Iff,
            "->" | "=>" => Precedence::Implies,
            "||" | "or" => Precedence::Or,
            "xor" => Precedence::Xor,
            "&&" | "and" => Precedence::And,
            "==" | "=" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not" => Precedence::Comparison,
            "+" | "-" => Precedence::Sum,
            "*" | "/" | "%" => Precedence::Product,
            _ => return None,
        })
    }

    /// An expression whose operators bind at least as tightly as `loosest`.
    fn expression(&mut self, loosest: Precedence) -> Result<Syntax<'a>> {
        // One level of the text is an operator and its brackets.
        self.depth += 1;
        if self.depth > 2 * NESTING + 1 {
            return Err(too_deep());
        }
        let mut left = self.operand()?;
        while let Some(level) = self.level().filter(|&level| level >= loosest) {
            left = self.chain(left, level)?;
        }
        self.depth -= 1;
        Ok(left)
    }

    /// A run of operators of one level. It becomes one application where it can, to stay shallow.
    fn chain(&mut self, first: Syntax<'a>, level: Precedence) -> Result<Syntax<'a>> {
        if matches!(self.token.text, "in" | "not") {
            return self.membership(first);
        }
        let tighter = match level {
            Precedence::Iff => Precedence::Implies,
            Precedence::Implies => Precedence::Or,
            Precedence::Or => Precedence::Xor,
            Precedence::Xor => Precedence::And,
            Precedence::And => Precedence::Comparison,
            Precedence::Comparison => Precedence::Sum,
            Precedence::Sum => Precedence::Product,
            Precedence::Product | Precedence::Unary => Precedence::Unary,
        };
        let (mut operators, mut operands) = (Vec::new(), vec![first]);
        while self.level() == Some(level) && !matches!(self.token.text, "in" | "not") {
            operators.push(self.advance()?.text);
            operands.push(self.expression(tighter)?);
        }
        self.combine(level, &operators, operands)
    }

    fn combine(
        &mut self,
        level: Precedence,
        operators: &[&str],
        mut operands: Vec<Syntax<'a>>,
    ) -> Result<Syntax<'a>> {
        match level {
            Precedence::Iff if operators.len() == 1 => apply(Op::Not, vec![apply(Op::Xor, operands)?]),
            Precedence::Iff => Err(Error::input("a chain of `<->` is ambiguous").with_help("add brackets")),
            Precedence::Implies => {
                let conclusion = operands.pop();
                let premises = operands.into_iter().map(premise_of);
                apply(Op::Or, premises.chain(conclusion).collect())
            }
            Precedence::Or => apply(Op::Or, operands),
            Precedence::Xor => apply(Op::Xor, operands),
            Precedence::And => apply(Op::And, operands),
            Precedence::Comparison => self.comparisons(operators, operands),
            Precedence::Sum if operators == ["-"] => apply(Op::Sub, operands),
            Precedence::Sum => {
                let signed = |(sign, term): (&&str, _)| if *sign == "-" { negate(term) } else { Ok(term) };
                apply(
                    Op::Add,
                    ["+"].iter().chain(operators).zip(operands).map(signed).collect::<Result<_>>()?,
                )
            }
            Precedence::Product | Precedence::Unary => {
                let mut factors = Vec::new();
                for (&operator, operand) in ["*"].iter().chain(operators).zip(operands) {
                    if operator == "*" {
                        factors.push(operand);
                    } else {
                        let dividend = joined(Op::Mul, mem::take(&mut factors))?;
                        factors.push(apply(
                            if operator == "/" { Op::Div } else { Op::Mod },
                            vec![dividend, operand],
                        )?);
                    }
                }
                joined(Op::Mul, factors)
            }
        }
    }

    /// `a < b <= c` is `a < b and b <= c`.
    fn comparisons(&mut self, operators: &[&str], operands: Vec<Syntax<'a>>) -> Result<Syntax<'a>> {
        let family = |operator: &&str| operator.as_bytes()[0];
        if operators.windows(2).any(|pair| family(&pair[0]) != family(&pair[1]) || pair[0] == "!=") {
            return Err(Error::input("this chain of comparisons is ambiguous")
                .with_help("add brackets, or use `and`"));
        }
        let (mut operands, mut parts) = (operands.into_iter(), Vec::new());
        let mut carried = operands.next();
        for (index, (&operator, right)) in operators.iter().zip(operands).enumerate() {
            let copy = (index + 1 < operators.len()).then(|| self.copy(&right)).transpose()?;
            let mut pair: Vec<_> = mem::replace(&mut carried, copy).into_iter().chain([right]).collect();
            if operator.starts_with('>') {
                pair.reverse();
            }
            let op = match operator {
                "<" | ">" => Op::Lt,
                "<=" | ">=" => Op::Le,
                "!=" => Op::Ne,
                _ => Op::Eq,
            };
            parts.push(apply(op, pair)?);
        }
        joined(Op::And, parts)
    }

    fn copy(&mut self, syntax: &Syntax<'a>) -> Result<Syntax<'a>> {
        self.copied += syntax.height_and_size().1;
        if self.copied > EXPRESSION_TERMS { Err(too_long()) } else { Ok(syntax.clone()) }
    }

    /// `in` or `not in`, before a range, a slice, or a list of values and ranges.
    fn membership(&mut self, subject: Syntax<'a>) -> Result<Syntax<'a>> {
        let negated = self.take("not")?;
        self.expect("in")?;
        let close = [("[", "]"), ("{", "}")]
            .into_iter()
            .find(|(open, _)| self.token.text == *open)
            .map(|pair| pair.1);
        if close.is_some() {
            self.advance()?;
        }
        let (mut members, mut options) = (vec![self.copy(&subject)?], Vec::new());
        while close != Some(self.token.text) {
            let first = self.expression(Precedence::Sum)?;
            if self.take("..")? {
                let above = apply(Op::Le, vec![first, self.copy(&subject)?])?;
                let below = apply(Op::Le, vec![self.copy(&subject)?, self.expression(Precedence::Sum)?])?;
                options.push(apply(Op::And, vec![above, below])?);
            } else {
                members.push(first);
            }
            if close.is_none() || !self.take(",")? {
                break;
            }
        }
        close.map_or(Ok(()), |close| self.expect(close))?;
        if members.len() > 1 || options.is_empty() {
            options.insert(0, spreading(Op::In, members)?);
        }
        let membership = joined(Op::Or, options)?;
        if negated { apply(Op::Not, vec![membership]) } else { Ok(membership) }
    }

    fn operand(&mut self) -> Result<Syntax<'a>> {
        let is_prefix = matches!(self.token.text, "(" | "-" | "+" | "!");
        if matches!(self.token.kind, TokenKind::Symbol | TokenKind::End) && !is_prefix
            || KEYWORDS.contains(&self.token.text)
        {
            return Err(self.expected("a variable or a value"));
        }
        let token = self.advance()?;
        match token.text {
            "(" => {
                let inner = self.expression(Precedence::Iff)?;
                self.expect(")").map(|()| inner)
            }
            "+" => self.expression(Precedence::Unary),
            "-" => negate(self.expression(Precedence::Unary)?),
            "!" => apply(Op::Not, vec![self.expression(Precedence::Unary)?]),
            "not" => apply(Op::Not, vec![self.expression(Precedence::Comparison)?]),
            "if" if !self.has_arguments() => self.conditional(),
            _ if token.kind == TokenKind::Word && self.token.text == "(" => self.call(token),
            digits
                if token.kind == TokenKind::Number
                    && !digits.contains('.')
                    && (digits == "0" || !digits.starts_with('0')) =>
            {
                digits
                    .parse()
                    .map(|number| Syntax::Integer(number, digits))
                    .map_err(|_| self.field.blame_part(digits, integer_too_large()))
            }
            _ => Ok(Syntax::Leaf(token)),
        }
    }

    /// Whether a bracket with commas comes next: `if(c, a, b)`, not `if (c) then a else b`.
    fn has_arguments(&self) -> bool {
        let (mut rest, mut depth) = (self.rest, usize::from(self.token.text == "("));
        while depth > 0 {
            match lexer::next(&mut rest).map_or("", |token| token.text) {
                "," if depth == 1 => return true,
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                "" => break,
                _ => {}
            }
        }
        false
    }

    fn conditional(&mut self) -> Result<Syntax<'a>> {
        let mut operands = vec![self.expression(Precedence::Iff)?];
        for keyword in ["then", "else"] {
            self.expect(keyword)?;
            operands.push(self.expression(Precedence::Iff)?);
        }
        self.take("endif")?;
        apply(Op::If, operands)
    }

    fn call(&mut self, name: Token<'a>) -> Result<Syntax<'a>> {
        let names = FUNCTIONS.map(|function| function.0);
        let Some(&(_, op, arity)) = FUNCTIONS.iter().find(|function| function.0 == name.text) else {
            let error = Error::input(format!("there is no function {}", quoted(name.text)));
            let error = error
                .with_help(format!("the functions are {}", names.join(", ")))
                .suggesting(name.text, names);
            return Err(self.field.blame_part(name.text, error));
        };
        self.expect("(")?;
        let mut operands = vec![self.expression(Precedence::Iff)?];
        while Some(operands.len()) != arity && (arity.is_some() || self.token.text == ",") {
            self.expect(",")?;
            operands.push(self.expression(Precedence::Iff)?);
        }
        self.expect(")")?;
        if arity.is_some() { apply(op, operands) } else { spreading(op, operands) }
    }
}
