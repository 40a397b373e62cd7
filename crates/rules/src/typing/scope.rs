//! The names in scope, and the running totals of the declaration being checked.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::types::{Context, Type, Typed, Uses};
use crate::error::{Diagnostic, Result, Span, did_you_mean};
use crate::limits::{MAX_DECLARATION_WEIGHT, MAX_NESTING, MAX_TERMS};
use crate::syntax::tree::{self, Expr, Form, Name};
use crate::syntax::words::{BUILT_IN, FUNCTIONS, hint, is_keyword, reserved};
use crate::term::{Declared, LinkAttribute};

/// What a name stands for.
#[derive(Clone)]
pub(super) enum Symbol {
    Constant(usize),
    Variable(u32, Type),
    Input(u32, Type),
    /// A variable or an input of each link.
    PerLink(LinkAttribute, Type),
    /// A value of an enumeration.
    Member(i64, Type),
    Let(u32, Type, Uses),
    /// The member of a fold or a `for`, counting from the outermost.
    Bound(u32, Type),
    Argument(Rc<Argument>),
}

/// An argument of a call, checked where the call stands. Each use in the body gets a copy.
pub(super) struct Argument {
    pub typed: Typed,
    pub uses: Uses,
    /// How many terms it is made of.
    pub size: u64,
    /// The members that were in scope at the call.
    pub binders: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Function<'a> {
    pub tree: &'a tree::Function<'a>,
    /// What its body can name.
    pub visible: Visible,
    /// Whether it speaks of `self`, so that a predicate must say at which node to evaluate it.
    pub needs_node: bool,
}

/// A name that a declaration introduces.
pub(super) struct Global<T> {
    pub value: T,
    span: Span,
    /// A bit for each file that declares it. Only the names of an enumeration can have several.
    files: u64,
    /// How many globals came before it.
    order: usize,
}

/// The globals that some code can name.
#[derive(Clone, Copy, Default)]
pub(super) struct Visible {
    /// A bit for its own file, and for each that it has used so far.
    pub files: u64,
    /// Only those whose order is less, if the code is a function's.
    pub before: Option<usize>,
}

/// The names that belong to one file, or to one call of a function.
#[derive(Default)]
pub(super) struct Frame<'a> {
    pub visible: Visible,
    pub locals: BTreeMap<&'a str, (Span, Symbol)>,
    /// The `p` of `p.offer(q)` in a predicate. It stands in for `self`.
    pub receiver: Option<Rc<Argument>>,
    /// The function whose declaration is being checked.
    pub defining: Option<&'a str>,
    /// Every name that the file declares, to tell a late one from an unknown one.
    pub declared: Vec<Name<'a>>,
}

pub(super) struct Scope<'a> {
    globals: BTreeMap<&'a str, Global<Symbol>>,
    /// A function's name is special only before `(`, so it can also be that of something else.
    functions: BTreeMap<&'a str, Global<Function<'a>>>,
    pub frame: Frame<'a>,
    /// The index of the file being checked.
    pub file: usize,
    pub variables: Vec<Declared>,
    pub inputs: Vec<Declared>,
    pub enumerations: Vec<Vec<String>>,
    pub on_ring: bool,
    pub context: Context,
    /// Why no draw can stand here, if none can.
    pub no_draw: Option<&'static str>,
    pub uses: Uses,
    /// The folds and the `for` around the expression at hand.
    pub binders: u32,
    pub depth: u32,
    /// How many terms have been made for the whole protocol.
    pub terms: u64,
}

fn declared_twice(Name { text, span }: Name, first: Span) -> Box<Diagnostic> {
    Diagnostic::at(span, format!("`{text}` is declared twice")).see(first, "first declared here")
}

fn refuse_reserved(name: Name) -> Result {
    if is_keyword(name.text) || BUILT_IN.contains(&name.text) {
        return Err(reserved(name));
    }
    Ok(())
}

const NO_SHADOWING: &str = "nothing shadows a name: choose another";

impl<'a> Scope<'a> {
    pub(super) fn new() -> Self {
        Self {
            globals: BTreeMap::new(),
            functions: BTreeMap::new(),
            frame: Frame::default(),
            file: 0,
            variables: Vec::new(),
            inputs: Vec::new(),
            enumerations: Vec::new(),
            on_ring: false,
            context: Context::Constant,
            no_draw: None,
            uses: Uses::default(),
            binders: 0,
            depth: 0,
            terms: 0,
        }
    }

    /// Starts on a declaration. `place` names it in the error for a draw.
    pub(super) fn begin(&mut self, context: Context, place: &'static str) {
        (self.context, self.no_draw, self.uses) = (context, Some(place), Uses::default());
    }

    /// What a function that is declared now can name.
    pub(super) fn visible_now(&self) -> Visible {
        Visible { before: Some(self.globals.len() + self.functions.len()), ..self.frame.visible }
    }

    fn global<T>(&self, value: T, span: Span) -> Global<T> {
        let order = self.globals.len() + self.functions.len();
        Global { value, span, files: 1 << self.file, order }
    }

    fn is_visible<T>(&self, global: &Global<T>) -> bool {
        let Visible { files, before } = self.frame.visible;
        global.files & files != 0 && before.is_none_or(|before| global.order < before)
    }

    pub(super) fn declare(&mut self, name: Name<'a>, symbol: Symbol) -> Result {
        refuse_reserved(name)?;
        if let Some(first) = self.globals.get(name.text) {
            let help = match (&first.value, symbol) {
                (Symbol::Member(..), Symbol::Member(..)) => {
                    "variables share an enumeration only if they list the same names in the same \
                     order"
                }
                _ => NO_SHADOWING,
            };
            return Err(declared_twice(name, first.span).help(help));
        }
        self.globals.insert(name.text, self.global(symbol, name.span));
        Ok(())
    }

    /// Notes that this file declares a name of an enumeration that is already known.
    pub(super) fn redeclare(&mut self, name: Name<'a>) {
        self.globals.entry(name.text).and_modify(|global| global.files |= 1 << self.file);
    }

    pub(super) fn declare_function(&mut self, function: Function<'a>) -> Result {
        let name = function.tree.name;
        if !FUNCTIONS.contains(&name.text) {
            refuse_reserved(name)?;
        }
        match self.functions.insert(name.text, self.global(function, name.span)) {
            Some(first) => Err(declared_twice(name, first.span).help(NO_SHADOWING)),
            None => Ok(()),
        }
    }

    /// Declares the member of a fold, or an argument.
    pub(super) fn declare_local(&mut self, name: Name<'a>, symbol: Symbol) -> Result {
        refuse_reserved(name)?;
        let global = self.globals.get(name.text).filter(|global| self.is_visible(global));
        let global = global.map(|global| global.span);
        let local = self.frame.locals.insert(name.text, (name.span, symbol));
        match local.map(|(span, _)| span).or(global) {
            Some(first) => Err(declared_twice(name, first).help(NO_SHADOWING)),
            None => Ok(()),
        }
    }

    pub(super) fn lookup(&self, name: &str) -> Option<Symbol> {
        let local = self.frame.locals.get(name).map(|(_, symbol)| symbol.clone());
        local.or_else(|| self.lookup_global(name))
    }

    pub(super) fn lookup_global(&self, name: &str) -> Option<Symbol> {
        let global = self.globals.get(name).filter(|global| self.is_visible(global));
        global.map(|global| global.value.clone())
    }

    pub(super) fn function(&self, name: &str) -> Option<Function<'a>> {
        self.functions.get(name).filter(|global| self.is_visible(global)).map(|global| global.value)
    }

    pub(super) fn function_names(&self) -> impl Iterator<Item = &'a str> {
        let visible = self.functions.iter().filter(|(_, global)| self.is_visible(global));
        visible.map(|(&name, _)| name).chain(FUNCTIONS)
    }

    /// Where a global of another file is declared.
    pub(super) fn foreign(&self, name: &str) -> Option<Span> {
        let global = self.globals.get(name)?;
        (global.files & (1 << self.file) == 0).then_some(global.span)
    }

    /// The error for a name that the file declares further down, if it does.
    pub(super) fn too_early(&self, Name { text, span }: Name) -> Option<Box<Diagnostic>> {
        let late = self.frame.declared.iter().find(|name| name.text == text)?;
        let error = Diagnostic::at(span, format!("`{text}` is used before it is declared"));
        Some(
            error.see(late.span, "declared here").help("a declaration can use only those above it"),
        )
    }

    pub(super) fn unknown(&self, name: Name) -> Box<Diagnostic> {
        let Name { text, span } = name;
        let call = || format!("`{text}` is a function, and takes brackets: `{text}(...)`");
        if self.function(text).is_some() {
            return Diagnostic::at(span, format!("`{text}` needs its arguments")).help(call());
        }
        if let Some(error) = self.too_early(name) {
            return error;
        }
        let parameter = || format!("declare it above, as in `param {text} = n`");
        let globals = self.globals.iter().filter(|(_, global)| self.is_visible(global));
        let known = globals.map(|(name, _)| name).chain(self.frame.locals.keys());
        Diagnostic::at(span, format!("unknown name `{text}`"))
            .or_help(hint(text))
            .or_help(did_you_mean(text, known.copied().chain(BUILT_IN)))
            .or_help(FUNCTIONS.contains(&text).then(call))
            .or_help((self.context == Context::Constant).then(parameter))
    }

    /// How to bring a node into scope, if `expr` is a name that means nothing.
    pub(super) fn how_to_bind(&self, expr: &Expr) -> Option<String> {
        let Form::Name(name) = expr.form else { return None };
        self.lookup(name).is_none().then(|| match self.context {
            Context::Predicate => {
                format!("say which node it is, as in `all({name} in nodes: ...)`")
            }
            _ => format!(
                "say which neighbour it is: `any({name} in neighbours: ...)`, or \
                 `rule NAME for {name} in neighbours: ...`"
            ),
        })
    }

    /// Checks with `inner` what stands `levels` deeper, for one operation a level.
    pub(super) fn nested<T>(
        &mut self,
        levels: u32,
        span: Span,
        inner: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.terms += u64::from(levels);
        self.charge(Uses { weight: levels.into(), depth: levels, ..Uses::default() }, span)?;
        self.depth += levels;
        let checked = inner(self);
        self.depth -= levels;
        checked
    }

    /// Checks with `inner` what stands in `place`, where no draw can.
    pub(super) fn without_draws<T>(
        &mut self,
        place: &'static str,
        inner: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = self.no_draw;
        self.no_draw = outer.or(Some(place));
        let checked = inner(self);
        self.no_draw = outer;
        checked
    }

    /// Adds what a part uses to the totals, and holds those to the limits.
    pub(super) fn charge(&mut self, part: Uses, span: Span) -> Result {
        let uses = &mut self.uses;
        uses.weight += part.weight;
        uses.depth = uses.depth.max(self.depth + part.depth);
        uses.reads = uses.reads.or(part.reads);
        uses.features.add(part.features);
        uses.folds |= part.folds;
        uses.own |= part.own;
        let (fault, limit, unit) = if uses.depth > MAX_NESTING {
            ("nested too deep", MAX_NESTING.into(), "levels")
        } else if uses.weight > MAX_DECLARATION_WEIGHT {
            ("too large", MAX_DECLARATION_WEIGHT, "operations")
        } else if self.terms > MAX_TERMS {
            ("too large", MAX_TERMS, "operations for the calls of the whole protocol")
        } else {
            return Ok(());
        };
        Err(Diagnostic::at(span, format!("this is {fault}: the limit is {limit} {unit}"))
            .help("a `let` counts as if it were written out wherever it is used"))
    }
}
