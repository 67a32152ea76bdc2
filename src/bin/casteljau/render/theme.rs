//! Colours, all in sRGB.

use egui::Color32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Theme {
    #[default]
    Light,
    Dark,
}

/// The number of colours in [`Palette::series`].
pub const SERIES: usize = 6;

pub struct Palette {
    pub background: Color32,
    pub text: Color32,
    pub grid: Color32,
    /// For x, y and z.
    pub axes: [Color32; 3],
    pub front: Color32,
    pub back: Color32,
    pub wire: Color32,
    pub net: Color32,
    pub point: Color32,
    pub highlight: Color32,
    /// A selected surface, unlike its front, its back and a failed face.
    pub selection: Color32,
    pub hull: Color32,
    /// Tells curves apart, and the pieces of a subdivision.
    pub series: [Color32; SERIES],
    /// The levels of a construction, from first to last.
    pub levels: [Color32; 5],
    /// For joins that are C0, G1, C1, G2 and C2.
    pub continuity: [Color32; 5],
}

impl Palette {
    /// Level 0 of a construction is the control net.
    pub fn level(&self, level: usize) -> Color32 {
        level.checked_sub(1).map_or(self.net, |index| self.levels[index % self.levels.len()])
    }
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const LIGHT: Palette = Palette {
    background: rgb(0xffffff),
    text: rgb(0x1c2028),
    grid: rgb(0xd5d9e0),
    axes: [rgb(0xc8504a), rgb(0x3f9350), rgb(0x3f6fc8)],
    front: rgb(0x86b2e0),
    back: rgb(0xb6addd),
    wire: rgb(0x1c2f4a),
    net: rgb(0x555c69),
    point: rgb(0xf59a2e),
    highlight: rgb(0xe0218a),
    selection: rgb(0xffdb4d),
    hull: rgb(0x2a9d8f),
    series: [
        rgb(0x1764c0),
        rgb(0xd1402f),
        rgb(0x1b8f5a),
        rgb(0x8a4bc2),
        rgb(0xb8860b),
        rgb(0x1596a8),
    ],
    levels: [rgb(0x14934a), rgb(0x9440d0), rgb(0xe06c00), rgb(0x0096ad), rgb(0xa0522d)],
    continuity: [rgb(0xd92b1c), rgb(0xf08a00), rgb(0xe8cc00), rgb(0x1b9e3e), rgb(0x1238c8)],
};

const DARK: Palette = Palette {
    background: rgb(0x181b21),
    text: rgb(0xd8dce4),
    grid: rgb(0x363c48),
    axes: [rgb(0xe5746e), rgb(0x6cc07c), rgb(0x6f9bef)],
    front: rgb(0x6c9cd2),
    back: rgb(0x9c92cc),
    wire: rgb(0x0e1a2c),
    net: rgb(0xc3c9d4),
    point: rgb(0xffab45),
    highlight: rgb(0xff5cb0),
    selection: rgb(0xf2cc3d),
    hull: rgb(0x4fd1c0),
    series: [
        rgb(0x62aaff),
        rgb(0xff7b6b),
        rgb(0x52d294),
        rgb(0xc08cf5),
        rgb(0xe8c14d),
        rgb(0x4fd0e0),
    ],
    levels: [rgb(0x58e08c), rgb(0xd09bff), rgb(0xffd24d), rgb(0x55e0f0), rgb(0xff9576)],
    continuity: [rgb(0xff4433), rgb(0xff9a1f), rgb(0xffe433), rgb(0x35d461), rgb(0x3355ff)],
};

impl From<Theme> for egui::Theme {
    fn from(theme: Theme) -> Self {
        match theme {
            Theme::Light => Self::Light,
            Theme::Dark => Self::Dark,
        }
    }
}

impl Theme {
    pub fn palette(self) -> &'static Palette {
        match self {
            Self::Light => &LIGHT,
            Self::Dark => &DARK,
        }
    }
}

pub const RAMP_STOPS: usize = 9;

const fn ramp(hex: [u32; RAMP_STOPS]) -> [Color32; RAMP_STOPS] {
    let [a, b, c, d, e, f, g, h, i] = hex;
    [rgb(a), rgb(b), rgb(c), rgb(d), rgb(e), rgb(f), rgb(g), rgb(h), rgb(i)]
}

/// After viridis (Smith and van der Walt, CC0), whose lightness rises evenly.
pub const VIRIDIS: [Color32; RAMP_STOPS] = ramp([
    0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725,
]);

/// Blue below zero and red above it.
pub const COOL_TO_WARM: [Color32; RAMP_STOPS] = ramp([
    0x2450b0, 0x3f7fd0, 0x74ace4, 0xb4d2ee, 0xf0eeea, 0xf8c8a8, 0xf09670, 0xdc5c44, 0xb81c30,
]);
