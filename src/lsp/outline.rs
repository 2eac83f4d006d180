//! Where each name is declared, by syntax alone. So it is known at once, and for a text with errors.

use std::ops::Range;

use crate::notation::Name;
use crate::span::Span;
use crate::syntax::ast::{
    Clause, Expr, ExprKind, FieldEntry, Ident, Statement, StatementKind, SystemEntry, Triple,
};
use crate::syntax::parse_program;

/// How many lines may be left out to make a text parse.
const MOST_BROKEN_LINES: usize = 12;

#[derive(Clone)]
pub struct Declaration {
    pub name: Name,
    pub at: Span,
    /// The statement that holds it.
    pub statement: Span,
    /// For a parameter or an index, all the text in which it can be used.
    pub local_to: Option<Span>,
    /// From here on, it hides earlier ones.
    from: usize,
}

pub enum Module {
    Library(Name),
    File(Name),
}

pub struct Use {
    pub module: Module,
    pub statement: Span,
}

#[derive(Default)]
pub struct Outline {
    pub declarations: Vec<Declaration>,
    pub uses: Vec<Use>,
}

pub fn holds(span: Span, offset: usize) -> bool {
    (span.start..=span.end).contains(&offset)
}

/// The line with the offset, or the last one before it that is not blank.
fn written_line(text: &str, offset: usize) -> Range<usize> {
    let offset = text.floor_char_boundary(offset);
    let end = text[offset..].find('\n').map_or(text.len(), |at| offset + at);
    let end = text[..end].trim_end().len();
    text[..end].rfind('\n').map_or(0, |at| at + 1)..end
}

/// The statements of the text, without the lines at which parsing fails.
fn statements(text: &str) -> Vec<Statement> {
    let mut text = text.to_owned();
    for _ in 0..=MOST_BROKEN_LINES {
        match parse_program(&text, 0) {
            Ok(statements) => return statements,
            Err(error) => {
                let line = written_line(&text, error.span.start);
                text.replace_range(line.clone(), &" ".repeat(line.len()));
            }
        }
    }
    Vec::new()
}

impl Outline {
    pub fn of(text: &str) -> Self {
        let mut outline = Outline::default();
        for statement in statements(text) {
            Reader { outline: &mut outline, statement: statement.span }.statement(&statement.kind);
        }
        outline
    }

    /// Those that can be named at the offset.
    pub fn visible(&self, offset: usize) -> impl Iterator<Item = &Declaration> {
        self.declarations.iter().filter(move |it| it.local_to.is_none_or(|scope| holds(scope, offset)))
    }

    /// The innermost local one, or else the last before the offset, as the interpreter has it.
    pub fn in_force(&self, name: &str, offset: usize) -> Option<&Declaration> {
        let rank = |it: &&Declaration| {
            (holds(it.at, offset), it.local_to.map(|scope| (scope.start, !scope.end)), it.from)
        };
        let is_in_force = |it: &&Declaration| it.from <= offset || holds(it.at, offset);
        self.visible(offset).filter(|it| *it.name == *name).filter(is_in_force).max_by_key(rank)
    }

    /// A definition may call one that follows it.
    pub fn first(&self, name: &str) -> Option<&Declaration> {
        self.declarations.iter().find(|it| *it.name == *name && it.local_to.is_none())
    }
}

struct Reader<'a> {
    outline: &'a mut Outline,
    statement: Span,
}

impl Reader<'_> {
    fn declare(&mut self, Ident { name, span }: &Ident, local_to: Option<Span>, from: usize) {
        let declaration =
            Declaration { name: name.clone(), at: *span, statement: self.statement, local_to, from };
        self.outline.declarations.push(declaration);
    }

    fn global(&mut self, name: &Ident) {
        self.declare(name, None, self.statement.start);
    }

    fn locals(&mut self, names: &[Ident], scope: Span) {
        names.iter().for_each(|name| self.declare(name, Some(scope), scope.start));
    }

    fn expressions<'e>(&mut self, all: impl IntoIterator<Item = &'e Expr>) {
        for part in all.into_iter().flat_map(Expr::parts) {
            let ExprKind::Comprehension(body, clauses) = &part.kind else { continue };
            for clause in clauses {
                // The list of a clause is outside the scope of its own name.
                if let Clause::For(name, list) = clause {
                    self.declare(name, Some(body.span), body.span.start);
                    self.declare(name, Some(name.span.to(part.span)), list.span.end + 1);
                }
            }
        }
    }

    fn triple(&mut self, Triple { name, indices, condition, parts }: &Triple) {
        self.locals(indices, parts.iter().fold(name.span, |all, part| all.to(part.value.span)));
        self.expressions(condition.iter().chain(parts.iter().map(|part| &part.value)));
    }

    fn field_entry(&mut self, entry: &FieldEntry) {
        match entry {
            FieldEntry::Constant(name) | FieldEntry::Bare(name) => self.global(name),
            FieldEntry::Equation(equation) => {
                // An equation for y'' declares y and y'.
                let Ident { name, span } = &equation.name;
                for end in name.trim_end_matches('\'').len()..name.len() {
                    self.global(&Ident { name: name[..end].into(), span: *span });
                }
                self.expressions([&equation.value]);
            }
        }
    }

    fn system_entry(&mut self, entry: &SystemEntry) {
        match entry {
            SystemEntry::Rule(triple) => self.triple(triple),
            SystemEntry::Kernel { element, indices, condition } => {
                let spans = indices.iter().map(|it| it.span).chain(condition.iter().map(|it| it.span));
                self.locals(indices, spans.fold(element.span, Span::to));
                self.expressions(condition.iter().chain([element]));
            }
        }
    }

    fn statement(&mut self, kind: &StatementKind) {
        let statement = self.statement;
        let mut used = |module| self.outline.uses.push(Use { module, statement });
        match kind {
            StatementKind::UseLibrary { module, .. } => used(Module::Library(module.name.clone())),
            StatementKind::UseFile { path } => used(Module::File(path.clone())),
            StatementKind::Assert(expr) | StatementKind::Show(expr) => self.expressions([expr]),
            StatementKind::Let { name, value } => {
                self.declare(name, None, statement.end + 1);
                self.expressions([value]);
            }
            StatementKind::Def(def) => {
                self.global(&def.name);
                self.locals(&def.parameters, statement);
                self.expressions([&def.body]);
            }
            StatementKind::Lemma(lemma) => {
                self.locals(std::slice::from_ref(&lemma.name), lemma.name.span);
                self.locals(&lemma.variables, statement);
                self.expressions(lemma.measure.iter().chain([&lemma.claim]));
            }
            StatementKind::Field { name, entries } => {
                self.global(name);
                entries.iter().for_each(|entry| self.field_entry(entry));
            }
            StatementKind::Identity { operator, triple } => {
                self.declare(&triple.name, None, statement.end + 1);
                self.expressions([operator]);
                self.triple(triple);
            }
            StatementKind::System { name, operator, order, entries } => {
                self.declare(name, None, statement.end + 1);
                self.expressions([operator, order]);
                entries.iter().for_each(|entry| self.system_entry(entry));
            }
            StatementKind::Function { name, patterns, .. } => self.function(name, patterns),
        }
    }

    fn function(&mut self, name: &Ident, patterns: &[Expr]) {
        let parts = || patterns.iter().flat_map(Expr::parts);
        let callees = Vec::from_iter(parts().filter_map(|part| match &part.kind {
            ExprKind::Call(callee, _) => Some(callee.span),
            _ => None,
        }));
        // A pattern with a call states a fact about that function, and further statements add to the first.
        if callees.is_empty() && self.outline.first(&name.name).is_none() {
            self.global(name);
        }
        let parameters = parts().filter(|part| !callees.contains(&part.span)).filter_map(|part| {
            Some(Ident { name: part.as_name()?.trim_end_matches('\'').into(), span: part.span })
        });
        self.locals(&Vec::from_iter(parameters), self.statement);
    }
}
