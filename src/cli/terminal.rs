//! Results to standard output; diagnostics and progress to standard error.

use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::budget::Budget;
use crate::interp::{Error, Host, Outcome, Sources, Value};
use crate::render::{self, Format};

/// Work that is done sooner shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(400);

static SPINNER: Mutex<Option<ProgressBar>> = Mutex::new(None);

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    stream.is_terminal() && !is_dumb && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn clear_progress() {
    if let Some(spinner) = SPINNER.lock().ok().and_then(|mut spinner| spinner.take()) {
        spinner.finish_and_clear();
    }
}

/// The budget, showing progress from now on if standard error is a terminal.
pub fn with_progress(budget: Budget) -> Budget {
    // News from the quiet time still holds when the spinner appears.
    let (started, latest) = (Instant::now(), Mutex::new("working".to_owned()));
    let show = move |news: Option<&str>| {
        let Ok(mut latest) = latest.lock() else { return };
        news.into_iter().for_each(|news| news.clone_into(&mut latest));
        let Some(mut spinner) = SPINNER.lock().ok().filter(|_| started.elapsed() >= QUIET_TIME) else {
            return;
        };
        let spinner = spinner.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})")
                .unwrap_or_else(|_| ProgressStyle::default_spinner());
            ProgressBar::new_spinner().with_style(style).with_elapsed(started.elapsed())
        });
        spinner.set_message(latest.clone());
        spinner.tick();
    };
    Budget { progress: std::io::stderr().is_terminal().then(|| Arc::new(show) as _), ..budget }
}

/// Ends the process if the line cannot be written: quietly, if the reader has gone.
pub fn write_result(line: &str) {
    clear_progress();
    match std::io::stdout().write_all(format!("{line}\n").as_bytes()) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        Err(error) => std::process::exit(fail(&format!("cannot write the output: {error}")).code().into()),
    }
}

pub fn write_diagnostic(text: &str) {
    clear_progress();
    // There is nowhere left to report a failure of standard error.
    let _ = std::io::stderr().write_all(text.as_bytes());
}

pub fn note(text: &str) {
    write_diagnostic(&format!("note: {text}\n"));
}

pub fn report(sources: &Sources, error: &Error) -> Outcome {
    write_diagnostic(&sources.render(error, has_colour(&std::io::stderr())));
    error.outcome
}

pub fn fail(message: &str) -> Outcome {
    report(&Sources::default(), &Error::general(message))
}

pub struct Terminal(pub Format);

impl Host for Terminal {
    fn show(&mut self, value: &Value) -> Result<(), String> {
        if render::save_picture(value)? {
            return Ok(());
        }
        write_result(&render::render(value, self.0, has_colour(&std::io::stdout())));
        render::remarks_on(value, self.0).iter().for_each(|remark| note(remark));
        Ok(())
    }

    fn note(&mut self, text: &str) {
        note(text);
    }
}
