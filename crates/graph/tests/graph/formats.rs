use dcf_graph::{decode_text, read_graph};

use crate::{describe, outcome};

const FIG1: &str = "Café|Büro|Señal|Åse: Café-Büro Büro-Señal Büro-Åse Señal-Åse";
const NUMBERED: &str = "1|2|3|4: 1-2 2-3 2-4 3-4";

/// Fig. 1 with accented names, in every form.
pub const FORMS: [&str; 26] = [
    "weight,link_b,link_a,note\n0.5,Büro,Café,wall\n1,Señal,Büro\n1,Åse,Büro\n1,Åse,Señal\n",
    "```csv\n,CAFÉ,BÜRO,SEÑAL,ÅSE\nCafé,0,1,0,0\nBüro,1,0,1,1\nSeñal,0,1,0,1\nÅse,0,1,1,0\n```\n",
    "Café Büro\nBüro Señal\nBüro Åse\nSeñal Åse\n",
    "# Fig. 1\nCafé\n Café   Büro # wall\n\nBüro\tSeñal\n\"Büro\" Åse\nÅse Señal\nSeñal Åse",
    "Café Büro {}\nBüro Señal {'weight': 1, 'by': \"it's\"}\nBüro Åse {}\nSeñal Åse {}\n",
    "Café Büro 0,5\nBüro Señal 1,5\nBüro Åse 2,0\nSeñal Åse 1,0\n",
    "Links of the first floor\nCafé -- Büro\nBüro -- Señal\nBüro -- Åse\nSeñal -- Åse\n",
    "Café,Büro\nBüro,Señal\nBüro,Åse\nSeñal,Åse\n",
    "First floor,\n,\nCafé,Büro\nBüro,Señal\nBüro,Åse\nSeñal,Åse\n",
    "link_a,link_b\nCafé,Büro\nBüro,Señal\nBüro,Åse\nSeñal,Åse\n",
    "Survey, May;;\n;;\n SOURCE ; Target ;\nCafé; \"Büro\" ;\n;;\nBüro;Señal;\nBüro;Åse;\nSeñal;Åse;\n",
    "sep=;\nu;v;weight\nCafé;Büro;0,5\nBüro;Señal;1\nBüro;Åse;1\nSeñal;Åse;1\n",
    "\tto\tnote\tfrom\n0\tBüro\t\"two\nlines\"\tCafé\n1\tSeñal\t\tBüro\n2\tÅse\t\tBüro\n3\tÅse\t\tSeñal\n",
    ",Café,Büro\n,Büro,Señal\n,Büro,Åse\n,Señal,Åse\n",
    ",Café,Büro,Señal,Åse\nCafé,0,1,0,0\nBüro,1,0,1,1\nSeñal,0,1,0,1\nÅse,0,1,1,0\n",
    "Floor 1\nlink;Café;Büro;Señal;Åse\nÅse;0,0;1,0;1,0;0,0\nCafé;0,0;1,0;0,0;0,0\nBüro;1,0;0,0;1,0;1,0\nSeñal;0,0;1,0;0,0;1,0\n",
    ",Café,Büro,Señal,Åse\nCafé,,1,,\nBüro,1,,1,1\nSeñal,,1,,1\nÅse,,1,1,\n",
    "      Café Büro Señal Åse\nCafé  0.0 1.0 0.0 0.0\nBüro  1.0 0.0 1.0 1.0\nSeñal 0.0 1.0 0.0 1.0\nÅse 0.0 1.0 1.0 0.0\n",
    "Café,Büro,Señal,Åse\n0,1,0,0\n1,0,1,1\n0,1,0,1\n\"0\",\"1\",\"1\",\"0\"\n",
    "Café,0,1,0,0\nBüro,1,0,1,1\nSeñal,0,1,0,1\nÅse,FALSE,TRUE,TRUE,FALSE\n",
    "graph { Café -- Büro -- Señal -- Åse -- Büro }",
    "/* Fig. 1 */\nstrict DiGraph \"a b\" {\n rankdir=LR; node [shape=box]\n Café [label=<<b>x</b>>]\n\
     \"Caf\" + \"é\" -> Büro:p:n // wall\n Büro -> {Señal Åse} [w=-1.5]\n subgraph s { Señal -> Åse }\n}\n",
    "graph { 0 [label=Café] 1 [label=\"Büro\"] 2 [label=Señal] 3 [label=Åse] 0--1 1--2,3 2--3 }",
    "<?xml version='1.0' encoding='utf-8'?>\n<graphml><graph edgedefault='undirected'>\n\
     <node id='Caf&#233;'/><edge source='Café' target='Büro'/><node id='Büro'/><node id='Señal'/><node id='Åse'/>\n\
     <edge source='Büro' target='Señal'/><edge source='Büro' target='Åse'/><edge source='Señal' target='Åse'/>\n\
     </graph></graphml>",
    "<graphml><key id='k' for='node' attr.name='name'/><graph>\n\
     <node id='n0'><data key='k'>Caf&#233;</data></node><node id='n1'><data key='k'><![CDATA[Büro]]></data></node>\n\
     <node id='n2'><data key='k'>Señal</data></node>\n\
     <node id='n3'><data key='y'><y:ShapeNode><y:NodeLabel>Åse<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>\n\
     <edge source='n0' target='n1'/><edge source='n1' target='n2'/><edge source='n1' target='n3'/><edge source='n2' target='n3'/>\n\
     </graph></graphml>",
    "source target\nCafé Büro\nBüro Señal\nBüro Åse\nSeñal Åse\n",
];

/// The text in each encoding, with each kind of line end.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for line_end in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', line_end);
        files.push(text.chars().map(|c| u8::try_from(c).unwrap()).collect());
        for text in [format!("\u{FEFF}{text}"), text] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
    }
    files
}

fn assert_graphs(cases: &[(&str, &str)]) {
    let found = cases
        .iter()
        .map(|&(file, graph)| (file, graph, outcome(file)));
    let wrong: Vec<_> = found.filter(|(_, graph, got)| got != graph).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn fig1_reads_the_same_in_every_form_and_encoding() {
    assert_graphs(&FORMS.map(|form| (form, FIG1)));
    for form in FORMS {
        for file in savings(form) {
            assert_eq!(decode_text(&file).as_deref(), Ok(form));
            assert_eq!(outcome(&file), FIG1, "{file:?}");
        }
    }
}

#[test]
fn windows_1252_has_its_own_punctuation() {
    assert_eq!(decode_text(b"\x80 \x96 \x92").unwrap(), "€ – ’");
}

#[test]
fn a_name_is_the_same_with_composed_and_decomposed_accents() {
    assert_eq!(
        outcome("Café a\nCafe\u{301} b\n"),
        "Café|a|b: Café-a Café-b"
    );
}

#[test]
fn numbered_links_come_in_numeric_order() {
    let files = [
        "3 4\n2 4\n2 3\n1 2\n",
        "ap,peer\n1,2\n2,3\n2,4\n3,4\n",
        "My network\nleft right\n1 2\n2 3\n2 4\n3 4\n",
        "1 2 1\n2 3 1\n2 4 1\n3 4 1\n",
        "source,target\n1,2.0\n2,3.0\n2,4.0\n3,4.0\n4,\n",
        "0 1 0 0\n1 0 1 1\n0 1 0 1\n0 1 1 0\n",
        "0.0e+00,1.0e+00,0,0\n1,0,1,1\n0,1,0,1\n0,1,1,0\n",
        ",1,2,3,4\n1,0,1,0,0\n2,1,0,1,1\n3,0,1,0,1\n4,0,1,1,0\n",
        "1 2 3 4\n1 0 1 0 0\n2 1 0 1 1\n3 0 1 0 1\n4 0 1 1 0\n",
        "1,2,3,4\n0,1,0,0\n1,0,1,1\n0,1,0,1\n0,1,1,0\n",
    ];
    assert_graphs(&files.map(|file| (file, NUMBERED)));
    assert_graphs(&[("10 9\n-1\n", "-1|9|10: 9-10")]);
}

#[test]
fn small_matrices_and_short_lists_are_told_apart() {
    assert_graphs(&[
        ("0 1 0\n1 0 1\n0 1 0\n", "1|2|3: 1-2 2-3"),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0|1|2: 0-1 1-2"),
        (",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "0|1|2: 0-1 1-2"),
        (",0,1\n0,0,1\n1,1,0\n", "0|1: 0-1"),
        ("a,b\n0,1\n1,0\n", "a|b: a-b"),
        (",a\na,0\n", "a:"),
        ("0 1 1\n1 2 1\n0 2 1\n", "0|1|2: 0-1 0-2 1-2"),
        ("0 1\n1 2\n", "0|1|2: 0-1 1-2"),
        ("0 1\n", "0|1: 0-1"),
        ("a,b\nc,d\n", "a|b|c|d: a-b c-d"),
        (
            "link1,link2\nlink3,link4\n",
            "link1|link2|link3|link4: link1-link2 link3-link4",
        ),
        ("solo\n", "solo:"),
        ("a,b,hub\n0,1,1\n1,0,0\n1,0,0\n", "a|b|hub: a-b a-hub"),
        ("weight,u,v\n1,a,b\n1,b,c\n", "a|b|c: a-b b-c"),
        ("x,y,weight\n1,2,5\n2,3,5\n", "1|2|3: 1-2 2-3"),
        ("x,y,hub\n0,0,1\n0,0,1\n1,1,0\n", "x|y|hub: x-hub y-hub"),
        ("1 01\n0 1234567\n", "0|1|01|1234567: 0-1234567 1-01"),
        (
            "link1,link2,link3\n0,1,0\n1,0,0\n0,0,0\n",
            "link1|link2|link3: link1-link2",
        ),
        (",a,b\na,0,1\nb,1,0\n", "a|b: a-b"),
    ]);
}

#[test]
fn the_extension_settles_a_two_by_two_file() {
    let read = |name| describe(&read_graph(b"0 1\n1 0\n", name).unwrap());
    assert_eq!([read("a.edges"), read("a.ADJ")], ["0|1: 0-1", "1|2: 1-2"]);
}

#[test]
fn names_are_any_text() {
    let odd = "<b>&\"x\"|=1+1: <b>&\"x\"-=1+1";
    assert_graphs(&[
        ("<b>&\"x\" =1+1\n", odd),
        ("from,to\n\"<b>&\"\"x\"\"\",=1+1\n", odd),
        ("graph { \"<b>&\\\"x\\\"\" -- \"=1+1\" }", odd),
        (
            "<graphml><graph><node id='&lt;b>&amp;\"x\"'/><node id='=1+1'/><edge source='&lt;b>&amp;\"x\"' target='=1+1'/></graph></graphml>",
            odd,
        ),
        ("AP #1,AP #2\nAP #3\n", "AP #1|AP #2|AP #3: AP #1-AP #2"),
        ("\"a, b\" \"#c\"\n", "a, b|#c: a, b-#c"),
        ("graph x {}\n", "graph|x: graph-x"),
    ]);
}
