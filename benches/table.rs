//! Prints the tables of `docs/performance.md`.
//!
//! `cargo bench -- [--corpus FILE] [--peers PROGRAM]`. A corpus has JSON lines with "id" and "integrand".
//! `PROGRAM PEER FILE --timeout S` must print one with "id", "solved" and "seconds" for each of them.

use std::collections::BTreeMap;
use std::error::Error;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use clap::Parser;
use dashu_int::UBig;
use serde_json::Value as Json;
use wait4::Wait4;

const RNS: &str = env!("CARGO_BIN_EXE_rns");
const SHOWCASE: &str = "tests/corpus/showcase.jsonl";
/// The machines are noisy, so each time is the median of this many runs.
const RUNS: usize = 5;

type Result<T> = std::result::Result<T, Box<dyn Error>>;
/// The seconds for each problem that was solved, by its id.
type Times = BTreeMap<String, f64>;

#[derive(Parser)]
struct Arguments {
    #[arg(long, default_value = "tests/corpus/reported.jsonl")]
    corpus: PathBuf,
    #[arg(long)]
    peers: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

struct Measured {
    seconds: f64,
    mebibytes: f64,
    output: String,
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// Long output must go to `Stdio::null()`: a child's peak memory counts that of this process before it.
fn once(command: &mut Command, stdout: fn() -> Stdio) -> Result<Measured> {
    let (start, mut output) = (Instant::now(), String::new());
    let mut child = command.stdout(stdout()).stderr(Stdio::null()).spawn()?;
    child.stdout.take().map(|mut pipe| pipe.read_to_string(&mut output)).transpose()?;
    let usage = child.wait4()?;
    if !usage.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok(Measured {
        seconds: start.elapsed().as_secs_f64(),
        mebibytes: usage.rusage.maxrss as f64 / 1048576.0,
        output,
    })
}

fn runs(arguments: &[&str], stdout: fn() -> Stdio) -> Result<Vec<Measured>> {
    (0..RUNS).map(|_| once(Command::new(RNS).args(arguments), stdout)).collect()
}

fn measure(arguments: &[&str]) -> Result<Measured> {
    let mut runs = runs(arguments, Stdio::null)?;
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs.swap_remove(RUNS / 2))
}

fn solved(lines: &str) -> Result<Times> {
    let mut times = Times::new();
    for line in lines.lines() {
        let answer: Json = serde_json::from_str(line)?;
        if answer["status"] == "integrated" || answer["solved"] == true {
            times.insert(answer["id"].to_string(), answer["seconds"].as_f64().ok_or("no time")?);
        }
    }
    Ok(times)
}

fn our_times(corpus: &str) -> Result<Times> {
    let batch = runs(
        &["integrate", "--batch", corpus, "--format", "json", "--jobs", "1", "--timeout", "1"],
        Stdio::piped,
    )?;
    let all: Vec<Times> = batch.iter().map(|run| solved(&run.output)).collect::<Result<_>>()?;
    let middle = |id: &String| median(all.iter().filter_map(|times| times.get(id).copied()).collect());
    Ok(all[0].keys().map(|id| (id.clone(), middle(id))).collect())
}

fn peer_times(
    program: Option<&Path>,
    peers: &[&'static str],
    corpus: &str,
) -> Result<Vec<(&'static str, Times)>> {
    let Some(program) = program else { return Ok(Vec::new()) };
    let run = |peer: &str| {
        once(
            Command::new("python3").arg(program).args([&peer.to_lowercase(), corpus, "--timeout", "3"]),
            Stdio::piped,
        )
    };
    peers.iter().map(|&peer| Ok((peer, solved(&run(peer)?.output)?))).collect()
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.*} ms", if seconds < 0.01 { 2 } else { 0 }, seconds * 1000.0)
}

fn header(out: &mut impl Write, columns: &[&str]) -> Result<()> {
    Ok(writeln!(out, "\n| {} |\n{}|", columns.join(" | "), "|---".repeat(columns.len()))?)
}

fn corpus_table(out: &mut impl Write, corpus: &str, peers: Option<&Path>) -> Result<()> {
    let ours = our_times(corpus)?;
    header(out, &["System", "Solved", "Median", "Total", "Median, times rns", "Total, times rns"])?;
    for (name, times) in
        [("rns", ours.clone())].into_iter().chain(peer_times(peers, &["Maxima", "FriCAS"], corpus)?)
    {
        let (theirs, own): (Vec<f64>, Vec<f64>) =
            times.iter().filter_map(|(id, &time)| Some((time, *ours.get(id)?))).unzip();
        let ratio = median(theirs.iter().zip(&own).map(|(a, b)| a / b).collect());
        let total = theirs.iter().sum::<f64>();
        let (middle, sum) = (milliseconds(median(theirs)), milliseconds(total));
        writeln!(
            out,
            "| {name} | {} | {middle} | {sum} | {ratio:.1} | {:.1} |",
            times.len(),
            total / own.iter().sum::<f64>()
        )?;
    }
    Ok(())
}

fn showcase_table(out: &mut impl Write, peers: Option<&Path>) -> Result<()> {
    let mut systems = vec![("rns", our_times(SHOWCASE)?)];
    systems.extend(peer_times(peers, &["Giac", "Maxima", "FriCAS", "SymPy"], SHOWCASE)?);
    header(out, &["Integrand"].into_iter().chain(systems.iter().map(|system| system.0)).collect::<Vec<_>>())?;
    for line in std::fs::read_to_string(SHOWCASE)?.lines() {
        let problem: Json = serde_json::from_str(line)?;
        let cell = |times: &Times| {
            times.get(&problem["id"].to_string()).map_or("–".to_owned(), |&time| milliseconds(time))
        };
        let cells: Vec<String> = systems.iter().map(|(_, times)| cell(times)).collect();
        writeln!(out, "| `{}` | {} |", problem["integrand"].as_str().unwrap_or_default(), cells.join(" | "))?;
    }
    Ok(())
}

fn script_table(out: &mut impl Write) -> Result<()> {
    header(out, &["Work", "Time", "Memory"])?;
    let mut row = |work: &str, arguments: &[&str]| -> Result<()> {
        let run = measure(arguments)?;
        Ok(writeln!(out, "| {work} | {} | {:.0} MiB |", milliseconds(run.seconds), run.mebibytes)?)
    };
    row("Start-up: `rns integrate x`", &["integrate", "x"])?;
    let mut scripts: Vec<PathBuf> =
        std::fs::read_dir("benches/scripts")?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    scripts.sort();
    for script in scripts {
        let text = std::fs::read_to_string(&script)?;
        row(text.lines().next().unwrap_or_default().trim_start_matches("# "), &[&script.to_string_lossy()])?;
    }
    Ok(())
}

/// The derivative of (x·Ai + Ai′)ⁿ, with the power multiplied out or not.
fn derivative_of_power(n: usize, is_expanded: bool) -> String {
    const INNER: &str = "((1 + x)*airyai(x) + x*airyaiprime(x))";
    if !is_expanded {
        return format!("{n}*(x*airyai(x) + airyaiprime(x))^{}*{INNER}", n - 1);
    }
    let mut binomial = UBig::ONE;
    let term = |k: usize| {
        let term = format!("{binomial}*x^{k}*airyai(x)^{k}*airyaiprime(x)^{}", n - 1 - k);
        binomial = &binomial * (n - 1 - k) / (k + 1);
        term
    };
    format!("{n}*({})*{INNER}", (0..n).map(term).collect::<Vec<_>>().join(" + "))
}

fn scaling_table(out: &mut impl Write) -> Result<()> {
    header(out, &["Integrand", "n", "Characters in and out", "Time", "Memory"])?;
    let squares = [100, 1000].map(|n| ("xⁿ·Ai²", n, format!("x^{n}*airyai(x)^2")));
    let powers = [40, 400].map(|n| ("((x·Ai + Ai′)ⁿ)′", n, derivative_of_power(n, false)));
    let expanded = [40, 400].map(|n| ("The same, expanded", n, derivative_of_power(n, true)));
    for (title, n, integrand) in [squares, powers, expanded].into_iter().flatten() {
        let runs = runs(&["integrate", &integrand, "--format", "json"], Stdio::piped)?;
        let answers: Vec<Json> =
            runs.iter().map(|run| serde_json::from_str(&run.output)).collect::<serde_json::Result<_>>()?;
        let size = integrand.len() + answers[0]["antiderivative"].as_str().map_or(0, str::len);
        let time =
            milliseconds(median(answers.iter().filter_map(|answer| answer["seconds"].as_f64()).collect()));
        writeln!(out, "| {title} | {n} | {size} | {time} | {:.0} MiB |", runs[0].mebibytes)?;
    }
    Ok(())
}

/// The two settings take turns, so that a slow spell of the machine hits both.
fn two_cores(out: &mut impl Write, corpus: &str) -> Result<()> {
    let problems = std::fs::read_to_string(corpus)?;
    let mut batch = tempfile::NamedTempFile::new()?;
    problems.lines().cycle().take(4000).try_for_each(|line| writeln!(batch, "{line}"))?;
    let time = |jobs| -> Result<f64> {
        Ok(once(
            Command::new(RNS).args(["integrate", "--jobs", jobs, "--batch"]).arg(batch.path()),
            Stdio::null,
        )?
        .seconds)
    };
    let ratios = (0..3 * RUNS).map(|_| Ok(time("1")? / time("2")?)).collect::<Result<_>>()?;
    Ok(writeln!(
        out,
        "\nA batch of 4,000 lines runs {:.2} times as fast on two cores as on one.",
        median(ratios)
    )?)
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let (corpus, peers, out) =
        (&arguments.corpus.to_string_lossy(), arguments.peers.as_deref(), &mut std::io::stdout());
    corpus_table(out, corpus, peers)?;
    showcase_table(out, peers)?;
    script_table(out)?;
    scaling_table(out)?;
    two_cores(out, corpus)
}
