//! What all pictures share: fonts, colours, framed panels with linear or log axes, and PNG.

mod axis;
mod panel;

pub(crate) use axis::Axis;
pub(crate) use panel::{Marker, Panel};
pub(crate) use plotters::style::RGBColor;
pub(crate) use plotters::style::text_anchor::{HPos, VPos};

use crate::Error;
use plotters::coord::Shift;
use plotters::drawing::DrawingAreaErrorKind;
use plotters::prelude::*;
use plotters::style::register_font;
use plotters::style::text_anchor::Pos;

/// A picture being drawn. It has twice the pixels of the PNG each way, which smooths the lines.
pub(crate) type Canvas<'a> = DrawingArea<BitMapBackend<'a>, Shift>;
pub(crate) type Drawn = Result<(), Error>;

pub(crate) const INK: RGBColor = RGBColor(0, 0, 0);
pub(crate) const GREY: RGBColor = RGBColor(120, 120, 120);
pub(crate) const ALARM: RGBColor = RGBColor(220, 0, 0);
/// The height of labels, in pixels of the canvas.
pub(crate) const TEXT: f64 = 52.0;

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
    static FONT: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
    let font = || register_font("qcdevol", FontStyle::Normal, dejavu::sans::regular()).is_ok();
    if !FONT.get_or_init(font) {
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

/// The built-in font, which has Greek letters and superscripts but misplaces combining bars.
pub(crate) fn font(size: f64, colour: RGBColor) -> TextStyle<'static> {
    FontDesc::new(FontFamily::Name("qcdevol"), size, FontStyle::Normal).color(&colour)
}

/// Writes black text of the usual size at a pixel, centred vertically.
pub(crate) fn label(canvas: &Canvas, text: &str, at: (i32, i32), anchor: HPos) -> Drawn {
    // The font's box has room for descenders, so its centre lies below that of the letters.
    let at = (at.0, at.1 + 7);
    Ok(canvas.draw_text(text, &font(TEXT, INK).pos(Pos::new(anchor, VPos::Center)), at)?)
}

/// Writes a label that reads upwards, centred on a pixel.
pub(crate) fn upright_label(canvas: &Canvas, text: &str, at: (i32, i32)) -> Drawn {
    let style = font(TEXT, INK).transform(FontTransform::Rotate270);
    Ok(canvas.draw_text(text, &style.pos(Pos::new(HPos::Center, VPos::Center)), at)?)
}

/// Fills the rectangle between two pixels, for a legend.
pub(crate) fn swatch(canvas: &Canvas, corners: [(i32, i32); 2], colour: RGBColor) -> Drawn {
    Ok(canvas.draw(&Rectangle::new(corners, colour.filled()))?)
}

/// A colour mixed with white.
pub(crate) fn paler(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    RGBColor(red / 2 + 128, green / 2 + 128, blue / 2 + 128)
}
