//! What all pictures share: labels, colours, framed panels with linear or log axes, and PNG.

mod axis;
pub(crate) mod notation;
mod panel;
mod text;

pub(crate) use axis::Axis;
pub(crate) use panel::{Marker, Panel};
pub(crate) use plotters::style::RGBColor;
pub(crate) use plotters::style::text_anchor::{HPos, VPos};
pub(crate) use text::{Lettering, label};

use crate::Error;
use plotters::coord::Shift;
use plotters::drawing::DrawingAreaErrorKind;
use plotters::prelude::*;
use plotters::style::register_font;

/// A picture being drawn. It has twice the pixels of the PNG each way, which smooths the lines.
pub(crate) type Canvas<'a> = DrawingArea<BitMapBackend<'a>, Shift>;
pub(crate) type Drawn = Result<(), Error>;

pub(crate) const INK: RGBColor = RGBColor(0, 0, 0);
pub(crate) const GREY: RGBColor = RGBColor(120, 120, 120);
pub(crate) const ALARM: RGBColor = RGBColor(220, 0, 0);
/// The name of the built-in font, which has Greek letters and superscripts.
const FONT: &str = "qcdevol";

/// Colours that the colour-blind can tell apart (after Okabe and Ito), none like [`ALARM`].
pub(crate) fn colour(index: usize) -> RGBColor {
    const PALETTE: [RGBColor; 6] = [
        RGBColor(0, 114, 178),
        RGBColor(0, 158, 115),
        RGBColor(222, 143, 0),
        RGBColor(150, 80, 170),
        RGBColor(86, 180, 233),
        RGBColor(130, 90, 40),
    ];
    PALETTE[index % PALETTE.len()]
}

impl<E: std::error::Error + Send + Sync> From<DrawingAreaErrorKind<E>> for Error {
    fn from(error: DrawingAreaErrorKind<E>) -> Self {
        Self::Plot(error.to_string())
    }
}

/// Lets `draw` fill a white canvas of `size` pixels, and encodes it as a PNG of half that size.
pub(crate) fn png(size: (u32, u32), draw: impl FnOnce(&Canvas) -> Drawn) -> Result<Vec<u8>, Error> {
    static IS_LOADED: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
    let font = || register_font(FONT, FontStyle::Normal, dejavu::sans::regular()).is_ok();
    if !IS_LOADED.get_or_init(font) {
        return Err(Error::Plot("the built-in font is damaged".into()));
    }
    let mut pixels = vec![255; 3 * size.0 as usize * size.1 as usize];
    draw(&BitMapBackend::with_buffer(&mut pixels, size).into_drawing_area())?;

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.0 / 2, size.1 / 2);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    let halved = halve(&pixels, size.0 as usize);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(&halved));
    written.map_err(|error| Error::Plot(error.to_string()))?;
    Ok(bytes)
}

fn halve(pixels: &[u8], width: usize) -> Vec<u8> {
    let mut halved = Vec::with_capacity(pixels.len() / 4);
    for rows in pixels.chunks_exact(6 * width) {
        let (upper, lower) = rows.split_at(3 * width);
        for (a, b) in upper.as_chunks::<6>().0.iter().zip(lower.as_chunks::<6>().0) {
            let mean = |c: usize| {
                (u16::from(a[c]) + u16::from(a[c + 3]) + u16::from(b[c]) + u16::from(b[c + 3])) / 4
            };
            halved.extend_from_slice(&[mean(0) as u8, mean(1) as u8, mean(2) as u8]);
        }
    }
    halved
}

/// Fills the rectangle between two pixels, for a legend.
pub(crate) fn swatch(canvas: &Canvas, corners: [(i32, i32); 2], colour: RGBColor) -> Drawn {
    Ok(canvas.draw(&Rectangle::new(corners, colour.filled()))?)
}

/// A colour mixed with white.
pub(crate) fn paler(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    RGBColor(red / 2 + 128, green / 2 + 128, blue / 2 + 128)
}
