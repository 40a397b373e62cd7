//! The declarations of each file, from the top down. A `use` line checks that file in its place.

use std::collections::BTreeMap;
use std::ops::Range;

use super::scope::{Frame, Scope, Symbol, Visible};
use super::types::{Context, Reach, Type};
use crate::error::{Diagnostic, Result, Span};
use crate::sources::{SourceFile, Sources};
use crate::syntax::tree::{Binder, Declaration, Domain, Expr, File, Name, Shape};
use crate::term::{
    BUILT_IN_CONSTANTS, Checked, Let, MEMOIZED_LETS, Property, Recurrent, Rule, Set, Term,
};

/// `trees` has a tree for each of the sources. It stops at the first mistake.
pub(crate) fn check<'a>(trees: &'a [File<'a>], sources: &'a Sources) -> Result<Checked> {
    let mut checker = Checker {
        trees,
        sources: sources.files().map(|(_, source)| source).collect(),
        scope: Scope::new(),
        checked: Checked::default(),
        states: vec![State::Unchecked; trees.len()],
        predicates: Vec::new(),
        reads: Reach::SELF,
        free_memos: 0..MEMOIZED_LETS,
    };
    checker.file(0)?;
    let Checker { scope, mut checked, mut predicates, reads, .. } = checker;
    checked.code.predicate.term =
        if predicates.len() == 1 { predicates.remove(0) } else { Term::Until(0, predicates) };
    Ok(Checked {
        name: trees[0].protocol.clone(),
        silent: is_silent(&trees[0]),
        variables: scope.variables,
        inputs: scope.inputs,
        reads: [reads.pred, reads.succ],
        ..checked
    })
}

#[derive(Clone, Copy)]
enum State {
    Unchecked,
    InProgress,
    /// With the files whose names it passes on, and whether one of them asks for a ring.
    Done {
        files: u64,
        on_ring: bool,
    },
}

struct Checker<'a> {
    trees: &'a [File<'a>],
    sources: Vec<&'a SourceFile>,
    scope: Scope<'a>,
    checked: Checked,
    states: Vec<State>,
    /// One for each file that is done. Their number is the rank of the next.
    predicates: Vec<Term>,
    /// The neighbours whose variables a rule can read.
    reads: Reach,
    free_memos: Range<usize>,
}

/// What has been seen of the file at hand.
#[derive(Default)]
struct FileState {
    /// The declarations that may come only once.
    unique: BTreeMap<String, Span>,
    uses: usize,
    rules: Vec<Rule>,
    predicate: Option<Term>,
}

impl FileState {
    fn once(&mut self, what: &str, span: Span) -> Result {
        match self.unique.insert(what.into(), span) {
            Some(first) => Err(Diagnostic::at(span, format!("`{what}` is declared twice"))
                .see(first, "first declared here")),
            None => Ok(()),
        }
    }
}

impl<'a> Checker<'a> {
    fn file(&mut self, index: usize) -> Result {
        let tree = &self.trees[index];
        self.states[index] = State::InProgress;
        let visible = Visible { files: 1 << index, before: None };
        self.scope.frame = Frame { visible, declared: declared_names(tree), ..Frame::default() };
        self.scope.file = index;
        self.scope.on_ring =
            tree.declarations.iter().any(|(_, it)| matches!(it, Declaration::Network(Shape::Ring)));
        let mut state = FileState::default();
        for (keyword, declaration) in &tree.declarations {
            self.declaration(declaration, *keyword, &mut state)?;
        }
        let rank = self.predicates.len();
        self.checked.code.rules.extend(state.rules.into_iter().map(|rule| Rule { rank, ..rule }));
        self.predicates.push(state.predicate.ok_or_else(|| {
            Diagnostic::at(tree.end, "the file does not say what is `legitimate`")
                .help("add a line such as `legitimate: all(p in nodes: ...)`")
        })?);
        let (files, on_ring) = (self.scope.frame.visible.files, self.scope.on_ring);
        self.states[index] = State::Done { files, on_ring };
        Ok(())
    }

    fn declaration(
        &mut self,
        declaration: &'a Declaration<'a>,
        keyword: Span,
        state: &mut FileState,
    ) -> Result {
        let (scope, checked) = (&mut self.scope, &mut self.checked);
        match declaration {
            Declaration::Network(shape) => {
                state.once("network", keyword)?;
                let (required, first) = *checked.shape.get_or_insert((*shape, keyword));
                if required != *shape {
                    return Err(Diagnostic::at(keyword, "no network is both a ring and a tree")
                        .see(first, "this line applies too"));
                }
            }
            Declaration::Silent => state.once("silent", keyword)?,
            Declaration::Model(model) => {
                state.once("model", keyword)?;
                if scope.file == 0 {
                    checked.model = Some(*model);
                }
            }
            Declaration::Use(_, span) => {
                self.import(state.uses, *span)?;
                state.uses += 1;
            }
            Declaration::Param(name, expr) => {
                let term = scope.constant(expr)?;
                let index = BUILT_IN_CONSTANTS.len() + checked.parameters.len();
                scope.declare(*name, Symbol::Constant(index))?;
                checked.parameters.push((name.text.to_owned(), term));
            }
            Declaration::Var(variable) => scope.variable(variable)?,
            Declaration::Input(input) => scope.input(input)?,
            Declaration::Let(name, expr) => {
                scope.begin(Context::Processor, "a `let`");
                let (term, of) = scope.infer(expr)?;
                scope
                    .declare(*name, Symbol::Let(checked.code.lets.len() as u32, of, scope.uses))?;
                let memo = if scope.uses.folds { self.free_memos.next() } else { None };
                checked.code.lets.push(Let { term, is_list: of == Type::List, memo });
            }
            Declaration::Function(function) => scope.define(function)?,
            Declaration::Rule(rule) => {
                state.once(&format!("rule {}", rule.name.text), rule.name.span)?;
                state.rules.push(scope.rule(rule, keyword)?);
                self.reads = self.reads.or(scope.uses.reads);
                checked.features.add(scope.uses.features);
            }
            Declaration::Legitimate(expr) => {
                state.once("legitimate", keyword)?;
                scope.begin(Context::Predicate, "the predicate");
                state.predicate = Some(scope.require(expr, Type::Boolean)?);
                checked.features.add(scope.uses.features);
            }
            Declaration::Recurrent(binder, expr) => {
                self.recurrent(binder.as_ref(), expr, keyword)?
            }
        }
        Ok(())
    }

    /// Checks the file that the `use` line with this number names, and brings its names into scope.
    fn import(&mut self, number: usize, span: Span) -> Result {
        let user = self.scope.file;
        let used = self.sources[user].uses.get(number).filter(|&&used| used < self.trees.len());
        let &used = used.ok_or_else(|| Diagnostic::at(span, "the text of this file is missing"))?;
        let file = &self.sources[used].file;
        if matches!(self.states[used], State::InProgress) {
            let cause = format!("the `use` lines form a circle: {file} comes to use itself");
            return Err(Diagnostic::at(span, cause).help("move what they share to a third file"));
        }
        if !is_silent(&self.trees[used]) {
            return Err(Diagnostic::at(
                span,
                format!("{file} is not `silent`, so it cannot be used"),
            )
            .help("its rules take priority, so they must come to rest for any others to run"));
        }
        if matches!(self.states[used], State::Unchecked) {
            let (frame, on_ring) = (std::mem::take(&mut self.scope.frame), self.scope.on_ring);
            self.file(used)?;
            (self.scope.frame, self.scope.on_ring, self.scope.file) = (frame, on_ring, user);
        }
        if let State::Done { files, on_ring } = self.states[used] {
            self.scope.frame.visible.files |= files;
            self.scope.on_ring |= on_ring;
        }
        Ok(())
    }

    fn recurrent(&mut self, binder: Option<&Binder<'a>>, expr: &Expr<'a>, keyword: Span) -> Result {
        let scope = &mut self.scope;
        if is_silent(&self.trees[scope.file]) {
            return Err(Diagnostic::at(
                keyword,
                "a `silent` protocol has no `recurrent` condition",
            )
            .help("it comes to rest, so say in `legitimate` what must hold there"));
        }
        // The conditions are the same in every configuration, so a range must be constant.
        let is_range = binder.is_some_and(|binder| binder.last.is_some());
        scope.begin(if is_range { Context::Constant } else { Context::Predicate }, "the predicate");
        let set = binder.map(|binder| scope.set(binder)).transpose()?;
        scope.context = Context::Predicate;
        let check = |scope: &mut Scope<'a>| scope.require(expr, Type::Boolean);
        let (each, term) = match binder.zip(set) {
            Some((binder, Set::Neighbours(_))) => {
                return Err(Diagnostic::at(
                    binder.first.span,
                    "the set here is `nodes` or a range",
                ));
            }
            Some((binder, set)) => {
                scope.each_of(set, binder, check).map(|(each, term)| (Some(each), term))?
            }
            None => (None, check(scope)?),
        };
        let property = Property { term, totals: 0..0 };
        self.checked.code.recurrent.push(Recurrent { each, property, span: expr.span });
        self.checked.features.add(scope.uses.features);
        Ok(())
    }
}

fn is_silent(file: &File) -> bool {
    file.declarations.iter().any(|(_, declaration)| matches!(declaration, Declaration::Silent))
}

fn declared_names<'a>(file: &File<'a>) -> Vec<Name<'a>> {
    let mut names = Vec::new();
    for (_, declaration) in &file.declarations {
        match declaration {
            Declaration::Param(name, _) | Declaration::Let(name, _) => names.push(*name),
            Declaration::Function(function) => names.push(function.name),
            Declaration::Var(variable) | Declaration::Input(variable) => {
                names.push(variable.name);
                if let Domain::Enumeration(members) = &variable.domain {
                    names.extend(members);
                }
            }
            _ => {}
        }
    }
    names
}
