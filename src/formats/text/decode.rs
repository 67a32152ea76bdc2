use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// The text of a file in UTF-8, UTF-16, UTF-32 or a legacy code page. Only XML says which code
/// page; for the rest it is taken as Windows-1252, which can change a name but never a number.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf_32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf_32(rest, u32::from_be_bytes),
        _ => match encoding(bytes) {
            Some(encoding) => encoding.decode_with_bom_removal(bytes).0,
            None => line_by_line(bytes).into(),
        },
    };
    match text {
        Cow::Borrowed(text) => Cow::Borrowed(trim(text)),
        Cow::Owned(text) if trim(&text).len() == text.len() => Cow::Owned(text),
        Cow::Owned(text) => Cow::Owned(trim(&text).to_owned()),
    }
}

/// Drops a doubled byte-order mark, and the padding and end-of-file mark of old systems.
fn trim(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a'])
}

fn utf_32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Cow<'static, str> {
    let character = |&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(character).collect()
}

/// Whether the file has bytes in a code page that it does not name.
pub fn is_legacy(bytes: &[u8]) -> bool {
    !bytes.starts_with(&[0, 0, 0xfe, 0xff]) && encoding(bytes).is_none()
}

fn encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    // Most characters of a model file are ASCII, whose high byte in UTF-16 is zero.
    let pairs = bytes[..bytes.len().min(512)].as_chunks::<2>().0;
    let is_high = |side: usize| {
        2 * pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs.len()
    };
    if bytes.starts_with(&[0xff, 0xfe]) || is_high(1) {
        Some(UTF_16LE)
    } else if bytes.starts_with(&[0xfe, 0xff]) || is_high(0) {
        Some(UTF_16BE)
    } else if Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        Some(UTF_8)
    } else {
        declared_in_xml(bytes).filter(|&encoding| encoding != UTF_8)
    }
}

/// A file that two programs have edited can have lines in UTF-8 beside lines in a code page.
fn line_by_line(bytes: &[u8]) -> String {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let decode = |line| match str::from_utf8(line) {
        Ok(line) => Cow::Borrowed(line),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
    };
    bytes.split_inclusive(|&byte| byte == b'\n').map(decode).collect()
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
}
