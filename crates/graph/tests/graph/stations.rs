use dcf_graph::{Contents, Format, MAX_STATIONS, Point, Role, StationRow, Stations, read};

use crate::{assert_starts, assert_told, told, told_as};

/// The same two cells, in every form.
pub const FORMS: [&str; 9] = [
    "station,x,y,role,ap\nCafé,0,-1.5,ap,\ntv,3,4,client,Café\nBüro,20,0,ap,\npc,21,1,client,Büro\n",
    "Name;X (m);Y (m);AP\nCafé;0;-1,5;\ntv;3;4;Café\nBüro;20;0;Büro\npc;21;1;Büro\n",
    "type\tpos_y\tposX\tLabel\tAP name\nAccess Point\t-1.5\t0\tCafé\t\nSTA\t4\t3\ttv\tCafé\nAP\t0\t20\tBüro\t\nsta\t1\t21\tpc\tBüro\n",
    "# Second floor\n# station x y ap\nCafé 0 -1.5\ntv 3 4 Café\nBüro 20 0\npc 21 1 Büro\n",
    "station  x (m)  y (m)  ap\nCafé 0 -1.5 -\ntv 3 4 Café\nBüro 20 0 -\npc 21 1 Büro\n",
    "\"station\",\"x\",\"y\",\"ap\"\n\"Café\",0,-1.5,NA\n\"tv\",3,4,\"Café\"\n\"Büro\",20,0,NA\n\"pc\",21,1,\"Büro\"\n",
    "node_code;node_type;wlan_code;x(m);y(m);z(m)\nCafé;0;A;0;-1.5;0\ntv;1;A;3;4;0\nBüro;0;B;20;0;0\npc;1;B;21;1;0\n",
    "code,type,wlan_code,x(m),y(m)\nCafé,0,A,0,-1.5\ntv,1,A,3,4\nBüro,0,B,20,0\npc,1,B,21,1\n",
    "| station | x | y | ap |\n|---|--:|--:|---|\n| Café | 0 m | -1.5 m | |\n| tv | 3 | 4 | Café |\n| Büro | 20 | 0 | |\n| pc | 21 | 1 | Büro |\n",
];

fn stations(file: &str) -> Stations {
    match read(file.as_bytes(), "a.csv", None).unwrap().contents {
        Contents::Stations(stations) => stations,
        other => panic!("{other:?}"),
    }
}

#[test]
fn two_cells_read_the_same_in_every_form_without_a_note() {
    let cells =
        "stations Café@0,-1.5,0:ap tv@3,4,0:client>Café Büro@20,0,0:ap pc@21,1,0:client>Büro";
    assert_told(&FORMS.map(|form| (form, cells, &[][..])));
}

#[test]
fn a_table_of_points_has_no_roles() {
    let points = "points a@1,2,0 b@30,4,0";
    assert_told(&[
        ("name,x,y\na,1,2\nb,30,4\n", points, &[]),
        (
            "id,ap,x,y\n7,a,1,2\n8,b,30,4\n",
            "points a@1,2,0 b@30,4,0 +id",
            &[],
        ),
        (
            "name,x,y,x_m,y_m\na,9,9,1,2\nb,9,8,30,4\n",
            "points a@1,2,0 b@30,4,0 +x +y",
            &[],
        ),
        (
            "name,type,x,y\na,indoor,1,2\nb,wall,30,4\n",
            "points a@1,2,0 b@30,4,0 +type",
            &[],
        ),
        (",x,y\na,1,2\nb,30,4\n", points, &[]),
        (
            "room,x,y\na,1,2\nb,30,4\n",
            points,
            &["line 1: the names are taken from the column `room`"],
        ),
        (
            ",name,x,y\n0,a,1,2\n1,b,30,4\n",
            points,
            &["line 1: the first column has no heading"],
        ),
        (
            "\"name\" \"x\" \"y\"\n\"1\" \"a\" 1 2\n\"2\" \"b\" 30 4\n",
            points,
            &["line 1: the first column has no heading"],
        ),
        (
            "Site\nname,x,y\na,1,2\nname,x,y\nb,30,4\n",
            points,
            &[
                "line 1: `Site` is skipped",
                "line 4: the header is repeated",
            ],
        ),
        (
            "x,y\n1.5,2\n30,4\n",
            "points 1@1.5,2,0 2@30,4,0",
            &["line 1: no column names the rows"],
        ),
        (
            "x,y\n1,2\n30,4\n",
            "points 1@1,2,0 2@30,4,0",
            &[
                "line 1: the columns `x`, `y` are taken as places",
                "line 1: no column names",
            ],
        ),
        (
            "name,x,y,height\na,1,2,3\nb,30,4,\n",
            "points a@1,2,3 b@30,4,0",
            &["line 3: `b` has no height"],
        ),
        (
            "name,x,y,floor\na,1,2,1\nb,30,4,2\n",
            "points a@1,2,0 b@30,4,0 +floor",
            &["line 1: `floor` differs between rows"],
        ),
    ]);
}

#[test]
fn other_units_are_converted_or_refused() {
    assert_told(&[
        (
            "name,x_ft,y (feet)\na,0,0\nb,100,50\n",
            "points a@0,0,0 b@30.48,15.24,0",
            &["lengths in feet"],
        ),
        (
            "name,x,y\na,0,0\nb,100 ft,200cm\n",
            "points a@0,0,0 b@30.48,2,0",
            &["lengths in feet", "lengths in centimetres"],
        ),
        (
            "name,x,y\na,52.37,4.891\nb,52.371,4.892\n",
            "points a@52.37,4.891,0 b@52.371,4.892,0",
            &["the places lie within half a metre"],
        ),
    ]);
    assert_starts(
        told,
        &[
            (
                "name,x (px),y (px)\na,1,2\n",
                "line 1: `x (px)` is in pixels",
            ),
            (
                "name,x_pixels,y_pixels\na,1,2\n",
                "line 1: `x_pixels` is in pixels",
            ),
            (
                "name,x [chains],y\na,1,2\n",
                "line 1: the unit of `x [chains]` is not known",
            ),
            ("name,x,y\na,1°,2°\n", "line 2: `1°` is in degrees"),
            (
                "Name;Lat;Lon\nHall;52,1;4,3\n",
                "line 1: `Lat` is in degrees",
            ),
            (
                "gps_latitude,gps_longitude\n52.1,4.3\n",
                "line 1: `gps_latitude` is in degrees",
            ),
        ],
    );
}

#[test]
fn roles_that_are_left_out_follow_from_the_rest() {
    assert_told(&[
        (
            "name,role\na,ap\nb,\n",
            "stations a:ap b:client",
            &["line 3: `b` has no role, and is taken as a client"],
        ),
        (
            "name,x,y,ap\na,0,0,\nb,0,5,a\nc,9,9,\n",
            "stations a@0,0,0:ap b@0,5,0:client>a c@9,9,0:ap",
            &["line 4: `c` has no role, and is taken as an AP"],
        ),
        (
            "id,x,y,ap\n1,0,0,\n2,0,5,1.0\n",
            "stations 1@0,0,0:ap 2@0,5,0:client>1",
            &[],
        ),
    ]);
}

#[test]
fn a_named_format_reads_what_no_header_shows() {
    assert_eq!(
        told_as("station,ap\nA,\ntv,A\n", Format::Stations),
        "stations A:ap tv:client>A"
    );
    assert_eq!(
        told_as("station\nA\nRoom 2\n", Format::Stations),
        "stations A Room 2"
    );
    assert_eq!(
        told_as("name,x,y,role\na,1,2,spare\n", Format::Points),
        "points a@1,2,0 +role"
    );
    assert_starts(
        |file| told_as(file, Format::Points),
        &[
            (
                "1 21.5 23\n2 24.5 20\n",
                "points 1@21.5,23,0 2@24.5,20,0\nline 1: there is no known header, so the columns are taken as station,x,y;",
            ),
            ("7 21 3\n9 24 3\n", "points 1@7,21,3 2@9,24,3\n"),
            ("station,role\na,ap\n", "line 1: there is no column x"),
        ],
    );
}

#[test]
fn a_wrong_station_is_refused_on_its_line() {
    assert_starts(
        |rows| told(&format!("station,x,y,role,ap\n{rows}")),
        &[
            ("", "there are no stations"),
            (",0,0,ap", "line 2: a station has no name"),
            ("a,0,0\na,1,1", "line 3: two stations are named `a`"),
            ("a,0,NaN", "line 2: y of station `a` is `NaN`"),
            ("a,0,0\nb,,", "line 3: station `b` has no place"),
            ("a,0,0,switch", "line 2: `switch` is not a role"),
            (
                "a,0,0,client,b",
                "line 2: the AP of `a` is `b`, but no station has that name",
            ),
            (
                "a,0,0,client\nb,0,0,client,a",
                "line 3: the AP of `b` is `a`, which is a client",
            ),
            (
                "a,0,0,ap\nb,0,0,ap,a",
                "line 3: `b` is an AP but names the AP `a`",
            ),
            ("a,0,0\nTotal,0,0", "line 3: `Total,0,0` could be a summary"),
        ],
    );
    assert_starts(
        |rows| told(&format!("node_code;node_type;wlan_code;x(m);y(m)\n{rows}")),
        &[
            ("a;0;A;0;0\nb;0;A;1;1", "line 3: WLAN `A` has two APs"),
            ("a;0;A;0;0\nb;1;B;1;1", "line 3: WLAN `B` has no AP"),
            ("a;2;A;0;0", "line 2: the node type `2` is not known"),
        ],
    );
}

#[test]
fn komondors_windows_are_not_handed_back_as_ours() {
    assert_told(&[(
        "node_code;node_type;wlan_code;x(m);y(m);cw_min;cw_max\na;0;A;0;0;0;16\n",
        "stations a@0,0,0:ap",
        &["line 1: `cw_min`, `cw_max` are ignored"],
    )]);
}

#[test]
fn komondors_older_window_is_withheld_too() {
    assert_told(&[(
        "code,type,wlan_code,x(m),y(m),Cwmin\na,0,A,0,0,16\n",
        "stations a@0,0,0:ap",
        &["line 1: `Cwmin` is ignored"],
    )]);
}

#[test]
fn komondors_transmit_power_has_one_key_in_every_generation() {
    let keys = |headings: &str| {
        let file = format!("node_code;node_type;wlan_code;x;y;{headings}\na;0;A;0;0;5;9\n");
        let table = stations(&file);
        let keys: Vec<String> = table.columns().iter().map(|column| column.key()).collect();
        keys.join(" ")
    };
    assert_eq!(
        keys("tpc_min(dBm);tpc_default(dBm)"),
        "tpc_min_dbm tx_power_dbm"
    );
    assert_eq!(keys("tx_power;srg"), "tx_power_dbm srg");
    assert_eq!(keys("tx_power(dBm);srg"), "tx_power_dbm srg");
    assert_eq!(keys("tx_power;tx_power_dbm"), "tx_power tx_power_dbm");
    assert_told(&[(
        "node_code;node_type;wlan_code;x;y;tx_power\na;0;A;0;0;5\n",
        "stations a@0,0,0:ap +tx_power",
        &["line 1: the column `tx_power` is taken as tx_power_dbm"],
    )]);
    // Elsewhere it may be a controller's level from 1 to 8.
    let inventory = stations("name,x,y,tx_power\na,0,0,3\n");
    assert_eq!(inventory.columns()[0].key(), "tx_power");
}

#[test]
fn a_first_column_of_ids_names_the_rows_unless_it_numbers_floors() {
    assert_told(&[
        (
            "sensor_id,x,y\n17,0,0\n4,9,0\n",
            "points 17@0,0,0 4@9,0,0",
            &["line 1: the names are taken from the column `sensor_id`"],
        ),
        (
            "floor_id,x,y\n17,0,0\n4,9,0\n",
            "points 1@0,0,0 2@9,0,0 +floor_id",
            &[
                "line 1: no column names the rows",
                "line 1: `floor_id` differs",
            ],
        ),
        (
            "name,x,y,Floor level\na,0,0,0\nb,9,0,1\n",
            "points a@0,0,0 b@9,0,0 +Floor level",
            &["line 1: `Floor level` differs"],
        ),
    ]);
}

#[test]
fn the_points_of_a_site_survey_are_not_taken_for_aps() {
    const SURVEY: &str = "line 1: the rows have places and received powers";
    #[rustfmt::skip]
    let cases = [
        ("x,y,rssi\n0.5,1,-48\n4,1,-61.5\n", SURVEY),
        ("id,x,y,Signal (dBm)\n1,0,1,-48\n2,4,1,-61\n", SURVEY),
        ("ap,x,y,rssi\nhall,0,1,-48\nhall,4,1,-61\n", SURVEY),
        ("x,y,hall,lab,attic\n0.5,1,-48,-70,\n4,1,-61,-66,-88\n", SURVEY),
        ("name,x,y,rssi\nhall,0,1,-48\nlab,4,1,-61\n", "points hall@0,1,0 lab@4,1,0 +rssi"),
        ("id,x,y,role,rssi\n1,0,1,ap,\n2,4,1,client,-61\n", "stations 1@0,1,0:ap"),
        ("x,y,z\n-20,-30,-12\n-25,-40,-12\n", "points 1@-20,-30,-12"),
        ("x,y,power\n0.5,1,20\n4,1,17\n", "points 1@0.5,1,0"),
    ];
    crate::assert_starts(crate::told, &cases);
    let named = crate::told_as(cases[0].0, dcf_graph::Format::Stations);
    assert!(named.starts_with("points 1@0.5,1,0 2@4,1,0"), "{named}");
}

#[test]
fn other_columns_come_back_with_their_numbers_spelt_plainly() {
    let table = stations(
        "name;x;y;Tx power (dBm)\na;0;0,5;17,5\nb;9;0;\nc;9;9;6,0\nd;0;9;1.500\ne;5;5;high\n",
    );
    let [column] = table.columns() else {
        panic!("{table:?}")
    };
    assert_eq!(
        (column.heading(), &*column.key()),
        ("Tx power (dBm)", "tx_power_dbm")
    );
    assert_eq!(column.text(0), "17,5");
    let value = |row| column.value(row).unwrap().map(String::from);
    assert_eq!(
        [0, 1, 2, 4, 5].map(value),
        [Some("17.5"), None, Some("6"), Some("high"), None].map(|v| v.map(String::from))
    );
    assert!(
        column
            .value(3)
            .unwrap_err()
            .to_string()
            .starts_with("line 5: `1.500` could have decimals")
    );
}

#[test]
fn stations_given_as_values_get_the_checks_of_a_file() {
    let placed = |name: &str, x| {
        let mut row = StationRow::new(name);
        row.place = Some(Point::new(x, 4.9, 0.0));
        row
    };
    let refusal = |rows| Stations::from_rows(rows).unwrap_err().to_string();
    assert!(refusal(vec![placed("a", f64::NAN)]).starts_with("x of station `a` is `NaN`"));
    assert!(
        refusal(vec![placed("a", 0.0), StationRow::new("b")])
            .starts_with("station `b` has no place")
    );
    assert!(
        refusal(vec![StationRow::new(""); MAX_STATIONS + 1]).contains("limit of 200,000 stations")
    );
    let degrees = Stations::from_rows(vec![placed("a", 52.37), placed("b", 52.38)]).unwrap();
    assert!(degrees.notes[0].to_string().contains("look like degrees"));
}

#[test]
fn clients_are_added_after_the_aps_under_free_names() {
    let aps = stations("name,x,y,channel\na,0,0,1\na-1,50,0,6\n");
    let cells = aps.clone().with_clients(2, 5.0, 1).unwrap();
    let added = &cells.as_slice()[2..];
    let names: Vec<_> = added
        .iter()
        .map(|client| (&*client.name, client.ap.unwrap()))
        .collect();
    assert_eq!(names, [("a-2", 0), ("a-3", 0), ("a-1-1", 1), ("a-1-2", 1)]);
    assert_eq!(cells.as_slice()[1].role, Some(Role::Ap));
    assert_eq!([1, 2].map(|row| cells.columns()[0].text(row)), ["6", ""]);
    assert!(aps.clone().with_clients(1, 0.0, 1).is_err());
    assert!(aps.with_clients(usize::MAX, 5.0, 1).is_err());
}

#[test]
fn komondors_points_are_decimal_though_its_cells_end_in_semicolons() {
    let file = "node_code;node_type;wlan_code;x(m);y(m)\nA;0;P;7.125;1.250\ns;1;P;3;2\n";
    assert_told(&[(file, "stations A@7.125,1.25,0:ap s@3,2,0:client>A", &[])]);
}
