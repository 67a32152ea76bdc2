//! The words of Geomview's object language, from its manual page oogl(5).

use crate::formats::text;

#[derive(Clone, Copy, PartialEq)]
pub struct Header {
    /// The two degrees and the dimension, unless they follow as separate numbers.
    pub sizes: Option<[usize; 3]>,
    pub has_texture: bool,
    pub has_colours: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Keyword {
    Patches(Header),
    /// It starts as a header does, and is none.
    BadHeader,
    OtherObject,
    List,
    Define,
    Appearance,
    Comment,
    /// Transforms, references and binary data.
    Unsupported,
}

impl Keyword {
    pub fn parse(word: &str) -> Option<Self> {
        // The prefixes of other objects tell what a vertex holds.
        const OTHERS: [&str; 9] =
            ["OFF", "MESH", "QUAD", "POLY", "VECT", "SKEL", "SPHERE", "BBOX", "DISCGRP"];
        let is_prefix = |prefix: &str| prefix.chars().all(|c| "STCNZUuvn4".contains(c));
        if OTHERS.iter().any(|kind| word.strip_suffix(kind).is_some_and(is_prefix)) {
            return Some(Self::OtherObject);
        }
        Some(match &*word.to_ascii_uppercase() {
            _ if word.starts_with(['<', ':']) => Self::Unsupported,
            "INST" | "GROUP" | "TLIST" | "TRANSFORM" | "TRANSFORMS" | "BINARY" => Self::Unsupported,
            "LIST" => Self::List,
            "DEFINE" => Self::Define,
            "APPEARANCE" => Self::Appearance,
            "COMMENT" => Self::Comment,
            word => return Self::header(word),
        })
    }

    /// `[ST]BBP` or `[C]BEZ<u><v><dimension>[_ST]`.
    fn header(word: &str) -> Option<Self> {
        let (has_colours, word) = word.strip_prefix('C').map_or((false, word), |rest| (true, rest));
        let (has_texture, word) = match word {
            "BBP" => (false, "BEZ333"),
            "STBBP" => (true, "BEZ333"),
            _ => word.strip_suffix("_ST").map_or((false, word), |rest| (true, rest)),
        };
        let sizes = match *word.strip_prefix("BEZ")?.as_bytes() {
            [] => None,
            [u @ b'1'..=b'9', v @ b'1'..=b'9', dimension @ b'3'..=b'4'] => {
                Some([u, v, dimension].map(|digit| usize::from(digit - b'0')))
            }
            [b'0'..=b'9', ..] => return Some(Self::BadHeader),
            _ => return None,
        };
        Some(Self::Patches(Header { sizes, has_texture, has_colours }))
    }

    pub fn is_whole_header(self) -> bool {
        matches!(self, Self::Patches(Header { sizes: Some(_), .. }))
    }
}

/// A word without the `=` that may come before an object's keyword.
pub fn bare(word: &str) -> &str {
    word.trim_start_matches('=')
}

/// Whether a line surely starts an object, so that the file is Geomview's.
pub fn starts_object(content: &str) -> bool {
    content.split('{').enumerate().any(|(index, piece)| is_start(piece, index > 0, true))
}

/// Whether a text starts an object, and is not prose that has one of its words. With `is_strict`,
/// words that could be a title by themselves count only as Geomview spells them.
pub fn is_start(text: &str, is_in_braces: bool, is_strict: bool) -> bool {
    let is_gap = |c: char| c.is_whitespace() || matches!(c, '{' | '}' | ',' | ';');
    let mut words = text.split(is_gap).map(bare).filter(|word| !word.is_empty());
    let Some(word) = words.next() else { return false };
    let Some(keyword) = Keyword::parse(word) else { return false };
    if is_in_braces || text.trim_start().starts_with('=') {
        return true;
    }
    let is_alone = words.nth(usize::from(keyword == Keyword::Define)).is_none_or(|next| {
        let is_known = Keyword::parse(next).is_some() || ["geom", "unit"].contains(&next);
        is_known || text::parse(next).is_some()
    });
    let is_spelt_so = match keyword {
        Keyword::Patches(Header { sizes: Some(_), .. }) | Keyword::OtherObject => true,
        Keyword::Appearance | Keyword::Define => word.starts_with(['a', 'd']),
        // BezierView has groups too, in any case.
        _ if word.eq_ignore_ascii_case("group") => return !is_strict && word == "GROUP",
        _ => !word.contains(|c: char| c.is_ascii_lowercase() || matches!(c, '<' | ':')),
    };
    is_alone && (is_spelt_so || !is_strict)
}

/// Whether a title ends in a header, which then counts if points follow.
pub fn ends_with_header(words: &[&str]) -> bool {
    let last = words.iter().rev().find(|word| text::parse(word).is_none());
    last.and_then(|word| Keyword::parse(bare(word))).is_some_and(Keyword::is_whole_header)
}
