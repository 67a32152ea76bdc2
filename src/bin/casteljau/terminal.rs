//! Messages on standard error, and text from files made safe to show.

use std::fmt::Display;
use std::io::Write;

/// `text` with escapes in place of the characters that a terminal would act on or reorder text by.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

pub fn note(message: impl Display) {
    report("note", message);
}

pub fn warn(message: impl Display) {
    report("warning", message);
}

pub fn error(message: impl Display) {
    report("error", message);
}

fn report(label: &str, message: impl Display) {
    let lines: Vec<String> = message.to_string().split('\n').map(printable).collect();
    // If standard error is closed there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "{label}: {}", lines.join("\n  "));
}
