//! The subcommands and their flags.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, ValueEnum, ValueHint};
use tapl::translate::Target;
use tapl::{Limit, Limits, Strategy, System};

use crate::challenge::Trial;
use crate::generate::Choice;

const EXAMPLES: &str = "\
Examples:
  tapl run --system stlc -e '(lambda x:Nat. succ x) 2'
  tapl run program.f                      with `// system: NAME` as its first line
  tapl trace --system untyped --strategy normal -e '(\\x. x x) (\\y. y)'
  tapl derive --system sub --format html program.f > proofs.html
  tapl repl --system fomega

Exit status: 0 if every command succeeded, 1 if one failed, 2 for a wrong call or an unreadable file.";

/// Runs, checks and explains programs in the calculi of Types and Programming Languages
#[derive(Debug, Parser)]
#[command(name = "tapl", version, after_help = EXAMPLES)]
pub(crate) enum Call {
    /// Check and evaluate each command
    #[command(after_help = "Example:\n  tapl run --system system-f -e '(lambda X. lambda x:X. x) [Nat] 3'")]
    Run(Batch),
    /// Check each command, and evaluate nothing
    #[command(after_help = "Example:\n  tapl check --system recon -e 'lambda f. lambda x. f (f x)'")]
    Check(Batch),
    /// Hold each command to the comments after it: `//= value`, `//: type`, `//:: kind` and `//! class`
    #[command(after_help = "Examples:\n  tapl test exercises.f\n  tapl test --timeout 5 --with student.f tests.f")]
    Test(crate::test::Test),
    /// Show each step of evaluation, with its rules and its redex
    #[command(after_help = "Examples:\n  tapl trace --system stlc -e 'let r = ref 1 in succ (!r)'\n  \
        tapl trace --system untyped --strategy full --format graphviz program.f | dot -Tsvg > graph.svg")]
    Trace {
        #[command(flatten)]
        batch: Batch,
        /// What to write
        #[arg(long, value_enum, default_value_t, conflicts_with = "json")]
        format: TraceFormat,
    },
    /// Show the derivation of each type, kind and subtyping
    #[command(after_help = "Examples:\n  tapl derive --system sub -e ':sub {a:Nat, b:Bool} <: {a:Top}'\n  \
        tapl derive --format latex program.f > proofs.tex")]
    Derive {
        #[command(flatten)]
        batch: Batch,
        /// What to write
        #[arg(long, value_enum, default_value_t, conflicts_with = "json")]
        format: DeriveFormat,
    },
    /// Print a program's translation to another calculus, or to Java or Coq
    #[command(after_help = "Example:\n  tapl translate --system recon --to system-f -e 'let id = lambda x. x in id 3'")]
    Translate {
        #[command(flatten)]
        batch: Batch,
        /// The translation
        #[arg(long, value_name = "TARGET", value_parser = target())]
        to: Target,
    },
    /// Print random programs, each with its type and value or its error
    #[command(after_help = "Examples:\n  tapl generate --system stlc --only functions,let --count 5\n  \
        tapl generate --system fj --ill-typed --json")]
    Generate {
        #[command(flatten)]
        choice: Choice,
        /// How many programs to print
        #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
        count: u64,
        /// Print one line of JSON for each program, with its term and type as trees
        #[arg(long)]
        json: bool,
    },
    /// Test your own checker on random programs, and shrink the first that it gets wrong
    #[command(after_help = "Examples:\n  tapl challenge --system stlc --only functions -- ./checker\n  \
        tapl challenge --system sub --json --compare type -- python3 checker.py\n\n\
        Exit status: 0 if it agrees on every program, 1 if it does not, 2 for a wrong call.")]
    Challenge(Trial),
    /// Run commands as they are typed
    #[command(after_help = "Example:\n  tapl repl --system fsub definitions.f")]
    Repl {
        /// A file to load first
        #[arg(value_hint = ValueHint::FilePath)]
        file: Option<PathBuf>,
        #[command(flatten)]
        settings: Settings,
    },
    /// List the systems and the extensions
    Systems {
        /// Print one line of JSON for each
        #[arg(long)]
        json: bool,
    },
    /// Print the completions for a shell
    #[command(after_help = "Example:\n  source <(tapl completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(crate) enum TraceFormat {
    #[default]
    Text,
    Graphviz,
    Json,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(crate) enum DeriveFormat {
    #[default]
    Text,
    Latex,
    Html,
    Json,
}

/// Programs, and how to run them.
#[derive(Debug, Args)]
pub(crate) struct Batch {
    /// The programs, each run by itself; `-` is standard input
    #[arg(value_name = "FILE", required_unless_present = "text", value_hint = ValueHint::FilePath)]
    pub(crate) files: Vec<PathBuf>,
    /// The program itself, in place of a file
    #[arg(short = 'e', long = "eval", conflicts_with = "files", allow_hyphen_values = true)]
    pub(crate) text: Option<String>,
    /// Print one line of JSON for each command
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) settings: Settings,
}

#[derive(Clone, Debug, Args)]
pub(crate) struct Settings {
    /// The calculus, such as `stlc` or `system-f+isorec`, in place of a `// system:` header; `tapl systems` lists them
    #[arg(short, long, value_parser = SystemName, hide_possible_values = true)]
    pub(crate) system: Option<System>,
    /// The order of evaluation in `untyped`, in place of a `// strategy:` header; `full` is for traces
    #[arg(long, value_enum)]
    pub(crate) strategy: Option<Order>,
    /// Print the book's symbols, such as λ and →
    #[arg(long)]
    pub(crate) unicode: bool,
    /// The columns to fit output in [default: the terminal's]
    #[arg(long, value_name = "N")]
    pub(crate) width: Option<usize>,
    #[arg(long, value_name = "N", value_parser = amount, help_heading = LIMITS)]
    #[arg(help = limit_help("Steps of one evaluation", Limit::Fuel))]
    pub(crate) fuel: Option<u64>,
    #[arg(long, value_name = "N", value_parser = amount, help_heading = LIMITS)]
    #[arg(help = limit_help("Bytes that one evaluation may hold", Limit::Memory))]
    max_memory: Option<u64>,
    #[arg(long, value_name = "N", value_parser = amount, help_heading = LIMITS)]
    #[arg(help = limit_help("Work of checking one command", Limit::Checking))]
    max_checking: Option<u64>,
    #[arg(long, value_name = "N", value_parser = amount, help_heading = LIMITS)]
    #[arg(help = limit_help("Depth of a term or a type", Limit::Nesting))]
    max_nesting: Option<u64>,
    #[arg(long, value_name = "N", value_parser = amount, help_heading = LIMITS)]
    #[arg(help = limit_help("Bytes of a program, with its imports", Limit::SourceSize))]
    max_source: Option<u64>,
    #[arg(long, value_name = "N", value_parser = amount, help_heading = LIMITS)]
    #[arg(help = limit_help("Bytes of one printed term, type or derivation", Limit::PrintSize))]
    max_print: Option<u64>,
    /// Seconds for each file, or each entry of the REPL, such as 0.5 [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = LIMITS)]
    timeout: Option<Duration>,
    /// Terms in a graph of `--strategy full`
    #[arg(long, value_name = "N", default_value_t = 100, help_heading = LIMITS)]
    pub(crate) max_terms: usize,
}

const LIMITS: &str = "Limits (such as 5000, 10k, 2M, 1G or 512MiB)";

fn limit_help(what: &str, limit: Limit) -> String {
    format!("{what} [default: {}]", Limits::new().get(limit))
}

impl Settings {
    /// The limits of a run that starts now.
    pub(crate) fn limits(&self) -> Limits {
        let flags = [
            (Limit::Fuel, self.fuel),
            (Limit::Memory, self.max_memory),
            (Limit::Checking, self.max_checking),
            (Limit::Nesting, self.max_nesting),
            (Limit::SourceSize, self.max_source),
            (Limit::PrintSize, self.max_print),
        ];
        let given = flags.into_iter().filter_map(|(limit, value)| Some((limit, value?)));
        let deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        given.fold(Limits::new().with_deadline(deadline), |limits, (limit, value)| limits.with(limit, value))
    }
}

fn target() -> impl TypedValueParser<Value = Target> {
    PossibleValuesParser::new(Target::all().iter().map(|target| target.name())).try_map(|name| name.parse::<Target>())
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok().filter(|seconds| *seconds > 0.0);
    let seconds = seconds.ok_or("expected a number of seconds above 0, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn amount(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "").to_ascii_lowercase();
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let scale = match unit.strip_suffix('b').unwrap_or(unit) {
        "" => Some(1),
        "k" => Some(1_000),
        "m" => Some(1_000_000),
        "g" => Some(1_000_000_000),
        "ki" => Some(1 << 10),
        "mi" => Some(1 << 20),
        "gi" => Some(1 << 30),
        _ => None,
    };
    let value = digits.parse::<u64>().ok().zip(scale).and_then(|(number, scale)| number.checked_mul(scale));
    value.ok_or("expected a whole number below 2^64, such as 5000, 10k or 512MiB")
}

/// A strategy, or full β-reduction, which is none because it picks no redex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    By(Strategy),
    Full,
}

impl Order {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::By(strategy) => strategy.name(),
            Self::Full => "full",
        }
    }

    pub(crate) fn named(name: &str) -> tapl::Result<Self> {
        Self::from_str(name, true).map_err(|_| {
            let names: Vec<_> = Self::value_variants().iter().map(|order| order.name()).collect();
            let error = tapl::Error::new(tapl::ErrorClass::Scope, format!("there is no strategy `{name}`"));
            error.with_help(format!("the strategies are {}", names.join(", "))).suggesting(name, names)
        })
    }
}

impl ValueEnum for Order {
    fn value_variants<'a>() -> &'a [Self] {
        use Strategy::*;
        &[Self::By(Value), Self::By(Name), Self::By(Need), Self::By(Normal), Self::By(Applicative), Self::Full]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.name().into())
    }
}

/// Reads a system's name as the library does, and offers the names to a shell.
#[derive(Clone)]
pub(crate) struct SystemName;

impl TypedValueParser for SystemName {
    type Value = System;

    fn parse_ref(
        &self,
        call: &clap::Command,
        flag: Option<&clap::Arg>,
        name: &std::ffi::OsStr,
    ) -> Result<System, clap::Error> {
        crate::systems::named.parse_ref(call, flag, name)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(crate::systems::all().into_iter().map(|system| system.name().into())))
    }
}
