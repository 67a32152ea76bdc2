use crate::formats::Cause;

/// The value of a word that is a number, which may be NaN or infinite.
pub fn parse(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| respelt(word)?.parse().ok())
}

/// Rust's spelling of a number with a decimal comma, Fortran's exponent, a typeset minus or C's
/// suffix.
fn respelt(word: &str) -> Option<String> {
    if !word.starts_with(|c: char| c.is_ascii_digit() || "+-.,\u{2212}\u{2013}".contains(c)) {
        return None;
    }
    if word.contains(".#") {
        return Some("NaN".into());
    }
    let digits = word.strip_suffix(['f', 'F']).filter(|_| word.contains('.')).unwrap_or(word);
    let respell = |c| match c {
        ',' => '.',
        'd' | 'D' => 'e',
        '\u{2212}' | '\u{2013}' => '-',
        c => c,
    };
    Some(digits.chars().map(respell).collect())
}

/// The value of a word that must be a finite number.
pub fn number(word: &str) -> Result<f64, Cause> {
    match parse(word) {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(Cause::NotFinite { found: quoted(word) }),
        None if word.is_empty() => Err(Cause::unexpected("a number", "an empty cell")),
        None => Err(Cause::unexpected("a number", quoted(word))),
    }
}

/// A number that must be whole and not negative. It saturates, so that a limit can refuse it.
pub fn whole(value: f64, what: &str) -> Result<usize, Cause> {
    if value >= 0.0 && value.fract() == 0.0 {
        return Ok(value as usize);
    }
    Err(Cause::unexpected(format_args!("{what} (a whole number)"), format_args!("{value:?}")))
}

/// Part of a file, made short and harmless for a message.
pub fn quoted(text: &str) -> String {
    let end = text.char_indices().nth(40).map_or(text.len(), |(at, _)| at);
    format!("`{}{}`", text[..end].escape_debug(), if end < text.len() { "..." } else { "" })
}
