//! A file's bytes: how many are taken, what kind of file they are, and how they become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::printed::with_separators;
use super::table::{MAX_TEXT_BYTES, frame};
use crate::run::{Error, Result, printable};

const MAX_FILE_BYTES: u64 = MAX_TEXT_BYTES as u64;

pub struct Source {
    /// What messages call the file.
    pub name: String,
    pub content: Content,
    /// The sheet that the user asks for.
    pub sheet: Option<String>,
    /// The sheet that is taken if several fit.
    pub usual_sheet: Option<&'static str>,
    pub has_header: bool,
}

pub enum Content {
    Json(String),
    Delimited(String),
    Workbook(Vec<u8>),
    Frame(String),
}

impl Source {
    /// Tells the kind by the content, since exports are often misnamed; only `.json` is taken at its word.
    pub fn new(name: &str, bytes: Vec<u8>, encoding: Option<&str>, warnings: &mut Vec<String>) -> Result<Self> {
        let content = if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            Content::Workbook(bytes)
        } else if let Some(cells) = bytes.strip_prefix(frame::MARK.as_bytes()) {
            Content::Frame(String::from_utf8_lossy(cells).into_owned())
        } else {
            let warn = |warning: String| warnings.push(format!("{name}: {warning}"));
            let text = decode(bytes, encoding, warn).map_err(|error| error.at(name))?;
            let is_json = looks_like_json(&text) || name.to_lowercase().ends_with(".json");
            if !is_json && is_marked_up(&text) {
                let advice = "the file is a table in HTML or XML; open it in a spreadsheet program and save it as xlsx";
                return Err(Error::input(advice).at(name));
            }
            if is_json { Content::Json(text) } else { Content::Delimited(with_separators(text)) }
        };
        Ok(Self { name: name.to_owned(), content, sheet: None, usual_sheet: None, has_header: true })
    }

    /// The name without folder and ending.
    pub fn stem(&self) -> Option<String> {
        Path::new(&self.name).file_stem().map(|stem| stem.to_string_lossy().into_owned())
    }
}

/// Some systems export a web page or Excel's XML under the name of an xls workbook.
fn is_marked_up(text: &str) -> bool {
    text.trim_start().starts_with('<') && ["</table>", "</TABLE>", "</Table>"].iter().any(|tag| text.contains(tag))
}

/// A header such as `[Order ID]` is no list.
fn looks_like_json(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('{') || text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']))
}

/// Reads no more than the limit, even from a pipe or a device.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        let (file, mut bytes) = (File::open(path)?, Vec::new());
        let is_within = file.metadata()?.len() <= MAX_FILE_BYTES
            && file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 <= MAX_FILE_BYTES;
        std::io::Result::Ok(is_within.then_some(bytes))
    };
    let bytes = read().map_err(|cause| Error::input(format!("cannot read the file: {cause}")))?;
    bytes.ok_or_else(|| Error::input(format!("the file is beyond the limit of {} MB", MAX_FILE_BYTES / 1_000_000)))
}

/// A byte order mark decides first, then `label`, then the bytes themselves.
pub fn decode(bytes: Vec<u8>, label: Option<&str>, warn: impl FnOnce(String)) -> Result<String> {
    refuse_binary_formats(&bytes)?;
    let named = label.map(encoding_called).transpose()?;
    let marked = Encoding::for_bom(&bytes);
    let text = match marked.or_else(|| unmarked_utf_16(&bytes).or(named).map(|encoding| (encoding, 0))) {
        // One flag serves several files, so a file that is plainly UTF-8 stays that.
        Some((encoding, 0)) if encoding.is_single_byte() && str::from_utf8(&bytes).is_ok() => {
            String::from_utf8_lossy(&bytes).into_owned()
        }
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| Error::input(format!("the text is not valid {}; it may be cut short", encoding.name())))?
            .into_owned(),
        None => String::from_utf8(bytes).or_else(|failure| as_windows_1252(&failure, warn))?,
    };
    // DOS programs end a file with Ctrl-Z, and some tools put a second mark before the first.
    let trimmed = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if trimmed.contains('\0') {
        return Err(Error::input("this is not text; lotwise reads JSON, CSV, TSV, xlsx, xls and ods"));
    }
    if trimmed.trim().is_empty() {
        return Err(Error::input("the file is empty"));
    }
    Ok(if trimmed.len() == text.len() { text } else { trimmed.to_owned() })
}

fn encoding_called(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Error::input(format!("unknown --encoding `{}`; try windows-1250, shift_jis or utf-8", printable(label)))
    })
}

fn refuse_binary_formats(bytes: &[u8]) -> Result<()> {
    let advice = match bytes {
        [0x1f, 0x8b, ..] => "compressed with gzip; unpack it first",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "UTF-32; save it as UTF-8",
        _ => return Ok(()),
    };
    Err(Error::input(format!("the file is {advice}")))
}

/// In UTF-16, digits and separators have a zero in every second byte.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(400)];
    let zeros = |offset| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (even.abs_diff(odd) * 8 > head.len()).then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

/// A wrong code page changes how ids look but no number, so a warning is enough.
fn as_windows_1252(failure: &std::string::FromUtf8Error, warn: impl FnOnce(String)) -> Result<String> {
    let (bytes, valid) = (failure.as_bytes(), failure.utf8_error().valid_up_to());
    let line = bytes[..valid].iter().filter(|&&byte| byte == b'\n').count() + 1;
    let (unicode, other) = bytes.utf8_chunks().fold((0, 0), |(unicode, other), chunk| {
        (unicode + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), other + chunk.invalid().len())
    });
    // Two encodings in one file would make two products of one.
    if unicode >= other {
        return Err(Error::input(format!(
            "line {line} is not UTF-8, though other text is; save the file as UTF-8, or name its code page with --encoding"
        )));
    }
    warn(format!("line {line} is not UTF-8, so the file is read as windows-1252; if ids look wrong, give --encoding"));
    Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
}
