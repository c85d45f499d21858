//! What came of testing a command.

use super::json::Quoted;
use super::{Format, Renderer, shorten, visible};
use crate::test::Difference;
use crate::{Source, Verdict};

/// The characters of an answer that are shown in text.
const SHOWN: usize = 2000;

impl Renderer {
    /// In JSON, a command's line with its verdict. In any other format, text that tells how it failed, if it did.
    pub fn verdict(&self, source: &Source, verdict: &Verdict) -> String {
        let Verdict { report, expectations, differences, .. } = verdict;
        let mut out = String::new();
        if self.format == Format::Json {
            self.json_report(&mut out, source, report);
            let differences: Vec<_> = differences.iter().map(|difference| json(source, difference)).collect();
            let (passed, differences) = (verdict.passed(), differences.join(","));
            let open = out.strip_suffix("}\n").unwrap_or(&out);
            return format!(
                "{open},\"expectations\":{expectations},\"passed\":{passed},\"differences\":[{differences}]}}\n"
            );
        }
        if verdict.passed() {
            return out;
        }
        let mut line = |text: String| out.extend(text.chars().map(visible).chain(['\n']));
        let (number, command) = (source.position(report.span.start()).0, self.heading(source, report).1);
        line(format!("FAILED {}:{number}: {command}", source.path().display()));
        if verdict.is_stray {
            line("  this comment follows no command that ran".into());
            return out;
        }
        for Difference { subject, expected, actual, obstacle, .. } in differences {
            let show = |text: &Option<String>| text.as_deref().map_or_else(|| "(none)".into(), |it| shorten(it, SHOWN));
            line(format!("  expected {}: {}", subject.name(), show(expected)));
            line(format!("    actual {}: {}", subject.name(), show(actual)));
            obstacle.iter().for_each(|error| line(format!("  the two cannot be compared: {}", error.message())));
        }
        out + &report.error.iter().map(|error| self.error(source, error)).collect::<String>()
    }
}

fn json(source: &Source, Difference { subject, at, expected, actual, obstacle }: &Difference) -> String {
    let texts = [
        ("expected", expected.as_deref()),
        ("actual", actual.as_deref()),
        ("message", obstacle.as_ref().map(|it| it.message())),
    ];
    let texts = texts.into_iter().filter_map(|(key, text)| Some(format!(",\"{key}\":{}", Quoted(text?))));
    format!("{{\"line\":{},\"of\":\"{}\"{}}}", source.position(*at).0, subject.name(), texts.collect::<String>())
}
