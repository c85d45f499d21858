//! Files as editors save them, and as they are pasted.

use crate::tapl;

const PROGRAM: &str = "// system: stlc\ncafé = \"déjà – vu\";\n// a note\n(lambda f:Nat->Nat. f 1) (lambda x:Nat. x);\ncafé;\nsucc café;\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|c| if c == '–' { 0x96 } else { u8::try_from(c).unwrap() }).collect()
}

#[test]
fn every_encoding_and_line_end_gives_the_same() {
    let (clean, marked) = (tapl("run --json -", PROGRAM), format!("\u{feff}{PROGRAM}"));
    assert_eq!(clean.all("/value"), ["1", "\"déjà – vu\""]);
    assert_eq!(clean.all("/error/line"), ["6"]);
    let variants = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PROGRAM, u16::to_le_bytes),
        utf16(PROGRAM, u16::to_be_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        windows_1252(PROGRAM),
        PROGRAM.replace('\n', "\r\n").into_bytes(),
        PROGRAM.replace('\n', "\r").into_bytes(),
        PROGRAM.trim_end_matches([';', '\n']).into(),
        PROGRAM.replace("system: stlc", "sys\u{200b}tem:\u{a0}stlc\t").replace("->", "→").into_bytes(),
        PROGRAM.replacen('"', "“", 1).replacen('"', "”", 1).replacen('é', "e\u{301}", 1).into_bytes(),
    ];
    for (number, bytes) in variants.iter().enumerate() {
        assert_eq!(tapl("run --json -", bytes), clean, "variant {number}");
    }
}

#[test]
fn a_doubtful_encoding_is_named() {
    let cases: [(&[u8], &str); 5] = [
        (b"\xebx. x", "read as Windows-1252"),
        ("Î»x:Nat. x".as_bytes(), "once opened as Windows-1252"),
        (b"?x:Nat. x", "code page"),
        (b"%PDF-1.7", "a PDF document"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0", "not text"),
    ];
    for (bytes, cause) in cases {
        let run = tapl("run -s stlc -", bytes);
        assert!(run.status > 0 && run.err.contains(cause), "{run:?}");
    }
}

#[test]
fn an_error_far_along_a_line_has_its_column_and_a_short_quotation() {
    let program = format!("{} oops; {}", "\"é\";".repeat(5000), "0;".repeat(5000));
    assert_eq!(tapl("check --json -s stlc -", &program).all("/error/column"), ["20002"]);
    let err = tapl("check -s stlc -", &program).err;
    assert!(err.contains("<stdin>:1:20002\n") && err.len() < 600, "{err}");
    let column = |sign: &str| err.lines().skip(1).find_map(|line| Some(line[..line.find(sign)?].chars().count()));
    assert_eq!(column("oops").unwrap(), column("^^^^").unwrap());
}

#[test]
fn a_file_cannot_steer_the_terminal() {
    for subcommand in ["run", "trace", "derive"] {
        let run = tapl(&format!("{subcommand} -s stlc -"), "\"\x1b[2J\"; import \"\x1b[2J\"; \x1b[2J");
        assert!(run.status == 1 && !run.out.contains('\x1b') && !run.err.contains('\x1b'), "{run:?}");
    }
}
