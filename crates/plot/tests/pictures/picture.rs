//! Reads an SVG back with an XML parser, and checks what every picture must satisfy.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

pub const AWKWARD: [&str; 5] = [
    "<b>&\"x\"",
    "=1+1",
    "Café Žižkov",
    "会議室 ]]>",
    "bell\u{7}\u{0}\u{ffff}",
];
pub const BLUE: &str = "#0072B2";
pub const ORANGE: &str = "#E69F00";

#[derive(Debug)]
pub struct Element {
    pub tag: String,
    pub text: String,
    pub dashed: bool,
    attributes: BTreeMap<String, String>,
}

impl Element {
    pub fn get(&self, name: &str) -> &str {
        self.attributes.get(name).map_or("", String::as_str)
    }

    pub fn number(&self, name: &str) -> f64 {
        self.get(name).parse().unwrap()
    }

    pub fn points(&self) -> Vec<(f64, f64)> {
        let pairs = self
            .get("points")
            .split_whitespace()
            .map(|pair| pair.split_once(',').unwrap());
        pairs
            .map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()))
            .collect()
    }

    /// Left, top, right and bottom of a text in a font of half an em to the character.
    fn text_box(&self) -> [f64; 4] {
        let (x, y, size) = (self.number("x"), self.number("y"), self.number("font-size"));
        let length = self.text.width() as f64 * size / 2.0;
        let before = match self.get("text-anchor") {
            "start" => 0.0,
            "middle" => length / 2.0,
            _ => length,
        };
        if self.get("transform").is_empty() {
            [
                x - before,
                y - size / 2.0,
                x - before + length,
                y + size / 2.0,
            ]
        } else {
            [
                x - size / 2.0,
                y + before - length,
                x + size / 2.0,
                y + before,
            ]
        }
    }
}

pub struct Picture {
    pub bytes: usize,
    elements: Vec<Element>,
}

impl Picture {
    /// Asserts that `svg` is well formed, that nothing is off the page, and that no texts overlap.
    pub fn check(name: &str, svg: &str) -> Self {
        if let Some(folder) = std::env::var_os("DCF_PLOT_GALLERY") {
            std::fs::write(
                std::path::Path::new(&folder).join(format!("{name}.svg")),
                svg,
            )
            .unwrap();
        }
        let document = roxmltree::Document::parse(svg).unwrap();
        let view: Vec<f64> = document
            .root_element()
            .attribute("viewBox")
            .unwrap()
            .split(' ')
            .map(|n| n.parse().unwrap())
            .collect();
        let elements: Vec<Element> = document
            .descendants()
            .filter(roxmltree::Node::is_element)
            .map(|node| Element {
                tag: node.tag_name().name().to_owned(),
                text: node.text().unwrap_or("").trim().to_owned(),
                dashed: node
                    .ancestors()
                    .any(|group| group.has_attribute("stroke-dasharray")),
                attributes: node
                    .attributes()
                    .map(|a| (a.name().to_owned(), a.value().to_owned()))
                    .collect(),
            })
            .collect();
        assert_eq!(elements[1].tag, "title");
        assert_eq!(
            (elements[2].get("fill"), elements[2].number("width")),
            ("#FFFFFF", view[2])
        );

        let on_page = |(x, y): (f64, f64)| x > 0.0 && x < view[2] && y > 0.0 && y < view[3];
        let mut texts: Vec<(&str, [f64; 4])> = Vec::new();
        for element in &elements[3..] {
            let points = match element.tag.as_str() {
                "text" => {
                    let a = element.text_box();
                    for (other, b) in &texts {
                        let apart = a[2] <= b[0] || b[2] <= a[0] || a[3] <= b[1] || b[3] <= a[1];
                        assert!(apart, "{name}: `{}` overlaps `{other}`", element.text);
                    }
                    texts.push((&element.text, a));
                    vec![(a[0], a[1]), (a[2], a[3])]
                }
                "circle" => vec![(element.number("cx"), element.number("cy"))],
                "rect" => {
                    let (x, y) = (element.number("x"), element.number("y"));
                    vec![
                        (x, y),
                        (x + element.number("width"), y + element.number("height")),
                    ]
                }
                _ => element.points(),
            };
            assert!(
                points.into_iter().all(on_page),
                "{name}: off the page: {element:?}"
            );
        }
        Self {
            bytes: svg.len(),
            elements,
        }
    }

    pub fn all(&self, tag: &str) -> Vec<&Element> {
        self.elements
            .iter()
            .filter(|element| element.tag == tag)
            .collect()
    }

    /// The elements of a kind that are filled or stroked in `colour`.
    pub fn coloured(&self, tag: &str, colour: &str) -> Vec<&Element> {
        self.all(tag)
            .into_iter()
            .filter(|e| e.get("fill") == colour || e.get("stroke") == colour)
            .collect()
    }

    pub fn texts(&self, text: &str) -> Vec<&Element> {
        self.all("text")
            .into_iter()
            .filter(|element| element.text == text)
            .collect()
    }

    pub fn says(&self, part: &str) -> bool {
        self.all("text")
            .iter()
            .any(|element| element.text.contains(part))
    }

    pub fn assert_awkward_text_survives(&self) {
        for text in &AWKWARD[..4] {
            assert!(self.says(text), "{text}");
        }
        assert!(self.says("bell\u{fffd}\u{fffd}\u{fffd}"));
        assert_eq!(self.all("title")[0].text, AWKWARD[0]);
    }
}
