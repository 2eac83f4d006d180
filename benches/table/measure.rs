//! Timing a command, and writing the figures.

use std::error::Error;
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub const RNS: &str = env!("CARGO_BIN_EXE_rns");
/// The machines are noisy, so each time is the median of this many runs.
pub const RUNS: usize = 3;

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

pub struct Measured {
    pub seconds: f64,
    pub mebibytes: f64,
    pub output: String,
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// Long output must go to `Stdio::null()`: a child's peak memory counts that of this process before it.
pub fn once(command: &mut Command, stdout: fn() -> Stdio) -> Result<Measured> {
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

pub fn runs(arguments: &[&str], stdout: fn() -> Stdio) -> Result<Vec<Measured>> {
    (0..RUNS).map(|_| once(Command::new(RNS).args(arguments), stdout)).collect()
}

pub fn measure(arguments: &[&str]) -> Result<Measured> {
    let mut runs = runs(arguments, Stdio::null)?;
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs.swap_remove(RUNS / 2))
}

pub fn milliseconds(seconds: f64) -> String {
    format!("{:.*} ms", if seconds < 0.01 { 2 } else { 0 }, seconds * 1000.0)
}

pub fn header(out: &mut impl Write, columns: &[&str]) -> Result<()> {
    Ok(writeln!(out, "\n| {} |\n{}|", columns.join(" | "), "|---".repeat(columns.len()))?)
}
