#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// Counted from 1.
    pub number: usize,
    pub text: &'a str,
}

/// The lines of a text, each ended by LF, CRLF or CR.
pub fn lines(mut text: &str) -> impl Iterator<Item = Line<'_>> {
    (1..).map_while(move |number| {
        if text.is_empty() {
            return None;
        }
        let end = memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len());
        let (line, rest) = text.split_at(end);
        // CR CR LF is what a CRLF file becomes when it is written in text mode again.
        let ending = ["\r\n", "\r\r\n"].iter().find(|&ending| rest.starts_with(ending));
        text = &rest[ending.map_or(rest.len().min(1), |ending| ending.len())..];
        Some(Line { number, text: line })
    })
}

impl<'a> Line<'a> {
    /// The line without its comment and the space around it.
    pub fn content(&self) -> &'a str {
        self.without_comment().trim()
    }

    /// The cells of a row of CSV, without their quotes. A delimiter within quotes is text.
    pub fn cells(&self, delimiter: char) -> impl Iterator<Item = &'a str> + use<'a> {
        /// As many as a spreadsheet has columns.
        const MOST_CELLS: usize = 1 << 14;
        let mut is_quoted = false;
        let is_end = move |c| {
            is_quoted ^= c == '"';
            c == delimiter && !is_quoted
        };
        let is_wrapping = |c: char| c.is_whitespace() || matches!(c, '"' | '\u{feff}' | '\u{200b}');
        self.without_comment()
            .split(is_end)
            .take(MOST_CELLS)
            .map(move |cell| cell.trim_matches(is_wrapping))
    }

    fn without_comment(&self) -> &'a str {
        let bytes = self.text.as_bytes();
        let is_comment = |&at: &usize| {
            matches!(bytes[at], b'#' | b'/' | b'%' | b'!' | b'`')
                && starts_comment(self.text.split_at(at))
        };
        &self.text[..(0..bytes.len()).find(is_comment).unwrap_or(bytes.len())]
    }

    /// What follows the first `count` words, as a name. A `#` within a word is part of the name.
    pub fn name_after(&self, count: usize) -> Option<&'a str> {
        let mut rest = self.text;
        for _ in 0..count {
            let is_gap = |c: char| c.is_whitespace() || matches!(c, ',' | ';');
            rest = rest.trim_start_matches(is_gap);
            rest = &rest[rest.find(is_gap)?..];
        }
        let is_comment = |&at: &usize| rest[..at].ends_with(char::is_whitespace);
        let end = rest.match_indices('#').map(|(at, _)| at).find(is_comment).unwrap_or(rest.len());
        let name = rest[..end].trim().trim_start_matches([',', ';']).trim_start();
        Some(name).filter(|name| !name.is_empty())
    }
}

fn starts_comment((before, rest): (&str, &str)) -> bool {
    // How spreadsheets and Microsoft's C library print a number that failed.
    const FAILED_CELLS: [&str; 6] = ["N/A", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?"];
    const FAILED_FLOATS: [&str; 4] = ["INF", "IND", "QNAN", "SNAN"];
    if let Some(after) = rest.strip_prefix('#') {
        let is_any = |marks: &[&str]| marks.iter().any(|mark| after.starts_with(mark));
        return !(is_any(&FAILED_CELLS) || before.ends_with("1.") && is_any(&FAILED_FLOATS));
    }
    // A Markdown fence comes along with text that is copied from a page.
    let starts_word = before.is_empty() || before.ends_with([' ', '\t']);
    starts_word && ["//", "%", "!", "```"].iter().any(|mark| rest.starts_with(mark))
}
