//! The grammar of expressions, by precedence climbing.

use super::cursor::Cursor;
use super::tokens::Kind;
use super::tree::{Arithmetic, Binder, Comparison, Expr, Fold, Form, Name, Operator, Suffix};
use super::words::is_keyword;
use crate::error::{Diagnostic, Result, Span};

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Any,
    Implies,
    Or,
    And,
    Not,
    Compare,
    Sum,
    Product,
}

fn operator(text: &str) -> Option<(Operator, Level)> {
    let compare = |comparison| (Operator::Compare(comparison), Level::Compare);
    Some(match text {
        "implies" => (Operator::Implies, Level::Implies),
        "or" => (Operator::Or, Level::Or),
        "and" => (Operator::And, Level::And),
        "==" => compare(Comparison::Equal),
        "!=" => compare(Comparison::Unequal),
        "<" => compare(Comparison::Less),
        "<=" => compare(Comparison::AtMost),
        ">" => compare(Comparison::Greater),
        ">=" => compare(Comparison::AtLeast),
        "+" => (Operator::Arithmetic(Arithmetic::Add), Level::Sum),
        "-" => (Operator::Arithmetic(Arithmetic::Subtract), Level::Sum),
        "*" => (Operator::Arithmetic(Arithmetic::Multiply), Level::Product),
        "/" => (Operator::Arithmetic(Arithmetic::Divide), Level::Product),
        "%" => (Operator::Arithmetic(Arithmetic::Remainder), Level::Product),
        _ => return None,
    })
}

impl<'a> Cursor<'a> {
    pub(super) fn expression(&mut self) -> Result<Expr<'a>> {
        self.nested(|cursor| cursor.tighter_than(Level::Any))
    }

    /// One or more items, with commas between them.
    pub(super) fn list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub(super) fn binder(&mut self) -> Result<Binder<'a>> {
        let name = self.name()?;
        self.expect("in", "q in neighbours")?;
        let first = Box::new(self.expression()?);
        let last = if self.accept("..") { Some(Box::new(self.expression()?)) } else { None };
        Ok(Binder { name, first, last })
    }

    fn since(&self, start: Span, form: Form<'a>) -> Expr<'a> {
        Expr { form, span: start.to(self.last()) }
    }

    fn tighter_than(&mut self, floor: Level) -> Result<Expr<'a>> {
        let start = self.peek().span;
        let mut left = if floor <= Level::Not && self.accept("not") {
            let operand = self.nested(|cursor| cursor.tighter_than(Level::Not))?;
            self.since(start, Form::Not(Box::new(operand)))
        } else {
            self.signed()?
        };
        while let Some((_, level)) = operator(self.peek().text).filter(|(_, level)| *level > floor)
        {
            let (mut operands, mut operators) = (vec![left], Vec::new());
            while let Some((next, _)) = operator(self.peek().text).filter(|next| next.1 == level) {
                if level == Level::Compare && !operators.is_empty() {
                    return Err(Diagnostic::at(self.peek().span, "comparisons do not chain")
                        .help("join them with `and`, as in `a < b and b < c`"));
                }
                operators.push((next, self.take().span));
                operands.push(self.tighter_than(level)?);
            }
            left = self.since(start, Form::Chain(operands, operators));
        }
        Ok(left)
    }

    fn signed(&mut self) -> Result<Expr<'a>> {
        let start = self.peek().span;
        if !self.accept("-") {
            return self.postfix();
        }
        // The magnitude of the least integer does not fit 64 bits.
        let form = if self.accept("9223372036854775808") {
            Form::Number(i64::MIN)
        } else {
            Form::Negate(Box::new(self.nested(Self::signed)?))
        };
        Ok(self.since(start, form))
    }

    fn postfix(&mut self) -> Result<Expr<'a>> {
        let start = self.peek().span;
        let base = self.value()?;
        let mut suffixes = Vec::new();
        while matches!(self.peek().text, "." | "[") {
            suffixes.push(self.suffix()?);
        }
        if suffixes.is_empty() {
            return Ok(base);
        }
        Ok(self.since(start, Form::Postfix(base.into(), suffixes)))
    }

    fn suffix(&mut self) -> Result<Suffix<'a>> {
        let first = self.take();
        if first.text == "[" {
            let index = self.expression()?;
            self.close("]", first.span)?;
            return Ok(Suffix::Index(index, first.span.to(self.last())));
        }
        if self.peek().kind == Kind::Number {
            let help = "there are no fractions, and a range has two dots";
            return Err(self.unexpected("a name").help(help));
        }
        let name = self.name()?;
        if !self.accept("(") {
            return Ok(Suffix::Field(name));
        }
        let open = self.last();
        let arguments = self.expressions_before(")")?;
        self.close(")", open)?;
        Ok(Suffix::Call(name, arguments, name.span.to(self.last())))
    }

    /// Any number of expressions, with commas between them.
    fn expressions_before(&mut self, bracket: &str) -> Result<Vec<Expr<'a>>> {
        if self.peek().text == bracket { Ok(Vec::new()) } else { self.list(Self::expression) }
    }

    fn list_literal(&mut self) -> Result<Form<'a>> {
        let open = self.take().span;
        let items = self.expressions_before("]")?;
        if self.peek().text == ".." {
            return Err(self.unexpected("`]`").help("a range takes no brackets: write `0..3`"));
        }
        self.close("]", open)?;
        Ok(Form::List(items))
    }

    fn value(&mut self) -> Result<Expr<'a>> {
        let token = self.peek();
        let form = match (token.kind, token.text) {
            (_, "(") => {
                self.take();
                let inner = self.expression()?;
                self.close(")", token.span)?;
                inner.form
            }
            (_, "[") => self.list_literal()?,
            (_, "if") => self.conditional()?,
            (_, "not") => {
                let help = "`not` binds more loosely: put it in brackets with its operand";
                return Err(self.unexpected("a value").help(help));
            }
            (_, "neighbour") => {
                return Err(self.unexpected("a value").help("the set is `neighbours`"));
            }
            (Kind::Number, _) => Form::Number(self.number()?),
            (Kind::Word, word) if !is_keyword(word) && self.ahead(1).text == "(" => self.call()?,
            (Kind::Word, word) | (_, word @ "none") if !is_keyword(word) => {
                Form::Name(self.take().text)
            }
            _ => return Err(self.expected("a value")),
        };
        Ok(self.since(token.span, form))
    }

    fn number(&mut self) -> Result<i64> {
        let token = self.take();
        token.text.parse().map_err(|_| {
            if token.text.bytes().all(|byte| byte.is_ascii_digit()) {
                return Diagnostic::at(
                    token.span,
                    "this number is too large: integers have 64 bits",
                );
            }
            Diagnostic::at(token.span, format!("`{}` is neither a number nor a name", token.text))
                .help("a number is decimal digits, and a product needs its `*`")
        })
    }

    fn conditional(&mut self) -> Result<Form<'a>> {
        const FORM: &str = "if A then B else C";
        let mut cases = Vec::new();
        while self.accept("if") {
            let condition = self.expression()?;
            self.expect("then", FORM)?;
            cases.push([condition, self.expression()?]);
            if self.peek().text == ":=" {
                let help = "an `if` gives a value; a rule is written `GUARD -> x := EXPR`";
                return Err(self.unexpected("`else`").help(help));
            }
            self.expect("else", FORM)?;
        }
        Ok(Form::If(cases, Box::new(self.expression()?)))
    }

    fn call(&mut self) -> Result<Form<'a>> {
        let function = self.name()?;
        let open = self.take().span;
        if self.ahead(1).text == "," && self.ahead(3).text == "in" {
            return Err(Diagnostic::at(self.ahead(1).span, "a fold has one member at a time")
                .help("nest two, as in `all(p in nodes: all(q in nodes: ...))`"));
        }
        let form = match (function.text, self.ahead(1).text) {
            ("random", "in") => self.random_member()?,
            (_, "in") => self.fold(function)?,
            _ => self.arguments(function)?,
        };
        if matches!(self.peek().text, "for" | ":") {
            let help = format!("a fold is written `{}(q in neighbours: EXPR)`", function.text);
            return Err(self.unexpected("`)`").help(help));
        }
        self.close(")", open)?;
        Ok(form)
    }

    fn arguments(&mut self, function: Name<'a>) -> Result<Form<'a>> {
        let mut arguments = self.expressions_before(")")?;
        if function.text == "random" && arguments.len() == 1 && self.accept("..") {
            return Ok(Form::RandomRange(Box::new([arguments.remove(0), self.expression()?])));
        }
        Ok(Form::Call(function, arguments))
    }

    fn random_member(&mut self) -> Result<Form<'a>> {
        let binder = self.binder()?;
        let filter = if self.accept("where") { Some(self.expression()?.into()) } else { None };
        if self.peek().text == ":" {
            let help = "`random(q in SET where CONDITION)` gives the member itself";
            return Err(self.unexpected("`)`").help(help));
        }
        Ok(Form::RandomMember(binder, filter))
    }

    fn fold(&mut self, function: Name<'a>) -> Result<Form<'a>> {
        let binder = self.binder()?;
        let filter = if self.accept("where") { Some(self.expression()?) } else { None };
        self.expect(":", "count(q in SET where CONDITION: EXPR)")?;
        let body = self.expression()?;
        let empty = if self.accept("else") { Some(self.expression()?) } else { None };
        Ok(Form::Fold(Box::new(Fold { function, binder, filter, body, empty })))
    }
}
