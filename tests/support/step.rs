//! Writes STEP text, for tests and benchmarks whose right answer is known.

use casteljau::glam::DVec3;
use std::fmt::{self, Display};

#[derive(Clone, Copy, PartialEq)]
pub struct Id(pub usize);

impl Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    format!("({})", items.join(","))
}

pub fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// A loop's edges, each with whether it is walked forward.
pub type Ring = Vec<(Id, bool)>;

#[derive(Clone, Copy)]
pub struct Product {
    pub definition: Id,
    pub shape: Id,
}

#[derive(Default)]
pub struct Step(Vec<String>);

impl Step {
    pub fn add(&mut self, record: impl Into<String>) -> Id {
        self.0.push(record.into());
        Id(self.0.len())
    }

    pub fn point(&mut self, point: DVec3) -> Id {
        self.add(format!("CARTESIAN_POINT('',({:?},{:?},{:?}))", point.x, point.y, point.z))
    }

    pub fn direction(&mut self, along: DVec3) -> Id {
        self.add(format!("DIRECTION('',({:?},{:?},{:?}))", along.x, along.y, along.z))
    }

    pub fn axes(&mut self, origin: DVec3, z: DVec3, x: DVec3) -> Id {
        let (origin, z, x) = (self.point(origin), self.direction(z), self.direction(x));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    pub fn upright(&mut self, origin: DVec3) -> Id {
        self.axes(origin, DVec3::Z, DVec3::X)
    }

    /// A curve or a surface whose fields are an upright placement and `sizes`.
    pub fn placed(&mut self, kind: &str, origin: DVec3, sizes: &[f64]) -> Id {
        let axes = self.upright(origin);
        self.add(format!(
            "{kind}('',{axes}{})",
            sizes.iter().map(|size| format!(",{size:?}")).collect::<String>()
        ))
    }

    pub fn vertex(&mut self, point: DVec3) -> Id {
        let point = self.point(point);
        self.add(format!("VERTEX_POINT('',{point})"))
    }

    pub fn edge(&mut self, [from, to]: [Id; 2], curve: Id) -> Id {
        self.add(format!("EDGE_CURVE('',{from},{to},{curve},.T.)"))
    }

    /// A closed edge on `curve`, from and to `start`.
    pub fn ring(&mut self, curve: Id, start: DVec3) -> Id {
        let vertex = self.vertex(start);
        self.edge([vertex; 2], curve)
    }

    /// A level circle, counter-clockwise from above, with its vertex at an angle.
    pub fn circle(&mut self, centre: DVec3, radius: f64, angle: f64) -> Id {
        let curve = self.placed("CIRCLE", centre, &[radius]);
        self.ring(curve, centre + radius * DVec3::new(angle.cos(), angle.sin(), 0.0))
    }

    pub fn face(&mut self, surface: Id, is_outward: bool, rings: &[Ring]) -> Id {
        let mut bound = |ring: &Ring| {
            let steps = ring.iter().map(|&(edge, forward)| {
                self.add(format!("ORIENTED_EDGE('',*,*,{edge},{})", flag(forward)))
            });
            let steps = list(steps);
            let ring = self.add(format!("EDGE_LOOP('',{steps})"));
            self.add(format!("FACE_BOUND('',{ring},.T.)"))
        };
        let bounds = list(rings.iter().map(&mut bound));
        self.add(format!("ADVANCED_FACE('',{bounds},{surface},{})", flag(is_outward)))
    }

    pub fn solid(&mut self, faces: &[Id]) -> Id {
        let shell = self.add(format!("CLOSED_SHELL('',{})", list(faces)));
        self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"))
    }

    /// A disc with bores, none with a seam. Each circle is a centre, a radius and its vertex's
    /// angle, and the first is the outside.
    pub fn plate(&mut self, circles: &[(DVec3, f64, f64)], height: f64) -> Id {
        let (mut faces, mut ends) = (Vec::new(), [Vec::new(), Vec::new()]);
        for (index, &(centre, radius, angle)) in circles.iter().enumerate() {
            let [low, high] =
                [0.0, height].map(|z| self.circle(centre + z * DVec3::Z, radius, angle));
            let (wall, outer) = (self.placed("CYLINDRICAL_SURFACE", centre, &[radius]), index == 0);
            faces.push(self.face(wall, outer, &[vec![(low, outer)], vec![(high, !outer)]]));
            ends[0].push(vec![(low, !outer)]);
            ends[1].push(vec![(high, outer)]);
        }
        for (end, rings) in ends.iter().enumerate() {
            let plane = self.placed("PLANE", circles[0].0 + end as f64 * height * DVec3::Z, &[]);
            faces.push(self.face(plane, end == 1, rings));
        }
        self.solid(&faces)
    }

    /// With lengths in so many millimetres, and angles in degrees.
    pub fn context(&mut self, millimetres: f64) -> Id {
        let mut converted = |kind: &str, base: &str, factor: f64| {
            let base = self.add(format!("({kind}_UNIT() NAMED_UNIT(*) SI_UNIT({base}))"));
            let measure =
                self.add(format!("{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({factor:?}),{base})"));
            self.add(format!(
                "(CONVERSION_BASED_UNIT('ANY',{measure}) {kind}_UNIT() NAMED_UNIT(*))"
            ))
        };
        let units = list([
            converted("LENGTH", ".MILLI.,.METRE.", millimetres),
            converted("PLANE_ANGLE", "$,.RADIAN.", 1_f64.to_radians()),
        ]);
        self.add(format!("(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT({units}) REPRESENTATION_CONTEXT('',''))"))
    }

    pub fn product(&mut self, name: &str, items: &[Id], millimetres: f64) -> Product {
        let context = self.context(millimetres);
        let shape = self.add(format!("SHAPE_REPRESENTATION('',{},{context})", list(items)));
        let product = self.add(format!("PRODUCT('id','{name}','',())"));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('','',{formation},$)"));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
        Product { definition, shape }
    }

    /// A product that is a cylinder of radius 1 and height 2, in its own unit.
    pub fn pin(&mut self, name: &str, millimetres: f64) -> (Product, Id) {
        let solid = self.plate(&[(DVec3::ZERO, 1.0, 0.0)], 2.0);
        (self.product(name, &[solid], millimetres), solid)
    }

    /// Puts the child's origin at `target`, with the link's two sides in either order.
    pub fn place(&mut self, parent: Product, child: Product, target: Id, is_swapped: bool) {
        let own = self.upright(DVec3::ZERO);
        let mut sides = [(child.shape, own), (parent.shape, target)];
        sides.rotate_left(is_swapped.into());
        self.link([parent, child], sides.map(|side| side.0), sides.map(|side| side.1));
    }

    pub fn link(&mut self, [parent, child]: [Product; 2], shapes: [Id; 2], [from, to]: [Id; 2]) {
        let motion = self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{from},{to})"));
        let link = self.add(format!(
            "(REPRESENTATION_RELATIONSHIP('','',{},{}) REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion}) SHAPE_REPRESENTATION_RELATIONSHIP())",
            shapes[0], shapes[1]
        ));
        let usage = self.add(format!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{},{},$)",
            parent.definition, child.definition
        ));
        let shape = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
        self.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({link},{shape})"));
    }

    pub fn paint(&mut self, item: Id, color: &str, transparency: f64) {
        let mut inner = self.add(color);
        for wrapper in [
            "FILL_AREA_STYLE_COLOUR('',@)",
            "FILL_AREA_STYLE('',(@))",
            "SURFACE_STYLE_FILL_AREA(@)",
        ] {
            inner = self.add(wrapper.replace('@', &inner.to_string()));
        }
        let clear = self.add(format!("SURFACE_STYLE_TRANSPARENT({transparency:?})"));
        let rendering = self
            .add(format!("SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,$,({clear}))"));
        inner = self.add(format!("SURFACE_SIDE_STYLE('',({inner},{rendering}))"));
        for wrapper in ["SURFACE_STYLE_USAGE(.BOTH.,@)", "PRESENTATION_STYLE_ASSIGNMENT((@))"] {
            inner = self.add(wrapper.replace('@', &inner.to_string()));
        }
        self.add(format!("STYLED_ITEM('',({inner}),{item})"));
    }

    /// A product's shape with z reversed, scaled, and moved to `origin`.
    pub fn mirrored(&mut self, product: Product, origin: DVec3, scale: f64) -> Id {
        let own = self.upright(DVec3::ZERO);
        let map = self.add(format!("REPRESENTATION_MAP({own},{})", product.shape));
        let ([x, y, z], origin) =
            ([DVec3::X, DVec3::Y, -DVec3::Z].map(|axis| self.direction(axis)), self.point(origin));
        let operator = self.add(format!(
            "CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',{x},{y},{origin},{scale:?},{z})"
        ));
        self.add(format!("MAPPED_ITEM('',{map},{operator})"))
    }

    pub fn text(&self) -> String {
        let records: String =
            self.0.iter().zip(1..).map(|(record, id)| format!("#{id}={record};\n")).collect();
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n{records}ENDSEC;\nEND-ISO-10303-21;\n"
        )
    }

    /// The file of one part in millimetres.
    pub fn part(mut self, items: &[Id]) -> String {
        self.product("part", items, 1.0);
        self.text()
    }
}
