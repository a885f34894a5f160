//! A positive density as shades of colour, on a logarithmic scale.

use crate::numbers::short;
use crate::plot::{Canvas, Drawn, HPos, Panel, RGBColor, label};
use plotters::prelude::{Color, Rectangle};
use std::ops::Range;

const DECADES: i32 = 4;
/// From faint to dense, falling steadily in lightness so that they also read in grey.
const SHADES: [[f64; 3]; 5] = [
    [255.0, 251.0, 214.0],
    [190.0, 228.0, 170.0],
    [80.0, 185.0, 190.0],
    [35.0, 110.0, 175.0],
    [15.0, 35.0, 100.0],
];

/// Two opposite corners of a rectangle, and the density in it.
pub(super) type Cell = ([(f64, f64); 2], f64);

/// Shades the cells, and draws a colour bar to the right of the pixels that the panel covers.
pub(super) fn draw_density(
    canvas: &Canvas,
    panel: &Panel,
    (across, down): (Range<i32>, Range<i32>),
    cells: &[Cell],
) -> Drawn {
    let highest = cells.iter().map(|cell| cell.1).fold(0.0, f64::max);
    if !highest.is_normal() {
        return panel.caption("no entries", (0.5, 0.5), HPos::Center);
    }
    let height = |density: f64| 1.0 + (density / highest).log10() / f64::from(DECADES);
    for &(corners, density) in cells.iter().filter(|cell| cell.1 > 0.0) {
        panel.rectangle(corners, shade(height(density)))?;
    }

    let (left, length) = (across.end + 30, f64::from(down.end - down.start));
    for y in down.clone() {
        let colour = shade(f64::from(down.end - y) / length);
        canvas.draw(&Rectangle::new([(left, y), (left + 45, y + 1)], colour.filled()))?;
    }
    (0..DECADES).try_for_each(|below| {
        let density = 10f64.powi(highest.log10().floor() as i32 - below);
        let y = down.end - (height(density) * length) as i32;
        label(canvas, &format!("– {}", short(density)), (left + 45, y), HPos::Left)
    })
}

fn shade(height: f64) -> RGBColor {
    let place = height.clamp(0.0, 1.0) * (SHADES.len() - 1) as f64;
    let index = (place as usize).min(SHADES.len() - 2);
    let (from, to) = (SHADES[index], SHADES[index + 1]);
    let [r, g, b] = [0, 1, 2].map(|c| (from[c] + (place - index as f64) * (to[c] - from[c])) as u8);
    RGBColor(r, g, b)
}
