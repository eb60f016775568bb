use dcf_graph::Graph;
use dcf_models::diagnosis::{self, Islands, RemovalError, best_removal, jain_index, starved_links};
use proptest::prelude::*;

use crate::graphs::{self, assert_close, named, solver};

fn islands(graph: &Graph) -> Islands {
    diagnosis::islands(&solver(graph), &mut |_, _| {})
}

#[test]
fn jains_index_runs_from_one_over_n_to_one() {
    assert_eq!(jain_index(&[3.0; 5]), Some(1.0));
    assert_eq!(jain_index(&[0.0, 1e300, 0.0, 0.0]), Some(0.25));
    assert_eq!(jain_index(&[1.0, 0.0, 0.5, 0.5]), Some(2.0 / 3.0));
    for undefined in [&[][..], &[0.0], &[1.0, -1.0], &[1.0, f64::NAN]] {
        assert_eq!(jain_index(undefined), None);
    }
}

#[test]
fn link_2_of_figure_1_starves_between_link_1_and_another() {
    let starved = starved_links(&solver(&named("fig2-3")), 0.1);
    let [only] = &starved[..] else {
        panic!("{starved:?}")
    };
    assert_eq!((only.link, only.share, only.senders_lost), (1, 0.0, 1));
    assert!(only.blockers == [0, 2] || only.blockers == [0, 3]);
}

#[test]
fn the_ring_of_6_has_two_islands_at_distance_6_and_the_ring_of_5_has_none() {
    let found = islands(&named("fig2-7"));
    let [region] = &found.regions[..] else {
        panic!("{found:?}")
    };
    let active: Vec<_> = region.islands.iter().map(|i| &i.active).collect();
    assert_eq!(active, [&[0, 2, 4], &[1, 3, 5]]);
    assert!(
        region
            .islands
            .iter()
            .all(|i| i.sets == 1u8.into() && i.distance == 6)
    );
    assert_eq!((region.distance, region.intermittent.len()), (6, 6));
    assert_eq!(islands(&named("fig2-5")), Islands::default());
}

#[test]
fn islands_are_found_in_a_region_too_large_to_list() {
    // A ring of four, from which hangs a chain of 30 triangles.
    let triangles = (4..94).step_by(3);
    let chain = triangles.flat_map(|a| [(a - 1, a), (a, a + 1), (a, a + 2), (a + 1, a + 2)]);
    let graph = Graph::numbered(94, named("ring:4").edges().chain(chain)).unwrap();
    let found = islands(&graph);
    assert_eq!((found.regions.len(), found.unlisted.len()), (0, 1));
    assert_eq!(found.unlisted[0].links.len(), 94);
    // The first link of the chain is shut out too, for as long as its neighbour in the ring is on.
    assert_eq!(found.unlisted[0].intermittent, [0, 1, 2, 3, 4]);
}

#[test]
fn no_removal_helps_a_lone_link_or_an_unknown_one() {
    let solver = solver(&Graph::numbered(3, [(0, 1)]).unwrap());
    assert_eq!(best_removal(&solver, 2, &[0.2; 3]), Ok(None));
    let unknown = Err(RemovalError::UnknownLink(3));
    assert_eq!(best_removal(&solver, 3, &[0.2; 3]), unknown);
}

proptest! {
    #![proptest_config(graphs::cases(300))]

    #[test]
    fn reasons_for_starving_are_true(graph in graphs::random(10)) {
        let sets = graphs::independent_sets(&graph);
        let starved = starved_links(&solver(&graph), 0.3);
        let shares = graphs::boe_shares(&graph);
        assert_eq!(starved.len(), shares.iter().filter(|&&share| share < 0.3).count());
        assert!(starved.is_sorted_by_key(|starved| starved.share));
        for starved in starved {
            let with_it = sets.iter().rfind(|set| set.contains(&starved.link)).unwrap();
            assert_eq!(starved.senders_lost, sets.last().unwrap().len() - with_it.len());
            assert!(sets.contains(&starved.blockers));
            assert!(starved.blockers.len() > starved.senders_lost);
            assert!(starved.blockers.iter().all(|&other| graph.has_edge(starved.link, other)));
        }
    }

    #[test]
    fn islands_equal_those_of_the_whole_graphs_sets(graph in graphs::random(12)) {
        let mut unvisited = graphs::maximum_sets(&graph);
        let mut groups: Vec<Vec<usize>> = Vec::new();
        while let Some(first) = unvisited.pop() {
            let (mut open, mut active) = (vec![first], Vec::new());
            while let Some(set) = open.pop() {
                let differs = |other: &[usize]| other.iter().filter(|l| !set.contains(l)).count();
                open.extend(unvisited.extract_if(.., |other| differs(other) == 1));
                active.extend(set);
            }
            groups.push(active);
        }
        let on_in = |link| groups.iter().filter(|active| active.contains(&link)).count();
        let expected = (0..graph.len()).filter(|&link| (1..groups.len()).contains(&on_in(link)));
        let regions = islands(&graph).regions;
        assert_eq!(regions.iter().map(|r| r.islands.len()).product::<usize>(), groups.len());
        let mut intermittent: Vec<_> = regions.into_iter().flat_map(|r| r.intermittent).collect();
        intermittent.sort_unstable();
        assert_eq!(intermittent, expected.collect::<Vec<_>>());
    }

    #[test]
    fn the_best_removal_equals_trying_each(graph in graphs::random(9)) {
        let after = |removed: usize| {
            let kept: Vec<usize> = (0..graph.len()).filter(|&link| link != removed).collect();
            let rest = graph.subgraph(&kept);
            let form = solver(&rest).product_form(&vec![0.2; kept.len()]).unwrap();
            [graphs::boe_shares(&rest)[0], form.airtimes[0]]
        };
        // The last of these removes nothing.
        let outcomes = (1..=graph.len()).map(after);
        let best = outcomes.max_by(|a, b| a.partial_cmp(b).unwrap()).unwrap();
        match best_removal(&solver(&graph), 0, &vec![0.2; graph.len()]).unwrap() {
            Some(removal) => {
                assert_close(&[removal.share, removal.airtime], &best, 1e-9);
                assert_close(&after(removal.removed), &best, 1e-9);
            }
            None => assert_close(&after(graph.len()), &best, 1e-9),
        }
    }
}
