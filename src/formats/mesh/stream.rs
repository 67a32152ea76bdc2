//! Encodes a mesh's arrays a block at a time, on all threads, so that the file is never in memory.

use rayon::prelude::*;
use std::io::{self, Write};

/// Items for one thread at a time: about a megabyte of output.
const BLOCK: usize = 1 << 14;
const BLOCKS_AT_ONCE: usize = 8;

pub struct Stream<'a> {
    out: io::BufWriter<&'a mut dyn Write>,
    progress: &'a mut dyn FnMut(f64),
    buffers: [Vec<u8>; BLOCKS_AT_ONCE],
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
        for batch in items.chunks(BLOCK * BLOCKS_AT_ONCE) {
            let buffers = &mut self.buffers[..batch.len().div_ceil(BLOCK)];
            buffers.par_iter_mut().zip(batch.par_chunks(BLOCK)).try_for_each(
                |(buffer, block)| {
                    buffer.clear();
                    block.iter().try_for_each(|item| encode(buffer, item))
                },
            )?;
            buffers.iter().try_for_each(|buffer| self.out.write_all(buffer))?;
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
pub fn put<T, const N: usize>(
    buffer: &mut Vec<u8>,
    numbers: impl IntoIterator<Item = T>,
    to_bytes: impl Fn(T) -> [u8; N],
) -> io::Result<()> {
    numbers.into_iter().try_for_each(|number| buffer.write_all(&to_bytes(number)))
}
