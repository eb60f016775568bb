//! The one layer that turns a user's file into text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// The largest input file, 256 MiB.
pub const MAX_FILE_BYTES: u64 = 256 << 20;

/// Why a file is not usable text.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TextError {
    /// More than [`MAX_FILE_BYTES`].
    #[error("the file is larger than the limit of 256 MiB; split it or remove unused columns")]
    TooLarge,
    /// The file starts with the signature of a format that is not read.
    #[error("this is {kind}, not plain text; {fix}")]
    Binary {
        /// What the file is.
        kind: &'static str,
        /// How to get text from it.
        fix: &'static str,
    },
    /// The file holds a control character that no text has.
    #[error("line {line}: the file holds binary data, not text; save it as CSV or plain text")]
    ControlCharacter {
        /// The line, from 1.
        line: usize,
    },
    /// The file is in a legacy code page that is evidently not Windows-1252.
    #[error("line {line}: the text is not UTF-8, UTF-16 or Windows-1252; save it as UTF-8")]
    UnknownCodePage {
        /// The line, from 1.
        line: usize,
    },
    /// The file is in a Unicode or a declared encoding, but some bytes break its rules.
    #[error(
        "line {line}: the file is {encoding} but has bytes that are not; save it again as UTF-8"
    )]
    Damaged {
        /// The line, from 1.
        line: usize,
        /// The encoding of the rest of the file.
        encoding: &'static str,
    },
    /// The file's XML declaration names an encoding that is not known.
    #[error("the file declares an encoding that is not read; save it as UTF-8")]
    UnknownDeclaredEncoding,
}

const SAVE_AS_CSV: &str = "save the sheet as CSV";
const SAVE_AS_UTF8: &str = "save it as UTF-8 text";
const UNPACK: &str = "unpack it first";

/// A file's first bytes, what they mark, and the fix.
#[rustfmt::skip]
const SIGNATURES: [(&[u8], &str, &str); 11] = [
    (b"PK\x03\x04", "a spreadsheet (.xlsx, .ods) or a zip archive", SAVE_AS_CSV),
    (b"\xD0\xCF\x11\xE0", "an Office file (.xls, .doc)", SAVE_AS_CSV),
    (b"\x1F\x8B", "a gzip archive", UNPACK),
    (b"\xFD7zXZ", "an xz archive", UNPACK),
    (b"%PDF-", "a PDF document", "copy its table into a CSV file"),
    (b"\x89PNG", "a picture", "list its edges in a text file"),
    (b"{\\rtf", "a rich-text document", SAVE_AS_UTF8),
    (b"MATLAB 5.0 MAT", "a MATLAB data file", "export it with writematrix"),
    (b"\x93NUMPY", "a NumPy array", "export it with numpy.savetxt"),
    (b"\xFF\xFE\0\0", "UTF-32", SAVE_AS_UTF8),
    (b"\0\0\xFE\xFF", "UTF-32", SAVE_AS_UTF8),
];

/// Decodes a file to text whose lines end in `\n`, with no byte-order mark.
///
/// The encoding is the one a byte-order mark or an XML declaration names; else UTF-16 if every
/// other byte tends to be zero; else UTF-8 if the bytes are valid as such; else Windows-1252.
/// Accents are composed (NFC), so that names which look the same are the same.
///
/// # Errors
///
/// If the file is too large, binary, or damaged.
pub fn decode_text(bytes: &[u8]) -> Result<String, TextError> {
    decode(bytes).map(Cow::into_owned)
}

/// As [`decode_text`], without copying a file that is clean already.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, TextError> {
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(TextError::TooLarge);
    }
    if let Some(&(_, kind, fix)) = SIGNATURES.iter().find(|s| bytes.starts_with(s.0)) {
        return Err(TextError::Binary { kind, fix });
    }
    let declared = declared_encoding(bytes)?;
    let (encoding, mark) = Encoding::for_bom(bytes)
        .unwrap_or_else(|| (declared.unwrap_or_else(|| unmarked(bytes)), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = plain_lines(text);
    // Without an early exit the scan of a clean file is vectorised.
    if text
        .bytes()
        .fold(false, |found, byte| found | is_binary(byte))
    {
        let at = text.bytes().position(is_binary).unwrap_or(0);
        let line = line_at(&text, at);
        return Err(TextError::ControlCharacter { line });
    }
    if damaged {
        let line = line_at(&text, text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
        let encoding = encoding.name();
        return Err(TextError::Damaged { line, encoding });
    }
    if encoding == WINDOWS_1252 && declared.is_none() {
        // Western words do not run to four accented letters, as all words of other scripts do.
        let mut runs =
            text.split(|c: char| c.is_ascii() || c.is_whitespace() || "–—…·•".contains(c));
        if let Some(run) = runs.find(|run| run.chars().nth(3).is_some()) {
            let line = line_at(&text, text.find(run).unwrap_or(0));
            return Err(TextError::UnknownCodePage { line });
        }
    }
    let accented = text.chars().filter(|c| !c.is_ascii());
    if text.is_ascii() || is_nfc_quick(accented) == IsNormalized::Yes {
        return Ok(text);
    }
    Ok(text.nfc().collect())
}

/// The line, from 1, that holds byte `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count()
}

fn is_binary(byte: u8) -> bool {
    byte < b' ' && !byte.is_ascii_whitespace()
}

/// The legacy encoding that an XML declaration names. Editors keep the declaration when they save
/// a file in another encoding, so it is passed over where the bytes show it to be stale.
fn declared_encoding(bytes: &[u8]) -> Result<Option<&'static Encoding>, TextError> {
    let Some(label) = declared_label(bytes) else {
        return Ok(None);
    };
    let is_utf8 = str::from_utf8(bytes).is_ok();
    // Python spells `latin-1` and `euc_jp` as no standard does.
    let spellings = [
        label.to_owned(),
        label.replace('_', "-"),
        label.replace(['-', '_'], ""),
    ];
    match spellings
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
    {
        Some(encoding) if [UTF_8, UTF_16LE, UTF_16BE].contains(&encoding) => Ok(None),
        Some(encoding) => Ok((!is_utf8 || !encoding.is_single_byte()).then_some(encoding)),
        None if is_utf8 => Ok(None),
        None => Err(TextError::UnknownDeclaredEncoding),
    }
}

fn declared_label(bytes: &[u8]) -> Option<&str> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&declaration[..memchr::memchr(b'>', declaration)?]).ok()?;
    let (_, value) = declaration.split_once("encoding")?;
    value.split(['"', '\'']).nth(1)
}

fn unmarked(bytes: &[u8]) -> &'static Encoding {
    // Digits, separators and line ends have a zero high byte in UTF-16, whatever the script.
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |first| (head.iter().skip(first).step_by(2).filter(|&&b| b == 0)).count();
    let (even, odd) = (zeros(0), zeros(1));
    if odd > 2 * even && odd * 16 > head.len() {
        UTF_16LE
    } else if even > 2 * odd && even * 16 > head.len() {
        UTF_16BE
    } else if is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// Windows-1252 text seldom forms a UTF-8 sequence by chance. A file with as many good sequences
/// as bad ones is damaged or mixed, and reading it as Windows-1252 would garble its names.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if str::from_utf8(bytes).is_ok() {
        return true;
    }
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().bytes().filter(|&lead| lead >= 0xC0).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    good >= bad
}

/// Ends lines with `\n`, and drops DOS's end-of-file mark and the byte-order marks that joining
/// or re-saving files leaves behind.
fn plain_lines(mut text: Cow<'_, str>) -> Cow<'_, str> {
    if text.ends_with('\x1A') {
        text.to_mut().pop();
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        let mut bytes = text.into_owned().into_bytes();
        let mut after_cr = false;
        bytes.retain_mut(|byte| {
            let repeats = after_cr && *byte == b'\n';
            after_cr = *byte == b'\r';
            if after_cr {
                *byte = b'\n';
            }
            !repeats
        });
        // Only ASCII bytes changed, so the text is still UTF-8.
        text = Cow::Owned(String::from_utf8(bytes).unwrap_or_default());
    }
    if !text.is_ascii() && text.contains('\u{FEFF}') {
        text.to_mut().retain(|c| c != '\u{FEFF}');
    }
    text
}
