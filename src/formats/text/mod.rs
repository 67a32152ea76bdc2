//! The tokenizer that all text formats share: bytes to text, text to lines, lines to words and
//! numbers; and the way back.

mod decode;
mod emit;
mod lines;
mod number;
mod plain;
mod table;
mod words;

pub use decode::{decode, is_legacy};
pub use emit::{Text, obj_name};
pub use lines::{Line, lines};
pub use number::{number, parse, quoted, whole};
pub use plain::{PASSAGE_LENGTH, Plain};
pub use table::{Cursor, Row, Table};
pub use words::Words;
