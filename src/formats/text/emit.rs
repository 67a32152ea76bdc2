//! Numbers and names as the text formats write them.

use serde_json::ser::{CompactFormatter, Formatter};
use std::io::{self, Write};

/// A name as the argument of an OBJ statement, with nothing that could end, continue or comment the
/// line.
pub fn obj_name(name: Option<&str>) -> String {
    let is_syntax = |c: char| c.is_control() || matches!(c, '\\' | '#' | '\u{2028}' | '\u{2029}');
    let name = name.map(str::trim).filter(|name| !name.is_empty());
    name.unwrap_or("default").replace(is_syntax, "_")
}

/// Numbers in the fewest digits that read back to the same bits. serde_json's formatter does that
/// several times as fast as `Display`.
pub trait Text: Write {
    fn number(&mut self, number: f64) -> io::Result<()> {
        CompactFormatter.write_f64(self, number)
    }

    fn short_number(&mut self, number: f32) -> io::Result<()> {
        CompactFormatter.write_f32(self, number)
    }

    fn numbers(&mut self, numbers: &[f64], separator: &str) -> io::Result<()> {
        for (index, &number) in numbers.iter().enumerate() {
            self.write_all(if index == 0 { b"" } else { separator.as_bytes() })?;
            self.number(number)?;
        }
        Ok(())
    }
}

impl<W: Write> Text for W {}
