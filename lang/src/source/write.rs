//! Writes a changed text in the way that its file was saved.
//!
//! Bytes that are not Unicode were read as Windows-1252, but may be Windows-1251 or GBK. So no
//! encoding is guessed at: each run of them is put back as it was.

use std::collections::VecDeque;

use encoding_rs::UTF_16LE;
use rustc_hash::FxHashMap;

use super::read::{decode_narrow, normalised, utf_16};

const MARK: &str = "\u{feff}";

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Encoded {
    pub bytes: Vec<u8>,
    /// Whether the file is in an older encoding than Unicode, and now has some UTF-8 as well.
    pub is_mixed: bool,
}

/// `text` with the encoding, byte-order mark and line ends of `old`.
pub fn encode_like(old: &[u8], text: &str) -> Encoded {
    let wide = utf_16(old);
    let before = wide
        .map_or_else(|| String::from_utf8_lossy(old), |it| it.decode_without_bom_handling(old).0);
    let [both, returns, feeds] = ["\r\n", "\r", "\n"].map(|end| before.matches(end).count());
    let ends = [("\r", returns - both), ("\r\n", both), ("\n", feeds - both)];
    let end = ends.into_iter().max_by_key(|(_, count)| *count).map_or("\n", |(end, _)| end);
    let (mark, text) = (if before.starts_with(MARK) { MARK } else { "" }, text.replace('\n', end));
    if let Some(encoding) = wide {
        let order = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        let bytes = mark.encode_utf16().chain(text.encode_utf16()).flat_map(order).collect();
        return Encoded { bytes, is_mixed: false };
    }
    if str::from_utf8(old).is_ok() {
        return Encoded { bytes: [mark, &text].concat().into(), is_mixed: false };
    }
    // The last byte of a character may have been taken for a space, and trimmed.
    let key = |run: &[u8]| normalised(decode_narrow(run)).trim_end().to_owned();
    let mut originals: FxHashMap<_, VecDeque<_>> = FxHashMap::default();
    for run in runs(&old[mark.len()..]).filter(|run| !run.is_ascii()) {
        originals.entry(key(run)).or_default().push_back(run);
    }
    let mut encoded = Encoded { bytes: mark.into(), is_mixed: false };
    for run in runs(text.as_bytes()) {
        let alike = originals.get_mut(&key(run)).filter(|_| !run.is_ascii());
        let original = alike
            .and_then(|all| if all.len() > 1 { all.pop_front() } else { all.front().copied() });
        encoded.is_mixed |= original.is_none() && !run.is_ascii();
        encoded.bytes.extend(original.unwrap_or(run));
    }
    encoded
}

fn runs(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.chunk_by(|one, next| one.is_ascii() == next.is_ascii())
}

#[cfg(test)]
mod tests {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};
    use itertools::Itertools;

    use super::*;
    use crate::source::decode;

    #[test]
    fn a_changed_text_keeps_its_bytes_and_line_ends() {
        let file = |comment: &str, code: &str| format!("$ {comment}\r\n{code} $ {comment}\r\n");
        let wide = |text: &str| {
            format!("{MARK}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect_vec()
        };
        type Save<'a> = &'a dyn Fn(&str) -> Vec<u8>;
        let saves: [(&str, Save); 6] = [
            ("яю, число ферзей", &|text| WINDOWS_1251.encode(text).0.into()),
            ("počet žďár", &|text| WINDOWS_1250.encode(text).0.into()),
            ("皇后的数量 燶 瑺", &|text| GBK.encode(text).0.into()),
            ("表示あ", &|text| SHIFT_JIS.encode(text).0.into()),
            ("é", &|text| format!("{MARK}{text}").into()),
            ("é ∀", &wide),
        ];
        for (comment, save) in saves {
            let old = save(&file(comment, "a=1"));
            let changed = decode(&old)
                .lines()
                .map(|it| it.trim_end().replace("a=1", "a = 1") + "\n")
                .join("");
            let Encoded { bytes, is_mixed } = encode_like(&old, &changed);
            assert_eq!((bytes, is_mixed), (save(&file(comment, "a = 1")), false), "{comment}");
        }
        assert!(encode_like(b"$ \xe9\n", "$ é\n∀").is_mixed);
    }
}
