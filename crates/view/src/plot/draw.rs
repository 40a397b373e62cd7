//! One panel of a plot: its title, legend, axes and lines.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::scale::Scale;
use super::{Panel, Series};
use crate::text;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

const INK: RGBColor = RGBColor(0x1f, 0x29, 0x37);
const MUTED: RGBColor = RGBColor(0x5b, 0x66, 0x76);
const RULE: RGBColor = RGBColor(0xe6, 0xe9, 0xee);

/// Okabe and Ito's palette for colour-blind readers, without its yellow, which is faint on white.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x00, 0x00, 0x00),
];

/// Outlines that tell series apart without colour. With the colours they make 28 pairs.
const MARKERS: [&[(i32, i32)]; 4] = [
    &[(-4, -2), (-2, -4), (2, -4), (4, -2), (4, 2), (2, 4), (-2, 4), (-4, 2)],
    &[(0, -6), (5, 4), (-5, 4)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (5, 0), (0, 6), (-5, 0)],
];

const MARGIN: i32 = 20;
const LEGEND_ROW: i32 = 18;

/// Draws `panel` on `area`. A series takes the style of its name's place in `names`.
pub(super) fn panel(area: &Area, panel: &Panel, names: &[&str]) -> Drawn {
    let style = |series: &Series| names.iter().position(|name| *name == series.name).unwrap_or(0);
    area.draw_text(&text::printable(&panel.title), &font(15.0, &INK, true), (MARGIN, 24))?;

    let (mut x, mut y) = (MARGIN, 48);
    for series in &panel.series {
        let name = text::printable(&series.name);
        let width = 46 + text::width(&name, 12.0) as i32;
        if x > MARGIN && x + width > area.dim_in_pixel().0 as i32 {
            (x, y) = (MARGIN, y + LEGEND_ROW);
        }
        line(area, &[(x, y), (x + 24, y)], style(series))?;
        marker(area, (x + 12, y), style(series))?;
        area.draw_text(&name, &font(12.0, &INK, false), (x + 30, y))?;
        x += width;
    }

    let points: Vec<_> = panel.series.iter().map(|series| shown(panel, series)).collect();
    let all = points.iter().flatten();
    let mut chart = ChartBuilder::on(area)
        .margin(MARGIN - 6)
        .margin_top((y + LEGEND_ROW).min(area.dim_in_pixel().1 as i32 / 2))
        .margin_right(MARGIN + 6)
        .x_label_area_size(42)
        .y_label_area_size(70)
        .build_cartesian_2d(
            Scale::fit(panel.x.log, all.clone().map(|point| point.0)),
            Scale::fit(panel.y.log, all.map(|point| point.1)),
        )?;
    chart
        .configure_mesh()
        .x_desc(text::printable(&panel.x.label))
        .y_desc(text::printable(&panel.y.label))
        .bold_line_style(RULE)
        .axis_style(RGBColor(0xa8, 0xb0, 0xbc))
        .label_style(font(11.0, &MUTED, false))
        .axis_desc_style(font(12.0, &INK, false))
        .draw()?;

    let (left, top) = area.get_base_pixel();
    for (series, points) in panel.series.iter().zip(&points) {
        let pixels = points.iter().map(|point| chart.backend_coord(point));
        let pixels: Vec<_> = pixels.map(|(x, y)| (x - left, y - top)).collect();
        line(area, &pixels, style(series))?;
        pixels.into_iter().try_for_each(|pixel| marker(area, pixel, style(series)))?;
    }

    let given: usize = panel.series.iter().map(|series| series.points.len()).sum();
    let note = match given - points.iter().map(Vec::len).sum::<usize>() {
        0 if given == 0 => "no data".to_owned(),
        0 => return Ok(()),
        1 => "1 point is off the scale".to_owned(),
        hidden => format!("{hidden} points are off the scale"),
    };
    let bottom = area.dim_in_pixel().1 as i32 - MARGIN;
    area.draw_text(&note, &font(11.0, &MUTED, false), (MARGIN, bottom))
}

/// The points of `series` that the panel's axes can hold, from left to right.
fn shown(panel: &Panel, series: &Series) -> Vec<(f64, f64)> {
    let mut points = series.points.clone();
    points.retain(|&(x, y)| Scale::admits(panel.x.log, x) && Scale::admits(panel.y.log, y));
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

fn line(area: &Area, pixels: &[(i32, i32)], style: usize) -> Drawn {
    area.draw(&PathElement::new(pixels, COLOURS[style % COLOURS.len()].stroke_width(2)))
}

fn marker(area: &Area, (x, y): (i32, i32), style: usize) -> Drawn {
    let outline = MARKERS[style % MARKERS.len()].iter().map(|(dx, dy)| (x + dx, y + dy));
    area.draw(&Polygon::new(outline.collect::<Vec<_>>(), COLOURS[style % COLOURS.len()]))
}

fn font(pixels: f64, colour: &RGBColor, bold: bool) -> TextStyle<'static> {
    // The SVG back end divides every size by this.
    const SHRINKAGE: f64 = 1.24;
    let weight = if bold { FontStyle::Bold } else { FontStyle::Normal };
    let font = FontDesc::new(FontFamily::Name(text::FONT), pixels * SHRINKAGE, weight);
    font.color(colour).pos(Pos::new(HPos::Left, VPos::Center))
}
