//! Finds the line of a value. The parser tells its position only in an error, so the search ends in
//! one.

use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

#[derive(Clone, Copy)]
pub enum Step {
    Key(&'static str),
    Index(usize),
}

/// The line on which the value at `path` starts, or the last value on the way that exists.
pub fn line_of(json: &str, path: &[Step]) -> usize {
    let found = Search(path).deserialize(&mut serde_json::Deserializer::from_str(json));
    found.err().map_or(1, |error| error.line())
}

struct Search<'a>(&'a [Step]);

impl<'de> DeserializeSeed<'de> for Search<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Search<'_> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a list or an object")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        if let [Step::Index(index), rest @ ..] = self.0 {
            for _ in 0..*index {
                list.next_element::<IgnoredAny>()?;
            }
            list.next_element_seed(Search(rest))?;
        }
        Err(A::Error::custom("here"))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        while let [Step::Key(wanted), rest @ ..] = self.0
            && let Some(key) = object.next_key::<String>()?
        {
            if key.eq_ignore_ascii_case(wanted) {
                object.next_value_seed(Search(rest))?;
            } else {
                object.next_value::<IgnoredAny>()?;
            }
        }
        Err(A::Error::custom("here"))
    }
}
