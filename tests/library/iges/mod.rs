//! IGES files that the tests write, read and meshed.

mod curves;
mod damaged;
mod faces;
mod solids;
mod structure;
#[path = "../../support/iges.rs"]
mod writer;

use casteljau::glam::{DAffine3, DVec3};
use std::f64::consts::PI;
use writer::{Id, Iges, list, points};

const WASHER_AREA: f64 = 12.0 * PI;
const WASHER_VOLUME: f64 = 3.0 * PI;

fn file(fill: impl FnOnce(&mut Iges)) -> String {
    let mut iges = Iges::default();
    fill(&mut iges);
    iges.text()
}

fn washer() -> String {
    file(|iges| _ = iges.washer())
}

/// Takes y to z, so that a level curve can turn about z.
fn upright() -> DAffine3 {
    DAffine3::from_rotation_x(PI / 2.0)
}

impl Iges {
    /// A closed chain of lines at z = 0.
    fn polygon(&mut self, corners: &[[f64; 2]]) -> Id {
        let corner = |k: usize| {
            DVec3::new(corners[k % corners.len()][0], corners[k % corners.len()][1], 0.0)
        };
        let lines: Vec<Id> =
            (0..corners.len()).map(|k| self.line(corner(k), corner(k + 1))).collect();
        self.of(102, 0, &lines)
    }

    fn rectangle(&mut self, [u0, u1]: [f64; 2], [v0, v1]: [f64; 2]) -> Id {
        self.polygon(&[[u0, v0], [u1, v0], [u1, v1], [u0, v1]])
    }

    /// Over the unit square, with u running fastest among the corners.
    fn bilinear(&mut self, corners: [DVec3; 4]) -> Id {
        self.add(
            128,
            format!("1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,{},0,1,0,1", points(corners)),
        )
    }

    /// An analytic surface round z, with its sizes.
    fn analytic(&mut self, kind: i32, origin: DVec3, sizes: &[f64]) -> Id {
        let [origin, z, x] = [(116, origin), (123, DVec3::Z), (123, DVec3::X)]
            .map(|(kind, vector)| self.add(kind, points([vector])));
        let sizes: String = sizes.iter().map(|size| format!("{size:?},")).collect();
        self.add_form(
            kind,
            1,
            if kind == 196 {
                format!("{origin},{sizes}{z},{x}")
            } else {
                format!("{origin},{z},{sizes}{x}")
            },
        )
    }

    fn named(&mut self, id: Id, name: &str) -> Id {
        let property = self.add_form(406, 15, format!("1,{}H{name}", name.len()));
        self.entity(id).parameters += &format!(",0,1,{property}");
        id
    }

    fn subfigure(&mut self, name: &str, members: &[Id]) -> Id {
        self.add(308, format!("0,{}H{name},{},{}", name.len(), members.len(), list(members)))
    }
}
