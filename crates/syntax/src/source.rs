//! A problem's text, decoded from whatever an editor saved.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{UTF_16BE, UTF_16LE};
use premas_algebra::Rational;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::error::Fault;
use crate::limits::FILE_BYTES;

/// A named text with `\n` line ends. Clones share the text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Source {
    name: String,
    text: Arc<str>,
    constants: Vec<(String, String)>,
    /// A solver sets it from its flags, so it is not part of a stored problem.
    #[serde(skip)]
    tolerance: Option<Rational>,
}

impl Source {
    /// `name` stands for the file in error messages.
    pub fn new(name: impl Into<String>, text: impl AsRef<str>) -> Self {
        let text = text.as_ref().trim_start_matches('\u{feff}');
        // DOS editors end a file with Ctrl-Z.
        let text = text.strip_suffix('\u{1a}').unwrap_or(text);
        let line_ends = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
        let is_plain = if text.is_ascii() { !text.contains('\r') } else { !text.contains(line_ends) };
        let text = if is_plain { text.into() } else { text.replace("\r\n", "\n").replace(line_ends, "\n").into() };
        Self { name: name.into(), text, constants: Vec::new(), tolerance: None }
    }

    /// Reads a file, or standard input if the path is `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "<stdin>".into() } else { path.display().to_string() };
        let unreadable = |error: std::io::Error| Error::whole(&name, format!("cannot be read: {error}"));
        let mut bytes = Vec::new();
        if is_stdin {
            std::io::stdin().take(FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        } else {
            let file = File::open(path).map_err(unreadable)?;
            let length = file.metadata().map_err(unreadable)?.len();
            if length > FILE_BYTES {
                return Err(too_large(&name));
            }
            bytes.reserve(length as usize);
            file.take(FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        }
        Self::from_bytes(name, &bytes)
    }

    /// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A byte of any other encoding becomes U+FFFD,
    /// which the readers allow in comments only.
    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Result<Self, Error> {
        let name = name.into();
        if bytes.len() as u64 > FILE_BYTES {
            return Err(too_large(&name));
        }
        if let Some(kind) = foreign_kind(bytes) {
            return Err(Error::whole(&name, format!("this is {kind}, not plain text")));
        }
        let source = match (decode_wide(bytes), std::str::from_utf8(bytes)) {
            (Some(Some(text)), _) => Self::new(name, text),
            (Some(None), _) => return Err(Error::whole(&name, "this is binary data, or damaged UTF-16 or UTF-32")),
            (None, Ok(text)) => Self::new(name, text),
            // In a legacy encoding, what looks like a Unicode line end is part of some other character.
            (None, Err(_)) => {
                Self::new(name, String::from_utf8_lossy(bytes).replace(['\u{85}', '\u{2028}', '\u{2029}'], "\u{fffd}"))
            }
        };
        if source.text.contains('\0') {
            return Err(Error::whole(&source.name, "this is binary data, not plain text"));
        }
        Ok(source)
    }

    /// The same text, in which each named `let` or parameter stands for the constant written beside its name.
    pub fn with_constants(&self, constants: Vec<(String, String)>) -> Self {
        Self { constants, ..self.clone() }
    }

    /// The same text, in which each decimal with a point and no radius of its own has this radius.
    pub fn with_tolerance(&self, tolerance: Option<Rational>) -> Self {
        Self { tolerance, ..self.clone() }
    }

    pub(crate) fn tolerance(&self) -> Option<Rational> {
        self.tolerance.clone()
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn constants(&self) -> &[(String, String)] {
        &self.constants
    }

    /// An error at a byte of the text.
    pub fn error_at(&self, offset: usize, cause: impl Into<String>) -> Error {
        let at = (0..=offset.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at));
        self.locate(Fault { at, cause: cause.into() })
    }

    pub(crate) fn locate(&self, fault: Fault) -> Error {
        Error::located(&self.name, &self.text, fault)
    }
}

fn too_large(name: &str) -> Error {
    Error::whole(name, format!("the file is larger than the limit of {} MiB", FILE_BYTES >> 20))
}

/// What people hand in by mistake.
fn foreign_kind(bytes: &[u8]) -> Option<&'static str> {
    let signatures: [(&[u8], &str); 6] = [
        (b"\x1f\x8b", "a gzip archive"),
        (b"\xfd7zXZ", "an xz archive"),
        (b"\x28\xb5\x2f\xfd", "a zstd archive"),
        (b"PK\x03\x04", "a zip archive or an office document"),
        (b"%PDF-", "a PDF document"),
        (b"{\\rtf", "a rich-text document"),
    ];
    signatures.iter().find(|(start, _)| bytes.starts_with(start)).map(|&(_, kind)| kind)
}

/// `None` unless the bytes are UTF-16 or UTF-32, then `Some(None)` if they are damaged.
fn decode_wide(bytes: &[u8]) -> Option<Option<String>> {
    let utf32 = |word: fn([u8; 4]) -> u32| {
        bytes.chunks(4).map(|chunk| char::from_u32(word(chunk.try_into().ok()?))).collect::<Option<String>>()
    };
    let utf16 = |encoding: &'static encoding_rs::Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from)
    };
    // Without a mark, the high halves of ASCII characters tell the byte order.
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let are_high_halves = |parity: usize| zeros(parity) > 4 * zeros(1 - parity) && 8 * zeros(parity) > head.len();
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Some(utf32(u32::from_le_bytes)),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => Some(utf32(u32::from_be_bytes)),
        [0xff, 0xfe, ..] => Some(utf16(UTF_16LE)),
        [0xfe, 0xff, ..] => Some(utf16(UTF_16BE)),
        _ if are_high_halves(1) => Some(utf16(UTF_16LE)),
        _ if are_high_halves(0) => Some(utf16(UTF_16BE)),
        _ => None,
    }
}
