use dcf_graph::Graph;
use dcf_plot::{Network, Stations};

use crate::picture::{AWKWARD, Picture};

const DARKEST: &str = "#440154";
const HEARING: &str = "#CFCFCF";

fn graph(names: &[impl ToString], edges: &[(usize, usize)]) -> Graph {
    let names = names.iter().map(ToString::to_string).collect();
    Graph::new(names, edges.iter().copied()).unwrap()
}

/// The first link gets nothing, and each further one more.
fn picture(name: &str, hearing: &Graph, routes: &[Vec<usize>], all_hear: bool) -> Picture {
    let station = |at: Option<&usize>| &hearing.names()[*at.unwrap()];
    let link_name =
        |route: &Vec<usize>| format!("{}>{}", station(route.first()), station(route.last()));
    let links = graph(&routes.iter().map(link_name).collect::<Vec<_>>(), &[]);
    let values = (0..routes.len()).map(|link| link as f64);
    let mut stations = Stations::new(hearing, routes.to_vec());
    if all_hear {
        stations = stations.all_hear_each_other();
    }
    let network = Network::new(name, &links)
        .stations(stations)
        .colour_by("Throughput, Mbit/s", values.clone())
        .value_label("Throughput, Mbit/s")
        .bars("DCF", values);
    Picture::check(name, &network.to_svg())
}

#[test]
fn a_relayed_link_has_an_arrow_for_each_hop_that_points_onwards() {
    let hearing = graph(
        &["AP", "tv", "pc", "R", "S"],
        &[(0, 1), (0, 2), (1, 2), (0, 3), (3, 4), (2, 3)],
    );
    let routes = [vec![4, 3, 0], vec![0, 1], vec![0, 2], vec![2, 0]];
    let picture = picture("stations-relay", &hearing, &routes, false);
    let heads = picture.coloured("polygon", DARKEST);
    assert_eq!(heads.len(), 2);
    let nearest_station = |(x, y): (f64, f64)| {
        let away = |name: &&String| {
            let label = picture.texts(name)[0];
            (label.number("x") - x).hypot(label.number("y") - y) as u32
        };
        hearing.names().iter().min_by_key(away).unwrap().as_str()
    };
    let tips: Vec<&str> = heads
        .iter()
        .map(|head| nearest_station(head.points()[0]))
        .collect();
    assert_eq!(tips, ["AP", "R"]);
    assert_eq!(
        picture.coloured("polyline", HEARING).len(),
        2 + 1,
        "and the legend's"
    );
    assert!(picture.says("S>AP"));
}

#[test]
fn a_cell_of_any_size_is_a_star_without_lines_of_hearing() {
    for clients in [1, 4, 20, 200] {
        let names: Vec<String> = (1..=clients).map(|client| format!("sta{client}")).collect();
        let stations = graph(&[vec!["AP".to_owned()], names].concat(), &[]);
        let down = (1..=clients).map(|client| vec![0, client]);
        let routes: Vec<_> = down.chain([vec![1, 0]]).collect();
        let picture = picture(
            &format!("stations-cell-{clients}"),
            &stations,
            &routes,
            true,
        );
        assert!(picture.says("All stations hear each other."));
        assert!(picture.coloured("polyline", HEARING).is_empty());
        assert_eq!(picture.coloured("circle", "#FFFFFF").len(), clients + 1);
        assert_eq!(picture.texts("sta1").len(), usize::from(clients <= 20));
    }
}

#[test]
fn cells_in_a_row_and_a_chain_are_drawn() {
    let names: Vec<String> = (0..12)
        .map(|at| format!("{}{}", ["AP", "a", "b", "c"][at % 4], at / 4))
        .collect();
    let pairs = (0..12).flat_map(|b| (0..b).map(move |a| (a, b)));
    let near: Vec<_> = pairs.filter(|(a, b)| b / 4 - a / 4 <= 1).collect();
    let routes: Vec<_> = (0..12)
        .filter(|at| at % 4 > 0)
        .map(|at| vec![at - at % 4, at])
        .collect();
    picture("stations-row", &graph(&names, &near), &routes, false);

    let chain = Graph::numbered(6, (0..5).map(|at| (at, at + 1))).unwrap();
    let picture = picture(
        "stations-chain",
        &chain,
        &[(0..6).collect(), (0..6).rev().collect()],
        false,
    );
    assert_eq!(picture.coloured("polygon", DARKEST).len(), 5);
}

#[test]
fn unknown_stations_are_left_out_and_any_name_stays_text() {
    let links = graph(&["a", "b", "c"], &[]);
    let hearing = graph(&AWKWARD[..4], &[(0, 1)]);
    let stations = Stations::new(&hearing, [vec![0, 9], vec![2, 2], vec![]]);
    let svg = Network::new("Awkward", &links).stations(stations).to_svg();
    let picture = Picture::check("stations-awkward", &svg);
    assert!(picture.coloured("polygon", "#DDDDDD").is_empty());
    assert!(AWKWARD[..4].iter().all(|name| picture.says(name)));
}
