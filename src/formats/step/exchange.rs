//! Finds the records of a file in one pass, without parsing them.

use super::value::{Value, skip_blanks, skip_quoted};
use super::{Fault, Reading};
use crate::formats::{Cause, ReadError, text};
use std::borrow::Cow;
use std::sync::OnceLock;

#[derive(Clone, Copy)]
struct Record {
    id: u64,
    /// From after the `=` to before the `;`.
    start: u32,
    end: u32,
}

pub(super) struct Exchange<'a> {
    text: &'a str,
    /// By number.
    records: Vec<Record>,
    /// Where numbers are dense, one more than the index of each one's record, or zero.
    places: Vec<u32>,
    /// The byte that ends a line, and how many come before each block of the text.
    lines: OnceLock<(u8, Vec<usize>)>,
}

/// A simple entity `NAME(fields)`, or a complex one `(A(fields) B(fields))`, whose name is empty.
#[derive(Clone)]
pub(super) struct Entity<'a> {
    pub(super) id: u64,
    pub(super) name: Cow<'a, str>,
    body: Value<'a>,
}

impl<'a> Exchange<'a> {
    pub(super) fn index(text: &'a str) -> Result<Self, ReadError> {
        let bytes = text.as_bytes();
        let mut file = Self {
            text,
            records: Vec::with_capacity(text.len() / 80),
            places: Vec::new(),
            lines: OnceLock::new(),
        };
        let (mut start, mut is_open, mut has_data) = (skip_blanks(bytes, 0), true, false);
        while start < bytes.len() {
            let Some(end) = statement_end(bytes, start) else {
                return Err(
                    Cause::cut_short("the `;` that ends this record").at(file.line_at(start))
                );
            };
            if bytes[start] == b'#' {
                let equals =
                    bytes[start..end].iter().position(|&byte| byte == b'=').map(|at| start + at);
                let id = equals
                    .and_then(|equals| Value::new(&file, 0, &text[start..equals]).as_reference());
                let (Some(equals), Some(id)) = (equals, id) else {
                    return Err(Cause::unexpected(
                        "`#`, a number and `=`",
                        text::quoted(&text[start..end]),
                    )
                    .at(file.line_at(start)));
                };
                file.records.push(Record { id, start: equals as u32 + 1, end: end as u32 });
                is_open = true;
            } else {
                let is = |word: &str| {
                    bytes[start..end]
                        .get(..word.len())
                        .is_some_and(|own| own.eq_ignore_ascii_case(word.as_bytes()))
                };
                has_data |= is("DATA");
                is_open = !(is("ENDSEC") || is("END-ISO"));
                if is("END-ISO") {
                    break;
                }
            }
            start = skip_blanks(bytes, end + 1);
        }
        if is_open || !has_data {
            return Err(Cause::cut_short("a `DATA` section that ends with `ENDSEC`")
                .at(file.line_at(text.trim_end().len())));
        }
        file.sort()?;
        Ok(file)
    }

    fn sort(&mut self) -> Result<(), ReadError> {
        self.records.sort_unstable_by_key(|record| (record.id, record.start));
        let text = |record: &Record| &self.text[record.start as usize..record.end as usize];
        if let Some([_, second]) =
            self.records.array_windows().find(|[a, b]| a.id == b.id && text(a) != text(b))
        {
            let cause = Cause::syntax(format_args!("#{} is defined twice", second.id));
            return Err(cause.at(self.line_at(second.start as usize)));
        }
        self.records.dedup_by_key(|record| record.id);
        if let Some(last) =
            self.records.last().filter(|last| last.id < 8 * self.records.len() as u64)
        {
            self.places = vec![0; last.id as usize + 1];
            (1..)
                .zip(&self.records)
                .for_each(|(place, record)| self.places[record.id as usize] = place);
        }
        Ok(())
    }

    /// An error may be made and then let pass, any number of times, so none reads the whole file.
    fn line_at(&self, offset: usize) -> usize {
        const BLOCK: usize = 1 << 12;
        let bytes = self.text.as_bytes();
        let (ending, before) = self.lines.get_or_init(|| {
            let ending = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
            let counts =
                bytes.chunks(BLOCK).map(|block| memchr::memchr_iter(ending, block).count());
            let totals = counts.scan(0, |total, count| {
                *total += count;
                Some(*total)
            });
            (ending, [0].into_iter().chain(totals).collect())
        });
        1 + before[offset / BLOCK]
            + memchr::memchr_iter(*ending, &bytes[offset - offset % BLOCK..offset]).count()
    }

    fn record(&self, id: u64) -> Option<&Record> {
        if self.places.is_empty() {
            return self
                .records
                .binary_search_by_key(&id, |record| record.id)
                .ok()
                .map(|index| &self.records[index]);
        }
        self.records.get((*self.places.get(usize::try_from(id).ok()?)? as usize).checked_sub(1)?)
    }

    /// The error for something wrong in entity `id`.
    pub(super) fn error(&self, id: u64, cause: Cause) -> ReadError {
        let line = self.record(id).map_or(1, |record| self.line_at(record.start as usize));
        cause.at(line).in_entity(id)
    }

    pub(super) fn entity(&'a self, id: u64) -> Option<Entity<'a>> {
        self.record(id).map(|record| self.parse(record))
    }

    /// From after the `=` to before the `;`.
    pub(super) fn text_of(&self, id: u64) -> Option<&'a str> {
        self.record(id).map(|record| &self.text[record.start as usize..record.end as usize])
    }

    /// Those that start with one of `skipped` are not parsed.
    pub(super) fn entities<const N: usize>(
        &'a self,
        skipped: [&'static str; N],
    ) -> impl Iterator<Item = Entity<'a>> {
        let is_wanted = move |record: &&Record| {
            let text = self.text[record.start as usize..].trim_ascii_start();
            !skipped.iter().any(|start| text.starts_with(start))
        };
        self.records.iter().filter(is_wanted).map(|record| self.parse(record))
    }

    fn parse(&'a self, record: &Record) -> Entity<'a> {
        let (name, body) =
            Value::new(self, record.id, &self.text[record.start as usize..record.end as usize])
                .named();
        Entity { id: record.id, name, body }
    }
}

/// The next `;` outside strings and comments.
fn statement_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr3(b';', b'\'', b'/', bytes.get(at..)?)?;
        if bytes[at] == b';' {
            return Some(at);
        }
        at = skip_quoted(bytes, at);
    }
}

impl<'a> Entity<'a> {
    /// The parts of a complex entity, or else the entity itself.
    pub(super) fn parts(&self) -> impl Iterator<Item = Entity<'a>> + use<'a> {
        let (id, is_complex) = (self.id, self.name.is_empty());
        let parts = is_complex
            .then(|| self.body.parts().map(move |(name, body)| Entity { id, name, body }));
        parts.into_iter().flatten().chain((!is_complex).then(|| self.clone()))
    }

    /// The part of this name. A simple entity has only that of its own name, with all its fields.
    pub(super) fn part(&self, name: &str) -> Option<Entity<'a>> {
        if !self.name.is_empty() {
            return (self.name == name).then(|| self.clone());
        }
        self.parts().find(|part| part.name == name)
    }

    /// The entity as a simple one of one of these kinds. In a complex one the inherited fields are
    /// in other parts, so `inherited` empty fields stand in for them.
    pub(super) fn fields_as<const N: usize>(
        &self,
        name: &str,
        inherited: usize,
    ) -> Option<Reading<[Value<'a>; N]>> {
        let part = self.part(name)?;
        Some(part.body.first(if self.name.is_empty() { inherited } else { 0 }))
    }

    /// The first fields of a simple entity or a part.
    pub(super) fn fields<const N: usize>(&self) -> Reading<[Value<'a>; N]> {
        self.body.first(0)
    }

    pub(super) fn all_fields(&self) -> Reading<Vec<Value<'a>>> {
        Ok(self.body.items()?.collect())
    }

    /// Its kind, for a message.
    pub(super) fn kind(&self) -> String {
        let names: Vec<_> = self
            .parts()
            .take(8)
            .map(|part| {
                part.name.chars().filter(char::is_ascii_graphic).take(64).collect::<String>()
            })
            .collect();
        names.join(" ")
    }

    pub(super) fn damage(&self, cause: Cause) -> Fault {
        self.body.damage(cause)
    }

    pub(super) fn unusable(&self, reason: impl std::fmt::Display) -> Fault {
        Fault::Unusable(format!("#{} {reason}", self.id))
    }

    pub(super) fn unknown(&self, role: &str) -> Fault {
        self.unusable(format_args!("is a {}, which is not read as {role}", self.kind()))
    }
}
