use super::report::{self, number, print_fields, print_json, rounded, vector};
use crate::source;
use casteljau::geometry::{Bounds, Continuity, EdgeKind, Join, Topology};
use casteljau::{Model, Shape};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  casteljau info teapot
  casteljau info model.obj --json
  casteljau info part.step     the tree of parts, with each solid's area and volume

Each join is counted once, under the last of C0, G1, C1, G2 and C2 that it meets.";

/// Each kind of shape, and the label of its count.
const KINDS: [(&str, &str); 3] =
    [("curve", "curves"), ("patch", "patches"), ("triangle", "triangles")];
const EDGE_KINDS: [(EdgeKind, &str); 3] =
    [(EdgeKind::Shared, "shared"), (EdgeKind::Open, "open"), (EdgeKind::Collapsed, "collapsed")];
const CLASSES: [Continuity; 5] =
    [Continuity::C0, Continuity::G1, Continuity::C1, Continuity::G2, Continuity::C2];

/// Print a model's counts, degrees, bounds and edges, and how smooth its joins are
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A file, - for standard input, or a name from `casteljau list`
    model: PathBuf,
    /// Print JSON, with every digit
    #[arg(long)]
    json: bool,
}

pub fn run(Arguments { model, json }: Arguments) -> anyhow::Result<()> {
    let source = source::read(&model)?.without_trims().announced();
    let summary = Summary::new(&source.model);
    if let Some(brep) = &source.brep {
        let assembly = super::info_cad::Assembly::new(brep)?;
        return if json {
            print_json(&assembly.json(summary.json()))
        } else {
            assembly.print(source.name)
        };
    }
    if json { print_json(&summary.json()) } else { print_fields(&summary.fields(source.name)) }
}

/// The shapes of one kind and degree.
struct Group<'a> {
    example: &'a Shape,
    count: usize,
}

struct Summary<'a> {
    groups: Vec<Group<'a>>,
    bounds: Option<Bounds>,
    topology: Topology,
    joins: Vec<Join>,
}

fn degrees(shape: &Shape) -> Vec<usize> {
    match shape {
        Shape::Curve(curve) => vec![curve.degree()],
        Shape::Patch(patch) => patch.degrees().into(),
        Shape::Triangle(triangle) => vec![triangle.degree()],
    }
}

impl<'a> Summary<'a> {
    fn new(model: &'a Model) -> Self {
        let mut groups = BTreeMap::new();
        for example in model.shapes() {
            let key = (report::kind(example), degrees(example), example.weights().is_some());
            groups.entry(key).or_insert(Group { example, count: 0 }).count += 1;
        }
        let topology = Topology::new(model);
        let joins = model.joins(&topology);
        Self { groups: groups.into_values().collect(), bounds: model.bounds(), topology, joins }
    }

    fn groups_of(&self, kind: &str) -> impl Iterator<Item = &Group<'a>> {
        self.groups.iter().filter(move |group| report::kind(group.example) == kind)
    }

    fn shape_count(&self, kind: &str) -> usize {
        self.groups_of(kind).map(|group| group.count).sum()
    }

    fn edge_counts(&self) -> [(String, usize); 3] {
        let count = |kind| self.topology.edges().iter().filter(|edge| edge.kind() == kind).count();
        EDGE_KINDS.map(|(kind, label)| (label.into(), count(kind)))
    }

    fn join_counts(&self) -> [(String, usize); 5] {
        let count = |class| self.joins.iter().filter(|join| join.continuity == class).count();
        CLASSES.map(|class| (class.to_string(), count(class)))
    }

    /// The largest gap and the largest angle in degrees, each with the join that has it.
    fn worst(&self) -> [Option<(f64, &Join)>; 2] {
        let measures: [fn(&Join) -> f64; 2] = [|join| join.gap, |join| join.angle.to_degrees()];
        measures.map(|measure| {
            let measured = self.joins.iter().rev().map(|join| (measure(join), join));
            measured.max_by(|a, b| a.0.total_cmp(&b.0))
        })
    }

    fn json(&self) -> Value {
        let group = |&Group { example, count }: &Group| {
            let (kind, rational) = (report::kind(example), example.weights().is_some());
            json!({"kind": kind, "degree": degrees(example), "rational": rational, "count": count})
        };
        let bounds =
            |bounds: Bounds| json!({"min": bounds.min.to_array(), "max": bounds.max.to_array()});
        let mut joins = Value::from_iter(self.join_counts());
        let [gap, angle] = self.worst().map(|worst| worst.map_or(0.0, |(value, _)| value));
        (joins["worst_gap"], joins["worst_angle_degrees"]) = (gap.into(), angle.into());
        let mut all = Value::from_iter(KINDS.map(|(kind, label)| (label, self.shape_count(kind))));
        all["degrees"] = self.groups.iter().map(group).collect();
        all["bounds"] = self.bounds.map(bounds).into();
        all["size"] = self.bounds.map_or(0.0, |bounds| bounds.size()).into();
        all["edges"] = Value::from_iter(self.edge_counts());
        all["joins"] = joins;
        all
    }

    fn fields(&self, name: String) -> Vec<(&'static str, String)> {
        let mut fields = vec![("model", name)];
        fields.extend(KINDS.map(|(kind, label)| (label, self.describe(kind))));
        if let Some(bounds) = self.bounds {
            fields.push((
                "bounds",
                format!("{} to {}", vector(bounds.min, 3), vector(bounds.max, 3)),
            ));
            fields.push(("size", number(bounds.size())));
        }
        let list = |counts: &[(String, usize)]| {
            let items: Vec<_> =
                counts.iter().map(|(label, count)| format!("{count} {label}")).collect();
            items.join(", ")
        };
        fields.push(("edges", list(&self.edge_counts())));
        fields.push(("joins", list(&self.join_counts())));
        if let [Some(gap), Some(angle)] = self.worst() {
            let size = self.bounds.map_or(0.0, |bounds| bounds.size());
            fields.push(("worst gap", describe_worst(gap, size, "")));
            fields.push(("worst angle", describe_worst(angle, 1e5, " degrees")));
        }
        fields
    }

    fn describe(&self, kind: &str) -> String {
        let group =
            |group: &Group| format!("{} of degree {}", group.count, report::degree(group.example));
        match &self.groups_of(kind).map(group).collect::<Vec<_>>()[..] {
            [] => "0".into(),
            [only] => only.clone(),
            several => format!("{}: {}", self.shape_count(kind), several.join(", ")),
        }
    }
}

/// Says where the worst value is, unless it is only rounding beside `scale`.
fn describe_worst((value, join): (f64, &Join), scale: f64, unit: &str) -> String {
    let [first, second] = join.sides.map(|side| side.shape);
    match report::denoised(value, scale) {
        0.0 => format!("0{unit}"),
        _ => format!("{}{unit}, between shapes {first} and {second}", rounded(value, 4)),
    }
}
