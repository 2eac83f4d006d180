//! rns beside other systems, on files of problems.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value as Json;

use crate::measure::{Result, header, median, milliseconds, once, runs};

const SHOWCASE: &str = "tests/corpus/showcase.jsonl";
/// For each problem and each system.
const SECONDS: f64 = 1.0;

#[derive(Clone, Copy)]
struct Attempt {
    is_solved: bool,
    seconds: f64,
}

/// By the id of the problem.
type Attempts = BTreeMap<String, Attempt>;

fn parsed(lines: &str) -> Result<Vec<Json>> {
    Ok(lines.lines().map(serde_json::from_str).collect::<serde_json::Result<_>>()?)
}

fn attempts(lines: &str) -> Result<Attempts> {
    let attempt = |answer: Json| {
        let is_solved = answer["status"] == "integrated" || answer["solved"] == true;
        Ok((
            answer["id"].to_string(),
            Attempt { is_solved, seconds: answer["seconds"].as_f64().ok_or("no time")? },
        ))
    };
    parsed(lines)?.into_iter().map(attempt).collect()
}

fn of_rns(corpus: &Path) -> Result<Attempts> {
    let (corpus, limit) = (corpus.to_string_lossy(), SECONDS.to_string());
    let arguments = ["integrate", "--batch", &corpus, "--format", "json", "--jobs", "1", "--timeout", &limit];
    let all = runs(&arguments, Stdio::piped)?
        .iter()
        .map(|run| attempts(&run.output))
        .collect::<Result<Vec<_>>>()?;
    let middle = |id: &String| Attempt {
        is_solved: all.iter().all(|run| run[id].is_solved),
        seconds: median(all.iter().map(|run| run[id].seconds).collect()),
    };
    Ok(all[0].keys().map(|id| (id.clone(), middle(id))).collect())
}

fn of_peers(
    program: Option<&Path>,
    peers: &[&'static str],
    problems: &[Json],
) -> Result<Vec<(&'static str, Attempts)>> {
    let Some(program) = program else { return Ok(Vec::new()) };
    let mut file = tempfile::NamedTempFile::new()?;
    problems.iter().try_for_each(|problem| writeln!(file, "{problem}"))?;
    let run = |peer: &str| {
        let mut command = Command::new("python3");
        command
            .arg(program)
            .arg(peer.to_lowercase())
            .arg(file.path())
            .args(["--timeout", &SECONDS.to_string()]);
        attempts(&once(&mut command, Stdio::piped)?.output)
    };
    peers.iter().map(|&peer| Ok((peer, run(peer)?))).collect()
}

/// The ids of each class, and then all of them.
fn classes(problems: &[Json]) -> Vec<(&str, Vec<String>)> {
    let ids = |class: Option<&str>| {
        let members = problems.iter().filter(|it| class.is_none_or(|class| it["class"] == class));
        members.map(|it| it["id"].to_string()).collect()
    };
    let names = BTreeSet::from_iter(problems.iter().filter_map(|it| it["class"].as_str()));
    names.into_iter().map(|name| (name, ids(Some(name)))).chain([("All", ids(None))]).collect()
}

fn time(attempts: &Attempts, id: &str) -> Option<f64> {
    attempts.get(id).filter(|it| it.is_solved).map(|it| it.seconds)
}

fn share(ids: &[String], test: impl Fn(&String) -> bool) -> String {
    format!("{:.1}%", 100.0 * ids.iter().filter(|id| test(id)).count() as f64 / ids.len() as f64)
}

/// The peers get only the first `most` problems.
pub fn tables(out: &mut impl Write, corpus: &Path, peers: Option<&Path>, most: usize) -> Result<()> {
    let (problems, ours) = (parsed(&std::fs::read_to_string(corpus)?)?, of_rns(corpus)?);
    writeln!(out, "\n{}", corpus.display())?;
    header(out, &["Class", "Problems", "Solved", "Median", "Ended within 1 s"])?;
    for (class, ids) in classes(&problems) {
        let solved = share(&ids, |id| ours[id].is_solved);
        let middle = milliseconds(median(ids.iter().map(|id| ours[id].seconds).collect()));
        let ended = share(&ids, |id| ours[id].seconds < SECONDS);
        writeln!(out, "| {class} | {} | {solved} | {middle} | {ended} |", ids.len())?;
    }

    let first = &problems[..most.min(problems.len())];
    let peers = of_peers(peers, &["Maxima", "Giac", "FriCAS"], first)?;
    if peers.is_empty() {
        return Ok(());
    }
    header(
        out,
        &Vec::from_iter(["Class", "Problems", "rns"].into_iter().chain(peers.iter().map(|it| it.0))),
    )?;
    for (class, ids) in classes(first) {
        let cell = |(_, theirs): &(&str, Attempts)| {
            let ratios =
                Vec::from_iter(ids.iter().filter_map(|id| Some(time(theirs, id)? / time(&ours, id)?)));
            let ratio = if ratios.is_empty() { String::new() } else { format!(", {:.1}×", median(ratios)) };
            share(&ids, |id| time(theirs, id).is_some()) + &ratio
        };
        let (own, cells) = (share(&ids, |id| ours[id].is_solved), Vec::from_iter(peers.iter().map(cell)));
        writeln!(out, "| {class} | {} | {own} | {} |", ids.len(), cells.join(" | "))?;
    }
    Ok(())
}

pub fn showcase(out: &mut impl Write, peers: Option<&Path>) -> Result<()> {
    let problems = parsed(&std::fs::read_to_string(SHOWCASE)?)?;
    let mut systems = vec![("rns", of_rns(SHOWCASE.as_ref())?)];
    systems.extend(of_peers(peers, &["Giac", "Maxima", "FriCAS", "SymPy"], &problems)?);
    header(out, &Vec::from_iter(["Integrand"].into_iter().chain(systems.iter().map(|system| system.0))))?;
    for problem in problems {
        let cell = |(_, attempts): &(&str, Attempts)| {
            time(attempts, &problem["id"].to_string()).map_or("–".to_owned(), milliseconds)
        };
        let cells = Vec::from_iter(systems.iter().map(cell));
        writeln!(out, "| `{}` | {} |", problem["integrand"].as_str().unwrap_or_default(), cells.join(" | "))?;
    }
    Ok(())
}
