//! The lines of a file, sorted into its sections, and its directory.

use super::record::{Delimiters, Record, Values};
use crate::formats::fault::{self, Fault};
use crate::formats::limits::Limit;
use crate::formats::{Cause, ReadError, text};
use std::sync::atomic::AtomicUsize;

const LINE: usize = 80;
const FIELD: usize = 8;
/// The columns of a line that come before its section's letter.
const DATA: usize = 72;

/// A line without its section's letter and its sequence number, which is not to be trusted.
#[derive(Clone, Copy)]
pub(super) struct Card<'a> {
    pub(super) text: &'a str,
    pub(super) line: u32,
    /// For a line of parameters, the directory entry that it says it belongs to.
    owner: u32,
}

/// What the directory says of an entity.
pub(super) struct Entry<'a> {
    kind: i32,
    form: i32,
    pub(super) matrix: i32,
    pub(super) color: i32,
    /// Whether it is flagged as existing only as a part of another.
    pub(super) is_dependent: bool,
    /// Whether it is flagged as an annotation, a curve in parameters or a construction aid.
    pub(super) is_auxiliary: bool,
    pub(super) label: &'a str,
    line: u32,
    /// The index of its first line of parameters.
    first: u32,
}

pub(super) struct File<'a> {
    pub(super) global: Vec<Card<'a>>,
    pub(super) delimiters: Delimiters,
    entries: Vec<Entry<'a>>,
    parameters: Vec<Card<'a>>,
    /// Whether it has its last section.
    is_whole: bool,
    bytes_read: AtomicUsize,
    most_bytes: Limit,
}

/// The letter and the columns before it. They are found from the end, as a name with an accent
/// can shift them.
fn split_line(line: &str) -> Option<(u8, &str)> {
    if let (LINE, Some(&letter @ (b'D' | b'P'))) = (line.len(), line.as_bytes().get(DATA)) {
        return Some((letter, &line[..DATA]));
    }
    let rest = line.trim_end().trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches(' ');
    let letter =
        |at: usize| line.as_bytes().get(at).copied().filter(|letter| b"SGDPTC".contains(letter));
    let at = [rest.len().checked_sub(1)?, DATA].into_iter().find(|&at| letter(at).is_some())?;
    Some((letter(at)?, &line[..at]))
}

/// Some files have no line breaks at all.
fn lines(text: &str) -> Box<dyn Iterator<Item = text::Line<'_>> + '_> {
    let head = &text.as_bytes()[..text.len().min(4 * LINE)];
    if head.contains(&b'\n') || head.contains(&b'\r') {
        return Box::new(text::lines(text));
    }
    let starts = text.char_indices().map(|(at, _)| at).step_by(LINE);
    let ends = starts.clone().skip(1).chain([text.len()]);
    Box::new(starts.zip(ends).map(|(start, end)| text::Line { number: 1, text: &text[start..end] }))
}

/// A blank field is 0.
fn whole_number(field: &[u8]) -> Option<i32> {
    let digit = |sum: i32, byte: &u8| {
        sum.checked_mul(10)?.checked_add(char::from(*byte).to_digit(10)? as i32)
    };
    match field.trim_ascii() {
        [b'-', digits @ ..] => digits.iter().try_fold(0, digit).map(|number| -number),
        [b'+', digits @ ..] | digits => digits.iter().try_fold(0, digit),
    }
}

impl<'a> File<'a> {
    pub(super) fn index(text: &'a str) -> Result<Self, ReadError> {
        let (mut global, mut directory, mut parameters) = (Vec::new(), Vec::new(), Vec::new());
        let (mut is_whole, mut last) = (false, 1);
        let mut lines =
            lines(text).filter(|line| !line.text.trim_ascii_end().is_empty()).peekable();
        while let Some(text::Line { number, text }) = lines.next() {
            let card = |text| Card { text, line: number as u32, owner: 0 };
            last = number;
            match split_line(text).filter(|(_, data)| data.len() >= DATA - FIELD) {
                Some((b'C', _)) if global.is_empty() => {
                    let advice = "export it in the ordinary form of 80 columns";
                    return Err(
                        Cause::Unsupported { what: "compressed IGES".into(), advice }.into()
                    );
                }
                Some((b'G', data)) => global.push(card(data)),
                Some((b'D', data)) => directory.push(card(data)),
                Some((b'P', data)) => {
                    let (data, owner) = data.split_at(data.floor_char_boundary(data.len() - FIELD));
                    let owner = whole_number(owner.as_bytes()).unwrap_or(0).unsigned_abs();
                    parameters.push(Card { owner, ..card(data) });
                }
                Some((b'T', _)) => {
                    is_whole = true;
                    break;
                }
                _ if global.is_empty() && directory.is_empty() => {}
                _ if lines.peek().is_none() => break,
                _ => {
                    let expected = "a line of 80 columns with a section's letter in the 73rd";
                    return Err(Cause::unexpected(expected, text::quoted(text)).at(number));
                }
            }
        }
        if !is_whole && parameters.is_empty() {
            return Err(Cause::cut_short("the section of parameters").at(last));
        }
        let (pairs, odd) = directory.as_chunks();
        let mut entries: Vec<Entry> = (1..)
            .step_by(2)
            .zip(pairs)
            .map(|(id, pair)| entry(id, pair))
            .collect::<Result<_, _>>()?;
        if let [card] = odd {
            let cause = Cause::unexpected("two lines for each directory entry", "one");
            return Err(cause.at(card.line as usize).in_directory_entry(directory.len() as u64));
        }
        mend_pointers(&mut entries, &parameters);
        let is_lost = |entry: &Entry| entry.kind != 0 && entry.first as usize >= parameters.len();
        if let Some(index) = entries.iter().position(is_lost) {
            let error = match is_whole {
                true => Cause::syntax("it has no parameters").at(entries[index].line as usize),
                false => Cause::cut_short("its parameters").at(last),
            };
            return Err(error.in_directory_entry(2 * index as u64 + 1));
        }
        let (delimiters, most_bytes) = (Delimiters::of(&global), Limit::rereading(text.len()));
        let file = Self {
            global,
            delimiters,
            entries,
            parameters,
            is_whole,
            bytes_read: 0.into(),
            most_bytes,
        };
        // A file that is cut short in its last record is so whether or not that one is needed.
        file.entities()
            .max_by_key(|entity| entity.entry().first)
            .filter(|_| !is_whole)
            .map(Entity::record)
            .transpose()?;
        Ok(file)
    }

    pub(super) fn entity_count(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn entity(&'a self, index: usize) -> Entity<'a> {
        Entity { file: self, index }
    }

    pub(super) fn entities(&'a self) -> impl Iterator<Item = Entity<'a>> {
        (0..self.entries.len()).map(|index| self.entity(index))
    }
}

fn entry<'a>(id: u64, cards: &[Card<'a>; 2]) -> Result<Entry<'a>, ReadError> {
    let bytes = |card: usize, field: usize| &cards[card].text.as_bytes()[field * FIELD..][..FIELD];
    let number = |card: usize, field: usize| {
        whole_number(bytes(card, field)).ok_or_else(|| {
            let found = text::quoted(&String::from_utf8_lossy(bytes(card, field)));
            let cause = Cause::unexpected("a whole number", found);
            cause.at(cards[card].line as usize).in_directory_entry(id)
        })
    };
    let kind = number(0, 0)?;
    if ![kind, 0].contains(&number(1, 0)?) && kind != 0 {
        let cause = Cause::unexpected(format_args!("type {kind} on both lines"), number(1, 0)?);
        return Err(cause.at(cards[1].line as usize).in_directory_entry(id));
    }
    // Two digits each: hidden, dependent, use and hierarchy.
    let status = |digit: usize| cards[0].text.as_bytes().get(8 * FIELD + digit).copied();
    Ok(Entry {
        kind,
        form: number(1, 4)?,
        matrix: number(0, 6)?,
        color: number(1, 2).unwrap_or(0),
        is_dependent: matches!(status(3), Some(b'1' | b'3')),
        is_auxiliary: matches!(status(5), Some(b'1' | b'5' | b'6')),
        label: cards[1].text.get(7 * FIELD..8 * FIELD).unwrap_or_default().trim(),
        line: cards[0].line,
        first: number(0, 1)?.unsigned_abs().wrapping_sub(1),
    })
}

/// Where an entry does not point at the first line that names it, that line is believed.
fn mend_pointers(entries: &mut [Entry], parameters: &[Card]) {
    let mut first = 0;
    for run in parameters.chunk_by(|a, b| a.owner == b.owner) {
        let owner = run[0].owner as usize;
        if let Some(entry) = entries.get_mut(owner / 2).filter(|_| owner % 2 == 1) {
            let is_typed = |at: u32| {
                let text = parameters.get(at as usize).map_or("", |card| card.text).trim_start();
                text[..text.find(|c: char| !c.is_ascii_digit()).unwrap_or(0)].parse()
                    == Ok(entry.kind)
            };
            if entry.first != first && is_typed(first) {
                entry.first = first;
            }
        }
        first += run.len() as u32;
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    file: &'a File<'a>,
    pub(super) index: usize,
}

impl<'a> Entity<'a> {
    /// The number of its directory entry.
    pub(super) fn id(self) -> u64 {
        2 * self.index as u64 + 1
    }

    pub(super) fn entry(self) -> &'a Entry<'a> {
        &self.file.entries[self.index]
    }

    pub(super) fn kind(self) -> i32 {
        self.entry().kind
    }

    pub(super) fn form(self) -> i32 {
        self.entry().form
    }

    /// What one of its pointers stands for. 0 is nothing.
    pub(super) fn other(self, pointer: i64) -> Result<Option<Self>, ReadError> {
        let id = pointer.unsigned_abs();
        if id != 0 && (id.is_multiple_of(2) || id / 2 >= self.file.entries.len() as u64) {
            return Err(self.damage(Cause::Missing { id }));
        }
        Ok((id != 0).then_some(Self { index: (id / 2) as usize, ..self }))
    }

    /// Its lines of parameters, and any that follow.
    pub(super) fn cards(self) -> &'a [Card<'a>] {
        self.file.parameters.get(self.entry().first as usize..).unwrap_or_default()
    }

    pub(super) fn record(self) -> Result<Record<'a>, ReadError> {
        let (file, all) = (self.file, self.cards());
        let end = file.delimiters.record;
        // With wrong owners, it runs to the line that could end it.
        let owned = all.iter().take_while(|card| u64::from(card.owner) == self.id()).count();
        let ending = || {
            all.iter()
                .position(|card| card.text.as_bytes().contains(&end))
                .map_or(all.len(), |last| last + 1)
        };
        let cards = &all[..if owned > 0 { owned } else { ending() }];
        fault::add(&file.bytes_read, LINE * cards.len(), file.most_bytes)
            .map_err(|cause| self.damage(cause))?;
        let record = Record { entity: self, values: Values::parse(cards, file.delimiters) };
        if !record.values.is_ended && !file.is_whole && cards.len() == all.len() {
            let line = cards.last().map_or(self.entry().line, |card| card.line) as usize;
            return Err(Cause::cut_short("the rest of its parameters")
                .at(line)
                .in_directory_entry(self.id()));
        }
        record.check_type()?;
        Ok(record)
    }

    pub(super) fn damage(self, cause: Cause) -> ReadError {
        let line = self.cards().first().map_or(self.entry().line, |card| card.line);
        cause.at(line as usize).in_directory_entry(self.id())
    }

    pub(super) fn unusable(self, reason: impl std::fmt::Display) -> Fault {
        Fault::Unusable(format!("#{} {reason}", self.id()))
    }

    pub(super) fn unknown(self, role: &str) -> Fault {
        self.unusable(format_args!("is of type {}, which is not read as {role}", self.kind()))
    }
}
