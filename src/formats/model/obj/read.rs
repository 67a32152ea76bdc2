//! Gathers an OBJ file's statements into vertices and elements.

use super::element::{Basis, Element, Notes, Parameters};
use super::trim::{self, Flat, Loop};
use crate::formats::document::Builder;
use crate::formats::read::Wanted;
use crate::formats::text::{self, Line, Words};
use crate::formats::{Cause, Document, ReadError, Warning, limits};
use glam::DVec4;

/// Statements about appearance, or about another program's tessellation, which shape no geometry.
const IGNORED: [&str; 21] = [
    "vt",
    "vn",
    "s",
    "mg",
    "usemtl",
    "mtllib",
    "usemap",
    "maplib",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
    "con",
    "sp",
    "scrv",
    "bmat",
    "step",
];

#[derive(Default)]
enum Open<'a> {
    #[default]
    Nothing,
    Element(Element<'a>),
    /// The last of the trimming curves.
    Flat,
    /// An element of a type that is not read.
    Skipped,
}

#[derive(Default)]
struct Reader<'a> {
    builder: Builder,
    vertices: Vec<DVec4>,
    /// Made into shapes at the end, as they may refer to vertices that come later.
    elements: Vec<Element<'a>>,
    flat: Flat<'a>,
    open: Open<'a>,
    name: Option<&'a str>,
    /// The basis, and whether it is rational.
    kind: Option<(Basis, bool)>,
    degrees: Vec<usize>,
    has_statement: bool,
    has_end: bool,
}

pub fn read(text: &str, wanted: Wanted) -> Result<Document, ReadError> {
    let mut reader = Reader::default();
    let mut words = Words::default();
    let mut statement = Vec::new();
    let (mut first, mut last) = (None, 0);
    for line in text::lines(text) {
        let continued = line.content().strip_suffix('\\');
        words.split(Line { text: continued.unwrap_or(line.text), ..line })?;
        // A blank line or a comment within a continued statement does not end it.
        if words.is_empty() && continued.is_none() {
            continue;
        }
        last = line.number;
        let start = *first.get_or_insert(line);
        statement.extend(words.iter().map(|&text| Word { text, line: line.number }));
        limits::LINE_WORDS.check(statement.len()).map_err(|cause| cause.at(last))?;
        if continued.is_none() {
            reader.statement(start, &statement)?;
            statement.clear();
            first = None;
        }
    }
    if first.is_some() {
        return Err(Cause::cut_short("a line after the `\\`").at(last));
    }
    reader.finish(last, wanted)
}

#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    line: usize,
}

impl Word<'_> {
    fn number(&self) -> Result<f64, ReadError> {
        text::number(self.text).map_err(|cause| cause.at(self.line))
    }

    /// The item of `v`, `v/vt` or `v/vt/vn`, counted from 0. A negative index counts back from the
    /// `count` that there are so far.
    fn index(&self, count: usize) -> Result<u32, ReadError> {
        let vertex = self.text.split('/').next().and_then(text::parse);
        let index = vertex
            .filter(|index| index.fract() == 0.0)
            .ok_or_else(|| self.unexpected("an index"))? as i64;
        let from_zero = if index < 0 { index + count as i64 } else { index - 1 };
        u32::try_from(from_zero).map_err(|_| Cause::Index { index, count }.at(self.line))
    }

    fn unexpected(&self, expected: &str) -> ReadError {
        Cause::unexpected(expected, text::quoted(self.text)).at(self.line)
    }
}

/// The numbers of a list that cannot be one fraction, so that a comma in a lone word separates two.
fn numbers(words: &[Word]) -> Result<Vec<f64>, ReadError> {
    match *words {
        [Word { text, line }] => text.split(',').map(|text| Word { text, line }.number()).collect(),
        _ => words.iter().map(Word::number).collect(),
    }
}

impl<'a> Reader<'a> {
    fn statement(&mut self, line: Line<'a>, words: &[Word]) -> Result<(), ReadError> {
        let [keyword, arguments @ ..] = words else { return Ok(()) };
        let is_title = !self.has_statement;
        self.has_statement = true;
        match keyword.text.to_ascii_lowercase().as_str() {
            "v" => self.vertex(line.number, arguments)?,
            "o" | "g" => self.name = line.name_after(1).filter(|&name| name != "default"),
            "cstype" => self.kind = Some(kind(line.number, arguments)?),
            "deg" => self.degrees = degrees(line.number, arguments)?,
            "curv" => self.element(line.number, 1, arguments)?,
            "surf" => self.element(line.number, 2, arguments)?,
            "vp" => self.flat.vertices.push(flat_vertex(arguments)),
            "curv2" => {
                let curve = self.flat_curve(line.number, arguments);
                self.flat.curves.push(curve);
                self.close(Open::Flat);
            }
            "parm" => self.parameters(line.number, arguments)?,
            kind @ ("trim" | "hole") => match &mut self.open {
                Open::Element(element) => element.loops.push(Loop {
                    line: line.number,
                    is_hole: kind == "hole",
                    pieces: pieces(line.number, arguments, self.flat.curves.len()),
                }),
                Open::Flat | Open::Skipped => {}
                Open::Nothing => return Err(keyword.unexpected("`surf` first")),
            },
            "end" => {
                self.has_end = true;
                self.close(Open::Nothing);
            }
            "f" | "fo" => self.builder.skip("polygon faces", 1),
            "l" => self.builder.skip("polylines", 1),
            "p" => self.builder.skip("point elements", 1),
            "call" | "csh" => {
                self.builder.skip("`call` and `csh` statements, which are never run", 1)
            }
            other if IGNORED.contains(&other) => {}
            _ if is_title => self.has_statement = false,
            _ if text::parse(keyword.text).is_some() => {
                return Err(keyword.unexpected("a keyword, or `\\` at the end of the line before"));
            }
            _ => self.builder.skip("statements with an unknown keyword", 1),
        }
        Ok(())
    }

    /// Some programs add a colour, of three numbers or four, in place of the weight.
    fn vertex(&mut self, line: usize, words: &[Word]) -> Result<(), ReadError> {
        if !matches!(words.len(), 3 | 4 | 6 | 7) {
            return Err(Cause::Ragged { what: "numbers", expected: 3, found: words.len() }.at(line));
        }
        let mut vertex = DVec4::W;
        for (index, word) in words.iter().enumerate() {
            let number = word.number()?;
            if index < 3 || words.len() == 4 {
                vertex[index] = number;
            }
        }
        limits::POINTS.check(self.vertices.len() + 1).map_err(|cause| cause.at(line))?;
        self.vertices.push(vertex);
        Ok(())
    }

    fn element(&mut self, line: usize, directions: usize, words: &[Word]) -> Result<(), ReadError> {
        let needs =
            |what| Cause::syntax(format_args!("this element needs {what} before it")).at(line);
        let (basis, is_rational) = self.kind.ok_or_else(|| needs("a `cstype` statement"))?;
        if basis == Basis::Other {
            self.builder.skip("bmatrix, cardinal and taylor elements", 1);
            self.close(Open::Skipped);
            return Ok(());
        }
        let degrees =
            self.degrees.get(..directions).ok_or_else(|| needs("a `deg` for each direction"))?;
        let Some((ranges, indices)) = words.split_at_checked(2 * directions) else {
            return Err(
                Cause::unexpected("parameter ranges and indices", "the end of the line").at(line)
            );
        };
        let limit = if directions == 1 { limits::CURVE_DEGREE } else { limits::SURFACE_DEGREE };
        let parameters = degrees.iter().zip(ranges.chunks(2)).map(|(&degree, range)| {
            let degree = limit.check(degree).map_err(|cause| cause.at(line))?;
            Ok(Parameters {
                degree,
                range: [range[0].number()?, range[1].number()?],
                values: None,
                line,
            })
        });
        let parameters = parameters.collect::<Result<_, ReadError>>()?;
        let indices =
            indices.iter().map(|word| word.index(self.vertices.len())).collect::<Result<_, _>>()?;
        limits::SHAPES.check(self.elements.len() + 1).map_err(|cause| cause.at(line))?;
        let name = self.name;
        self.close(Open::Element(Element {
            line,
            name,
            basis,
            is_rational,
            loops: Vec::new(),
            parameters,
            indices,
        }));
        Ok(())
    }

    /// A `curv2` has no range of its own.
    fn flat_curve(&self, line: usize, words: &[Word]) -> Result<Element<'a>, ReadError> {
        let kind = self.kind.filter(|&(basis, _)| basis != Basis::Other).zip(self.degrees.first());
        let ((basis, is_rational), &degree) = kind.ok_or_else(|| {
            Cause::syntax("a trimming curve needs `cstype bezier` or `bspline`, and `deg`").at(line)
        })?;
        limits::CURVE_DEGREE.check(degree).map_err(|cause| cause.at(line))?;
        let indices = words
            .iter()
            .map(|word| word.index(self.flat.vertices.len()))
            .collect::<Result<_, _>>()?;
        let parameters = vec![Parameters { degree, range: [0.0; 2], values: None, line }];
        Ok(Element { line, name: None, basis, is_rational, loops: Vec::new(), parameters, indices })
    }

    fn parameters(&mut self, line: usize, words: &[Word]) -> Result<(), ReadError> {
        match (&mut self.open, self.flat.curves.last_mut()) {
            (Open::Element(element), _) => return add_parameters(element, line, words),
            (Open::Nothing, _) => {
                return Err(Cause::unexpected("`curv` or `surf` first", "`parm`").at(line));
            }
            (Open::Flat, Some(curve)) => {
                if let Ok(Err(error)) =
                    curve.as_mut().map(|element| add_parameters(element, line, words))
                {
                    *curve = Err(error);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, next: Open<'a>) {
        if let Open::Element(element) = std::mem::replace(&mut self.open, next) {
            self.elements.push(element);
        }
    }

    fn finish(mut self, last_line: usize, wanted: Wanted) -> Result<Document, ReadError> {
        if self.has_end && !matches!(self.open, Open::Nothing) {
            let reading = "only the last element has no `end`, so the file may be cut short".into();
            self.builder.warn(Warning::Assumed { line: last_line, reading });
        }
        self.close(Open::Nothing);
        let mut notes = Notes::default();
        let count = self.elements.iter().filter(|element| !element.loops.is_empty()).count();
        let mut faces = Vec::new();
        for element in self.elements {
            let first = self.builder.shape_count();
            element.build(&self.vertices, &mut self.builder, &mut notes)?;
            faces.extend((count > 0 && wanted == Wanted::Anything).then_some((element, first)));
        }
        notes.into_warnings().for_each(|warning| self.builder.warn(warning));
        if count > 0 {
            self.builder.warn(Warning::Trimmed { count });
        }
        let brep = (!faces.is_empty()).then(|| trim::brep(&faces, &self.vertices, self.flat));
        Ok(Document { brep, ..self.builder.finish()? })
    }
}

fn add_parameters(element: &mut Element, line: usize, words: &[Word]) -> Result<(), ReadError> {
    let Some((direction, values)) = words.split_first() else {
        return Err(Cause::unexpected("`u` or `v`", "the end of the line").at(line));
    };
    let index = ["u", "v"].iter().position(|name| name.eq_ignore_ascii_case(direction.text));
    let parameters = index.and_then(|index| element.parameters.get_mut(index));
    let parameters = parameters.ok_or_else(|| direction.unexpected("`u`, or for a surface `v`"))?;
    // Some programs split a long list over several statements.
    parameters.values.get_or_insert_default().extend(numbers(values)?);
    parameters.line = line;
    Ok(())
}

fn flat_vertex(words: &[Word]) -> DVec4 {
    let number = |index: usize, usual: f64| {
        words.get(index).map_or(usual, |word| word.number().unwrap_or(f64::NAN))
    };
    DVec4::new(number(0, f64::NAN), number(1, 0.0), 0.0, number(2, 1.0))
}

/// The pieces of a `trim` or a `hole`, after `count` trimming curves.
fn pieces(line: usize, words: &[Word], count: usize) -> Result<Vec<([f64; 2], usize)>, ReadError> {
    let (pieces @ [_, ..], []) = words.as_chunks() else {
        return Err(Cause::unexpected(
            "two parameters and a curve for each piece",
            format_args!("{} numbers", words.len()),
        )
        .at(line));
    };
    pieces
        .iter()
        .map(|[from, to, curve]| Ok(([from.number()?, to.number()?], curve.index(count)? as usize)))
        .collect()
}

fn kind(line: usize, words: &[Word]) -> Result<(Basis, bool), ReadError> {
    const EXPECTED: &str = "a type such as `bezier` or `rat bspline`";
    let is_rational = words.first().is_some_and(|word| word.text.eq_ignore_ascii_case("rat"));
    let Some(word) = words.get(usize::from(is_rational)) else {
        return Err(Cause::unexpected(EXPECTED, "the end of the line").at(line));
    };
    match word.text.to_ascii_lowercase().as_str() {
        "bezier" => Ok((Basis::Bezier, is_rational)),
        "bspline" => Ok((Basis::Spline, is_rational)),
        "bmatrix" | "cardinal" | "taylor" => Ok((Basis::Other, is_rational)),
        _ => Err(word.unexpected(EXPECTED)),
    }
}

fn degrees(line: usize, words: &[Word]) -> Result<Vec<usize>, ReadError> {
    let degree = |number| text::whole(number, "a degree").map_err(|cause| cause.at(line));
    numbers(words)?.into_iter().map(degree).collect()
}
