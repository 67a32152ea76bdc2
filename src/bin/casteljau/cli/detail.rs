//! The flags that say how fine a mesh is.

use casteljau::Detail;

#[derive(clap::Args, Clone, Copy)]
#[group(skip)]
pub struct DetailFlags {
    /// A uniform grid of N segments a side
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    grid: Option<u32>,
    /// Keep the mesh within D model units of the exact shapes
    #[arg(long, value_name = "D", value_parser = positive, allow_negative_numbers = true)]
    #[arg(conflicts_with = "grid")]
    tolerance: Option<f64>,
}

impl DetailFlags {
    pub fn detail(self) -> Option<Detail> {
        self.grid.map(Detail::Grid).or(self.tolerance.map(Detail::Tolerance))
    }
}

pub fn positive(text: &str) -> Result<f64, String> {
    match text.parse::<f64>() {
        Ok(value) if value > 0.0 && value.is_finite() => Ok(value),
        _ => Err("expected a number above 0".to_owned()),
    }
}
