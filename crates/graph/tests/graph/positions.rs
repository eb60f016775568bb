use dcf_graph::{Positions, pairs_within, read_positions};
use proptest::prelude::*;

use crate::damaged::seeded;
use crate::{assert_starts, assert_told, told};

/// The same two links, in every form.
pub const FORMS: [&str; 5] = [
    "link,tx_x,tx_y,rx_x,rx_y\nCafé,0,-1.5,5,0\nBüro,1200.25,0,1205,1.125\n",
    "Site, May\n\nRX_Y ; Link;note;Tx X (m);tx_y;rx_x;\n0;Café;a, b;0;-1,5;5;\n;;\n1,125;Büro;;1.200,25;0;1205;\n",
    "sep=,\nlink,tx_x,tx_y,rx_x,rx_y\nCafé,\"0\",−1.5, 5 m,0\nBüro,\"1,200.25\",0,1.205e3,1.125\n",
    "link\ttx_x\ttx_y\trx_x\trx_y\nCafé\t0\t-1,5\t5\t0\nBüro\t1200,25\t0\t1205\t1,125\n",
    "link  tx_x tx_y rx_x rx_y\nCafé  0 -1.5 5 0 # door\nBüro 1200.25 0 1205 1.125\n",
];

#[test]
fn positions_read_the_same_in_every_form() {
    for form in FORMS {
        let positions = read_positions(form.as_bytes()).expect(form);
        assert_eq!(positions.names(), ["Café", "Büro"]);
        assert_eq!(
            positions.ends(),
            [[(0.0, -1.5), (5.0, 0.0)], [(1200.25, 0.0), (1205.0, 1.125)]]
        );
    }
}

#[test]
fn a_wrong_row_is_refused_on_its_line() {
    let read = |rows: &str| {
        let header = if rows.contains(';') {
            "link;tx_x;tx_y;rx_x;rx_y"
        } else {
            "link,tx_x,tx_y,rx_x,rx_y"
        };
        read_positions(format!("{header}\n{rows}").as_bytes())
            .unwrap_err()
            .to_string()
    };
    assert_starts(
        read,
        &[
            ("", "there are no links"),
            (
                "a,1,1,1,1\nTotal,1,1,1,1",
                "line 3: `Total,1,1,1,1` could be a summary",
            ),
            ("a,0,NaN,0,0", "line 2: tx_y of link `a` is `NaN`"),
            ("a,0,0,1e999,0", "line 2: rx_x of link `a` is `1e999`"),
            ("a,0,0,0", "line 2: rx_y of link `a` is ``"),
            ("a,0,0,0,0\na,1,1,1,1", "line 3: two links are named `a`"),
            (",0,0,0,0", "line 2: a link has no name"),
            ("a,0,5,0,0,0", "line 2: the row has 6 cells"),
            ("a,\"1,200\",0,0,0", "line 2: `1,200` could have decimals"),
            (
                "a;0,5;0;0;0\nb;1.200;0;0;0",
                "line 3: `1.200` could have decimals",
            ),
        ],
    );
}

#[test]
fn a_wrong_header_names_the_column() {
    let read = |file: &str| read_positions(file.as_bytes()).unwrap_err().to_string();
    assert_starts(
        read,
        &[
            ("link,tx_x,tx_y,rx_x\n", "line 1: there is no column rx_y"),
            (
                "link,tx_x (px),tx_y (px),rx_x (px),rx_y (px)\n",
                "line 1: `tx_x (px)` is in pixels",
            ),
            (
                "link,tx_x,tx_y,rx_x,rx_y,TX_X\n",
                "line 1: two columns are headed `tx_x`",
            ),
            ("1 2\n", "there is no column tx_x"),
        ],
    );
}

#[test]
fn links_may_name_their_stations() {
    let header = "from,to,tx_x,tx_y,rx_x,rx_y";
    assert_told(&[(
        &format!("{header}\nAP,tv,0,0,5,0\npc,AP,0,5,0,0\n"),
        "positions AP>tv=AP>tv pc>AP=pc>AP",
        &[],
    )]);
    assert_starts(
        |rows| told(&format!("link,{header}\na,AP,tv,0,0,5,0\n{rows}")),
        &[
            (
                "b,AP,pc,0,1,0,5",
                "line 3: link `b` puts station `AP` elsewhere than link `a` does",
            ),
            (
                "b,pc,pc,0,5,0,5",
                "line 3: link `b` goes from `pc` to itself",
            ),
            (
                "b,pc,,0,5,0,0",
                "line 3: link `b` does not name both its stations",
            ),
            (
                "b,,,0,5,0,0",
                "line 3: link `b` does not name both its stations",
            ),
        ],
    );
}

#[test]
fn positions_built_in_code_are_checked_too() {
    let build = |ends| {
        Positions::new(vec!["a".into()], ends)
            .unwrap_err()
            .to_string()
    };
    assert!(build(vec![]).starts_with("there are 1 names but 0"));
    assert!(build(vec![[(0.0, 0.0), (f64::INFINITY, 0.0)]]).starts_with("rx_x of link `a`"));
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Whole coordinates put many pairs at exactly the range.
    #[test]
    fn pairs_within_range_equal_brute_force(
        points in prop::collection::vec((-9..9i32, -9..9i32), 0..60),
        range in 0..7i32,
        offset in prop::sample::select(vec![0.0, -1e15]),
    ) {
        let mut expected = Vec::new();
        for (a, (ax, ay)) in (0..).zip(&points) {
            for (b, (bx, by)) in (0..).zip(&points) {
                if a < b && (ax - bx) * (ax - bx) + (ay - by) * (ay - by) <= range * range {
                    expected.push((a, b));
                }
            }
        }
        let points: Vec<_> = points.iter().map(|&(x, y)| (offset + f64::from(x), f64::from(y))).collect();
        if let Some(too_few) = expected.len().checked_sub(1) {
            prop_assert_eq!(pairs_within(&points, range.into(), too_few), None);
        }
        prop_assert_eq!(pairs_within(&points, range.into(), expected.len()), Some(expected));
    }
}
