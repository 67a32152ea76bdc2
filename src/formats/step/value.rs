//! One field of a record, as a piece of the file that is split and parsed on demand. Nothing here
//! recurses, so no nesting can exhaust the stack.

use super::exchange::{Entity, Exchange};
use super::{Fault, Reading};
use crate::formats::{Cause, limits, text};
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    file: &'a Exchange<'a>,
    /// The entity that it belongs to.
    owner: u64,
    /// With no blank or comment before it, and no blank after it.
    text: &'a str,
}

/// Past the string or the comment that starts at `at`, or else past that one byte. A doubled
/// apostrophe is two strings side by side.
pub(super) fn skip_quoted(bytes: &[u8], at: usize) -> usize {
    match bytes[at..] {
        [b'\'', b'\'', ..] => at + 2,
        [b'\'', ..] => {
            let mut end = at;
            // `\S\` takes any character after it, an apostrophe too.
            loop {
                let Some(length) = memchr::memchr(b'\'', &bytes[end + 1..]) else {
                    return bytes.len();
                };
                end += 1 + length;
                let ends_field = || matches!(bytes.get(end + 1), Some(b',' | b')' | b'\''));
                if !bytes[..end].ends_with(b"\\S\\") || ends_field() {
                    return end + 1;
                }
            }
        }
        [b'/', b'*', ..] => memchr::memmem::find(&bytes[at + 2..], b"*/")
            .map_or(bytes.len(), |length| at + length + 4),
        _ => at + 1,
    }
}

/// Past blanks and comments.
#[inline]
pub(super) fn skip_blanks(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes[at..] {
            [byte, ..] if byte <= b' ' => at += 1,
            [b'/', b'*', ..] => at = skip_quoted(bytes, at),
            _ => return at,
        }
    }
}

/// The first `,` or `)` that is not inside brackets, a string or a comment; or the end.
fn item_end(bytes: &[u8], mut at: usize) -> usize {
    let mut depth = 0_usize;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b',' | b')' if depth == 0 => break,
            b'(' => depth += 1,
            b')' => depth -= 1,
            b'\'' | b'/' => at = skip_quoted(bytes, at) - 1,
            _ => {}
        }
        at += 1;
    }
    at
}

/// A word without the line breaks and the comments that a file may put inside or after it.
fn joined(word: &str) -> String {
    word.split("/*").next().unwrap_or_default().split_ascii_whitespace().collect()
}

impl<'a> Value<'a> {
    #[inline]
    pub(super) fn new(file: &'a Exchange<'a>, owner: u64, text: &'a str) -> Self {
        Self { file, owner, text: text[skip_blanks(text.as_bytes(), 0)..].trim_ascii_end() }
    }

    fn piece(self, text: &'a str) -> Self {
        Self::new(self.file, self.owner, text)
    }

    pub(super) fn damage(self, cause: Cause) -> Fault {
        Fault::Damage(self.file.error(self.owner, cause))
    }

    fn unexpected(self, expected: &str) -> Fault {
        self.damage(Cause::unexpected(expected, text::quoted(self.text)))
    }

    /// Whether it is left out or derived.
    pub(super) fn is_unset(self) -> bool {
        self.text.is_empty() || self.text.starts_with(['$', '*'])
    }

    pub(super) fn given(self) -> Option<Self> {
        (!self.is_unset()).then_some(self)
    }

    /// The name in `NAME(...)`, in capitals, and the list after it.
    pub(super) fn named(self) -> (Cow<'a, str>, Self) {
        let is_plain =
            |byte: &u8| byte.is_ascii_uppercase() || byte.is_ascii_digit() || *byte == b'_';
        let (name, rest) = self.text.split_at(self.text.bytes().take_while(is_plain).count());
        let list = self.piece(rest);
        if list.text.starts_with('(') {
            return (name.into(), list);
        }
        let (name, rest) = self.text.split_at(self.text.find('(').unwrap_or(self.text.len()));
        (joined(name).to_ascii_uppercase().into(), self.piece(rest))
    }

    /// The parts of `(A(...) B(...))`.
    pub(super) fn parts(self) -> impl Iterator<Item = (Cow<'a, str>, Self)> {
        let mut rest = self.piece(self.text.get(1..).unwrap_or_default());
        std::iter::from_fn(move || {
            let (name, list) = Some(rest).filter(|rest| !rest.text.starts_with(')'))?.named();
            let bytes = list.text.as_bytes();
            let mut end = *bytes.first().filter(|&&first| first == b'(').map(|_| &0)?;
            while end < bytes.len() && bytes[end] != b')' {
                end = item_end(bytes, end + 1);
            }
            let (own, after) = list.text.split_at((end + 1).min(bytes.len()));
            rest = self.piece(after);
            Some((name, self.piece(own)))
        })
    }

    /// The items of a list. One that is left out has none.
    pub(super) fn items(self) -> Reading<impl Iterator<Item = Self> + Clone> {
        if !self.text.starts_with('(') && !self.is_unset() {
            return Err(self.unexpected("a list"));
        }
        let bytes = self.text.as_bytes();
        let is_empty = self.is_unset() || bytes.get(skip_blanks(bytes, 1)) == Some(&b')');
        let mut next = (!is_empty).then_some(1);
        Ok(std::iter::from_fn(move || {
            let start = next?;
            let end = item_end(bytes, start);
            next = (bytes.get(end) == Some(&b',')).then_some(end + 1);
            Some(self.piece(&self.text[start..end]))
        }))
    }

    /// The first items of a list, after `skipped` that are left out.
    pub(super) fn first<const N: usize>(self, skipped: usize) -> Reading<[Self; N]> {
        let (mut first, mut items) = ([Self { text: "", ..self }; N], self.items()?);
        for (found, slot) in first.iter_mut().skip(skipped).enumerate() {
            let missing =
                || self.damage(Cause::unexpected(format_args!("{} fields", N - skipped), found));
            *slot = items.next().ok_or_else(missing)?;
        }
        Ok(first)
    }

    /// Reads each item of a list.
    pub(super) fn list<T>(self, read: impl FnMut(Self) -> Reading<T>) -> Reading<Vec<T>> {
        self.items()?.map(read).collect()
    }

    #[inline]
    pub(super) fn as_reference(self) -> Option<u64> {
        let digits = self.text.strip_prefix('#')?;
        digits.parse().ok().or_else(|| joined(digits).parse().ok())
    }

    pub(super) fn reference(self) -> Reading<u64> {
        self.as_reference().ok_or_else(|| match self.is_unset() {
            true => Fault::Unusable(format!("#{} leaves out an entity that it needs", self.owner)),
            false => self.unexpected("a reference such as #12"),
        })
    }

    pub(super) fn entity(self) -> Reading<Entity<'a>> {
        let id = self.reference()?;
        self.file.entity(id).ok_or_else(|| self.damage(Cause::Missing { id }))
    }

    /// A finite number, which may be wrapped as in `LENGTH_MEASURE(2.)`.
    pub(super) fn number(self) -> Reading<f64> {
        let slowly = || {
            let bare =
                if self.text.contains('(') { self.named().1.first::<1>(0).ok()?[0] } else { self };
            joined(bare.text).replace(['D', 'd'], "E").parse().ok()
        };
        match self.text.parse::<f64>().ok().or_else(slowly) {
            Some(number) if number.is_finite() => Ok(number),
            Some(_) => Err(self.damage(Cause::NotFinite { found: text::quoted(self.text) })),
            None => Err(self.unexpected("a number")),
        }
    }

    pub(super) fn count(self) -> Reading<usize> {
        text::whole(self.number()?, "a count").map_err(|cause| self.damage(cause))
    }

    /// The word in `.WORD.`, in capitals.
    pub(super) fn word(self) -> String {
        joined(self.text).trim_matches('.').to_ascii_uppercase()
    }

    /// Only `.F.` is false: an unknown value takes the usual sense.
    pub(super) fn is_true(self) -> bool {
        self.text == ".T." || !self.word().starts_with('F')
    }

    /// A string with its escapes undone, or nothing if it is no string.
    pub(super) fn string(self) -> String {
        let (bytes, mut end) = (self.text.as_bytes(), 0);
        while bytes.get(end) == Some(&b'\'') {
            end = skip_quoted(bytes, end);
        }
        let inner = self.text.get(1..end.saturating_sub(1)).unwrap_or_default();
        let unbroken: String = inner
            .chars()
            .filter(|c| !matches!(c, '\r' | '\n'))
            .take(16 * limits::CAD_NAME_CHARACTERS)
            .collect();
        let (mut decoded, mut rest) = (String::new(), unbroken.as_str());
        while let Some(character) = rest.chars().next() {
            let (text, after) =
                escape(rest).unwrap_or_else(|| (character.into(), &rest[character.len_utf8()..]));
            decoded += &text;
            rest = after;
        }
        decoded.trim().chars().take(limits::CAD_NAME_CHARACTERS).collect()
    }
}

/// What the escape at the start of a string stands for, and the rest. A backslash that starts
/// none is itself.
fn escape(text: &str) -> Option<(String, &str)> {
    let wide = |mark: &str, digits: usize| {
        let (codes, rest) = text.strip_prefix(mark)?.split_once("\\X0\\")?;
        let code = |digits: &[u8]| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
        Some((codes.as_bytes().chunks(digits).map(code).collect::<Option<Vec<u32>>>()?, rest))
    };
    if let Some(rest) = text.strip_prefix("''").or_else(|| text.strip_prefix("\\\\")) {
        Some((text[..1].to_owned(), rest))
    } else if let Some((units, rest)) = wide("\\X2\\", 4) {
        Some((
            String::from_utf16_lossy(
                &units.into_iter().map(|unit| unit as u16).collect::<Vec<_>>(),
            ),
            rest,
        ))
    } else if let Some((codes, rest)) = wide("\\X4\\", 8) {
        Some((codes.into_iter().filter_map(char::from_u32).collect(), rest))
    } else if let Some(rest) = text.strip_prefix("\\X\\") {
        Some((char::from(u8::from_str_radix(rest.get(..2)?, 16).ok()?).into(), &rest[2..]))
    } else if let Some(rest) = text.strip_prefix("\\S\\") {
        let low = rest.bytes().next().filter(u8::is_ascii)?;
        Some((char::from(low + 128).into(), rest.strip_prefix("''").unwrap_or(&rest[1..])))
    } else {
        // The choice of a code page, which is taken to be Latin-1.
        matches!(text.as_bytes(), [b'\\', b'P', b'A'..=b'I', b'\\', ..])
            .then(|| (String::new(), &text[4..]))
    }
}
