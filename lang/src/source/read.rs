//! Reads a text file however an editor saved it. The result has no byte-order mark, and its lines
//! end in `\n`.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::Diagnostic;

const MOST_MEGABYTES: u64 = 64;

/// Reads a file or a pipe. Reading stops at the size limit, so an endless device is refused.
pub fn read_file(path: &Path) -> Result<String, Diagnostic> {
    read_bytes(path).map(|bytes| decode(&bytes))
}

/// The same, with the text still to [`decode`].
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let refusal =
        |reason: &str| Diagnostic::error(format!("cannot read {}: {reason}", path.display()));
    if path.is_dir() {
        return Err(refusal("it is a folder").help("name a file inside it"));
    }
    let (limit, mut bytes) = (MOST_MEGABYTES << 20, vec![]);
    let read = File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    match read {
        Err(error) if error.kind() == ErrorKind::NotFound => Err(refusal("there is no such file")),
        Err(error) => Err(refusal(&error.kind().to_string())),
        Ok(length) if length as u64 > limit => {
            Err(refusal(&format!("it is larger than {MOST_MEGABYTES} MB")))
        }
        Ok(_) if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") => {
            Err(refusal("it is not a text file").help("if it is a spreadsheet, save it as CSV"))
        }
        Ok(_) if bytes.contains(&0) && decode(&bytes).contains('\0') => {
            Err(refusal("it is not a text file"))
        }
        Ok(_) => match foreign_line(&bytes) {
            Some(line) => {
                let reason = format!("line {line} is not in UTF-8, UTF-16 or Windows-1252");
                Err(refusal(&reason).help("save the file as UTF-8"))
            }
            None => Ok(bytes),
        },
    }
}

/// Decodes UTF-16 or UTF-8. Bytes that are neither are read as Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    normalised(match utf_16(bytes) {
        Some(encoding) => encoding.decode(bytes).0.into_owned(),
        None => decode_narrow(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)),
    })
}

pub(super) fn decode_narrow(bytes: &[u8]) -> String {
    let stray = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), stray(chunk.invalid())]).collect()
}

pub(super) fn normalised(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // A name must be the same name whether its accents are separate characters or not.
    if text.is_ascii() { text } else { text.nfc().collect() }
}

/// The first line that has, outside its comments, a word in some other script's own encoding,
/// such as GBK or Windows-1251. Read as Windows-1252, that would be a different name.
fn foreign_line(bytes: &[u8]) -> Option<usize> {
    if str::from_utf8(bytes).is_ok() || utf_16(bytes).is_some() {
        return None;
    }
    let (mut at, mut line) = (0, 1);
    while let rest @ [first, ..] = &bytes[at..] {
        let length = match rest {
            [b'$' | b'#', ..] => rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')),
            [b'/', b'*', ..] => rest.windows(2).position(|pair| pair == b"*/"),
            _ if first.is_ascii() => Some(1),
            _ => rest.iter().position(u8::is_ascii),
        };
        let piece = &rest[..length.unwrap_or(rest.len())];
        let beside = [at.wrapping_sub(1), at + piece.len()].map(|at| bytes.get(at));
        if !first.is_ascii()
            && !is_western(piece, beside.into_iter().flatten().any(u8::is_ascii_alphabetic))
        {
            return Some(line);
        }
        line += piece.iter().filter(|byte| **byte == b'\n').count();
        at += piece.len();
    }
    None
}

/// Whether a run of bytes past ASCII is likely in Windows-1252, where accents come few at a time.
fn is_western(run: &[u8], is_beside_a_letter: bool) -> bool {
    let is_typography = |byte: &&u8| matches!(byte, 0x84 | 0x85 | 0x91..=0x97 | 0xa0);
    let stray = run.utf8_chunks().flat_map(|chunk| chunk.invalid());
    stray.filter(|byte| !is_typography(byte)).count() <= if is_beside_a_letter { 3 } else { 1 }
}

pub(super) fn utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    // An ASCII character has a zero as its high byte.
    let zeros =
        |parity| bytes.iter().take(4096).skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let many = bytes.len().min(4096) / 8;
    match (bytes, zeros(0), zeros(1)) {
        ([0xff, 0xfe, ..], ..) => Some(UTF_16LE),
        ([0xfe, 0xff, ..], ..) => Some(UTF_16BE),
        (_, even, odd) if odd > even.max(many) => Some(UTF_16LE),
        (_, even, odd) if even > odd.max(many) => Some(UTF_16BE),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let text = "$ café\nn: 4\n";
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        };
        let marked = format!("\u{feff}{text}");
        for bytes in [
            marked.clone().into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('é', "e\u{301}").into_bytes(),
            b"$ caf\xe9\nn: 4\n".to_vec(),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
        ] {
            assert_eq!(decode(&bytes), text);
        }
    }

    #[test]
    fn a_stray_byte_spoils_nothing_else() {
        assert_eq!(decode(b"caf\xc3\xa9 \x96 caf\xe9"), "café – café");
    }

    #[test]
    fn another_scripts_encoding_is_noticed_outside_comments() {
        use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251};
        let line = |encoding: &'static Encoding, text: &str| foreign_line(&encoding.encode(text).0);
        for (encoding, name) in [
            (GBK, "甲"),
            (GBK, "item帐篷"),
            (BIG5, "中文"),
            (SHIFT_JIS, "あい"),
            (EUC_KR, "천막"),
            (WINDOWS_1251, "да"),
        ] {
            assert_eq!(line(encoding, &format!("# {name}\nItem: [{name}]")), Some(2), "{name}");
            assert_eq!(
                line(encoding, &format!("$ {name}\n/* {name}\n{name} */ find x : bool")),
                None
            );
        }
        assert_eq!(
            line(WINDOWS_1252, "E:\u{a0}\u{a0}[“é”, Größe, ação, jäätelö, à, café] – ¬b × 2"),
            None
        );
    }

    #[test]
    fn folders_and_missing_files_are_refused_by_name() {
        let message = |path: &str| read_file(Path::new(path)).unwrap_err().message;
        assert_eq!(message("src"), "cannot read src: it is a folder");
        assert_eq!(message("absent.essence"), "cannot read absent.essence: there is no such file");
    }
}
