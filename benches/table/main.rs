//! Prints the tables of `docs/performance.md`.

mod corpora;
mod growth;
mod measure;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use clap::Parser;

use measure::{RNS, RUNS, Result, header, measure, median, milliseconds, once};

const REPORTED: &str = "tests/corpus/reported.jsonl";

#[derive(Parser)]
struct Arguments {
    /// JSON lines with "id", "integrand" and perhaps "class". It may be given several times
    #[arg(long, default_value = REPORTED)]
    corpus: Vec<PathBuf>,
    /// `python3 PEERS NAME FILE --timeout S` must print a JSON line with "id", "solved" and "seconds" for each problem
    #[arg(long)]
    peers: Option<PathBuf>,
    /// How many problems of each corpus the peers get
    #[arg(long, default_value_t = usize::MAX)]
    most: usize,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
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

/// The two settings take turns, so that a slow spell of the machine hits both.
fn two_cores(out: &mut impl Write, corpus: &Path) -> Result<()> {
    let problems = std::fs::read_to_string(corpus)?;
    let mut batch = tempfile::NamedTempFile::new()?;
    problems.lines().cycle().take(2000).try_for_each(|line| writeln!(batch, "{line}"))?;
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
        "\nA batch of 2,000 lines runs {:.2} times as fast on two cores as on one.",
        median(ratios)
    )?)
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let (peers, out) = (arguments.peers.as_deref(), &mut std::io::stdout());
    arguments.corpus.iter().try_for_each(|corpus| corpora::tables(out, corpus, peers, arguments.most))?;
    corpora::showcase(out, peers)?;
    script_table(out)?;
    growth::table(out)?;
    two_cores(out, REPORTED.as_ref())
}
