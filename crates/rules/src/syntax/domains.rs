//! The grammar of variables, inputs and their domains.

use super::cursor::Cursor;
use super::tokens::Kind;
use super::tree::{Domain, Form, Variable};
use super::words::hint;
use crate::error::{Diagnostic, Result, did_you_mean};

pub(super) const ONE_EACH: &str = "each variable and parameter has a declaration of its own";

const DOMAINS: &str =
    "a domain is `LOW..HIGH`, `bool`, `{a, b, c}`, `neighbour` or `list(LOW..HIGH, LENGTH)`";

impl<'a> Cursor<'a> {
    /// What follows `keyword`, which is `var`, `input` or `link`.
    pub(super) fn variable(&mut self, keyword: &str) -> Result<Variable<'a>> {
        let name = self.new_name()?;
        let mut per_link = keyword == "link";
        if keyword == "var" && self.accept("[") {
            const FORM: &str = "var x[neighbours]: DOMAIN";
            self.punctuation("neighbours", FORM)?;
            self.punctuation("]", FORM)?;
            per_link = true;
        }
        match self.peek().text {
            "," => return Err(self.unexpected("`:`").help(ONE_EACH)),
            "[" if keyword != "var" => {
                let help = "a constant of each link is declared as `link km: DOMAIN`";
                return Err(self.unexpected("`:`").help(help));
            }
            _ => self.punctuation(":", &format!("{keyword} x: DOMAIN"))?,
        }
        let start = self.peek().span;
        let domain = self.domain()?;
        if matches!(self.peek().text, "=" | ":=") {
            let (cause, help) = match keyword {
                "var" => (
                    "a variable has no initial value",
                    "the protocol must stabilize from any; a run can be given a start of its own",
                ),
                _ => (
                    "an input is given no value here",
                    "its values come from the network's attribute of the same name",
                ),
            };
            return Err(Diagnostic::at(self.peek().span, cause).help(help));
        }
        Ok(Variable { name, per_link, domain, domain_span: start.to(self.last()) })
    }

    fn domain(&mut self) -> Result<Domain<'a>> {
        if self.accept("bool") {
            return Ok(Domain::Boolean);
        }
        if self.accept("neighbour") {
            return Ok(Domain::Neighbour);
        }
        if self.accept("{") {
            return self.enumeration();
        }
        if self.peek().text == "[" {
            let help = "write a range as `0..3`, and a list as `list(0..3, LENGTH)`";
            return Err(self.unexpected("a domain").help(help));
        }
        if (self.peek().text, self.ahead(1).text) == ("list", "(") {
            return self.list_domain();
        }
        let low = self.expression()?;
        if self.accept("..") {
            return Ok(Domain::Range([low, self.expression()?]));
        }
        Err(match low.form {
            Form::Name(word) if hint(self.peek().text).is_none() => {
                Diagnostic::at(low.span, format!("`{word}` is no domain"))
                    .or_help(hint(word))
                    .or_help(did_you_mean(word, ["bool", "neighbour"]))
                    .help(DOMAINS)
            }
            _ => self.expected("`..`").help(DOMAINS),
        })
    }

    fn list_domain(&mut self) -> Result<Domain<'a>> {
        const FORM: &str = "list(LOW..HIGH, LENGTH)";
        self.take();
        let open = self.take().span;
        if matches!(self.peek().text, "bool" | "neighbour" | "{") {
            let help = format!("a list holds integers: `{FORM}`");
            return Err(self.unexpected("a range").help(help));
        }
        let low = self.expression()?;
        self.expect("..", FORM)?;
        let high = self.expression()?;
        self.expect(",", FORM)?;
        let length = self.expression()?;
        self.close(")", open)?;
        Ok(Domain::List([low, high, length]))
    }

    fn enumeration(&mut self) -> Result<Domain<'a>> {
        let open = self.last();
        if self.peek().kind == Kind::Number {
            return Err(self.unexpected("a name").help("for numbers write a range, as in `0..2`"));
        }
        if self.peek().text == "}" {
            return Err(Diagnostic::at(open.to(self.peek().span), "a domain is never empty"));
        }
        let names = self.list(Self::new_name)?;
        self.close("}", open)?;
        Ok(Domain::Enumeration(names))
    }
}
