//! Users' own files and names, in and out.

use super::*;

const CLEAN: &str = "name: net
topology:
  links: [Café, '1.10', '1.1']
  edges: [[Café, '1.10'], ['1.10', '1.1']]
phy:
  standard: 802.11b
  data_rate_mbps: 5.5
mac:
  rts: true
run: {seconds: 1}
";

#[test]
fn a_scenario_saved_or_typed_any_ordinary_way_gives_the_clean_result() {
    let utf16 = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let forms: [Vec<u8>; 8] = [
        format!("\u{feff}{}", CLEAN.replace('\n', "  \r\n\r\n")).into(),
        utf16(CLEAN),
        CLEAN.chars().map(|c| c as u8).collect(),
        CLEAN.replace("\n  ", "\n\t").into(),
        CLEAN
            .replace("phy", "PHY")
            .replace("standard: 802.11b", "Standard: 11B")
            .replace("true", "Yes")
            .into(),
        CLEAN
            .replace("5.5", "5,5")
            .replace("seconds: 1", "seconds: \"1\"")
            .into(),
        CLEAN.replace('\'', "").into(),
        CLEAN.replace("mac:\n  rts", "mac.rts").into(),
    ];
    let clean = Folder::with("s.yaml", CLEAN).ok("run s.yaml --csv -");
    assert!(clean.contains("\nnet,boe,1.10,0.0,"));
    for (at, form) in forms.iter().enumerate() {
        for name in ["s.yaml", "s.yaml.txt"] {
            assert_eq!(
                Folder::with(name, form).ok(&format!("run {name} --csv -")),
                clean,
                "form {at}"
            );
        }
    }
}

#[test]
fn a_graph_file_is_found_beside_its_scenario() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("site")).unwrap();
    folder.write(
        "site/net.csv",
        "Floor 2\n\nSource;Target\nÅ;é\né;ü\né;ñ\nü;ñ\n",
    );
    folder.write("site/s.yaml", "topology: {file: net.csv}\nmodels: [boe]");
    let shares: Vec<_> = folder
        .rows("site/s.yaml")
        .iter()
        .map(|row| format!("{} {} {}", row["scenario"], row["link"], row["normalized"]))
        .collect();
    assert_eq!(shares, ["s Å 1.0", "s é 0.0", "s ü 0.5", "s ñ 0.5"]);
}

const AWKWARD: &str =
    "name: <i>\ntopology: {edges: [['<b>&\"x\"', '=1+1'], ['=1+1', 'no']]}\nrun: {seconds: 1}\n";

#[test]
fn names_stay_text_in_every_output() {
    let folder = Folder::with("s.yaml", AWKWARD);
    folder.ok("run s.yaml --csv a.csv --json a.json --plot a.svg --report a.html --trace t.csv");
    for page in ["a.svg", "a.html"].map(|name| folder.read(name)) {
        assert!(page.contains("&lt;b&gt;&amp;") && !page.contains("<b>") && !page.contains("<i>"));
    }
    for name in ["a.csv", "t.csv"] {
        let links: std::collections::BTreeSet<_> = records(&folder.read(name))
            .into_iter()
            .map(|row| row["link"].clone())
            .collect();
        assert_eq!(Vec::from_iter(links), ["'=1+1", "<b>&\"x\"", "no"]);
    }
    assert!(folder.read("a.json").contains(r#""link":"=1+1""#));
    folder.ok("channels s.yaml --count 2 --out planned.yaml");
    assert_eq!(
        column(&folder.rows("planned.yaml --models boe"), "normalized"),
        [1.0; 3]
    );
}

#[test]
fn a_json_result_reruns_without_the_files_that_it_came_from() {
    let folder = Folder::with(
        "at.csv",
        "link,tx_x,tx_y,rx_x,rx_y\na,0,0,5.25,0\nb,300,0,305,0\n",
    );
    folder.write("net.txt", "a b\nb c\n");
    for input in ["at.csv", "net.txt"] {
        let flags = "--set run.seconds=1 --set per_link.b.mac.cw_min=7 --sweep phy.standard=a,b --sweep run.seed=1..2";
        let first = folder.ok(&format!("run {input} {flags} --csv - --json a.json"));
        std::fs::remove_file(folder.path(input)).unwrap();
        assert_eq!(folder.ok("run a.json --csv -"), first);
        let json: serde_json::Value = serde_json::from_str(&folder.read("a.json")).unwrap();
        assert_eq!(
            (
                &json["version"],
                &json["scenario"]["mac"]["short_retry_limit"]
            ),
            (&env!("CARGO_PKG_VERSION").into(), &7.into())
        );
        let throughputs = json["rows"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["throughput_mbps"].as_f64().unwrap());
        assert_eq!(
            Vec::from_iter(throughputs),
            column(&records(&first), "throughput_mbps")
        );
    }
}

#[test]
fn a_report_has_its_parts_and_needs_no_other_file() {
    let folder = Folder::new();
    folder.ok("run payload-sweep --set run.seconds=1 --report a.html");
    let page = folder.read("a.html");
    assert!(
        ["<h2>Results", "Link 2 starves", "short_retry_limit: 7"]
            .iter()
            .all(|part| page.contains(part))
    );
    assert!(page.matches("<svg").count() == 2 && !page.contains("src=") && !page.contains("href="));
    assert!(!page.contains('`') && page.contains("<code>tune</code>"));
}
