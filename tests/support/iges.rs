//! Writes IGES text, for tests whose right answer is known.

use casteljau::glam::{DAffine3, DVec3};
use std::f64::consts::TAU;

/// The number of a directory entry.
pub type Id = usize;

#[derive(Default)]
pub struct Entity {
    pub kind: i32,
    pub form: i32,
    pub matrix: Id,
    pub color: i64,
    pub status: u32,
    pub parameters: String,
}

pub struct Iges {
    entities: Vec<Entity>,
    /// The flag and the name.
    pub unit: &'static str,
}

impl Default for Iges {
    fn default() -> Self {
        Self { entities: Vec::new(), unit: "2,2HMM" }
    }
}

pub fn list(items: impl IntoIterator<Item = impl std::fmt::Debug>) -> String {
    items.into_iter().map(|item| format!("{item:?}")).collect::<Vec<_>>().join(",")
}

pub fn points(points: impl IntoIterator<Item = DVec3>) -> String {
    list(points.into_iter().flat_map(|point| point.to_array()))
}

/// Lines of at most `width` columns, which end at a comma where they can.
fn wrapped(mut text: &str, width: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    while text.len() > width {
        let has_string = text[..width].contains('H');
        let end = text[..width].rfind(',').filter(|_| !has_string).map_or(width, |comma| comma + 1);
        lines.push(&text[..end]);
        text = &text[end..];
    }
    lines.into_iter().chain([text]).collect()
}

impl Iges {
    pub fn add(&mut self, kind: i32, parameters: impl ToString) -> Id {
        self.add_form(kind, 0, parameters)
    }

    pub fn add_form(&mut self, kind: i32, form: i32, parameters: impl ToString) -> Id {
        self.entities.push(Entity {
            kind,
            form,
            parameters: parameters.to_string(),
            ..Entity::default()
        });
        2 * self.entities.len() - 1
    }

    pub fn entity(&mut self, id: Id) -> &mut Entity {
        &mut self.entities[id / 2]
    }

    pub fn matrix(&mut self, transform: DAffine3) -> Id {
        let row = |k: usize| transform.matrix3.row(k).extend(transform.translation[k]).to_array();
        self.add(124, list([0, 1, 2].map(row).as_flattened()))
    }

    pub fn moved(&mut self, id: Id, transform: DAffine3) -> Id {
        self.entity(id).matrix = self.matrix(transform);
        id
    }

    pub fn line(&mut self, from: DVec3, to: DVec3) -> Id {
        self.add(110, points([from, to]))
    }

    /// Level, and counter-clockwise from above.
    pub fn arc(&mut self, centre: DVec3, radius: f64, angles: [f64; 2]) -> Id {
        let ends =
            angles.map(|angle| [centre.x + radius * angle.cos(), centre.y + radius * angle.sin()]);
        self.add(
            100,
            format!("{},{}", list([centre.z, centre.x, centre.y]), list(ends.as_flattened())),
        )
    }

    pub fn circle(&mut self, centre: DVec3, radius: f64) -> Id {
        self.arc(centre, radius, [0.0, TAU])
    }

    /// An entity whose parameters are a count and that many others.
    pub fn of(&mut self, kind: i32, form: i32, parts: &[Id]) -> Id {
        self.add_form(kind, form, format!("{},{}", parts.len(), list(parts)))
    }

    /// A full turn about z.
    pub fn revolved(&mut self, curve: Id) -> Id {
        let axis = self.line(DVec3::ZERO, DVec3::Z);
        self.add(120, format!("{axis},{curve},0.,{TAU}"))
    }

    /// Each loop is a curve in the parameters and one in space, of which either can be 0. With two
    /// zeros for the first, the outside is the surface's own.
    pub fn trimmed(&mut self, surface: Id, loops: &[[Id; 2]]) -> Id {
        let ring = |&[flat, curve]: &[Id; 2]| match flat + curve {
            0 => 0,
            _ => self.add(142, format!("0,{surface},{flat},{curve},0")),
        };
        let rings: Vec<Id> = loops.iter().map(ring).collect();
        self.add(144, format!("{surface},{},{},{}", rings[0].min(1), rings.len() - 1, list(&rings)))
    }

    /// The loose faces of a washer of radii 2 and 1 and height 1. Some face inward.
    pub fn washer(&mut self) -> Vec<Id> {
        let mut faces = Vec::new();
        for (z, radius) in [(0.0, 2.0), (1.0, 1.0)] {
            let plane = self.add(108, format!("0.,0.,1.,{z},0,0.,0.,0.,0."));
            let rings = [2.0, 1.0].map(|radius| [0, self.circle(z * DVec3::Z, radius)]);
            faces.push(self.trimmed(plane, &rings));
            let wall = self.line(radius * DVec3::Y, radius * DVec3::Y + DVec3::Z);
            faces.push(self.revolved(wall));
        }
        faces
    }

    pub fn text(&self) -> String {
        let header =
            format!("1H,,1H;,4Hpart,8Hpart.igs,,,32,38,6,308,15,,1.,{},1,0.1,,1D-6,;", self.unit);
        let (mut directory, mut parameters) = (Vec::new(), Vec::new());
        for (id, Entity { kind, form, matrix, color, status, parameters: own }) in
            (1..).step_by(2).zip(&self.entities)
        {
            let record = format!("{kind},{own};");
            let lines = wrapped(&record, 64);
            directory.push(format!(
                "{kind:8}{:8}{:32}{matrix:8}{:8}{status:08}",
                parameters.len() + 1,
                0,
                0
            ));
            directory.push(format!("{kind:8}{:8}{color:8}{:8}{form:8}", 0, lines.len()));
            parameters.extend(lines.into_iter().map(|line| format!("{line:64}{id:8}")));
        }
        let global = wrapped(&header, 72).into_iter().map(str::to_owned).collect();
        let sections = [
            ('S', vec![String::new()]),
            ('G', global),
            ('D', directory),
            ('P', parameters),
            ('T', vec![String::new()]),
        ];
        let lines = sections.iter().flat_map(|(letter, lines)| {
            (1..)
                .zip(lines)
                .map(move |(number, line): (usize, _)| format!("{line:72}{letter}{number:7}\n"))
        });
        lines.collect()
    }
}
