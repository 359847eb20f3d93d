//! Scatter plots on logarithmic axes, as SVG.

use std::error::Error;
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;

/// Colours that readers with any common colour blindness can tell apart (Okabe and Ito).
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const PANEL: (u32, u32) = (360, 340);
const LEGEND_WIDTH: u32 = 190;

/// One plot: its title, and the points of each series.
pub(crate) type Panel = (String, Vec<Vec<(f64, f64)>>);

/// Writes `panels` side by side, with the same axes and one legend.
pub(crate) fn scatter(
    path: &Path,
    axes: [&str; 2],
    series: &[&str],
    panels: &[Panel],
) -> Result<(), Box<dyn Error>> {
    let width = PANEL.0 * panels.len() as u32;
    let page = SVGBackend::new(path, (width + LEGEND_WIDTH, PANEL.1)).into_drawing_area();
    page.fill(&WHITE)?;
    let (plots, legend) = page.split_horizontally(width);
    let range = |axis: fn(&(f64, f64)) -> f64| {
        let values = panels.iter().flat_map(|(_, series)| series.iter().flatten()).map(axis);
        values.clone().fold(f64::MAX, f64::min) / 1.4..values.fold(0.0, f64::max) * 1.4
    };
    for (area, (title, points)) in plots.split_evenly((1, panels.len())).iter().zip(panels) {
        let mut chart = ChartBuilder::on(area)
            .caption(title, ("sans-serif", 18))
            .margin(10)
            .x_label_area_size(40)
            .y_label_area_size(56)
            .build_cartesian_2d(
                range(|point| point.0).log_scale(),
                range(|point| point.1).log_scale(),
            )?;
        let number = |value: &f64| format!("{value}");
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(axes[0])
            .y_desc(axes[1])
            .x_labels(5)
            .y_labels(5)
            .label_style(("sans-serif", 14));
        mesh.x_label_formatter(&number)
            .y_label_formatter(&number)
            .light_line_style(WHITE)
            .draw()?;
        for (number, points) in points.iter().enumerate() {
            points
                .iter()
                .try_for_each(|point| marker(&page, chart.backend_coord(point), number))?;
        }
    }
    for (number, name) in series.iter().enumerate() {
        let y = 50 + 24 * number as i32;
        marker(&legend, (12, y), number)?;
        legend.draw(&Text::new(*name, (26, y - 6), ("sans-serif", 15)))?;
    }
    Ok(page.present()?)
}

fn marker(
    area: &DrawingArea<SVGBackend<'_>, Shift>,
    (x, y): (i32, i32),
    series: usize,
) -> Result<(), Box<dyn Error>> {
    let colour = COLOURS[series % COLOURS.len()];
    match series % 5 {
        0 => area.draw(&Circle::new((x, y), 4, colour.filled()))?,
        1 => area.draw(&TriangleMarker::new((x, y), 5, colour.filled()))?,
        2 => {
            area.draw(&Rectangle::new([(x - 4, y - 4), (x + 4, y + 4)], colour.stroke_width(2)))?
        }
        3 => area.draw(&Circle::new((x, y), 4, colour.stroke_width(2)))?,
        _ => area.draw(&Cross::new((x, y), 4, colour.stroke_width(2)))?,
    }
    Ok(())
}
