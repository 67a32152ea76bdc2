//! The vertices of a curve, by de Casteljau's algorithm. `curve_low.wgsl` is the GPU's twin.

use super::lanes::{parameters, place, project};
use super::sink::Sink;

use crate::tessellate::grid::block::{CURVE_NET, END_ROW, Row, SPACE_ROW, START_ROW};
use crate::tessellate::grid::slot::Slot;
use fearless_simd::{Simd, f32x8, prelude::*};

/// Appends a slot. Its ends are copied, so that curves that meet do so exactly.
#[inline(always)]
pub(super) fn write<S: Simd, const W: usize>(
    simd: S,
    slot: &Slot,
    block: &[Row],
    levels: &mut Vec<f32x8<S>>,
    out: &mut Sink,
) {
    let (order, rate) = (slot.degrees()[0] + 1, slot.rates[0]);
    let zero = f32x8::splat(simd, 0.0);

    out.push_one(simd, &block[START_ROW], &[0.0; 3]);
    // A cubic's levels fit in registers.
    if order == 4 {
        write_inner::<S, W>(simd, block, rate, &mut [zero; 4], out);
    } else {
        levels.resize(order, zero);
        write_inner::<S, W>(simd, block, rate, levels, out);
    }
    out.push_one(simd, &block[END_ROW], &[0.0; 3]);
}

#[inline(always)]
fn write_inner<S: Simd, const W: usize>(
    simd: S,
    block: &[Row],
    rate: u32,
    levels: &mut [f32x8<S>],
    out: &mut Sink,
) {
    let (space, net) = (block[SPACE_ROW], &block[CURVE_NET..][..levels.len()]);
    let zero = f32x8::splat(simd, 0.0);
    for first in (1..rate as usize).step_by(f32x8::<S>::LEN) {
        let t: f32x8<S> = parameters(simd, first, rate);
        let s = -t + 1.0;
        let mut point = [zero; W];
        for axis in 0..W {
            for (level, control) in levels.iter_mut().zip(net) {
                *level = f32x8::splat(simd, control[axis]);
            }
            for length in (1..levels.len()).rev() {
                for i in 0..length {
                    levels[i] = s.mul_add(levels[i], t * levels[i + 1]);
                }
            }
            point[axis] = levels[0];
        }
        out.push(simd, place(project(simd, point).0, space), [zero; 3], rate as usize - first);
    }
}
