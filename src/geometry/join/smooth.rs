//! Making a join smooth, by moving the control points on one side of it.

use super::{Continuity, Join};
use crate::bernstein::tensor::Tensor;
use crate::bernstein::univariate::{elevate_to, taylor};
use crate::geometry::bounds::length;
use crate::geometry::{Curve, Error, Model, Net, Patch, Shape, Weighted};
use glam::{DVec3, DVec4};

impl Curve {
    /// This curve, changed at its start to carry on from `previous` with at least `continuity`.
    ///
    /// G1 and G2 keep the starting speed. The degree rises, to 3 for G1 and C1 or 5 for G2 and C2,
    /// so that the far end stays as it was to the same order.
    pub fn smoothed_after(&self, previous: &Self, continuity: Continuity) -> Result<Self, Error> {
        let (fixed, moving) = (previous.reversed().tensor(), self.tensor());
        let controls = carry_on(&fixed.transposed(), &moving.transposed(), continuity)?;
        Self { net: net_of(&controls, [&self.net, &previous.net]) }.validated()
    }
}

impl Model {
    /// Gives a join between two curves or two tensor patches at least `continuity`, by changing
    /// its second shape as [`Curve::smoothed_after`] does. On an error nothing changes.
    ///
    /// A patch's two boundaries beside the join move with it, and may part from other neighbours.
    pub fn smooth(&mut self, join: &Join, continuity: Continuity) -> Result<(), Error> {
        let [first, second] = join.sides;
        let smoothed = match [first, second].map(|side| self.shapes().get(side.shape)) {
            [Some(Shape::Curve(fixed)), Some(Shape::Curve(moving))] => {
                let turn =
                    |curve: &Curve, turn| if turn { curve.reversed() } else { curve.clone() };
                let previous = turn(fixed, first.boundary == 0);
                let next =
                    turn(moving, second.boundary == 1).smoothed_after(&previous, continuity)?;
                turn(&next, second.boundary == 1).into()
            }
            [Some(Shape::Patch(fixed)), Some(Shape::Patch(moving))] => {
                let mut facing = fixed.tensor().turned(first.boundary);
                if first.reversed != second.reversed {
                    facing = facing.map_lines(0, |line| line.iter().rev().copied().collect());
                }
                let controls =
                    carry_on(&facing, &moving.tensor().turned(second.boundary), continuity)?
                        .turned(4 - second.boundary % 4);
                let net = net_of(&controls, [&moving.net, &fixed.net]);
                Patch { degrees: controls.counts.map(|count| count - 1), net }.validated()?.into()
            }
            _ => return Err(Error::JoinKind { shapes: [first.shape, second.shape] }),
        };
        self.shapes_mut()[second.shape] = smoothed;
        Ok(())
    }
}

/// Rational if the shape was, or has had to become so.
fn net_of(controls: &Tensor<Weighted>, [moving, fixed]: [&Net; 2]) -> Net {
    let is_plain = controls.values.iter().all(|control| control.weight == 1.0);
    if is_plain || moving.weights().is_some() { moving } else { fixed }.derive(&controls.values)
}

/// Both nets have the join as their first column, and run away from it along axis 1.
///
/// In homogeneous form the new shape starts as B(s) = φ(s) A(-β s), which traces A's continuation
/// whatever the function φ. It is chosen to leave the first line's weights as they are.
fn carry_on(
    fixed: &Tensor<Weighted>,
    moving: &Tensor<Weighted>,
    continuity: Continuity,
) -> Result<Tensor<Weighted>, Error> {
    let order = match continuity {
        Continuity::Broken => return Ok(moving.clone()),
        Continuity::C0 => 0,
        Continuity::G1 | Continuity::C1 => 1,
        Continuity::G2 | Continuity::C2 => 2,
    };
    let along = fixed.counts[0].max(moving.counts[0]) - 1;
    let [fixed, moving] =
        [fixed, moving].map(|net| net.map_lines(0, |line| elevate_to(line, along)));
    let mut moving = moving.map_lines(1, |line| elevate_to(line, 2 * order + 1));
    let origin = fixed.values[0].point;
    let [a, b] = [&fixed, &moving]
        .map(|net| net.map(|p| p.homogeneous(origin)).map_lines(1, |line| taylor(line, 0.0, 2)));
    let beta = match (continuity, speed(&a), speed(&b)) {
        (Continuity::C0, ..) => 1.0,
        (_, 0.0, _) => return Err(Error::JoinAtRest),
        (Continuity::C1 | Continuity::C2, ..) | (.., 0.0) => 1.0,
        (_, before, after) => after / before,
    };
    let continued = |line: usize| [0, 1, 2].map(|k| a.get(line, k) * (-beta).powi(k as i32));
    let mut phi = [0.0; 3];
    for k in 0..3 {
        phi[k] = (b.get(0, k).w - term(continued(0), phi, k).w) / a.get(0, 0).w;
    }
    let m = (moving.counts[1] - 1) as f64;
    for (line, controls) in moving.values.chunks_mut(moving.counts[1]).enumerate() {
        let [t0, t1, t2] = [0, 1, 2].map(|k| term(continued(line), phi, k));
        let rows = [t0, t0 + t1 / m, t0 + (t1 + t2 / (m - 1.0)) * (2.0 / m)];
        for (control, row) in controls.iter_mut().zip(&rows[..=order]) {
            // A weight that only rounding has changed is kept, above all a weight of 0 or 1.
            let is_kept = (row.w - control.weight).abs() <= 1e-12 * b.get(0, 0).w;
            let weight = if is_kept { control.weight } else { row.w };
            *control = Weighted::from_homogeneous(row.with_w(weight), origin);
        }
        if controls[0].weight > 0.0 {
            controls[0].point = fixed.get(line, 0).point;
        }
    }
    Ok(moving)
}

/// Term k of the product of two power series.
fn term(series: [DVec4; 3], factor: [f64; 3], k: usize) -> DVec4 {
    (0..=k).map(|j| series[j] * factor[k - j]).sum()
}

/// The summed speeds at which the lines of a homogeneous expansion leave the join.
fn speed(expansion: &Tensor<DVec4>) -> f64 {
    let velocity = |terms: &[DVec4]| -> DVec3 {
        ((terms[1] - terms[0] / terms[0].w * terms[1].w) / terms[0].w).truncate()
    };
    expansion.values.chunks(3).filter(|terms| terms[0].w > 0.0).map(velocity).map(length).sum()
}
