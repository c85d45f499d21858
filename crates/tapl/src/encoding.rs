//! From the bytes of a file, as some editor saved them, to text.

use tapl_core::{Error, ErrorClass, Result};

/// The characters of the bytes 0x80 to 0x9F in Windows-1252. Its other bytes are their own code points.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{fffd}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{fffd}', 'Ž', '\u{fffd}', '\u{fffd}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{fffd}', 'ž', 'Ÿ',
];

/// The first bytes of documents that are taken for text files.
const DOCUMENTS: &[(&[u8], &str)] = &[
    (b"%PDF-", "a PDF document"),
    (b"PK\x03\x04", "a ZIP archive or a word processor's document"),
    (b"\x1f\x8b", "compressed with gzip"),
    (b"{\\rtf1", "in Rich Text Format"),
];

/// The text, and whether it rests on the guess that the code page is Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Result<(String, bool)> {
    let not_text = |what: &str| {
        Error::new(ErrorClass::Syntax, format!("the file is {what}")).with_help("save it as plain text, in UTF-8")
    };
    if let Some((_, what)) = DOCUMENTS.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(not_text(what));
    }
    // In UTF-16 the upper byte of each ASCII character is zero, and no other text has zeros.
    let zeros = |first: usize| bytes.iter().take(4096).skip(first).step_by(2).filter(|byte| **byte == 0).count();
    let is_upper = |byte: usize| zeros(byte) > 4 * zeros(1 - byte) && 16 * zeros(byte) > bytes.len().min(4096);
    let (text, guessed) = match bytes {
        [0xff, 0xfe, 0, 0, ..] => (utf32(bytes, u32::from_le_bytes), false),
        [0, 0, 0xfe, 0xff, ..] => (utf32(bytes, u32::from_be_bytes), false),
        _ if bytes.starts_with(&[0xff, 0xfe]) || is_upper(1) => (utf16(bytes, u16::from_le_bytes), false),
        _ if bytes.starts_with(&[0xfe, 0xff]) || is_upper(0) => (utf16(bytes, u16::from_be_bytes), false),
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => (text.into(), false),
            Err(_) => (legacy(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)), true),
        },
    };
    if text.contains('\0') { Err(not_text("not text: it has zero bytes")) } else { Ok((text, guessed)) }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    // Half a unit at the end is lost, unless it is the line end that a shell has added.
    let (pairs, rest) = bytes.as_chunks();
    let lost = rest.iter().filter(|byte| **byte != b'\n').map(|_| 0xfffd);
    let units = pairs.iter().copied().map(unit).chain(lost);
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let character = |bytes: &[u8]| bytes.try_into().ok().map(unit).and_then(char::from_u32);
    bytes.chunks(4).map(|bytes| character(bytes).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Reads Windows-1252, or UTF-8 that some Windows-1252 has been pasted into. The first seldom
/// has a sequence that is valid in UTF-8, and such a sequence is kept.
fn legacy(bytes: &[u8]) -> String {
    let character = |byte: &u8| match byte {
        0x80..=0x9f => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(*byte),
    };
    bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(character))).collect()
}
