//! The inputs of a REPL that took effect, and the script that repeats them.

use std::path::Path;
use std::rc::Rc;

use crate::files;
use crate::interp::{Checkpoint, Rescue, SystemView, Value};
use crate::notation::Formula;
use crate::reduction::Field;
use crate::span::Span;
use crate::syntax::ast::{Expr, ExprKind, Statement, StatementKind};
use crate::syntax::{Token, highlights, parse_program};

enum Entry {
    /// With the state before it.
    Input(String, Checkpoint),
    /// An input that was stopped and left its work in `ans`.
    Stopped(Stopped),
}

struct Stopped {
    /// The input itself, cut short, if that repeats the work.
    shortened: Option<String>,
    rescue: Rescue,
    current: Option<Rc<Field>>,
}

impl Stopped {
    /// Statements that give `ans` the same value.
    fn source(&self) -> String {
        let Rescue { value, field, recipe, .. } = &self.rescue;
        let statements = match (&self.shortened, recipe, value) {
            (Some(shortened), ..) => return shortened.clone(),
            (_, Some(recipe), _) => format!("let ans = {recipe}"),
            // With no steps, completion only turns the declared rules back into a finite system.
            (_, _, Value::System(system)) => {
                let mut view = system.view();
                view.name = "ans".into();
                let as_finite =
                    if view.own_theory().is_some() { "" } else { "\nlet ans = complete(ans, steps: 0)" };
                view.source(None) + as_finite
            }
            _ => String::new(),
        };
        let declared = |field: &Rc<Field>| SystemView::field_source(field) + "\n";
        match &self.current {
            Some(current) if current == field => statements,
            current => format!(
                "{}{statements}\n{}",
                declared(field),
                current.as_ref().map(declared).unwrap_or_default()
            ),
        }
    }
}

#[derive(Default)]
pub struct Transcript(Vec<Entry>);

impl Transcript {
    pub fn add(&mut self, text: String, before: Checkpoint) {
        self.0.push(Entry::Input(text, before));
    }

    /// The text is source number `file`.
    pub fn add_stopped(&mut self, text: &str, file: usize, rescue: &Rescue, current: Option<Rc<Field>>) {
        let shortened = shortened_call(text, file, rescue);
        self.0.push(Entry::Stopped(Stopped { shortened, rescue: rescue.clone(), current }));
    }

    pub fn take_last(&mut self) -> Option<(String, Checkpoint)> {
        match self.0.pop_if(|last| matches!(last, Entry::Input(..)))? {
            Entry::Input(text, before) => Some((text, before)),
            Entry::Stopped(..) => None,
        }
    }

    fn script(&self, is_elsewhere: bool) -> Result<String, String> {
        let reads_ans = |entry: &Entry| match entry {
            Entry::Input(text, _) | Entry::Stopped(Stopped { shortened: Some(text), .. }) => {
                highlights(text.trim_start_matches("let ans ="))
                    .any(|(token, _)| token == Token::Name("ans".into()))
            }
            Entry::Stopped(_) => false,
        };
        let last_reader = self.0.iter().rposition(reads_ans);
        let mut script = String::new();
        for (position, entry) in self.0.iter().enumerate() {
            let text = match entry {
                Entry::Input(text, _) if is_elsewhere => with_absolute_paths(text, Path::new("")),
                Entry::Input(text, _) => text.clone(),
                Entry::Stopped(..) if last_reader <= Some(position) => continue,
                Entry::Stopped(stopped) => stopped.source(),
            };
            script += &format!("{}\n", text.trim_end());
        }
        if script.is_empty() { Err("there is nothing to save".to_owned()) } else { Ok(script) }
    }

    /// Unless `is_forced`, replaces only a file of which every line stays. Returns the number of lines.
    pub fn save(&self, path: &Path, is_forced: bool) -> Result<usize, String> {
        let script = self.script(path.parent().is_some_and(|folder| folder != Path::new("")));
        let loses_nothing = |old: &str| {
            let mut new = script.as_deref().unwrap_or_default().lines();
            old.lines()
                .filter(|line| !line.trim().is_empty())
                .all(|line| new.any(|kept| kept.trim_end() == line.trim_end()))
        };
        if !is_forced && files::is_precious(path, loses_nothing) {
            return Err(format!(
                "{} holds lines that this session does not, so it is not replaced; `:load` runs it, and `:save!` replaces it",
                path.display()
            ));
        }
        let script = script?;
        files::replace(path, &script).map(|()| script.lines().count())
    }
}

/// The call that was stopped, with an option that ends it at the same point. It must be all that the text does,
/// so that its arguments mean the same on their own.
fn shortened_call(text: &str, file: usize, rescue: &Rescue) -> Option<String> {
    let statements = parse_program(text, file).ok()?;
    let [Statement { kind: StatementKind::Let { value, .. } | StatementKind::Show(value), .. }] =
        &statements[..]
    else {
        return None;
    };
    if value.parts().any(|part| matches!(part.kind, ExprKind::Comprehension(..))) {
        return None;
    }
    let Expr { kind: ExprKind::Call(callee, arguments), .. } =
        value.parts().find(|part| part.span == rescue.call)?
    else {
        return None;
    };
    let (source, (option, count)) = (|span: Span| &text[span.start..span.end], rescue.progress?);
    let kept = arguments.iter().filter_map(|argument| match &argument.label {
        None => Some(format!("{}, ", source(argument.value.span))),
        Some(label) if [option, "seconds", "trace"].contains(&&*label.name) => None,
        Some(label) => Some(format!("{}: {}, ", label.name, source(argument.value.span))),
    });
    Some(format!("let ans = {}({}{option}: {count})", source(callee.span), kept.collect::<String>()))
}

/// The script with each `use "path"` made independent of the folder that it is saved in.
pub fn with_absolute_paths(text: &str, folder: &Path) -> String {
    let mut rewritten = text.to_owned();
    for statement in parse_program(text, 0).unwrap_or_default().iter().rev() {
        if let StatementKind::UseFile { path } = &statement.kind
            && let Ok(absolute) = folder.join(files::path_of(path)).canonicalize()
        {
            rewritten.replace_range(
                statement.span.start..statement.span.end,
                &format!("use {}", Formula::Text(absolute.to_string_lossy().into())),
            );
        }
    }
    rewritten
}
