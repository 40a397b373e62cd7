//! The grammar of a file and its declarations.

use selfstab_protocol::Model;

use super::cursor::Cursor;
use super::domains::ONE_EACH;
use super::tokens::{Kind, Token};
use super::tree::{Assignment, Declaration, Expr, File, Function, Import, Rule, Shape, Subscript};
use super::words::{CONTEXTUAL_DECLARATIONS, DECLARATIONS, is_keyword};
use crate::error::{Diagnostic, Result, did_you_mean};

/// The version of the language. A file that names none is in version 1, in every release.
const VERSION: &str = "1";

const RULE: &str = "rule NAME: GUARD -> x := EXPR";

/// Stops at the first mistake. Spans start at `offset`.
pub(crate) fn parse(text: &str, offset: usize) -> Result<File<'_>> {
    let mut cursor = Cursor::new(text, offset);
    let protocol = cursor.protocol()?;
    cursor.version()?;
    let mut declarations = Vec::new();
    while cursor.peek().kind != Kind::End {
        declarations.push((cursor.peek().span, cursor.declaration()?));
    }
    Ok(File { protocol, declarations, end: cursor.peek().span })
}

impl<'a> Cursor<'a> {
    fn protocol(&mut self) -> Result<String> {
        if !self.accept("protocol") {
            return Err(self
                .expected("`protocol`")
                .help("a rules file starts with `protocol NAME`"));
        }
        if DECLARATIONS.contains(&self.peek().text) && self.ahead(1).text != "-" {
            return Err(self.unexpected("the protocol's name"));
        }
        Ok(self.hyphenated_name()?.0)
    }

    /// It comes before anything that a later version could spell differently.
    fn version(&mut self) -> Result {
        if !self.accept("language") || self.accept(VERSION) {
            return Ok(());
        }
        let Token { kind, text, span } = self.peek();
        if kind != Kind::Number {
            return Err(self.unexpected("a version").help(format!("write `language {VERSION}`")));
        }
        Err(Diagnostic::at(span, format!("the file is in version {text} of the language")).help(
            format!("this release reads version {VERSION}; a later one needs a later release"),
        ))
    }

    fn declaration(&mut self) -> Result<Declaration<'a>> {
        let word = self.peek().text;
        let is_contextual = CONTEXTUAL_DECLARATIONS.contains(&word) && self.ahead(1).text != ":=";
        if !DECLARATIONS.contains(&word) && !is_contextual {
            return Err(self.no_declaration());
        }
        let keyword = self.take();
        Ok(match keyword.text {
            "network" if self.accept("ring") => Declaration::Network(Shape::Ring),
            "network" if self.accept("tree") => Declaration::Network(Shape::Tree),
            "network" => {
                let help = "leave the line out to accept any network";
                return Err(self.unexpected("`ring` or `tree`").help(help));
            }
            "silent" => Declaration::Silent,
            "model" => Declaration::Model(self.model()?),
            "use" => self.import()?,
            "param" => Declaration::Param(self.new_name()?, self.definition("param K = EXPR")?),
            "let" if self.ahead(1).text == "(" => Declaration::Function(self.function()?),
            "let" => Declaration::Let(self.new_name()?, self.definition("let name = EXPR")?),
            "var" => Declaration::Var(self.variable("var")?),
            "input" | "link" => Declaration::Input(self.variable(keyword.text)?),
            "rule" => Declaration::Rule(self.rule()?),
            "legitimate" => {
                self.punctuation(":", "legitimate: EXPR")?;
                Declaration::Legitimate(self.expression()?)
            }
            "recurrent" => {
                let each = if self.accept("for") { Some(self.binder()?) } else { None };
                self.punctuation(":", "recurrent for p in nodes: EXPR")?;
                Declaration::Recurrent(each, self.expression()?)
            }
            _ => return Err(Diagnostic::at(keyword.span, "a file holds one `protocol`")),
        })
    }

    fn no_declaration(&self) -> Box<Diagnostic> {
        let found = self.peek().text;
        let words = [&DECLARATIONS[..], &CONTEXTUAL_DECLARATIONS].concat();
        let help = match (found, self.ahead(1).text) {
            ("language", _) => "this line comes straight after `protocol NAME`".into(),
            (")", _) => "no bracket is open here".into(),
            (":=", _) | (_, ":=") => "commas part the assignments of a rule".into(),
            (",", _) => ONE_EACH.into(),
            (_, next) => did_you_mean(found, words.iter().copied()).unwrap_or_else(|| match next {
                ":" => format!("a rule is written `{RULE}`"),
                _ => format!("a declaration starts with one of {}", words[1..].join(", ")),
            }),
        };
        self.expected("a declaration").help(help)
    }

    fn model(&mut self) -> Result<Model> {
        let help = "the models are central, distributed, synchronous and read-write";
        if self.peek().kind != Kind::Word || is_keyword(self.peek().text) {
            return Err(self.unexpected("a model").help(help));
        }
        let (name, span) = self.hyphenated_name()?;
        name.parse().map_err(|_| {
            Diagnostic::at(span, format!("there is no model `{name}`"))
                .or_help(did_you_mean(&name, Model::ALL.iter().map(|model| model.name())))
                .help(help)
        })
    }

    fn import(&mut self) -> Result<Declaration<'a>> {
        let help = "write `use \"FILE\"` for a file, or `use NAME` for an entry of the catalogue";
        let Token { kind, text, span } = self.peek();
        if kind == Kind::Quoted {
            self.take();
            return Ok(Declaration::Use(Import::File(text.trim_matches('"').into()), span));
        }
        if kind != Kind::Word || is_keyword(text) {
            return Err(self.unexpected("a protocol").help(help));
        }
        let (name, span) = self.hyphenated_name()?;
        if matches!(self.peek().text, "." | "/") {
            return Err(Diagnostic::at(span, "a file's name goes in double quotes").help(help));
        }
        Ok(Declaration::Use(Import::Catalogue(name), span))
    }

    fn function(&mut self) -> Result<Function<'a>> {
        const FORM: &str = "let name(a, b) = EXPR";
        let name = self.new_name()?;
        let open = self.take().span;
        if self.peek().text == ")" {
            let help = "with no arguments, leave out the brackets: `let name = EXPR`";
            return Err(self.unexpected("an argument").help(help));
        }
        let parameters = self.list(Self::new_name)?;
        if self.peek().text == ":" {
            return Err(self
                .unexpected("`)`")
                .help("an argument takes any type, and declares none"));
        }
        self.close(")", open)?;
        Ok(Function { name, parameters, body: self.definition(FORM)? })
    }

    fn definition(&mut self, form: &str) -> Result<Expr<'a>> {
        self.punctuation("=", form)?;
        self.expression()
    }

    fn rule(&mut self) -> Result<Rule<'a>> {
        if is_keyword(self.peek().text) || self.peek().text == ":" {
            return Err(self.unexpected("the rule's name").help(format!("the form is `{RULE}`")));
        }
        let name = self.name()?;
        if self.peek().text == "-" {
            return Err(self.unexpected("`:`").help("only the protocol's name may hold hyphens"));
        }
        let each = if self.accept("for") { Some(self.binder()?) } else { None };
        if self.peek().text == "where" {
            return Err(self.unexpected("`:`").help("put the condition in the guard"));
        }
        self.punctuation(":", RULE)?;
        let guard = self.expression()?;
        if self.peek().text == ":=" {
            let help = "to compare, write `==`; a rule with no condition starts with `true ->`";
            return Err(self.unexpected("`->`").help(help));
        }
        self.expect("->", RULE)?;
        Ok(Rule { name, each, guard, assignments: self.list(Self::assignment)? })
    }

    fn assignment(&mut self) -> Result<Assignment<'a>> {
        if is_keyword(self.peek().text) || self.peek().kind == Kind::End {
            let help = "write `x := EXPR`; an `if` goes to the right of `:=`";
            return Err(self.unexpected("an assignment").help(help));
        }
        let name = self.name()?;
        let subscript = if self.accept("[") { Some(self.subscript()?) } else { None };
        if self.accept(":=") {
            return Ok(Assignment { name, subscript, value: self.expression()? });
        }
        Err(self.unexpected("`:=`").help(match self.peek().text {
            "." => "a rule assigns only its processor's own variables, by their bare names",
            "," => "give each variable its own assignment: `x := 1, y := 2`",
            "+=" | "-=" | "++" => "write it out, as in `x := x + 1`",
            _ => "to assign, write `:=`",
        }))
    }

    fn subscript(&mut self) -> Result<Subscript<'a>> {
        let open = self.last();
        let subscript = match self.ahead(1).text {
            "in" => Subscript::Each(self.binder()?),
            _ => Subscript::One(self.expression()?),
        };
        self.close("]", open)?;
        Ok(subscript)
    }
}
