//! `import`.

use crate::{folder, tapl_in};

#[test]
fn an_import_is_relative_to_its_file() {
    let files = folder([
        ("top/main.f", "// system: stlc\nimport \"lib/two.f\";\nsucc two;"),
        ("top/lib/two.f", "import \"../one.f\"; two = succ one;\nnine;"),
        ("top/one.f", "\u{feff}one = 1"),
    ]);
    let run = tapl_in(files.path(), "run --json top/main.f", "");
    assert_eq!(run.all("/value"), ["3"]);
    assert_eq!(run.all("/line"), ["2", "1", "1", "1", "2", "3"]);
    assert_eq!((run.all("/file").len(), run.status), (4, 1));
    assert!(tapl_in(files.path(), "run top/main.f", "").err.contains("two.f:2:1"));
}

#[test]
fn what_cannot_be_imported_is_an_error_and_the_rest_runs() {
    let files = folder([("a.f", "import \"d/b.f\""), ("d/b.f", "import \"../a.f\""), ("zeros.f", "\0\0\0")]);
    let mut cases =
        vec![("gone.f", "there is no file"), ("d", "a folder"), ("a.f", "a cycle"), ("zeros.f", "not text")];
    #[cfg(unix)]
    {
        assert!(std::process::Command::new("mkfifo").arg(files.path().join("pipe")).status().unwrap().success());
        std::fs::write(files.path().join("self.f"), "import \"link.f\"").unwrap();
        std::os::unix::fs::symlink("self.f", files.path().join("link.f")).unwrap();
        cases.extend([("pipe", "a pipe"), ("/dev/zero", "a device"), ("self.f", "imports itself")]);
    }
    for (name, why) in cases {
        let run = tapl_in(files.path(), "run --json -s arith -", format!("import \"{name}\"; 7"));
        assert_eq!([run.all("/error/class"), run.all("/value")], [["scope"], ["7"]], "{name}");
        assert!(run.out.contains(why), "{run:?}");
    }
}

#[test]
fn a_file_may_be_imported_twice_but_doubling_hits_a_limit() {
    let twice = |level: u32| (format!("{level}.f"), format!("import \"{0}.f\"; import \"{0}.f\";", level - 1));
    let files = folder((1..=60).map(twice).chain([("0.f".into(), "0".into())]));
    assert_eq!(tapl_in(files.path(), "run -s arith 2.f", "").out, "0\n0\n0\n0\n");
    let run = tapl_in(files.path(), "run --json -s arith --max-source 100k 60.f", "");
    assert!(run.all("/error/class").contains(&"limit".into()) && run.json().len() < 2000);
}

#[test]
fn a_long_chain_needs_no_stack() {
    let chain = |path: &std::path::Path| {
        let level: u32 = path.to_str().unwrap().parse().unwrap();
        Ok(if level == 0 { "7".into() } else { format!("import \"{}\"", level - 1).into_bytes() })
    };
    let source = tapl::Source::new("main", "import \"20000\"");
    let mut runner = tapl::Runner::new("arith".parse().unwrap());
    assert!(runner.run(&source)[0].1.error.as_ref().unwrap().message().contains("without a loader"));
    assert_eq!(runner.with_loader(chain).run(&source).pop().unwrap().1.value.as_deref(), Some("7"));
}
