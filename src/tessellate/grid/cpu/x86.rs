//! The few AVX2 instructions that portable SIMD cannot express.

use std::arch::x86_64::*;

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
