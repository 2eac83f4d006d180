//! `rns integrate --batch`: lines are taken by several threads, and answered in their order.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Mutex;

use serde_json::Value as Json;

use super::{STACK, terminal};
use crate::integrate::{Integral, Status};
use crate::interp::{Integrator, Outcome};
use crate::render::{Answer, Format};
use crate::syntax::{decode, is_wide};

/// Each thread has a stack and a solver of its own.
const MOST_JOBS: usize = 256;

/// The lines that hold a problem, each with its place among them and its line number.
type Problems = Box<dyn Iterator<Item = (usize, (usize, Result<String, String>))> + Send>;

/// Reads UTF-8 as it comes, so that a program can feed a batch line by line.
fn problems(file: &Path) -> Result<Problems, String> {
    let source: Box<dyn Read + Send> = if file == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(file).map_err(|error| error.to_string())?)
    };
    let mut reader: Box<dyn BufRead + Send> = Box::new(BufReader::new(source));
    if is_wide(reader.fill_buf().map_err(|error| error.to_string())?) {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
        reader = Box::new(Cursor::new(decode(&bytes)?));
    }
    let lines =
        reader.split(b'\n').map_while(Result::ok).flat_map(|bytes| match std::str::from_utf8(&bytes) {
            Ok(text) => text
                .trim_start_matches('\u{FEFF}')
                .trim_end_matches('\r')
                .split('\r')
                .map(|line| Ok(line.trim().to_owned()))
                .collect(),
            Err(_) if bytes.trim_ascii_start().starts_with(b"#") => vec![Ok(String::new())],
            Err(_) => vec![Err("this line is not UTF-8; save the file as UTF-8".to_owned())],
        });
    let numbered = (1..)
        .zip(lines)
        .filter(|(_, line)| line.as_ref().map_or(true, |line| !line.is_empty() && !line.starts_with('#')));
    Ok(Box::new(numbered.enumerate()))
}

/// The id, which is the line number unless one is given, and the integrand.
fn parse(number: usize, line: Result<String, String>) -> (Json, Result<String, String>) {
    let Some(object) = line.as_ref().ok().filter(|line| line.starts_with('{')) else {
        return (number.into(), line);
    };
    match serde_json::from_str::<Json>(object) {
        Err(error) => (number.into(), Err(format!("this line is not JSON: {error}"))),
        Ok(object) => {
            let integrand = match &object["integrand"] {
                Json::String(text) => Ok(text.clone()),
                Json::Number(number) => Ok(number.to_string()),
                _ => Err("the object has no \"integrand\" that is a string".to_owned()),
            };
            (object.get("id").cloned().unwrap_or(number.into()), integrand)
        }
    }
}

fn answer(
    id: Json,
    integrand: Result<String, String>,
    integrator: &Integrator<'_>,
    format: Format,
) -> String {
    // Even a bug on one line must not cost the answers to the others.
    let attempt = |text: String| {
        catch_unwind(AssertUnwindSafe(|| Answer::to(&text, 0, id.clone(), integrator).0))
            .map_err(|_| "an internal error; please report this integrand".to_owned())
    };
    let failed = |reason| Answer {
        id: id.clone(),
        integral: Integral::unread(Status::Error, reason),
        notes: Vec::new(),
        seconds: 0.0,
    };
    integrand.and_then(attempt).unwrap_or_else(failed).written(format, integrator.explain, true)
}

pub fn run(file: &Path, jobs: Option<NonZeroUsize>, integrator: &Integrator<'_>, format: Format) -> Outcome {
    let problems = match problems(file) {
        Ok(problems) => Mutex::new(problems),
        Err(reason) => return terminal::fail(&format!("cannot read {}: {reason}", file.display())),
    };
    // The place of the next answer to write, and those that are ready before their turn.
    let queue = Mutex::new((0, BTreeMap::new()));
    let work = || {
        while let Some((place, (number, line))) =
            problems.lock().ok().and_then(|mut problems| problems.next())
        {
            let (id, integrand) = parse(number, line);
            let written = answer(id, integrand, integrator, format);
            let Ok(mut queue) = queue.lock() else { return };
            let (next, waiting) = &mut *queue;
            waiting.insert(place, written);
            while let Some(ready) = waiting.remove(next) {
                terminal::write_result(&ready);
                *next += 1;
            }
        }
    };
    let jobs = jobs
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, NonZeroUsize::get)
        .min(MOST_JOBS);
    std::thread::scope(|scope| {
        // A thread that cannot start leaves its share to the others.
        (1..jobs)
            .for_each(|_| drop(std::thread::Builder::new().stack_size(STACK / 4).spawn_scoped(scope, work)));
        work();
    });
    Outcome::Done
}
