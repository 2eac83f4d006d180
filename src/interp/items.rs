//! `list[i]`, `list[a..b]` and `list["name"]`.

use super::scope::Scope;
use super::{Error, Result, Session, Value};
use crate::notation::{Name, listed};
use crate::span::Span;
use crate::syntax::ast::{Expr, ExprKind};

/// More names than these are not listed in a hint.
const MOST_LISTED: usize = 20;

impl Session {
    pub(super) fn index(&mut self, [list, index]: &[Expr; 2], scope: &mut Scope) -> Result<Value> {
        let whole = match &list.kind {
            ExprKind::Member(owner, member) => match self.evaluate(owner, scope)? {
                // Only the chosen rules are written out, because that is far more work than finding them was.
                Value::System(system) if &*member.name == "rules" => {
                    let names: Vec<_> = system.rule_names().into_iter().map(Some).collect();
                    let choice =
                        self.choice(index, names.len(), &|position| names[position].clone(), scope)?;
                    return Ok(choice.of(|position| self.rule(&system, position)));
                }
                owner => self.member(&owner, member)?,
            },
            _ => self.evaluate(list, scope)?,
        };
        let Value::List(items) = &whole else {
            return Err(Error::new(
                format!("only a list has items, but this is {}", whole.kind()),
                list.span,
            ));
        };
        let name = |position: usize| match items[position].stored_member("name")? {
            Value::Text(name) => Some(Name::from(&*name)),
            _ => None,
        };
        Ok(self.choice(index, items.len(), &name, scope)?.of(|position| items[position].clone()))
    }

    fn choice(
        &mut self,
        index: &Expr,
        length: usize,
        name: &dyn Fn(usize) -> Option<Name>,
        scope: &mut Scope,
    ) -> Result<Choice> {
        if let ExprKind::Range(ends) = &index.kind {
            // The range stops at its first bad item, however long it is.
            let positions = self.range(ends, index.span, scope)?.enumerate().map(|(count, key)| {
                position(&key, length, name, ends[usize::from(count > 0)].span)
                    .map_err(|error| error.hint("a slice includes both its ends"))
            });
            return positions.collect::<Result<_>>().map(Choice::Several);
        }
        let position = |key: &Value| position(key, length, name, index.span);
        match self.evaluate(index, scope)? {
            Value::List(keys) => keys.iter().map(position).collect::<Result<_>>().map(Choice::Several),
            key => position(&key).map(Choice::One),
        }
    }
}

enum Choice {
    One(usize),
    Several(Vec<usize>),
}

impl Choice {
    fn of(self, mut item: impl FnMut(usize) -> Value) -> Value {
        match self {
            Choice::One(position) => item(position),
            Choice::Several(positions) => Value::list(positions.into_iter().map(item)),
        }
    }
}

fn position(key: &Value, length: usize, name: &dyn Fn(usize) -> Option<Name>, span: Span) -> Result<usize> {
    let Value::Text(wanted) = key else {
        let number = key.fraction().and_then(|number| usize::try_from(number.as_integer()?).ok());
        return number.filter(|&number| number < length).ok_or_else(|| {
            Error::new(format!("a list of {length} items has no item {}", key.describe()), span)
                .hint("the first item is number 0")
        });
    };
    (0..length).find(|&position| name(position).is_some_and(|name| *name == **wanted)).ok_or_else(|| {
        let names: Vec<Name> = (0..length).filter_map(name).collect();
        let hint = match names.len() {
            0 => "only rules have names; other items have numbers, from 0 on".to_owned(),
            1..=MOST_LISTED => format!("the names are {}", listed(&names)),
            count => format!("the names are {}, …, {}", listed(&names[..MOST_LISTED - 1]), names[count - 1]),
        };
        let error = Error::new(format!("no item of this list is called `{wanted}`"), span);
        error.suggest(wanted, names.iter().map(|name| &**name)).hint(hint)
    })
}
