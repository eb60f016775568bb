//! Walls and signals.

use dcf_graph::{
    MAX_WALLS, Noted, ReadError, SignalRow, Signals, Wall, Walls, read_signals, read_walls,
};

use crate::{assert_starts, with_notes};

pub const WALL_FORMS: [&str; 3] = [
    "x1,y1,x2,y2,loss_db\n0,0,0,7.5,3.4\n-2,1,9,1,\n",
    "Attenuation (dB);End X (m);End Y (m);Start X (m);Start Y (m)\n3,4 dB;0;7,5;0;0\n;9;1;-2;1\n",
    "# x1 y1 x2 y2 loss\n0 0 0 7.5 3.4\n-2 1 9 1\n",
];

pub const SIGNAL_FORMS: [&str; 3] = [
    "from,to,rssi_dbm\nCafé,tv,-61.5\ntv,Café,-63\n",
    "Signal (dBm);RX;TX\n-61,5 dBm;tv;Café\n-63;Café;tv\n",
    "ap client RSSI (dBm)\nCafé tv -61.5\ntv Café -63\n",
];

fn shown<T>(read: Result<Noted<T>, ReadError>, describe: impl Fn(&T) -> Vec<String>) -> String {
    read.map_or_else(
        |error| error.to_string(),
        |noted| with_notes(describe(&noted.value).join(" "), &noted.notes),
    )
}

fn describe_walls(walls: &Walls) -> Vec<String> {
    let describe = |wall: &Wall| {
        let [(x1, y1), (x2, y2)] = wall.ends;
        let loss = wall
            .loss_db
            .map_or(String::new(), |loss| format!(":{loss}"));
        format!("{x1},{y1}-{x2},{y2}{loss}")
    };
    walls.as_slice().iter().map(describe).collect()
}

fn describe_signals(signals: &Signals) -> Vec<String> {
    let names = signals.names();
    let all = signals.as_slice().iter();
    all.map(|s| format!("{}>{}:{}", names[s.from], names[s.to], s.rssi_dbm))
        .collect()
}

fn walls(file: &str) -> String {
    shown(read_walls(file.as_bytes()), describe_walls)
}

fn signals(file: &str) -> String {
    shown(read_signals(file.as_bytes()), describe_signals)
}

#[test]
fn walls_and_signals_read_the_same_in_every_form_without_a_note() {
    for form in WALL_FORMS {
        assert_eq!(walls(form), "0,0-0,7.5:3.4 -2,1-9,1", "{form}");
    }
    for form in SIGNAL_FORMS {
        assert_eq!(signals(form), "Café>tv:-61.5 tv>Café:-63", "{form}");
    }
}

#[test]
fn what_is_odd_about_a_wall_is_named() {
    assert_starts(
        walls,
        &[
            (
                "x1,y1,x2,y2\n1,1,1,1\n0,0,0,5\n",
                "0,0-0,5\nline 2: wall 1 has no length",
            ),
            (
                "x1,y1,x2,y2,material\n0,0,0,5,brick\n",
                "0,0-0,5\nline 1: ignored column: `material`",
            ),
            (
                "x1_cm,y1_cm,x2_cm,y2_cm\n0,0,0,500\n",
                "0,0-0,5\nlengths in centimetres",
            ),
            ("0,0,0,5\n", "0,0-0,5\nline 1: there is no known header"),
            (
                "x1,y1,x2,y2,loss_db\n0,0,0,5,-7\n",
                "line 2: the loss of wall 1 is `-7`",
            ),
            (
                "x1,y1,x2,y2,loss_db\n0,0,0,5,brick\n",
                "line 2: the loss of wall 1 is `brick`",
            ),
            ("x1,y1,x2,y2\n0,0,inf,5\n", "line 2: x2 of wall 1 is `inf`"),
            ("x1,y1,x2\n0,0,0\n", "line 1: there is no column y2"),
            ("name,x,y\na,0,0\n", "there is no column x1"),
        ],
    );
}

#[test]
fn what_is_odd_about_a_signal_is_named() {
    assert_starts(
        |rows| signals(&format!("from,to,rssi_dbm\n{rows}")),
        &[
            (
                "a,b,-60\na,b,-70\na,b,-80",
                "a>b:-70\nline 3: the signal from `a` to `b` is given again",
            ),
            (
                "a,b,-60\na,c,",
                "a>b:-60\nline 3: there is no signal from `a` to `c`",
            ),
            (
                "a,b,+40",
                "line 2: no station receives `+40` dBm; look for a lost minus sign",
            ),
            ("a,b,1e-6", "line 2: `1e-6` looks like milliwatts"),
            ("a,b,2 mW", "line 2: `2 mW` looks like milliwatts"),
            ("a,b,good", "line 2: the signal `good` is not a number"),
            ("a,a,-20", "line 2: a signal goes from `a` to itself"),
            ("a,,-20", "line 2: a station has no name"),
            ("", "there are no signals"),
        ],
    );
    assert_starts(
        signals,
        &[
            (
                "from,to,rssi_mw\na,b,0.1\n",
                "line 1: `rssi_mw` looks like milliwatts",
            ),
            (
                "from,to,Signal (%)\na,b,80\n",
                "line 1: `Signal (%)` is not in dBm",
            ),
            ("from,to\na,b\n", "line 1: there is no column rssi_dbm"),
        ],
    );
}

#[test]
fn walls_and_signals_given_as_values_get_the_checks_of_a_file() {
    let point = Wall::new([(1.0, 1.0); 2], None);
    let walls = |rows| shown(Walls::from_rows(rows), describe_walls);
    assert_eq!(walls(vec![point]), "\nwall 1 has no length, and is skipped");
    assert!(walls(vec![point; MAX_WALLS + 1]).contains("limit of 100,000 walls"));
    let signal = |dbm| {
        shown(
            Signals::from_rows(vec![SignalRow::new("a", "b", dbm)]),
            describe_signals,
        )
    };
    assert_eq!(signal(-60.0), "a>b:-60");
    assert!(signal(40.0).starts_with("no station receives `40.0` dBm"));
    assert!(signal(f64::NAN).starts_with("the signal `NaN` is not a number"));
}

#[test]
fn notes_stay_few_however_many_rows_earn_one() {
    let file = format!("x1,y1,x2,y2\n{}", "1,1,1,1\n".repeat(1000));
    let notes = read_walls(file.as_bytes()).unwrap().notes;
    assert_eq!(notes.len(), 6);
    assert!(
        notes[5]
            .to_string()
            .starts_with("line 7: from here on, 995 more")
    );
}

#[test]
fn other_usual_headers_and_titles_are_understood() {
    let wall = walls("x1,y1,x2,y2\n1,2,3,4\n");
    assert_eq!(walls("x0,y0,x1,y1\n1,2,3,4\n"), wall);
    assert!(walls("Ground floor\n1,2,3,4\n").starts_with(&format!("{wall}\nline 1: `Ground")));
    assert!(walls("a,b,c,d\n1,2,3,4\n").starts_with("there is no column x1"));
    assert_eq!(
        signals("AP,Neighbor,Mean RSSI\na,b,-60\n"),
        signals("from,to,rssi_dbm\na,b,-60\n")
    );
    assert!(
        signals("from,to,rssi\na,b,-600\n")
            .contains("line 2: the signal from `a` to `b` is far below")
    );
}
