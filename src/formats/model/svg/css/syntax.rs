//! The part of CSS Syntax Level 3 that tells where things start and end.

/// The characters that are not escaped or within a string, each with its offset.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut quote, mut is_escaped) = (None, false);
    text.char_indices().filter(move |&(_, c)| {
        let was_plain = quote.is_none() && !is_escaped;
        match c {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = true,
            _ if quote.is_some() => quote = quote.filter(|&quote| c != quote && c != '\n'),
            '"' | '\'' => quote = Some(c),
            _ => {}
        }
        was_plain
    })
}

/// Those that are not within brackets either. The outermost brackets themselves are kept.
fn outermost(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut awaited = Vec::new();
    unquoted(text).filter(move |&(_, c)| {
        awaited.pop_if(|closing| *closing == c);
        let is_outermost = awaited.is_empty();
        match c {
            '(' => awaited.push(')'),
            '[' => awaited.push(']'),
            '{' => awaited.push('}'),
            _ => {}
        }
        is_outermost
    })
}

pub fn without_comments(mut text: &str) -> String {
    let mut kept = String::new();
    loop {
        let Some((start, _)) = unquoted(text).find(|&(at, _)| text[at..].starts_with("/*")) else {
            return kept + text;
        };
        kept += &text[..start];
        text = text[start + 2..].split_once("*/").map_or("", |(_, rest)| rest);
    }
}

/// The trimmed parts between the outermost separators.
pub fn split(text: &str, is_separator: fn(char) -> bool) -> impl Iterator<Item = &str> {
    let separators = outermost(text).filter(move |&(_, c)| is_separator(c));
    let mut start = 0;
    let ends = separators.map(|(at, c)| (at, c.len_utf8())).chain([(text.len(), 0)]);
    ends.map(move |(end, width)| text[std::mem::replace(&mut start, end + width)..end].trim())
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    split(text, char::is_whitespace).filter(|word| !word.is_empty())
}

/// What is within the bracket that starts `text`, and what follows. The end of the text closes it.
pub fn bracketed(text: &str) -> (&str, &str) {
    match outermost(text).nth(1) {
        Some((end, _)) => (&text[1..end], &text[end + 1..]),
        None => (&text[1..], ""),
    }
}

/// The name and the arguments of the function that starts `text`, and what follows.
pub fn function(text: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = text.split_at(text.find('(')?);
    let (arguments, rest) = bracketed(rest);
    Some((name, arguments.trim(), rest.trim_start()))
}

/// What is between the quotes of a string, whose lines a backslash may join.
pub fn string(text: &str) -> Option<String> {
    let quote = text.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    Some(text[1..].strip_suffix(quote)?.replace("\\\n", ""))
}

/// The name that starts `text`, with its escapes resolved, and what follows.
pub fn identifier(mut text: &str) -> Option<(String, &str)> {
    const MOST_HEX_DIGITS: usize = 6;
    let is_letter = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_') || !c.is_ascii();
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let mut name = String::new();
    loop {
        let (letters, rest) = text.split_at(text.find(|c| !is_letter(c)).unwrap_or(text.len()));
        name += letters;
        let Some(escape) = rest.strip_prefix('\\') else {
            return (!name.is_empty()).then_some((name, rest));
        };
        let digits = escape.bytes().take(MOST_HEX_DIGITS).take_while(u8::is_ascii_hexdigit).count();
        let (code, rest) = escape.split_at(digits);
        if let Ok(code) = u32::from_str_radix(code, 16) {
            name.push(char::from_u32(code)?);
            text = rest.strip_prefix(char::is_whitespace).unwrap_or(rest);
        } else {
            let escaped = rest.chars().next()?;
            name.push(escaped);
            text = &rest[escaped.len_utf8()..];
        }
    }
}

/// A declaration or a statement such as `@import`, or a rule, which has a block.
pub struct Item<'a> {
    pub head: &'a str,
    pub block: Option<&'a str>,
}

pub fn items(mut text: &str) -> impl Iterator<Item = Item<'_>> {
    std::iter::from_fn(move || {
        let end = outermost(text).find(|(_, c)| matches!(c, ';' | '{'));
        let (head, rest) = text.split_at(end.map_or(text.len(), |(at, _)| at));
        let (block, after) = match end {
            Some((_, '{')) => (Some(bracketed(rest).0), bracketed(rest).1),
            Some(_) => (None, &rest[1..]),
            None if head.is_empty() => return None,
            None => (None, rest),
        };
        text = after;
        Some(Item { head: head.trim(), block })
    })
}
