use dcf_graph::{
    Contents, Format, Graph, ReadError, builtin, read, read_graph, read_signals, read_walls,
};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{formats, positions, recognition, stations, surveys};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// A sample with a few stretches cut out and other bytes put in, and sometimes cut short.
fn damaged_file() -> impl Strategy<Value = Vec<u8>> {
    let samples = [
        &formats::FORMS[..],
        &recognition::FORMS,
        &positions::FORMS,
        &stations::FORMS,
        &surveys::WALL_FORMS,
        &surveys::SIGNAL_FORMS,
    ]
    .concat();
    let byte = prop_oneof![9 => select(&b"\"\"\n\n,; \t#{}<>[]-\\/&=01.'"[..]), 1 => any::<u8>()];
    let edit = (any::<Index>(), 0..8usize, prop::collection::vec(byte, 0..4));
    (
        select(samples),
        prop::collection::vec(edit, 1..5),
        0..900usize,
    )
        .prop_map(|(sample, edits, length)| {
            // Windows-1252, where no cut can split a character and so hide the damage from the parsers.
            let mut file: Vec<u8> = sample
                .chars()
                .map(|c| u8::try_from(c).unwrap_or(b'-'))
                .collect();
            for (at, cut, inserted) in edits {
                let at = at.index(file.len() + 1);
                file.splice(at..file.len().min(at + cut), inserted);
            }
            file.truncate(length);
            file
        })
}

fn points_into(error: &ReadError, file: &[u8]) -> bool {
    let lines = file.split(|&byte| byte == b'\n' || byte == b'\r').count();
    error.line().is_none_or(|line| (1..=lines).contains(&line))
}

pub fn random_graph() -> impl Strategy<Value = Graph> {
    (
        1..9usize,
        prop::collection::vec(any::<(Index, Index)>(), 0..20),
    )
        .prop_map(|(links, pairs)| {
            let pairs = pairs.iter().map(|(a, b)| (a.index(links), b.index(links)));
            Graph::numbered(links, pairs.filter(|(a, b)| a != b)).unwrap()
        })
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_damaged_file_gives_named_links_or_an_error_on_one_of_its_lines(
        file in damaged_file(),
        name in select(&["a.txt", "a.csv", "a", "a.edges", "a.dot", "a.graphml"][..]),
        format in prop::option::of(select(Format::ALL)),
    ) {
        let network = read(&file, name, format).map(|reading| match reading.contents {
            Contents::Graph(graph) => graph.names().to_vec(),
            Contents::Positions(positions) => positions.names().to_vec(),
            Contents::Stations(stations) => stations.as_slice().iter().map(|station| station.name.clone()).collect(),
        });
        let signals = read_signals(&file).map(|signals| signals.value.names().to_vec());
        prop_assert!(read_walls(&file).err().is_none_or(|error| points_into(&error, &file)));
        for names in [network, signals] {
            match names {
                Ok(names) => prop_assert!(!names.is_empty() && !names.contains(&String::new())),
                Err(error) => prop_assert!(points_into(&error, &file), "{error}"),
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_canonical_name_gives_the_same_graph_again(name in "(fig|figA|ring:|grid:|disk:)[0-3x:.é-]{0,4}") {
        if let Ok(Some(found)) = builtin(&name) {
            prop_assert_eq!(builtin(&found.name), Ok(Some(found)));
        }
    }

    #[test]
    fn any_graph_survives_being_written_as_a_list_or_a_matrix(
        graph in random_graph(),
        separator in select(&[",", ";", "\t", " "][..]),
        weighted in any::<bool>(),
    ) {
        let names = graph.names();
        let weight = if weighted { format!("{separator}1") } else { String::new() };
        let edges = graph.edges().map(|(a, b)| format!("{}{separator}{}{weight}\n", names[a], names[b]));
        let lone = (0..graph.len()).filter(|&a| graph.degree(a) == 0).map(|a| format!("{}\n", names[a]));
        let row = |a| {
            let cells = (0..graph.len()).map(|b| if graph.has_edge(a, b) { "1" } else { "0" });
            cells.collect::<Vec<_>>().join(separator) + "\n"
        };
        let mut files: Vec<String> = vec![edges.chain(lone).collect()];
        if graph.len() > 2 {
            let plain: String = (0..graph.len()).map(row).collect();
            let labelled: String = (0..graph.len()).map(|a| format!("{}{separator}{}", names[a], row(a))).collect();
            let header = names.join(separator);
            files.extend([format!("{header}\n{plain}"), format!("{separator}{header}\n{labelled}"), plain]);
        }
        for file in files {
            prop_assert_eq!(read_graph(file.as_bytes(), "a"), Ok(graph.clone()), "{}", file);
        }
    }
}
