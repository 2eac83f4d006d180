//! `discover`, and what it tells the user about a system that it could not prove.

use std::rc::Rc;

use super::Call;
use super::call::expected;
use crate::budget::{self, Stop};
use crate::discover::{self, Discovery, Request};
use crate::interp::scope::Scope;
use crate::interp::systems::order_for;
use crate::interp::{Rescue, Result, SystemValue, Value};
use crate::notation::Name;

pub fn discover(call: &mut Call<'_>) -> Result<Value> {
    let (Value::Operator(operator), owner) = call.arguments[0].clone() else {
        let hint =
            matches!(call.arguments[0].0, Value::Field(_)).then(|| "make one with `operator(F)`".to_owned());
        return Err(expected("an operator", &call.arguments[0]).hints(hint));
    };
    let field = operator.field();
    let order =
        call.arguments.get(1).map(|(order, span)| order_for(field, owner, order, *span)).transpose()?;
    let time = call.duration("seconds")?;
    let scope = Scope::at(call.session.site(call.module));
    let is_taken = |name: &Name| call.session.resolve(name, &scope).is_some();
    let request =
        Request { operator: &operator, order: order.as_ref(), span: call.span, is_taken: &is_taken };
    let (Discovery { system, theory, report, observations }, stop) = discover::discover(&request, time);

    call.session.effects += 1;
    let value = Rc::new(SystemValue::discovered(system.clone(), theory));
    if let Some(stop) = budget::alarm().rung().or(stop.filter(|stop| *stop != Stop::Timeout)) {
        let (value, field) = (Value::System(value), field.clone());
        call.session.rescued = Some(Rescue { value, call: call.span, progress: None, field, recipe: None });
        budget::stop(stop);
    }
    call.session.systems.push(value.clone());
    if !system.is_proved() {
        let headline = match (stop, &report) {
            (Some(stop), _) => {
                format!("the discovery stopped ({stop}); the system so far is not known to be complete")
            }
            (_, Some(_)) => {
                "the system was found from samples, and is not proved; `source` gives a file to go on with"
                    .to_owned()
            }
            _ => "no complete system was found; the result holds what was".to_owned(),
        };
        let open = report.iter().flat_map(|report| &report.failures).map(|failure| {
            let notes: String = failure.notes.iter().map(|note| format!("\n  {note}")).collect();
            format!("obligation {} is open: {}{notes}", failure.obligation as usize, failure.message)
        });
        std::iter::once(headline)
            .chain(observations)
            .chain(open)
            .for_each(|note| call.session.host.note(&note));
    }
    Ok(Value::System(value))
}
