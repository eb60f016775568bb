use dcf_graph::{Builtin, PAPER_NETWORKS, builtin};

use crate::{assert_starts, describe};

fn named(name: &str) -> Builtin {
    builtin(name).unwrap().unwrap()
}

#[test]
fn names_in_any_case_give_their_graph_and_canonical_spelling() {
    for (name, canonical, graph) in [
        ("FIG1", "fig2-3", "1|2|3|4: 1-2 2-3 2-4 3-4"),
        ("figa1-1", "figA1-1", "1|2|3|4|5: 1-2 2-3 3-4 4-5"),
        ("Path:03", "path:3", "1|2|3: 1-2 2-3"),
        ("ring:4", "ring:4", "1|2|3|4: 1-2 1-4 2-3 3-4"),
        ("star:4", "star:4", "1|2|3|4: 1-2 1-3 1-4"),
        ("star:1", "star:1", "1:"),
        ("clique:3", "clique:3", "1|2|3: 1-2 1-3 2-3"),
        (
            "GRID:2X3",
            "grid:2x3",
            "1|2|3|4|5|6: 1-2 1-4 2-3 2-5 3-6 4-5 5-6",
        ),
        ("disk:3:2.0:9", "disk:3:2:9", "1|2|3: 1-2 1-3 2-3"),
        ("disk:3:0:9", "disk:3:0:9", "1|2|3:"),
    ] {
        let found = named(name);
        assert_eq!((&*found.name, &*describe(&found.graph)), (canonical, graph));
        assert_eq!(found.from_paper, canonical.starts_with("fig"));
        assert_eq!(found.coordinates.unwrap().len(), found.graph.len());
    }
}

#[test]
fn file_names_are_not_built_in_names() {
    for name in [
        "fig1.yaml",
        "fig2-3.csv",
        "figures",
        "ring.txt",
        "C:\\a.csv",
        "é",
        "",
    ] {
        assert_eq!(builtin(name), Ok(None), "{name}");
    }
}

#[test]
fn malformed_and_oversized_names_give_the_syntax_or_the_limit() {
    let advice = |name: &str| {
        let message = builtin(name).unwrap_err().to_string();
        let (_, advice) = message
            .split_once("write ")
            .or(message.split_once("limit of "))
            .unwrap();
        advice.to_owned()
    };
    assert_starts(
        advice,
        &[
            ("grid:10", "grid:ROWSxCOLUMNS"),
            ("fig2-9", "one of fig1"),
            ("ring:2", "ring:N with at least 3"),
            ("path:0", "path:N"),
            ("disk:10:nan:1", "disk:LINKS"),
            ("disk:10:10:1", "disk:LINKS"),
            ("star:100001", "100,000 links"),
            ("grid:99999999999999999999999x7", "100,000 links"),
            ("clique:3163", "5,000,000 edges"),
            ("disk:100000:101:1", "5,000,000 edges"),
        ],
    );
}

#[test]
fn no_edge_of_a_paper_drawing_comes_near_another_link() {
    for name in PAPER_NETWORKS {
        let Builtin {
            graph, coordinates, ..
        } = named(name);
        let points = coordinates.unwrap();
        for (a, b) in graph.edges() {
            let ((ax, ay), (bx, by)) = (points[a], points[b]);
            for link in (0..graph.len()).filter(|&link| link != a && link != b) {
                let (x, y) = points[link];
                let detour =
                    (x - ax).hypot(y - ay) + (x - bx).hypot(y - by) - (ax - bx).hypot(ay - by);
                assert!(detour > 0.9, "{name}: link {link} and edge {a}-{b}");
            }
        }
    }
}

#[test]
fn a_disk_graph_is_pinned_by_its_seed() {
    assert_eq!(
        describe(&named("disk:8:2:1").graph),
        "1|2|3|4|5|6|7|8: 1-7 2-6 3-5 4-8 5-8 7-8"
    );
    assert_ne!(named("disk:8:2:1").graph, named("disk:8:2:2").graph);
}

#[test]
fn disk_graphs_have_the_mean_degree_asked_for() {
    for (links, degree) in [(20_000, 6.0), (1000, 500.0), (1000, 990.0)] {
        let graph = named(&format!("disk:{links}:{degree}:1")).graph;
        let found = 2.0 * graph.edge_count() as f64 / f64::from(links);
        assert!((found / degree - 1.0).abs() < 0.05, "{found} for {degree}");
    }
}
