//! The few AVX2 and AVX-512 instructions that portable SIMD cannot express.

use super::lanes::CacheLine;
use fearless_simd::{f32x16, prelude::*};
use std::arch::x86_64::*;

type Row = [f32; 16];

#[inline(always)]
fn load(avx512: fearless_simd::Avx512, row: Row) -> __m512 {
    f32x16::load_array(avx512, row).into()
}

#[inline(always)]
fn unload(avx512: fearless_simd::Avx512, vector: __m512) -> Row {
    *f32x16::simd_from(avx512, vector)
}

fearless_simd::kernel!(
    #[inline(always)]
    pub fn interleave(_avx2: Avx2, rows: [__m256; 6]) -> [__m256; 6] {
        // Pairs of rows, for vertices 0 1 | 4 5 and for 2 3 | 6 7.
        let [x, y, z, nx, ny, nz] = rows;
        let low = [_mm256_unpacklo_ps(x, y), _mm256_unpacklo_ps(z, nx), _mm256_unpacklo_ps(ny, nz)];
        let high =
            [_mm256_unpackhi_ps(x, y), _mm256_unpackhi_ps(z, nx), _mm256_unpackhi_ps(ny, nz)];
        // Each half of these holds a third of two neighbouring vertices.
        let a = _mm256_shuffle_ps::<0x44>(low[0], low[1]);
        let b = _mm256_shuffle_ps::<0xe4>(low[2], low[0]);
        let c = _mm256_shuffle_ps::<0xee>(low[1], low[2]);
        let d = _mm256_shuffle_ps::<0x44>(high[0], high[1]);
        let e = _mm256_shuffle_ps::<0xe4>(high[2], high[0]);
        let f = _mm256_shuffle_ps::<0xee>(high[1], high[2]);
        [
            _mm256_permute2f128_ps::<0x20>(a, b),
            _mm256_permute2f128_ps::<0x20>(c, d),
            _mm256_permute2f128_ps::<0x20>(e, f),
            _mm256_permute2f128_ps::<0x31>(a, b),
            _mm256_permute2f128_ps::<0x31>(c, d),
            _mm256_permute2f128_ps::<0x31>(e, f),
        ]
    }
);

fearless_simd::kernel!(
    #[inline(always)]
    #[expect(unsafe_code, reason = "non-temporal stores have no safe form")]
    pub fn stream(_avx2: Avx2, to: &mut [__m256; 6], from: [__m256; 6]) {
        for (to, from) in to.iter_mut().zip(from) {
            // SAFETY: a reference is aligned and valid for writing, and the sink fences when it
            // is dropped, before anything else can touch this memory.
            unsafe { _mm256_stream_ps(std::ptr::from_mut(to).cast(), from) };
        }
    }
);

fearless_simd::kernel!(
    #[inline(always)]
    pub fn estimate_root(_avx2: Avx2, squared: __m256) -> __m256 {
        _mm256_rsqrt_ps(squared)
    }
);

fearless_simd::kernel!(
    #[inline(always)]
    pub fn interleave_wide(avx512: Avx512, rows: [Row; 6]) -> [Row; 6] {
        // Rows are zipped in pairs, so that two floats of a vertex move as one double.
        let order = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
        let orders = [order, _mm512_add_epi32(order, _mm512_set1_epi32(8))];
        // For each third of eight vertices: where its doubles are, and which are in the last pair.
        let thirds = [
            (_mm512_setr_epi64(0, 8, 0, 1, 9, 1, 2, 10), 0b0010_0100),
            (_mm512_setr_epi64(2, 3, 11, 3, 4, 12, 4, 5), 0b0100_1001),
            (_mm512_setr_epi64(13, 5, 6, 14, 6, 7, 15, 7), 0b1001_0010),
        ];
        let mut out = rows;
        for (half, order) in orders.into_iter().enumerate() {
            let zip = |row: usize| {
                let (a, b) = (load(avx512, rows[row]), load(avx512, rows[row + 1]));
                _mm512_castps_pd(_mm512_permutex2var_ps(a, order, b))
            };
            let (first, second, last) = (zip(0), zip(2), zip(4));
            for (third, (places, of_last)) in thirds.into_iter().enumerate() {
                let two = _mm512_permutex2var_pd(first, places, second);
                let all = _mm512_mask_permutexvar_pd(two, of_last, places, last);
                out[3 * half + third] = unload(avx512, _mm512_castpd_ps(all));
            }
        }
        out
    }
);

fearless_simd::kernel!(
    #[inline(always)]
    #[expect(unsafe_code, reason = "non-temporal stores have no safe form")]
    pub fn stream_wide(avx512: Avx512, to: &mut [CacheLine; 6], from: [Row; 6]) {
        for (to, from) in to.iter_mut().zip(from) {
            // SAFETY: as for `stream`.
            unsafe { _mm512_stream_ps(to.0.as_mut_ptr(), load(avx512, from)) };
        }
    }
);

fearless_simd::kernel!(
    #[inline(always)]
    pub fn estimate_root_wide(avx512: Avx512, squared: Row) -> Row {
        unload(avx512, _mm512_rsqrt14_ps(load(avx512, squared)))
    }
);

fearless_simd::kernel!(
    pub fn fence(_avx2: Avx2) {
        _mm_sfence();
    }
);

fearless_simd::kernel!(
    #[inline(always)]
    pub fn prefetch(_avx2: Avx2, vertex: &crate::Vertex) {
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(vertex).cast());
    }
);
