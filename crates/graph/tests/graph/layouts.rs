//! Random graphs, written as networkx, igraph, pandas, NumPy, R and MATLAB write them by default.
//!
//! The layouts of Python and R follow those programs' own output, and MATLAB's its manual.

use std::collections::BTreeSet;

use dcf_graph::{Contents, Graph, read};
use proptest::prelude::*;
use proptest::sample::select;

use crate::damaged::seeded;
use crate::drawn::{Drawn, header, labelled, lines, numbers, quoted};

/// What a layout keeps of the links' names.
#[derive(Clone, Copy)]
enum Names {
    Kept,
    NumberedFrom(usize),
}

struct Layout {
    name: &'static str,
    names: Names,
    /// Whether it has the links without neighbours, which a list of edges has not.
    has_every_link: bool,
    /// What a refusal or a note must say, wherever the graph does not come back.
    cause: Option<&'static str>,
    write: fn(&Drawn) -> String,
}

const fn exact(name: &'static str, names: Names, write: fn(&Drawn) -> String) -> Layout {
    Layout {
        name,
        names,
        has_every_link: true,
        cause: None,
        write,
    }
}

const fn list(name: &'static str, names: Names, write: fn(&Drawn) -> String) -> Layout {
    Layout {
        has_every_link: false,
        ..exact(name, names, write)
    }
}

impl Layout {
    const fn or_told(self, cause: &'static str) -> Self {
        Self {
            cause: Some(cause),
            ..self
        }
    }
}

const fn refused(name: &'static str, cause: &'static str, write: fn(&Drawn) -> String) -> Layout {
    exact(name, Names::Kept, write).or_told(cause)
}

const FROM_0: Names = Names::NumberedFrom(0);
const FROM_1: Names = Names::NumberedFrom(1);
const KEPT: Names = Names::Kept;
const INTEGERS: [&str; 2] = ["0", "1"];
const FLOATS: [&str; 2] = ["0.0", "1.0"];
const NUMPY: [&str; 2] = ["0.000000000000000000e+00", "1.000000000000000000e+00"];
const NETWORKX_COMMENTS: &str = "#script.py\n# GMT Mon Jan  5 10:00:00 2026\n# \n";
const TWO_BY_TWO: &str = "could be a 2×2 matrix";

const NETWORKX: [Layout; 8] = [
    list("write_edgelist", KEPT, |g| {
        lines(g.plain_pairs(), " ").replace('\n', " {}\n")
    }),
    list("write_weighted_edgelist", KEPT, |g| {
        lines(g.plain_pairs(), " ").replace('\n', " 1.5\n")
    }),
    exact("write_adjlist", KEPT, |g| {
        NETWORKX_COMMENTS.to_owned()
            + &g.each_link(|name, later| [vec![name], later].concat().join(" ") + "\n")
    }),
    refused(
        "write_multiline_adjlist",
        "multi-line adjacency list",
        |g| {
            let neighbours = |later: Vec<&str>| {
                later
                    .iter()
                    .map(|name| format!("{name} {{}}\n"))
                    .collect::<String>()
            };
            NETWORKX_COMMENTS.to_owned()
                + &g.each_link(|name, later| {
                    format!("{name} {}\n{}", later.len(), neighbours(later))
                })
        },
    ),
    exact("write_graphml", KEPT, |g| {
        let nodes = g.each_name(|_, name| format!("<node id=\"{name}\" />\n"));
        let edges = g.each_edge(|a, b| {
            format!(
                "<edge source=\"{}\" target=\"{}\" />\n",
                g.names[a], g.names[b]
            )
        });
        format!(
            "<?xml version='1.0' encoding='utf-8'?>\n<graphml>\n<graph edgedefault=\"undirected\">\n{nodes}{edges}</graph>\n</graphml>\n"
        )
    }),
    exact("write_dot", KEPT, |g| {
        let nodes = g.each_name(|_, name| format!("{name};\n"));
        format!(
            "strict graph {{\n{nodes}{}}}\n",
            lines(g.plain_pairs(), " -- ")
        )
    }),
    refused("write_gml", "GML", |g| {
        let nodes =
            g.each_name(|id, name| format!("  node [\n    id {id}\n    label \"{name}\"\n  ]\n"));
        let edges = g.each_edge(|a, b| format!("  edge [\n    source {a}\n    target {b}\n  ]\n"));
        format!("graph [\n{nodes}{edges}]\n")
    }),
    refused("write_pajek", "Pajek", |g| {
        let nodes = g.each_name(|at, name| format!("{} {name} 0.0 0.0 ellipse\n", at + 1));
        format!(
            "*vertices {}\n{nodes}*edges\n{}",
            g.len(),
            g.each_edge(|a, b| format!("{} {} 1.0\n", a + 1, b + 1))
        )
    }),
];

const IGRAPH: [Layout; 7] = [
    list("write_edgelist", FROM_0, |g| {
        g.each_edge(|a, b| format!("{a} {b}\n"))
    }),
    list("write_ncol", KEPT, |g| lines(g.plain_pairs(), " ")).or_told("is read as counts"),
    exact("write_adjacency", FROM_1, |g| {
        lines(g.matrix(INTEGERS), " ")
    })
    .or_told(TWO_BY_TWO),
    refused("write_lgl", "LGL", |g| {
        g.each_link(|name, later| {
            if later.is_empty() {
                String::new()
            } else {
                format!("# {name}\n{}\n", later.join("\n"))
            }
        })
    }),
    exact("write_dimacs", FROM_1, |g| {
        let arcs = g.each_edge(|a, b| format!("a {} {} 1\n", a + 1, b + 1));
        format!(
            "c created by igraph\np max {} {}\nn 1 s\nn 2 t\n{arcs}",
            g.len(),
            g.edges.len()
        )
    }),
    exact("write_dot", KEPT, |g| {
        let nodes = g.each_name(|id, name| format!("  {id} [\n    name={name}\n  ];\n"));
        format!(
            "/* Created by igraph */\ngraph {{\n{nodes}\n{}}}\n",
            g.each_edge(|a, b| format!("  {b} -- {a};\n"))
        )
    }),
    refused("write_leda", "LEDA", |g| {
        let nodes = g.each_name(|_, name| format!("|{{{name}}}|\n"));
        let edges = g.each_edge(|a, b| format!("{} {} 0 |{{}}|\n", a + 1, b + 1));
        format!(
            "LEDA.GRAPH\nstring\nvoid\n-2\n# Vertices\n{}\n{nodes}# Edges\n{}\n{edges}",
            g.len(),
            g.edges.len()
        )
    }),
];

const PANDAS_AND_NUMPY: [Layout; 9] = [
    list("named edges to_csv", KEPT, |g| {
        ",source,target\n".to_owned() + &lines(labelled(numbers(0), g.plain_pairs()), ",")
    }),
    list("edges to_csv", KEPT, |g| {
        ",0,1\n".to_owned() + &lines(labelled(numbers(0), g.plain_pairs()), ",")
    }),
    list("edges to_csv without index", KEPT, |g| {
        "0,1\n".to_owned() + &lines(g.plain_pairs(), ",")
    })
    .or_told("header that pandas gives"),
    list("edges to_string", KEPT, |g| {
        "   0  1\n".to_owned() + &lines(labelled(numbers(0), g.plain_pairs()), "  ")
    }),
    exact("adjacency to_csv", KEPT, |g| {
        format!(",{}", header(g.names.clone(), ","))
            + &lines(labelled(g.names.clone(), g.matrix(FLOATS)), ",")
    }),
    exact("adjacency to_csv without index", KEPT, |g| {
        header(g.names.clone(), ",") + &lines(g.matrix(FLOATS), ",")
    }),
    exact("array to_csv", FROM_0, |g| {
        format!(",{}", header(numbers(0).take(g.len()), ","))
            + &lines(labelled(numbers(0), g.matrix(FLOATS)), ",")
    }),
    exact("savetxt of a matrix", FROM_1, |g| {
        lines(g.matrix(NUMPY), " ")
    }),
    list("savetxt of edges", FROM_0, |g| {
        g.each_edge(|a, b| format!("{:.18e} {:.18e}\n", a as f64, b as f64))
    }),
];

const R: [Layout; 7] = [
    list("write.csv of edges", KEPT, |g| {
        "\"\",\"V1\",\"V2\"\n".to_owned()
            + &lines(labelled(numbers(1).map(quoted), g.r_pairs()), ",")
    }),
    list("write.csv2 of edges", KEPT, |g| {
        "\"\";\"from\";\"to\"\n".to_owned()
            + &lines(labelled(numbers(1).map(quoted), g.r_pairs()), ";")
    }),
    list("write.table of edges", KEPT, |g| {
        "\"V1\" \"V2\"\n".to_owned() + &lines(labelled(numbers(1).map(quoted), g.r_pairs()), " ")
    }),
    exact("write.csv of a matrix", FROM_1, |g| {
        let columns = numbers(1)
            .take(g.len())
            .map(|number| quoted(format!("V{number}")));
        format!("\"\",{}", header(columns, ","))
            + &lines(labelled(numbers(1).map(quoted), g.matrix(INTEGERS)), ",")
    }),
    exact("write.table of a matrix", FROM_1, |g| {
        let columns = numbers(1)
            .take(g.len())
            .map(|number| quoted(format!("V{number}")));
        header(columns, " ") + &lines(labelled(numbers(1).map(quoted), g.matrix(INTEGERS)), " ")
    }),
    exact("write.table of a named matrix", KEPT, |g| {
        header(g.names.iter().map(quoted), " ")
            + &lines(
                labelled(g.names.iter().map(quoted), g.matrix(INTEGERS)),
                " ",
            )
    }),
    exact("write.csv of a data frame", KEPT, |g| {
        let prefix = if g.is_numeric() { "X" } else { "" };
        let columns = g.names.iter().map(|name| quoted(format!("{prefix}{name}")));
        format!("\"\",{}", header(columns, ","))
            + &lines(
                labelled(g.names.iter().map(quoted), g.matrix(INTEGERS)),
                ",",
            )
    }),
];

const MATLAB: [Layout; 5] = [
    exact("writematrix", FROM_1, |g| lines(g.matrix(INTEGERS), ",")).or_told(TWO_BY_TWO),
    list("writematrix of edges", FROM_1, |g| {
        g.each_edge(|a, b| format!("{},{}\n", a + 1, b + 1))
    }),
    exact("save -ascii", FROM_1, |g| {
        lines(g.matrix(["   0.0000000e+00", "   1.0000000e+00"]), "")
    }),
    list("writetable of G.Edges", KEPT, |g| {
        "EndNodes_1,EndNodes_2,Weight\n".to_owned()
            + &lines(g.plain_pairs(), ",").replace('\n', ",1\n")
    }),
    list("writetable of a cell array", KEPT, |g| {
        "Var1,Var2\n".to_owned() + &lines(g.plain_pairs(), ",")
    }),
];

const ROOMS: [&str; 6] = ["Hall", "Lab", "Office", "Attic", "Stairs", "Roof"];
const MOST_LINKS: usize = 30;

/// Each gives the name of the link at a position.
const NAMINGS: [fn(usize) -> String; 7] = [
    |at| at.to_string(),
    |at| (at + 1).to_string(),
    |at| (at / 8 * 8 + [5, 2, 0, 7, 1, 3, 6, 4][at % 8]).to_string(),
    |at| (at + 101).to_string(),
    |at| format!("AP{}", at + 1),
    |at| format!("n{at}"),
    |at| {
        ROOMS[at % ROOMS.len()].to_owned()
            + ["", "East", "West", "North", "South"][at / ROOMS.len()]
    },
];

/// Mostly small graphs, whose files are the easiest to mistake, of any density.
fn drawn_graph() -> impl Strategy<Value = Drawn> {
    let size = prop_oneof![9 => 2..=8usize, 1 => 9..=MOST_LINKS];
    let graph = (size, 0.1..0.9, select(&NAMINGS[..])).prop_flat_map(|(size, density, naming)| {
        let is_edge = prop::collection::vec(prop::bool::weighted(density), size * size);
        is_edge.prop_map(move |is_edge| {
            let pairs = (0..size).flat_map(|a| (a + 1..size).map(move |b| (a, b)));
            Drawn {
                names: (0..size).map(naming).collect(),
                edges: pairs.filter(|&(a, b)| is_edge[a * size + b]).collect(),
            }
        })
    });
    graph.prop_filter("lists need an edge", |drawn| !drawn.edges.is_empty())
}

fn named_edges(
    names: &[String],
    edges: impl Iterator<Item = (usize, usize)>,
) -> BTreeSet<BTreeSet<&String>> {
    edges
        .map(|(a, b)| BTreeSet::from([&names[a], &names[b]]))
        .collect()
}

fn is_same(read: &Graph, drawn: &Drawn, layout: &Layout) -> bool {
    let names = match layout.names {
        Names::Kept => drawn.names.clone(),
        Names::NumberedFrom(first) => numbers(first).take(drawn.len()).collect(),
    };
    read.names().iter().all(|name| names.contains(name))
        && (read.len() == drawn.len() || !layout.has_every_link)
        && named_edges(read.names(), read.edges())
            == named_edges(&names, drawn.edges.iter().copied())
}

/// What went wrong with a layout, if anything did.
fn fault(layout: &Layout, drawn: &Drawn) -> Option<String> {
    let file = (layout.write)(drawn);
    let said = match read(file.as_bytes(), "graph.txt", None) {
        Ok(reading) => match &reading.contents {
            Contents::Graph(graph) if is_same(graph, drawn, layout) => return None,
            _ => crate::with_notes(format!("{:?}", reading.contents), &reading.notes),
        },
        Err(error) => error.to_string(),
    };
    let gives_the_cause = layout.cause.is_some_and(|cause| said.contains(cause));
    (!gives_the_cause).then(|| format!("{}: {file:?}: {said}", layout.name))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn each_default_layout_gives_the_graph_back_or_the_true_cause(
        drawn in drawn_graph(),
    ) {
        let layouts = [&NETWORKX[..], &IGRAPH, &PANDAS_AND_NUMPY, &R, &MATLAB].into_iter().flatten();
        let faults: Vec<String> = layouts.filter_map(|layout| fault(layout, &drawn)).collect();
        prop_assert!(faults.is_empty(), "{faults:#?}");
    }
}
