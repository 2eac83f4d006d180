//! What the command accepts.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args, Parser, Subcommand};

use crate::budget::{Budget, Limit, Limits};
use crate::definite::{DEFAULT_DIGITS, MOST_DIGITS};
use crate::interp::Question;
use crate::notation::listed;
use crate::render::Format;

/// Deeper trees would not fit the stack when they are dropped.
const DEEPEST_NESTING: u64 = 10_000;

/// Reduction systems for symbolic integration. With no arguments, starts the REPL.
#[derive(Parser)]
#[command(
    name = "rns",
    version,
    after_help = "Exit codes: 0 done, 1 a definite no, 2 bad or unsupported input, 3 undecided."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,

    /// A script to run; `-` is standard input
    pub file: Option<PathBuf>,

    /// Runs the given text
    #[arg(short, long = "eval", value_name = "TEXT", allow_hyphen_values = true)]
    pub evaluate: Option<String>,

    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Starts the REPL
    Repl,
    /// Runs a script
    Run {
        /// The script; `-` is standard input
        file: PathBuf,
    },
    /// Runs a script, then proves every system and lemma that it declares
    Prove {
        /// The script; `-` is standard input
        file: PathBuf,
        /// Writes the solver queries that the proofs rest on into this folder
        #[arg(long, value_name = "DIR")]
        smtlib: Option<PathBuf>,
        /// Saves the certificates of what is proved, for `rns check`
        #[arg(long, value_name = "OUT.json")]
        certificate: Option<PathBuf>,
    },
    /// Runs a script, then checks saved certificates for every system and lemma that it declares
    Check {
        /// The script; `-` is standard input
        file: PathBuf,
        /// What `rns prove --certificate` wrote
        certificate: PathBuf,
        /// Writes the solver queries that the proofs rest on into this folder
        #[arg(long, value_name = "DIR")]
        smtlib: Option<PathBuf>,
    },
    /// Integrates an expression, or a file of them
    Integrate(Integrate),
    /// Finds the equation of an integral in a parameter
    Telescope(Telescope),
    /// Serves an editor by the Language Server Protocol, on standard input and output
    Lsp {
        /// Some editors pass this.
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Prints a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Integrate {
    /// Such as "x^2*exp(x)", "∫ 2t ln t dt", "Integrate[Sin[x]^2, x]", or LaTeX
    #[arg(
        required_unless_present = "batch",
        conflicts_with = "batch",
        allow_hyphen_values = true,
        value_name = "EXPR"
    )]
    pub integrand: Option<String>,

    /// The variable of integration [default: the one that the integrand names, or x]
    #[arg(long, value_name = "NAME")]
    pub var: Option<String>,

    #[command(flatten)]
    pub interval: Interval,

    /// The digits of the decimal value of a definite integral
    #[arg(long, value_name = "N", default_value_t = DEFAULT_DIGITS as u64, value_parser = clap::value_parser!(u64).range(1..=MOST_DIGITS as u64))]
    pub digits: u64,

    /// One integrand a line, plain or as JSON with "integrand", "id", "var", "lower", "upper" and "assume", or a JSON array; `-` is standard input
    #[arg(long, value_name = "FILE")]
    pub batch: Option<PathBuf>,

    /// Lines of a batch to work on at once [default: the number of cores]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,

    /// Shows the field, v, the logarithms and the rules used
    #[arg(long)]
    pub steps: bool,

    /// Allows no special function in the answer that the integrand lacks
    #[arg(long)]
    pub elementary: bool,

    /// Loads the `function` declarations of a script
    #[arg(long = "use", value_name = "FILE")]
    pub modules: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Interval {
    /// The lower limit, such as 0, -oo or a
    #[arg(long, value_name = "A", requires = "to", allow_hyphen_values = true)]
    from: Option<String>,

    /// The upper limit
    #[arg(long, value_name = "B", requires = "from", allow_hyphen_values = true)]
    to: Option<String>,

    /// Conditions on the parameters of a definite integral, such as "a > 0 and n > -1"
    #[arg(long, value_name = "CONDITIONS", allow_hyphen_values = true)]
    assume: Vec<String>,
}

impl Interval {
    pub fn question(&self, integrand: &str, variable: &Option<String>) -> Question {
        let (limits, assume) = (self.from.clone().zip(self.to.clone()), self.assume.join(", "));
        Question::typed(
            integrand,
            variable.clone(),
            limits.map(Into::into),
            (!self.assume.is_empty()).then_some(assume),
        )
    }
}

#[derive(Args)]
#[command(group = ArgGroup::new("step").required(true))]
pub struct Telescope {
    /// The integrand, as for `rns integrate`
    #[arg(allow_hyphen_values = true, value_name = "EXPR")]
    pub integrand: String,

    /// Combines the derivatives in this parameter
    #[arg(long, value_name = "NAME", group = "step")]
    pub diff: Option<String>,

    /// Combines the integrands at NAME, NAME + 1, and so on
    #[arg(long, value_name = "NAME", group = "step")]
    pub shift: Option<String>,

    /// The variable of integration [default: the one that the integrand names, or x]
    #[arg(long, value_name = "NAME")]
    pub var: Option<String>,

    #[command(flatten)]
    pub interval: Interval,

    /// Loads the `function` declarations of a script
    #[arg(long = "use", value_name = "FILE")]
    pub modules: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Options {
    /// How results are written
    #[arg(long, global = true, value_enum, default_value_t)]
    pub format: Format,

    /// The time for a script, a REPL input or one integrand; 0 is no limit [default: 600, 30 for an integrand, and 10 in an editor]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,

    /// Sets a limit: nesting, recursion, bits, terms, degree, items, reductions or memory
    #[arg(long = "limit", global = true, value_name = "NAME=N", value_parser = limit)]
    limits: Vec<(Limit, u64)>,
}

impl Options {
    pub const SCRIPT_TIME: Duration = Duration::from_secs(600);
    pub const EDITOR_TIME: Duration = Duration::from_secs(10);

    pub fn budget(&self, default_time: Duration) -> Budget {
        let limits =
            self.limits.iter().fold(Limits::default(), |limits, &(limit, value)| limits.with(limit, value));
        Budget {
            limits,
            timeout: Some(self.timeout.unwrap_or(default_time)).filter(|time| !time.is_zero()),
            ..Budget::default()
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds, such as 2.5")
}

fn limit(text: &str) -> Result<(Limit, u64), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=N, such as terms=5000000")?;
    let limit = Limit::ALL
        .iter()
        .find(|limit| limit.name() == name)
        .ok_or_else(|| format!("the limits are {}", listed(Limit::ALL.iter().map(|limit| limit.name()))))?;
    match value.parse().map_err(|_| format!("`{value}` is not a natural number"))? {
        value if *limit == Limit::Nesting && value > DEEPEST_NESTING => {
            Err(format!("nesting can be at most {DEEPEST_NESTING}"))
        }
        value => Ok((*limit, value)),
    }
}
