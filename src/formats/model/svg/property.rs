//! The attributes and CSS properties that bear on geometry.

use super::css::syntax;

#[derive(Clone, Copy, PartialEq)]
pub enum Property {
    X,
    Y,
    Width,
    Height,
    Cx,
    Cy,
    R,
    Rx,
    Ry,
    X1,
    Y1,
    X2,
    Y2,
    Data,
    Points,
    ViewBox,
    AspectRatio,
    Transform,
    Translate,
    Rotate,
    Scale,
    TransformOrigin,
    TransformBox,
    Display,
    Visibility,
    FontSize,
    /// `clip-path` and `mask`.
    Clip,
    Animation,
    /// Those that can move an element and are never read.
    Other,
}

/// Where a name counts.
#[derive(Clone, Copy, PartialEq)]
enum Spelt {
    Attribute,
    Css,
    Both,
}

const NAMES: [(&str, Property, Spelt); 36] = {
    use {Property::*, Spelt::*};
    [
        ("d", Data, Both),
        ("x", X, Both),
        ("y", Y, Both),
        ("width", Width, Both),
        ("height", Height, Both),
        ("cx", Cx, Both),
        ("cy", Cy, Both),
        ("r", R, Both),
        ("rx", Rx, Both),
        ("ry", Ry, Both),
        ("transform", Transform, Both),
        ("transform-origin", TransformOrigin, Both),
        ("display", Display, Both),
        ("visibility", Visibility, Both),
        ("font-size", FontSize, Both),
        ("clip-path", Clip, Both),
        ("mask", Clip, Both),
        ("x1", X1, Attribute),
        ("y1", Y1, Attribute),
        ("x2", X2, Attribute),
        ("y2", Y2, Attribute),
        ("points", Points, Attribute),
        ("viewBox", ViewBox, Attribute),
        ("preserveAspectRatio", AspectRatio, Attribute),
        ("translate", Translate, Css),
        ("rotate", Rotate, Css),
        ("scale", Scale, Css),
        ("transform-box", TransformBox, Css),
        ("font", FontSize, Css),
        ("mask-image", Clip, Css),
        ("animation", Animation, Css),
        ("animation-name", Animation, Css),
        ("offset", Other, Css),
        ("offset-path", Other, Css),
        ("zoom", Other, Css),
        ("all", Other, Css),
    ]
};

impl Property {
    pub fn in_attribute(name: &str) -> Option<Self> {
        NAMES.iter().find(|known| known.0 == name && known.2 != Spelt::Css).map(|known| known.1)
    }

    pub fn in_css(name: &str) -> Option<Self> {
        let name = syntax::identifier(name).filter(|(_, rest)| rest.is_empty())?.0;
        let name = name.trim_start_matches("-webkit-");
        let mut in_css = NAMES.iter().filter(|known| known.2 != Spelt::Attribute);
        in_css.find(|known| known.0.eq_ignore_ascii_case(name)).map(|known| known.1)
    }

    pub fn name(self) -> &'static str {
        NAMES.iter().find(|known| known.1 == self).map_or("", |known| known.0)
    }

    /// Whether it moves, shapes or hides by itself.
    pub fn is_geometry(self) -> bool {
        !matches!(self, Self::FontSize | Self::Clip | Self::Animation)
    }

    pub fn is_placement(self) -> bool {
        matches!(self, Self::X | Self::Y | Self::Width | Self::Height)
    }

    pub fn applies_to(self, tag: &str) -> bool {
        let tags: &[&str] = match self {
            _ if self.is_placement() => &["rect", "svg", "symbol", "use"],
            Self::Cx | Self::Cy => &["circle", "ellipse"],
            Self::R => &["circle"],
            Self::Rx | Self::Ry => &["rect", "ellipse"],
            Self::X1 | Self::Y1 | Self::X2 | Self::Y2 => &["line"],
            Self::Data => &["path"],
            Self::Points => &["polyline", "polygon"],
            Self::ViewBox | Self::AspectRatio => &["svg", "symbol"],
            _ => return true,
        };
        tags.contains(&tag)
    }
}
