//! The quick way through lines that hold only numbers and spaces, as most of a large file does.

use crate::formats::limits;

/// A thread takes about this many bytes at a time.
const PASSAGE_LENGTH: usize = 1 << 16;

/// Where a row starts. The limits keep both within `u32`.
pub struct Start {
    pub line: u32,
    pub number: u32,
}

/// What a passage holds. Its lines are counted from 1, and its numbers from 0.
pub struct Plain {
    pub numbers: Vec<f64>,
    pub starts: Vec<Start>,
    pub line_ends: usize,
}

/// Cuts a text after line feeds.
pub fn passages(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let beyond = text.as_bytes().get(PASSAGE_LENGTH..).unwrap_or_default();
        let end = memchr::memchr(b'\n', beyond).map_or(text.len(), |at| PASSAGE_LENGTH + at + 1);
        let passage;
        (passage, text) = text.split_at(end);
        Some(passage).filter(|passage| !passage.is_empty())
    })
}

impl Plain {
    /// `None` if the passage has anything else, be it a comment or a fault.
    pub fn read(passage: &str) -> Option<Self> {
        let room = passage.len().min(PASSAGE_LENGTH) / 8;
        let (mut numbers, mut starts) = (Vec::with_capacity(room), Vec::with_capacity(room / 2));
        let (mut rest, mut line, mut last_row) = (passage.as_bytes(), 1, 0);
        loop {
            rest = match rest {
                [] => return Some(Self { numbers, starts, line_ends: line as usize - 1 }),
                [b' ' | b'\t', after @ ..] => after,
                [b'\n', after @ ..] | [b'\r', b'\n', after @ ..] => {
                    line += 1;
                    after
                }
                _ => {
                    let (number, length) =
                        short_decimal(rest).or_else(|| fast_float2::parse_partial(rest).ok())?;
                    let is_word = rest.get(length).is_none_or(u8::is_ascii_whitespace);
                    if !is_word || !number.is_finite() || numbers.len() == limits::LINE_WORDS.most {
                        return None;
                    }
                    if std::mem::replace(&mut last_row, line) != line {
                        starts.push(Start { line, number: numbers.len() as u32 });
                    }
                    numbers.push(number);
                    &rest[length..]
                }
            };
        }
    }
}

/// The value and length of a number with no exponent and up to seven digits on each side of its
/// point. It has no branch on either count, which makes it three times as fast as a general parser.
/// Both the digits and the power of ten are exact in `f64`, so their quotient is rounded correctly
/// (Clinger, 1990).
#[inline(always)]
fn short_decimal(text: &[u8]) -> Option<(f64, usize)> {
    const POWERS: [u32; 8] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];
    let text = text.first_chunk::<24>()?;
    let sign = usize::from(text[0] == b'-');
    let (whole, count) = leading_digits(text[sign..].first_chunk()?)?;
    let (mut end, mut fraction, mut places) = (sign + count, 0, 0);
    if text[end] == b'.' {
        (fraction, places) = leading_digits(text[end + 1..].first_chunk()?)?;
        end += 1 + places;
    }
    let value = (whole * i64::from(POWERS[places]) + fraction) as f64 / f64::from(POWERS[places]);
    (text[end] <= b' ').then(|| (f64::from_bits(value.to_bits() | (sign as u64) << 63), end))
}

/// The value and count of the digits at the start, if there are from one to seven.
#[inline(always)]
fn leading_digits(bytes: &[u8; 8]) -> Option<(i64, usize)> {
    const EACH: u64 = u64::MAX / 255;
    let digits = u64::from_le_bytes(*bytes) ^ (EACH * b'0' as u64);
    // A byte above 9 gets its high bit set. What it carries can spoil only later bytes.
    let others = (digits | digits.wrapping_add(EACH * 0x76)) & (EACH * 0x80);
    let count =
        Some(others.trailing_zeros() as usize / 8).filter(|count| (1..8).contains(count))?;
    // Neighbours are joined into pairs, then fours, then all eight.
    let ones = digits << (64 - 8 * count);
    let pairs = (ones * 10 + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((fours as u32 * 10_000 + (fours >> 32) as u32).into(), count))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_read_as_the_standard_library_reads_it_or_left_alone() {
        let (mut random, mut numbers) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..200_000 {
            let symbols = b"01234567890123456789012345678900999..-+e:/";
            let word: String = (0..random.usize(1..18))
                .map(|_| char::from(symbols[random.usize(..symbols.len())]))
                .collect();
            let expected = word.parse::<f64>().ok().filter(|number| number.is_finite());
            let read = Plain::read(&format!("{word}{:30}", "\n"));
            assert_eq!(
                read.map(|plain| plain.numbers[0].to_bits()),
                expected.map(f64::to_bits),
                "{word}"
            );
            numbers += usize::from(expected.is_some());
        }
        assert!(numbers > 50_000);
    }
}
