//! Encodes a mesh's arrays a block at a time, on all threads, so that the file is never in memory.

use crate::geometry::lanes::with_simd;
use rayon::prelude::*;
use std::io::{self, Write};

/// Items for one thread at a time: few enough for their bytes to stay in the cache.
const BLOCK: usize = 1 << 12;
const BLOCKS_AT_ONCE: usize = 16;

pub struct Stream<'a> {
    out: io::BufWriter<&'a mut dyn Write>,
    progress: &'a mut dyn FnMut(f64),
    /// Those that are being written, and those that are being filled.
    buffers: [[Vec<u8>; BLOCKS_AT_ONCE]; 2],
    written: usize,
    total: usize,
}

impl<'a> Stream<'a> {
    pub fn new(out: &'a mut dyn Write, progress: &'a mut dyn FnMut(f64)) -> Self {
        Self {
            out: io::BufWriter::new(out),
            progress,
            buffers: Default::default(),
            written: 0,
            total: 1,
        }
    }

    /// Writes the header, and notes how many items will follow.
    pub fn start(&mut self, header: &[u8], items: usize) -> io::Result<()> {
        self.total = items;
        self.bytes(header)
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes)
    }

    pub fn items<T: Sync>(
        &mut self,
        items: &[T],
        encode: impl Fn(&mut Vec<u8>, &T) -> io::Result<()> + Sync,
    ) -> io::Result<()> {
        let fill = |buffers: &mut [Vec<u8>], batch: &[T]| {
            buffers.iter_mut().for_each(Vec::clear);
            buffers.par_iter_mut().zip(batch.par_chunks(BLOCK)).try_for_each(|(buffer, block)| {
                // Threads would slow each other by setting lengths that lie side by side.
                let mut own = std::mem::take(buffer);
                // For the instructions that count and shift bits.
                with_simd!(_ => {
                    for item in block {
                        encode(&mut own, item)?;
                    }
                    io::Result::Ok(())
                })?;
                *buffer = own;
                io::Result::Ok(())
            })
        };
        let [full, spare] = &mut self.buffers;
        let mut batches = items.chunks(BLOCK * BLOCKS_AT_ONCE).peekable();
        batches.peek().map_or(Ok(()), |first| fill(full, first))?;
        while let Some(batch) = batches.next() {
            let mut filled = Ok(());
            rayon::in_place_scope(|scope| {
                if let Some(&next) = batches.peek() {
                    scope.spawn(|_| filled = fill(spare, next));
                }
                full.iter().try_for_each(|buffer| self.out.write_all(buffer))
            })?;
            filled?;
            std::mem::swap(full, spare);
            self.written += batch.len();
            (self.progress)(self.written as f64 / self.total as f64);
        }
        Ok(())
    }

    /// For items that lie in memory as they do in the file.
    pub fn verbatim<T: bytemuck::Pod>(&mut self, items: &[T]) -> io::Result<()> {
        for batch in items.chunks(BLOCK * BLOCKS_AT_ONCE) {
            self.bytes(bytemuck::cast_slice(batch))?;
            self.written += batch.len();
            (self.progress)(self.written as f64 / self.total as f64);
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Appends numbers in little-endian order.
#[inline(always)]
pub fn put<T, const COUNT: usize, const SIZE: usize>(
    buffer: &mut Vec<u8>,
    numbers: [T; COUNT],
    to_bytes: impl Fn(T) -> [u8; SIZE],
) -> io::Result<()> {
    buffer.write_all(numbers.map(to_bytes).as_flattened())
}
