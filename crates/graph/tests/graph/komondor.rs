//! The radio in Komondor's node table.

use dcf_graph::{Contents, read};

const RADIO: &str = "central_freq (GHz);channel_bonding_model;primary_channel;min_channel_allowed;max_channel_allowed";

/// For a table with these cells at each AP and its client: the APs' settings, and the notes.
fn translated(headings: &str, wlans: &[&str]) -> Result<(Vec<String>, String), String> {
    let mut file = format!("node_code;node_type;wlan_code;x(m);y(m);{headings}\n");
    for (at, cells) in wlans.iter().enumerate() {
        file += &format!("ap{at};0;W{at};{at};0;{cells}\nsta{at};1;W{at};{at};2;{cells}\n");
    }
    let reading = read(file.as_bytes(), "nodes.csv", None).map_err(|error| error.to_string())?;
    let Contents::Stations(table) = reading.contents else {
        panic!("no stations");
    };
    let of_row = |row: usize| {
        let columns = table.columns().iter();
        let filled = columns.filter(|column| !column.text(row).is_empty());
        Vec::from_iter(filled.map(|column| format!("{}={}", column.key(), column.text(row))))
            .join(" ")
    };
    let notes = reading.notes.iter().map(|note| format!("{note}\n"));
    Ok((
        (0..wlans.len()).map(|at| of_row(2 * at)).collect(),
        notes.collect(),
    ))
}

#[test]
fn bands_channels_and_policies_become_the_standards() {
    for (cells, settings, note) in [
        ("5;4;1;0;3", "5 channel=40 width_mhz=80 bonding=dynamic", ""),
        (
            "5.0;2;7;0;7",
            "5 channel=64 width_mhz=160 bonding=static",
            "",
        ),
        ("5;0;2;0;7", "5 channel=44 width_mhz=20 bonding=static", ""),
        ("5;4;8;8;8", "5 channel=100 width_mhz=20 bonding=static", ""),
        (
            "2.4;1;3;2;3",
            "2.4 channel=13 width_mhz=40 bonding=static",
            "",
        ),
        ("6;1;9;8;11", "6 channel=37 width_mhz=80 bonding=static", ""),
        (
            "5;3;2;1;4",
            "5 channel=44 width_mhz=40 bonding=dynamic",
            "the widest within them",
        ),
        (
            "5;6;0;0;1",
            "5 channel=36 width_mhz=40 bonding=dynamic",
            "taken as always-max",
        ),
        (
            "2.4;1;0;0;3",
            "5 channel=36 width_mhz=80 bonding=static",
            "2.4 GHz has no such channel",
        ),
    ] {
        let (found, notes) = translated(RADIO, &[cells]).unwrap();
        assert_eq!(found, [format!("standard=802.11ax band_ghz={settings}")]);
        assert!(
            notes.contains("run as 802.11ax") && notes.contains(note),
            "{notes}"
        );
        assert_eq!(notes.lines().count(), 1 + usize::from(!note.is_empty()));
    }
}

#[test]
fn cells_that_make_no_sense_are_refused_with_their_lines() {
    for (cells, cause) in [
        ("60;4;0;0;0", "`central_freq (GHz)` is `60`"),
        ("5;4;1.5;0;3", "`primary_channel` is `1.5`"),
        ("5;4;28;28;28", "a channel from 0 to 27"),
        ("5;4;1;2;3", "a channel from 0 to the primary"),
        ("5;4;4;0;3", "a channel from the primary up"),
        ("5;max;0;0;3", "one of Komondor's policies"),
    ] {
        let error = translated(RADIO, &["5;4;0;0;0", cells]).unwrap_err();
        assert!(
            error.starts_with("line 4") && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn a_column_of_ours_leaves_komondors_radio_unused() {
    let (found, notes) = translated("primary_channel;channel", &["3;11"]).unwrap();
    assert_eq!(found, ["primary_channel=3 channel=11"]);
    assert!(
        notes.contains("are not used, as the column `channel`"),
        "{notes}"
    );
}

#[test]
fn colours_count_from_one_and_minus_one_turns_spatial_reuse_off() {
    let colors = |wlans| translated("bss_color;non_srg_obss_pd", wlans).unwrap().0;
    assert_eq!(
        colors(&["2;-70", "-1;-70"]),
        ["obss_pd_dbm=-70 bss_color=2", ""]
    );
    assert_eq!(colors(&["0;", "64;"]), ["bss_color=1", "bss_color=2"]);
}
