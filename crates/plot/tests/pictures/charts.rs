use dcf_plot::{Chart, ChartGrid, Curve};

use crate::picture::{AWKWARD, BLUE, ORANGE, Picture};

fn chart(title: &str) -> Chart {
    Chart::new(title)
        .x_label("Payload (bytes)")
        .y_label("Throughput (Mbit/s)")
}

fn sweep(title: &str, series: u8, points: u16) -> Chart {
    (1..=series).fold(chart(title), |chart, link| {
        let xs = (1..=points).map(|step| f64::from(step) * 2300.0 / f64::from(points));
        chart.curve(Curve::new(
            format!("link {link}"),
            xs.map(|x| (x, (f64::from(link) * x / (x + 900.0), 0.1))),
        ))
    })
}

#[test]
fn points_lie_at_their_ticks_on_a_logarithmic_axis() {
    let curve = Curve::new(
        "product form",
        [(1.0, 1.0), (0.01, 0.4), (0.0, 0.2), (0.0001, 0.0)],
    );
    let svg = chart("Log")
        .log_x()
        .curve(curve)
        .reference("BoE, link 3", 0.5)
        .reference("BoE, link 4", 0.5)
        .to_svg();
    let picture = Picture::check("log", &svg);
    let line = picture.coloured("polyline", BLUE)[0].points();
    let xs: Vec<f64> = line.iter().map(|point| point.0).collect();
    assert_eq!(
        xs,
        ["0.0001", "0.01", "1"].map(|tick| picture.texts(tick)[0].number("x"))
    );
    assert!(((line[0].1 - line[1].1) / (line[0].1 - line[2].1) - 0.4).abs() < 1e-3);
    let reference = picture
        .all("polyline")
        .into_iter()
        .find(|line| line.dashed)
        .unwrap();
    assert_eq!(reference.points()[0].1, line[0].1.midpoint(line[2].1));
    assert!(picture.says("BoE, link 3") && picture.says("BoE, link 4"));
}

#[test]
fn a_group_shares_a_colour_between_markers_and_a_dashed_line() {
    let points = || [2.0, 5.0, 10.0, 20.0, 50.0].map(|n: f64| (n, (6.6 - n.ln() / 2.5, 0.04)));
    let svg = chart("Groups")
        .curve(Curve::new("DCF", points()).markers_only().group("b"))
        .curve(Curve::new("Bianchi", points()).dashed().group("b"))
        .to_svg();
    let picture = Picture::check("groups", &svg);
    assert_eq!(picture.coloured("circle", BLUE).len(), 5 + 1);
    assert_eq!(
        picture
            .coloured("polyline", BLUE)
            .iter()
            .filter(|line| line.dashed)
            .count(),
        1 + 1
    );
    assert!(picture.coloured("polyline", ORANGE).is_empty());
}

#[test]
fn a_missing_value_breaks_the_line() {
    let points = [1.0, 2.0, f64::NAN, 2.0, 3.0, 1.0]
        .into_iter()
        .zip(0..)
        .map(|(y, x)| (f64::from(x), y));
    let picture = Picture::check("gap", &chart("Gap").curve(Curve::new("", points)).to_svg());
    let lengths: Vec<usize> = picture
        .coloured("polyline", BLUE)
        .iter()
        .map(|line| line.points().len())
        .collect();
    assert_eq!(lengths, [2, 3]);
}

#[test]
fn thinning_100000_points_keeps_a_lone_spike() {
    let points = || {
        (0..100_000).map(|n| {
            (
                f64::from(n),
                if n == 54_321 {
                    10.0
                } else {
                    f64::from(n % 97) / 97.0
                },
            )
        })
    };
    let svg = chart("Dense")
        .curve(Curve::new("line", points()))
        .curve(Curve::new("markers", points()).markers_only())
        .to_svg();
    let picture = Picture::check("dense", &svg);
    assert!(picture.bytes < 150_000, "{}", picture.bytes);
    let top = picture.texts("10")[0].number("y");
    for (tag, colour) in [("polyline", BLUE), ("polygon", ORANGE)] {
        assert!(
            picture
                .coloured(tag, colour)
                .iter()
                .flat_map(|shape| shape.points())
                .any(|(_, y)| y <= top)
        );
    }
}

#[test]
fn one_point_or_equal_values_of_any_size_are_drawn() {
    for value in [0.0, 5.0, -5.0, 1e-300, 1e-9, 123_456_789.125, 1e149] {
        for count in [1, 3] {
            let svg = chart("Equal")
                .curve(Curve::new("", vec![(value, value); count]))
                .to_svg();
            assert!(
                Picture::check("equal", &svg).coloured("circle", BLUE).len() >= count,
                "{value}"
            );
        }
    }
}

#[test]
fn a_chart_without_values_says_so() {
    let odd = Curve::new(
        "odd",
        [(1.0, f64::NAN), (f64::INFINITY, 1.0), (2.0, f64::MAX)],
    );
    for chart in [
        chart("Empty"),
        chart("Empty").log_x(),
        chart("Empty").categories([""; 0]),
    ] {
        assert!(Picture::check("empty", &chart.curve(odd.clone()).to_svg()).says("No values"));
    }
}

#[test]
fn long_categories_are_wrapped_then_turned_then_thinned() {
    for (count, turned, all_named) in [(4_u16, false, true), (20, true, true), (300, true, false)] {
        let names = (0..count).map(|n| format!("{{standard: 802.11b, data_rate_mbps: {n}}}"));
        let curve = Curve::new("dcf", (0..count).map(|n| (f64::from(n), f64::from(n % 7))));
        let picture = Picture::check(
            &format!("categories-{count}"),
            &chart("Categories").categories(names).curve(curve).to_svg(),
        );
        let labels: Vec<_> = picture
            .all("text")
            .into_iter()
            .filter(|label| label.text.ends_with('}'))
            .collect();
        assert_eq!(labels.len() == usize::from(count), all_named);
        assert_eq!(!labels[0].get("transform").is_empty(), turned);
    }
}

#[test]
fn the_legend_of_24_series_lies_under_the_axis() {
    for points in [12, 2000] {
        let picture = Picture::check(
            &format!("many-{points}"),
            &sweep("24 series", 24, points).to_svg(),
        );
        let axis = picture.texts("Payload (bytes)")[0].number("y");
        assert!((1..=24).all(|link| picture.texts(&format!("link {link}"))[0].number("y") > axis));
    }
}

#[test]
fn a_grid_has_one_legend_and_can_share_its_y_axis() {
    let grid = ChartGrid::new("By model", 2)
        .chart(sweep("dcf", 4, 8))
        .chart(sweep("boe", 2, 8))
        .chart(sweep("ideal", 1, 8));
    assert_eq!(Picture::check("grid", &grid.to_svg()).texts("3.0").len(), 1);
    let shared = Picture::check("grid-shared", &grid.shared_y().to_svg());
    assert_eq!(shared.texts("3.0").len(), 3);
    assert_eq!(shared.texts("link 1").len(), 1);
}

#[test]
fn awkward_labels_stay_text() {
    let [title, x, y, curve, category] = AWKWARD;
    let chart = Chart::new(title)
        .x_label(x)
        .y_label(y)
        .categories([category])
        .curve(Curve::new(curve, [(0.0, 1.0)]));
    Picture::check("awkward-chart", &chart.to_svg()).assert_awkward_text_survives();
}
