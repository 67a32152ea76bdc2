//! Numbers as text, fast enough for the hundred million that an OBJ file can have.
//!
//! Each is stored with room to spare, as a store of a fixed length takes one instruction.

use crate::formats::text::Text;

/// No number touches more bytes.
pub const ROOM: usize = 32;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The digits of a number below 10⁴, from 0 to 9, with the first in the lowest byte.
#[inline(always)]
fn four_digits(number: u32) -> u64 {
    // A power of two, so that a mask is the check on an index.
    static QUADS: [[u8; 4]; 1 << 14] = {
        let (mut quads, mut k) = ([[0; 4]; 1 << 14], 0);
        while k < 10_000 {
            quads[k] =
                [(k / 1000) as u8, (k / 100 % 10) as u8, (k / 10 % 10) as u8, (k % 10) as u8];
            k += 1;
        }
        quads
    };
    u32::from_le_bytes(QUADS[number as usize % QUADS.len()]).into()
}

#[inline(always)]
fn eight_digits(number: u32) -> u64 {
    four_digits(number / 10_000) | four_digits(number % 10_000) << 32
}

/// The text of a number below 10⁸, and its length.
#[inline(always)]
pub fn short_whole(number: u32) -> ([u8; 8], usize) {
    let digits = if number < 10_000 { four_digits(number) << 32 } else { eight_digits(number) };
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    ((digits >> (8 * zeros) | ZEROS).to_le_bytes(), 8 - zeros)
}

/// Writes what [`Text::short_number`] does, and returns its length.
#[inline(always)]
pub fn float(number: f32, out: &mut [u8; ROOM]) -> usize {
    let Some((whole, fraction)) = shortest(number.abs()) else { return any_float(number, out) };
    let (sign, (digits, length)) = (usize::from(number < 0.0), short_whole(whole));
    let point = sign + length;
    out[0] = b'-';
    out[sign..][..8].copy_from_slice(&digits);
    out[point] = b'.';
    let early = four_digits((fraction / 100_000_000) as u32);
    let late = eight_digits((fraction % 100_000_000) as u32);
    out[point + 1..][..8].copy_from_slice(&(early | ZEROS).to_le_bytes());
    out[point + 5..][..8].copy_from_slice(&(late | ZEROS).to_le_bytes());
    let (last, end) = if late == 0 { (early | 1, point + 9) } else { (late, point + 13) };
    end - last.leading_zeros() as usize / 8
}

#[inline(never)]
fn any_float(number: f32, out: &mut [u8; ROOM]) -> usize {
    let mut rest = &mut out[..];
    rest.short_number(number).expect("an f32 takes fewer than 20 bytes");
    ROOM - rest.len()
}

/// The whole part and 12 places of the shortest decimal that reads back as a number of usual size.
///
/// Giulietti's Schubfach method, where 64 bits make it exact: in units of 10⁻ᵏ for which the gap
/// between floats is from 1 to 10, the numbers that round to this one include the nearest integer
/// and at most one multiple of ten. Ties, and the uneven gaps of a power of two, are left out.
#[inline(always)]
fn shortest(number: f32) -> Option<(u32, u64)> {
    /// For a gap of 2⁻ᵍ: 5ᵏ, g - k, and 10^(12 - k).
    const SCALES: [(u64, u32, u64); 40] = {
        let (mut scales, mut g) = ([(0, 0, 0); 40], 1);
        while g < 40 {
            let k = (1_u64 << g).ilog10() + 1;
            scales[g] = (5_u64.pow(k), g as u32 - k, 10_u64.pow(12 - k));
            g += 1;
        }
        scales
    };
    let (mantissa, gap) =
        (number.to_bits() & 0x7f_ffff, 150_u32.wrapping_sub(number.to_bits() >> 23));
    if mantissa == 0 || !(2..40).contains(&gap) {
        return None;
    }
    let ((fives, shift, tens), mantissa) = (SCALES[gap as usize], u64::from(mantissa | 1 << 23));
    // No whole number but this one rounds to it, so only the fraction has a choice.
    let (whole, fraction) = (mantissa >> gap, mantissa & ((1 << gap) - 1));
    let (middle, half) = (2 * fraction * fives, 1 << shift);
    let round = ((middle + fives) >> (shift + 1)) / 10 * 10;
    if middle & (2 * half - 1) == half {
        return None;
    }
    let is_round = (round << (shift + 1)) + fives > middle;
    let digits = std::hint::select_unpredictable(is_round, round, (middle + half) >> (shift + 1));
    Some((whole as u32, digits * tens))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(number: f32) {
        let [mut own, mut other] = [[0; ROOM]; 2];
        let (own_length, other_length) = (float(number, &mut own), any_float(number, &mut other));
        assert_eq!(own[..own_length], other[..other_length], "{number}");
    }

    #[test]
    fn a_float_is_written_as_the_general_formatter_writes_it() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300_000 {
            let cut = random.u32(..24);
            let number = f32::from_bits(random.u32(100 << 23..160 << 23) >> cut << cut);
            [number, -number, number.next_up(), number.next_down()].into_iter().for_each(check);
            check(random.i16(..) as f32 / 1000.0);
        }
        [0.0, -0.0, f32::MAX, f32::MIN, 1e-45].into_iter().for_each(check);
    }

    #[test]
    #[ignore = "takes a minute"]
    fn so_is_every_float_of_usual_size() {
        (108 << 23..152 << 23).map(f32::from_bits).for_each(check);
    }
}
