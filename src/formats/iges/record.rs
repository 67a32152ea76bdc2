//! The parameters of an entity, or of the header.

use super::sections::{Card, Entity};
use crate::formats::fault::Reading;
use crate::formats::{Cause, ReadError, limits, text};
use glam::DVec3;

#[derive(Clone, Copy)]
pub(super) struct Delimiters {
    parameter: u8,
    pub(super) record: u8,
}

impl Delimiters {
    /// The header starts with each as a string of one character, or with nothing for the usual one.
    pub(super) fn of(global: &[Card]) -> Self {
        fn given(text: &[u8], usual: u8) -> (u8, &[u8]) {
            match text.trim_ascii_start() {
                [b'1', b'H' | b'h', mark, rest @ ..] if mark.is_ascii_punctuation() => {
                    (*mark, rest)
                }
                rest => (usual, rest),
            }
        }
        let (parameter, rest) = given(global.first().map_or("", |card| card.text).as_bytes(), b',');
        Self { parameter, record: given(rest.get(1..).unwrap_or_default(), b';').0 }
    }
}

/// The parameters of some lines.
#[derive(Default)]
pub(super) struct Values {
    /// 0 for a blank, and NaN for whatever is not a finite number.
    pub(super) numbers: Vec<f64>,
    /// For each NaN, in order: its index, the index of its line, and the string or the word.
    texts: Vec<(usize, usize, String)>,
    /// Whether the delimiter of a record was met.
    pub(super) is_ended: bool,
}

/// A Hollerith string, such as `3Habc`, and what follows it.
fn string(text: &str, marks: [u8; 2]) -> Option<(&str, &str)> {
    let digits = text.bytes().position(|byte| !byte.is_ascii_digit())?;
    let rest = text[digits..].strip_prefix(['H', 'h'])?;
    let count = text[..digits].parse().ok()?;
    let in_characters = rest.char_indices().nth(count).map_or(rest.len(), |(at, _)| at);
    let is_end = |&at: &usize| rest.as_bytes().get(at).is_some_and(|byte| marks.contains(byte));
    // Programs that write UTF-8 mostly count its bytes.
    Some(rest.split_at([count, in_characters].into_iter().find(is_end).unwrap_or(in_characters)))
}

impl Values {
    pub(super) fn parse(cards: &[Card], Delimiters { parameter, record }: Delimiters) -> Self {
        let joined = cards.iter().map(|card| card.text).collect::<Vec<_>>().concat();
        let (mut values, mut rest) = (Self::default(), joined.trim_ascii_start());
        while !rest.is_empty() && !values.is_ended {
            let start = joined.len() - rest.len();
            let (string, after) = string(rest, [parameter, record]).unzip();
            rest = after.unwrap_or(rest);
            let end = memchr::memchr2(parameter, record, rest.as_bytes());
            let word = rest[..end.unwrap_or(rest.len())].trim_ascii_end();
            let number = if string.is_some() { f64::NAN } else { number(word) };
            if number.is_nan() {
                let card = start * cards.len() / joined.len();
                values.texts.push((values.numbers.len(), card, string.unwrap_or(word).to_owned()));
            }
            values.numbers.push(number);
            values.is_ended = end.is_some_and(|end| rest.as_bytes()[end] == record);
            rest = end.map_or("", |end| rest[end + 1..].trim_ascii_start());
        }
        values
    }

    fn text_at(&self, index: usize) -> Option<&(usize, usize, String)> {
        self.texts.binary_search_by_key(&index, |text| text.0).ok().map(|at| &self.texts[at])
    }

    /// Empty unless it is a string.
    pub(super) fn text(&self, index: usize) -> &str {
        let text = self.text_at(index).map_or("", |text| text.2.trim());
        text.char_indices().nth(limits::CAD_NAME_CHARACTERS).map_or(text, |(end, _)| &text[..end])
    }
}

fn number(word: &str) -> f64 {
    let respelt = || {
        // Some programs break a number at the end of a line, or leave a blank before its exponent.
        let respell = |byte: u8| if matches!(byte, b'D' | b'd') { b'e' } else { byte };
        let (mut room, mut length) = ([0; 64], 0);
        for byte in word.bytes().filter(|&byte| byte != b' ') {
            *room.get_mut(length)? = respell(byte);
            length += 1;
        }
        str::from_utf8(&room[..length]).ok()?.parse().ok()
    };
    let number = if word.is_empty() { Some(0.0) } else { word.parse().ok().or_else(respelt) };
    number.filter(|number: &f64| number.is_finite()).unwrap_or(f64::NAN)
}

pub(super) struct Record<'a> {
    pub(super) entity: Entity<'a>,
    /// The first is the entity's type.
    pub(super) values: Values,
}

impl<'a> Record<'a> {
    pub(super) fn check_type(&self) -> Result<(), ReadError> {
        let (found, kind) = (self.number(0)?, self.entity.kind());
        if found == f64::from(kind) {
            return Ok(());
        }
        Err(self
            .entity
            .damage(Cause::unexpected(format_args!("the parameters of type {kind}"), found)))
    }

    /// One that is left out is 0.
    fn number(&self, index: usize) -> Result<f64, ReadError> {
        let number = self.values.numbers.get(index).copied().unwrap_or(0.0);
        let Some((_, card, word)) = number.is_nan().then(|| self.values.text_at(index)).flatten()
        else {
            limits::check_coordinate(number).map_err(|cause| self.entity.damage(cause))?;
            return Ok(number);
        };
        let cause =
            text::number(word).err().unwrap_or_else(|| Cause::unexpected("a number", "a string"));
        Err(cause.at(self.entity.cards()[*card].line as usize).in_directory_entry(self.entity.id()))
    }

    pub(super) fn fields(&self) -> Fields<'a, '_> {
        self.fields_from(1)
    }

    pub(super) fn fields_from(&self, next: usize) -> Fields<'a, '_> {
        Fields { record: self, next }
    }
}

/// Reads a record's parameters in order.
pub(super) struct Fields<'a, 'r> {
    record: &'r Record<'a>,
    next: usize,
}

impl<'a> Fields<'a, '_> {
    pub(super) fn skip(&mut self, count: usize) -> &mut Self {
        self.next = self.next.saturating_add(count);
        self
    }

    pub(super) fn number(&mut self) -> Reading<f64> {
        let number = self.record.number(self.next)?;
        self.skip(1);
        Ok(number)
    }

    pub(super) fn numbers<const N: usize>(&mut self) -> Reading<[f64; N]> {
        let mut numbers = [0.0; N];
        numbers.iter_mut().try_for_each(|number| self.number().map(|read| *number = read))?;
        Ok(numbers)
    }

    pub(super) fn point(&mut self) -> Reading<DVec3> {
        self.numbers().map(DVec3::from)
    }

    pub(super) fn flag(&mut self) -> Reading<bool> {
        Ok(self.number()? != 0.0)
    }

    /// A count, or an index. It is no greater than any file's size.
    pub(super) fn count(&mut self) -> Reading<usize> {
        let count = text::whole(self.number()?, "a count");
        Ok(count
            .map_err(|cause| self.record.entity.unusable(format_args!("is wrong: {cause}")))?
            .min(limits::FILE_SIZE.most))
    }

    pub(super) fn optional(&mut self) -> Reading<Option<Entity<'a>>> {
        let pointer = self.number()?;
        Ok(self.record.entity.other(pointer as i64)?)
    }

    pub(super) fn entity(&mut self) -> Reading<Entity<'a>> {
        self.optional()?.ok_or_else(|| self.record.entity.unusable("lacks one of its parts"))
    }

    /// `count` items, each of which has at least `width` parameters.
    pub(super) fn list<T>(
        &mut self,
        [count, width]: [usize; 2],
        mut item: impl FnMut(&mut Self) -> Reading<T>,
    ) -> Reading<Vec<T>> {
        if count.saturating_mul(width) > self.record.values.numbers.len().saturating_sub(self.next)
        {
            return Err(self
                .record
                .entity
                .unusable("has fewer parameters than its counts call for"));
        }
        let mut items = Vec::with_capacity(count);
        for _ in 0..count {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A count, and that many items.
    pub(super) fn counted<T>(
        &mut self,
        width: usize,
        item: impl FnMut(&mut Self) -> Reading<T>,
    ) -> Reading<Vec<T>> {
        let count = self.count()?;
        self.list([count, width], item)
    }

    /// A count, and that many pointers, of which those to nothing are left out.
    pub(super) fn entities(&mut self) -> Reading<Vec<Entity<'a>>> {
        Ok(self.counted(1, Self::optional)?.into_iter().flatten().collect())
    }
}
