use dcf_graph::{Builtin, Graph, PAPER_NETWORKS};
use dcf_plot::{Network, Sheet};

use crate::picture::{AWKWARD, BLUE, ORANGE, Picture};

const MODELS: [&str; 6] = [
    "BoE",
    "Published NS2",
    "DCF, paper's settings",
    "DCF, standard",
    "Product form",
    "Ideal CSMA",
];

fn builtin(name: &str) -> Builtin {
    dcf_graph::builtin(name).unwrap().unwrap()
}

fn renamed(graph: &Graph, name: impl Fn(usize) -> String) -> Graph {
    Graph::new((0..graph.len()).map(name).collect(), graph.edges()).unwrap()
}

fn figure<'a>(title: &str, graph: &'a Graph, series: usize) -> Network<'a> {
    let shares = |softness: f64| {
        (0..graph.len())
            .map(move |link| 1.0 / (1.0 + graph.degree(link).saturating_sub(1) as f64 / softness))
    };
    let network = Network::new(title, graph)
        .colour_by("Normalized throughput, BoE", shares(1.0))
        .colour_up_to(1.0)
        .value_label("Normalized throughput");
    (0..series).fold(network, |network, index| {
        let interval = (index % 2 == 1).then_some(0.02);
        network.bars(
            MODELS[index],
            shares(1.0 + index as f64 / 2.0).map(|share| (share, interval)),
        )
    })
}

#[test]
fn bars_are_as_long_as_their_values_and_zero_differs_from_missing() {
    let graph = builtin("fig2-3").graph;
    let svg = Network::new("Bars", &graph)
        .bars("a", [1.0, 0.0, 0.5, f64::NAN])
        .bars("b", [0.25])
        .to_svg();
    let picture = Picture::check("bars", &svg);
    let ends = |colour| -> Vec<f64> {
        let rects = picture.coloured("rect", colour);
        // The last is the legend's.
        rects[..rects.len() - 1]
            .iter()
            .map(|bar| bar.number("x") + bar.number("width"))
            .collect()
    };
    let (zero, one) = (
        picture.texts("0")[0].number("x"),
        picture.texts("1.0")[0].number("x"),
    );
    assert_eq!(ends(BLUE), [one, zero, zero.midpoint(one)]);
    assert_eq!(ends(ORANGE), [zero + (one - zero) / 4.0]);
}

#[test]
fn vertices_take_their_colours_and_given_positions_with_y_upwards() {
    let graph = Graph::numbered(3, [(0, 1)]).unwrap();
    let network = Network::new("Colours", &graph)
        .positions([(0.0, 0.0), (5.0, 0.0), (0.0, 5.0)])
        .colour_by("Share", [Some(0.0), Some(1.0), None]);
    let picture = Picture::check("colours", &network.to_svg());
    let [low, high, blank] =
        ["#440154", "#FEE825", "#DDDDDD"].map(|fill| picture.coloured("circle", fill)[0]);
    assert!(high.number("cx") > low.number("cx") && high.number("cy") == low.number("cy"));
    assert!(blank.number("cy") < low.number("cy") && blank.number("cx") == low.number("cx"));
    assert!(picture.says("No value"));
}

#[test]
fn equal_small_shares_are_dark_on_a_scale_up_to_one() {
    let graph = builtin("clique:5").graph;
    let network = Network::new("Clique", &graph).colour_by("Share", [0.2; 5]);
    let yellow = |svg: String| {
        Picture::check("scale", &svg)
            .coloured("circle", "#FEE825")
            .len()
    };
    assert_eq!(yellow(network.to_svg()), 5);
    assert_eq!(yellow(network.colour_up_to(1.0).to_svg()), 0);
}

#[test]
fn vertices_at_given_positions_are_nudged_clear_of_each_other() {
    let Builtin {
        graph, coordinates, ..
    } = builtin("disk:1000:5:1");
    let svg = figure("1,000 placed links", &graph, 2)
        .positions(coordinates.unwrap())
        .to_svg();
    let picture = Picture::check("thousand-placed", &svg);
    let rims = picture.coloured("circle", "#606060");
    let centres: Vec<_> = rims
        .iter()
        .map(|rim| (rim.number("cx"), rim.number("cy")))
        .collect();
    let least = 1.5 * rims[0].number("r");
    for (index, a) in centres.iter().enumerate() {
        assert!(
            centres[..index]
                .iter()
                .all(|b| (a.0 - b.0).hypot(a.1 - b.1) > least)
        );
    }
}

#[test]
fn an_edge_bows_around_a_vertex_in_its_way() {
    let graph = builtin("figA1-2").graph;
    let in_line = (0..6).map(|link| (f64::from(link), 0.0));
    let picture = Picture::check(
        "bows",
        &figure("In a line", &graph, 1).positions(in_line).to_svg(),
    );
    let edges = picture.coloured("polyline", "#888888");
    let straight = edges.iter().filter(|edge| edge.points().len() == 2).count();
    assert_eq!((edges.len(), straight), (9, 5));
}

#[test]
fn positions_in_a_line_too_long_for_the_page_give_way_to_a_layout() {
    for (links, replaced) in [(12, false), (50, true), (1000, true)] {
        let graph = builtin(&format!("path:{links}")).graph;
        let in_line = (0..links).map(|link| (f64::from(link), 0.0));
        let picture = Picture::check(
            &format!("line-{links}"),
            &figure("A line", &graph, 1).positions(in_line).to_svg(),
        );
        assert_eq!(picture.says("Laid out from the edges"), replaced, "{links}");
    }
}

#[test]
fn hidden_pairs_are_dashed_and_in_the_legend() {
    let Builtin {
        graph, coordinates, ..
    } = builtin("fig2-3");
    let plain = figure("Four links", &graph, 6).positions(coordinates.unwrap());
    assert!(!Picture::check("four", &plain.to_svg()).says("Hidden pair"));
    let picture = Picture::check(
        "four-hidden",
        &plain.hidden([(0, 2), (2, 0), (1, 1), (0, 99)]).to_svg(),
    );
    assert_eq!(
        picture
            .all("polyline")
            .iter()
            .filter(|line| line.dashed)
            .count(),
        2
    );
    assert!(picture.says("Hidden pair"));
}

#[test]
fn up_to_64_links_are_named_in_the_graph_and_beside_the_bars() {
    for name in [
        "disk:50:4:1",
        "path:50",
        "ring:50",
        "clique:50",
        "star:50",
        "grid:8x8",
    ] {
        let graph = builtin(name).graph;
        let picture = Picture::check(&name.replace(':', "-"), &figure(name, &graph, 3).to_svg());
        assert!(
            graph
                .names()
                .iter()
                .all(|link| picture.texts(link).len() == 2),
            "{name}"
        );
    }
}

#[test]
fn names_too_long_for_the_graph_get_numbers() {
    let name = |link| format!("Access point in the east wing of building {link}");
    for links in [4, 50] {
        let Builtin {
            graph, coordinates, ..
        } = builtin(&format!("disk:{links}:2:1"));
        let graph = renamed(&graph, name);
        for series in [0, 6] {
            let svg = figure("Long names", &graph, series)
                .positions(coordinates.clone().unwrap())
                .to_svg();
            let picture = Picture::check(&format!("long-{links}-{series}"), &svg);
            assert!(picture.says("(3) Access point"));
            assert_eq!(picture.texts("3").len(), 1);
        }
    }
}

#[test]
fn awkward_names_stay_text() {
    let graph = renamed(&builtin("fig2-4").graph, |link| AWKWARD[link].to_owned());
    Picture::check("awkward", &figure(AWKWARD[0], &graph, 2).to_svg())
        .assert_awkward_text_survives();
}

#[test]
fn a_thousand_links_become_ascending_curves_and_draw_the_same_twice() {
    let graph = builtin("disk:1000:5:1").graph;
    let svg = figure("1,000 links", &graph, 3).to_svg();
    assert_eq!(svg, figure("1,000 links", &graph, 3).to_svg());
    let picture = Picture::check("thousand", &svg);
    assert_eq!(picture.all("circle").len(), 2 * 1000);
    assert!(!picture.says("777"));
    let curve = picture.coloured("polyline", BLUE)[0].points();
    assert!(curve.len() > 300 && curve.is_sorted_by(|a, b| a.0 <= b.0 && a.1 >= b.1));
}

#[test]
fn the_largest_graphs_give_small_files_that_say_what_is_left_out() {
    for (name, note) in [
        ("disk:100000:6:1", "100,000 links. Each square"),
        ("clique:500", "124,750 edges"),
    ] {
        let picture = Picture::check(
            &name.replace(':', "-"),
            &figure(name, &builtin(name).graph, 2).to_svg(),
        );
        assert!(picture.says(note));
        assert!(picture.bytes < 1_000_000, "{name}: {}", picture.bytes);
    }
}

#[test]
fn degenerate_graphs_and_positions_still_show_every_link() {
    for links in [0, 1, 2, 30, 100] {
        let graph = Graph::numbered(100, [(0, 1)])
            .unwrap()
            .subgraph(&Vec::from_iter(0..links));
        for place in [0.0, f64::NAN, f64::MAX, 1e149] {
            let svg = figure("", &graph, 1)
                .positions(vec![(place, 1.0); links])
                .bars("odd", [place, -place])
                .to_svg();
            assert_eq!(
                Picture::check("degenerate", &svg)
                    .all("circle")
                    .iter()
                    .filter(|c| c.get("fill") == "#606060")
                    .count(),
                links
            );
        }
    }
}

#[test]
fn a_sheet_has_a_panel_for_each_network_and_one_legend() {
    let networks = PAPER_NETWORKS.map(builtin);
    for panels in [1, 2, 10] {
        let sheet = networks[..panels].iter().fold(
            Sheet::new("The paper's networks", 2).note("Whiskers are 95% intervals."),
            |sheet, network| {
                sheet.panel(
                    figure(&network.name, &network.graph, 5)
                        .positions(network.coordinates.clone().unwrap()),
                )
            },
        );
        let picture = Picture::check(&format!("sheet-{panels}"), &sheet.to_svg());
        assert!(
            networks[..panels]
                .iter()
                .all(|network| picture.says(&network.name))
        );
        assert_eq!(picture.texts("Product form").len(), 1);
    }
}

#[test]
fn a_series_keeps_its_colour_in_a_panel_that_lacks_another() {
    let graph = Graph::numbered(1, []).unwrap();
    let panel = || Network::new("Panel", &graph);
    let sheet = Sheet::new("Sheet", 0)
        .panel(panel().bars("a", [1.0]).bars("b", [1.0]))
        .panel(panel().bars("b", [1.0]));
    let picture = Picture::check("sheet-uneven", &sheet.to_svg());
    assert_eq!(
        [BLUE, ORANGE].map(|colour| picture.coloured("rect", colour).len()),
        [2, 3]
    );
}
