//! The floors: the fastest way found to write as many bytes as the vertices take, computing
//! nothing. Each has several candidates, and the best on the machine at hand is used.

use super::kernel::{Gpu, Kernel, KernelSource, WORKGROUP};
use super::timing::fastest;
use anyhow::{Result, ensure};
use casteljau::Vertex;
use std::cell::RefCell;
use std::hint::black_box;

/// The arguments of [`shader`] that are tried.
pub const PATTERNS: [(usize, bool); 5] =
    [(1, true), (8, true), (48, true), (48, false), (192, false)];
const STORE_BYTES: usize = 16;

/// What the CPU floor fills memory with.
const BYTE: u8 = 0x3f;

/// A loop that fills memory.
pub type Fill = fn(&mut [u8]);

/// The stores-only kernel for one pattern.
pub fn shader(stores: usize, coalesced: bool) -> String {
    let kernel = include_str!("../../../../../../shaders/bench/floor.wgsl");
    format!("const STORES = {stores}u;\nconst COALESCED = {coalesced};\n{kernel}")
}

/// The fastest kernel for a buffer the size of `vertices`, which it overwrites to check it.
pub fn on_gpu(gpu: &Gpu, vertices: &mut [Vertex]) -> Result<Kernel> {
    let count = size_of_val(vertices).div_ceil(STORE_BYTES);
    let candidates = PATTERNS.map(|(stores, coalesced)| {
        let source = KernelSource {
            code: &shader(stores, coalesced),
            entry_point: "fill",
            buffers: &[(&gpu.output, count * STORE_BYTES)],
            invocations: count.div_ceil(stores * WORKGROUP) * WORKGROUP,
        };
        Kernel::new(gpu, &source)
    });
    let kernel = fastest(candidates.into(), |kernel| gpu.run(|encoder| kernel.record(encoder)))?;
    kernel.read(gpu, vertices)?;
    let mut words = bytemuck::cast_slice::<_, u32>(vertices).iter().zip(0u32..);
    ensure!(words.all(|(&word, index)| word == !(index / 4)), "part of the buffer is not written");
    Ok(kernel)
}

/// The fastest loop for `vertices`, which it overwrites.
pub fn on_cpu(vertices: &mut [Vertex]) -> Result<Fill> {
    let bytes = RefCell::new(bytemuck::cast_slice_mut(vertices));
    let candidates: Vec<Fill> = vec![
        memset,
        #[cfg(target_arch = "x86_64")]
        stream,
    ];
    let fill = fastest(candidates, |fill| {
        fill(&mut bytes.borrow_mut());
        Ok(())
    })?;
    let bytes = bytes.into_inner();
    bytes.fill(0);
    fill(bytes);
    ensure!(bytes.iter().all(|&byte| byte == BYTE), "part of the buffer is not written");
    Ok(fill)
}

fn memset(bytes: &mut [u8]) {
    black_box(bytes).fill(black_box(BYTE));
}

/// Non-temporal stores, which spare the processor reading each cache line before it is overwritten.
#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code, reason = "non-temporal stores have no safe form")]
fn stream(bytes: &mut [u8]) {
    use std::arch::x86_64::{__m128i, _mm_sfence, _mm_stream_si128};

    let value: __m128i = bytemuck::cast([BYTE; STORE_BYTES]);
    let (head, blocks, tail) = bytemuck::pod_align_to_mut::<u8, __m128i>(bytes);
    memset(head);
    memset(tail);
    // SAFETY: every x86-64 has SSE2, a reference is aligned and valid for writing, and the fence
    // comes before any other use of the memory.
    unsafe {
        let (lines, rest) = blocks.as_chunks_mut::<4>();
        for line in lines {
            line.iter_mut().for_each(|block| _mm_stream_si128(block, value));
        }
        rest.fill(value);
        _mm_sfence();
    }
}
