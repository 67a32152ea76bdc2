//! Gathers an OBJ file's statements into vertices and elements.

use super::element::{Basis, Element, Parameters};
use super::statement::{self, IGNORED, Statement, Word, numbers};
use super::trim::{self, Flat, Loop};
use crate::formats::document::Builder;
use crate::formats::read::Wanted;
use crate::formats::text;
use crate::formats::warning::Notes;
use crate::formats::{Cause, Document, ReadError, Warning, limits};
use glam::DVec4;
use std::rc::Rc;

#[derive(Default)]
enum Open {
    #[default]
    Nothing,
    Element(Element),
    /// The last of the trimming curves.
    Flat,
    /// An element of a type that is not read.
    Skipped,
}

#[derive(Default)]
struct Reader {
    builder: Builder,
    vertices: Vec<DVec4>,
    /// Made into shapes at the end, as they may refer to vertices that come later.
    elements: Vec<Element>,
    flat: Flat,
    open: Open,
    object: Option<Rc<str>>,
    group: Option<Rc<str>>,
    /// The basis, and whether it is rational.
    kind: Option<(Basis, bool)>,
    degrees: Vec<usize>,
    has_statement: bool,
    has_end: bool,
}

pub fn read(text: &str, wanted: Wanted) -> Result<Document, ReadError> {
    let mut reader = Reader::default();
    let last = statement::for_each(text, |statement| reader.statement(statement))?;
    reader.finish(last, wanted)
}

impl Reader {
    fn statement(&mut self, statement: &Statement) -> Result<(), ReadError> {
        let [keyword, arguments @ ..] = &statement.words[..] else { return Ok(()) };
        let line = keyword.line;
        let name = || statement.name().filter(|name| &**name != "default");
        let is_title = !self.has_statement;
        self.has_statement = true;
        match keyword.text.to_ascii_lowercase().as_str() {
            "v" => self.vertex(line, arguments)?,
            "o" => (self.object, self.group) = (name(), None),
            "g" => self.group = name(),
            "cstype" => self.kind = Some(kind(line, arguments)?),
            "deg" => self.degrees = degrees(line, arguments)?,
            "curv" => self.element(line, 1, arguments)?,
            "surf" => self.element(line, 2, arguments)?,
            "vp" => self.flat.vertices.push(flat_vertex(arguments)),
            "curv2" => {
                let curve = self.flat_curve(line, arguments);
                self.flat.curves.push(curve);
                self.close(Open::Flat);
            }
            "parm" => self.parameters(line, arguments)?,
            kind @ ("trim" | "hole") => match &mut self.open {
                Open::Element(element) => element.loops.push(Loop {
                    line,
                    is_hole: kind == "hole",
                    pieces: pieces(line, arguments, self.flat.curves.len()),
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
                earlier: Vec::new(),
                line,
            })
        });
        let parameters = parameters.collect::<Result<_, ReadError>>()?;
        let indices =
            indices.iter().map(|word| word.index(self.vertices.len())).collect::<Result<_, _>>()?;
        limits::SHAPES.check(self.elements.len() + 1).map_err(|cause| cause.at(line))?;
        let name = self.group.clone().or(self.object.clone());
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
    fn flat_curve(&self, line: usize, words: &[Word]) -> Result<Element, ReadError> {
        let kind = self.kind.filter(|&(basis, _)| basis != Basis::Other).zip(self.degrees.first());
        let ((basis, is_rational), &degree) = kind.ok_or_else(|| {
            Cause::syntax("a trimming curve needs `cstype bezier` or `bspline`, and `deg`").at(line)
        })?;
        limits::CURVE_DEGREE.check(degree).map_err(|cause| cause.at(line))?;
        let indices = words
            .iter()
            .map(|word| word.index(self.flat.vertices.len()))
            .collect::<Result<_, _>>()?;
        let parameters =
            vec![Parameters { degree, range: [0.0; 2], values: None, earlier: Vec::new(), line }];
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

    fn close(&mut self, next: Open) {
        if let Open::Element(mut element) = std::mem::replace(&mut self.open, next) {
            element.join_split_lists();
            self.elements.push(element);
        }
    }

    fn finish(mut self, last_line: usize, wanted: Wanted) -> Result<Document, ReadError> {
        if self.has_end && !matches!(self.open, Open::Nothing) {
            let reading = "only the last element has no `end`, so the file may be cut short".into();
            self.builder.warn(Warning::Assumed { line: last_line, reading });
        }
        self.close(Open::Nothing);
        self.flat.curves.iter_mut().flatten().for_each(Element::join_split_lists);
        let mut notes = Notes::default();
        let count = self.elements.iter().filter(|element| !element.loops.is_empty()).count();
        let mut faces = Vec::new();
        for element in self.elements {
            let first = self.builder.shape_count();
            element.build(&self.vertices, &mut self.builder, &mut notes)?;
            faces.extend((count > 0 && wanted == Wanted::Anything).then_some((element, first)));
        }
        notes.into_warnings(|line| line).for_each(|warning| self.builder.warn(warning));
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
    let replaced = parameters.values.replace(numbers(values)?);
    parameters.earlier.extend(replaced.unwrap_or_default());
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
