//! The quick way through lines that hold only numbers and spaces, as most of a large file does.

use crate::formats::limits;
use crate::geometry::lanes::with_simd;
use fearless_simd::{Simd, prelude::*, u8x16, u8x64, u16x8, u32x4, u64x2};

/// A thread takes about this many bytes at a time.
pub const PASSAGE_LENGTH: usize = 1 << 16;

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
    pub fn read(passage: &[u8]) -> Option<Self> {
        with_simd!(simd => Self::read_with(simd, passage))
    }

    /// Words are found 64 bytes at a time, so that no number has to wait for the one before.
    #[inline(always)]
    fn read_with<S: Simd>(simd: S, passage: &[u8]) -> Option<Self> {
        let room = passage.len().min(2 * PASSAGE_LENGTH) / 8;
        let (mut numbers, mut starts) = (Vec::with_capacity(room), Vec::with_capacity(room / 2));
        let (blocks, tail) = passage.as_chunks::<64>();
        let mut last = [b' '; 64];
        last[..tail.len()].copy_from_slice(tail);
        let (mut first_line, mut last_row, mut after_blank, mut after_return) = (1, 0, 1, 0);
        for index in 0..blocks.len() + 1 {
            let bytes = u8x64::load_array_ref(simd, blocks.get(index).unwrap_or(&last));
            let (feeds, returns) =
                (bytes.simd_eq(b'\n').to_bitmask(), bytes.simd_eq(b'\r').to_bitmask());
            let blanks =
                feeds | returns | (bytes.simd_eq(b' ') | bytes.simd_eq(b'\t')).to_bitmask();
            if (returns << 1 | after_return) & !feeds != 0
                || numbers.len() + 64 > limits::LINE_WORDS.most
            {
                return None;
            }
            let mut words = !blanks & (blanks << 1 | after_blank);
            while words != 0 {
                let rest = &passage[64 * index + words.trailing_zeros() as usize..];
                let line = first_line + (feeds & (words ^ (words - 1))).count_ones();
                if std::mem::replace(&mut last_row, line) != line {
                    starts.push(Start { line, number: numbers.len() as u32 });
                }
                numbers.push(match short_decimal(simd, rest) {
                    Some(number) => number,
                    None => any_number(rest)?,
                });
                words &= words - 1;
            }
            first_line += feeds.count_ones();
            (after_blank, after_return) = (blanks >> 63, returns >> 63);
        }
        Some(Self { numbers, starts, line_ends: first_line as usize - 1 })
    }
}

#[inline(always)]
fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

/// The value of the first word.
fn any_number(text: &[u8]) -> Option<f64> {
    let (number, length) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    (text.get(length).is_none_or(is_blank) && number.is_finite()).then_some(number)
}

/// The same for a word of up to 15 characters, with no exponent, and with at most seven digits before
/// its point and eight after it. That takes no branch on either count. Both the digits and the power
/// of ten are exact in `f64`, so their quotient is rounded correctly (Clinger, 1990).
#[inline(always)]
fn short_decimal<S: Simd>(simd: S, text: &[u8]) -> Option<f64> {
    /// For each place of the point, where the eight digits before it and the eight after it are.
    static AROUND: [[u8; 16]; 8] = {
        let (mut around, mut k) = ([[0; 16]; 8], 0);
        while k < 128 {
            around[k / 16][k % 16] = (k / 16 + k % 16 + k % 16 / 8).wrapping_sub(8) as u8;
            k += 1;
        }
        around
    };
    const PLACES: [u8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    let text = text.first_chunk::<17>()?;
    let sign = usize::from(text[0] == b'-');
    let text = text[sign..].first_chunk::<16>()?;
    let digits = u8x16::load_array_ref(simd, text) - b'0';
    let others = !digits.simd_le(9).to_bitmask();
    let point = Some(others.trailing_zeros() as usize).filter(|point| (1..8).contains(point))?;
    let end =
        if text[point] == b'.' { (others & (others - 1)).trailing_zeros() as usize } else { point };
    if end > point + 9 || !text.get(end).is_some_and(is_blank) {
        return None;
    }
    let is_own = u8x16::load_array(simd, PLACES).simd_lt(end as u8);
    let ones = is_own.select(digits, u8x16::splat(simd, 0)).swizzle_dyn_precise(AROUND[point]);
    // Neighbours are joined into pairs, then fours, then eights.
    let pairs = (ones.bitcast::<u16x8<S>>() * (10 << 8 | 1)) >> 8;
    let fours = (pairs.bitcast::<u32x4<S>>() * (100 << 16 | 1)) >> 16;
    let [whole, fraction] = *fours.bitcast::<u64x2<S>>();
    let eights = |fours: u64| (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64;
    let value = (eights(whole) * 100_000_000 + eights(fraction)) as f64 / 1e8;
    Some(f64::from_bits(value.to_bits() | (sign as u64) << 63))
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
            let read = Plain::read(format!("{word}\n12.5 {:30}", "").as_bytes());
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
