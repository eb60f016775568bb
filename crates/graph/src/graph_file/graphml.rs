//! GraphML, streamed through `quick-xml`, which neither recurses nor expands declared entities.

use std::borrow::Cow;
use std::fmt::Display;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::builder::Builder;
use super::preamble::note_directions;
use crate::Graph;
use crate::error::{Excerpt, Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::text::line_at;

const MAX_DEPTH: usize = 100;
/// How many keys of a kind are kept.
const MAX_KEYS: usize = 16;

pub(crate) fn is_xml(text: &str) -> bool {
    let starts = ["<?xml", "<graphml", "<!--", "<!DOCTYPE", "<html", "<gexf"];
    starts
        .iter()
        .any(|start| text.trim_start().starts_with(start))
}

pub(crate) fn read(text: &str, notes: &mut Notes) -> Result<Graph, ReadError> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document::default();
    loop {
        let offset = reader.buffer_position() as usize;
        let step = match reader.read_event() {
            Ok(Event::Eof) if document.depth == 0 => break,
            Ok(event) => document.take(event, offset),
            Err(error) => Err(syntax(error)),
        };
        step.map_err(|problem| problem.at(line_at(text, offset)))?;
    }
    if let Some((link, offset)) =
        (document.undeclared.iter().enumerate()).find_map(|(link, offset)| Some((link, (*offset)?)))
    {
        let name = (&document.links.names()[link]).into();
        return Err(Problem::UndeclaredNode(name).at(line_at(text, offset)));
    }
    let arcs = document.links.edges_given();
    let graph = document.links.finish()?;
    if let Some(offset) = document.directed {
        note_directions(line_at(text, offset), arcs, &graph, notes);
    }
    if !document.edge_keys.is_empty() {
        notes.add(None, Remark::EdgeData(document.edge_keys.iter().collect()));
    }
    Ok(graph)
}

#[derive(Default)]
struct Document {
    links: Builder,
    /// By link: where an edge first used it, until a node declares it.
    undeclared: Vec<Option<usize>>,
    /// The ids of the keys that hold a node's name.
    label_keys: Vec<String>,
    /// The names of the data that edges have.
    edge_keys: Vec<String>,
    /// Where the graph is called directed.
    directed: Option<usize>,
    depth: usize,
    has_graph: bool,
    /// The depth of the open `<data>`, whose content is not GraphML.
    data_depth: Option<usize>,
    node: Option<u32>,
    /// The text so far of the open node's label.
    label: Option<String>,
}

impl Document {
    fn take(&mut self, event: Event, offset: usize) -> Result<(), Problem> {
        match (event, &mut self.label) {
            (Event::Start(element), _) => self.open(&element, offset)?,
            (Event::End(element), _) => self.close(element.local_name().as_ref()),
            (Event::Text(text), Some(label)) => label.push_str(&text),
            (Event::CData(text), Some(label)) => label.push_str(&text),
            (Event::GeneralRef(name), Some(label)) => {
                label.push_str(&unescape(&format!("&{};", &*name)).map_err(syntax)?);
            }
            (Event::DocType(text), _) if text.contains("<!ENTITY") => {
                return Err(Problem::Unsupported(
                    "an XML entity declaration",
                    "write its text out in full",
                ));
            }
            (Event::Eof, _) => return Err(syntax("the file ends before </graphml>")),
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, element: &BytesStart, offset: usize) -> Result<(), Problem> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Problem::TooDeep(MAX_DEPTH));
        }
        match element.local_name().as_ref() {
            "gexf" if self.depth == 1 => return Err(Problem::ForeignFormat("GEXF")),
            name if self.depth == 1 && name != "graphml" => {
                return Err(Problem::ForeignFormat("HTML or XML other than GraphML"));
            }
            // yEd keeps a node's name in an element of its own.
            "NodeLabel" if self.node.is_some() => self.label = Some(String::new()),
            _ if self.data_depth.is_some() => {}
            "data" => {
                self.data_depth = Some(self.depth);
                if self.node.is_some() {
                    let [key] = attributes(element, ["key"])?;
                    let is_label = self
                        .label_keys
                        .iter()
                        .any(|id| Some(&**id) == key.as_deref());
                    self.label = is_label.then(String::new);
                }
            }
            "key" => self.declare_key(element)?,
            "graph" if std::mem::replace(&mut self.has_graph, true) => {
                return Err(Problem::Unsupported(
                    "a second or nested <graph>",
                    "ungroup the nodes, and keep one graph a file",
                ));
            }
            "graph" => {
                let [direction] = attributes(element, ["edgedefault"])?;
                self.directed = (direction.as_deref() == Some("directed")).then_some(offset);
            }
            "hyperedge" => {
                return Err(Problem::Unsupported(
                    "a <hyperedge>",
                    "write an <edge> for each pair",
                ));
            }
            "node" => {
                let [id] = attributes(element, ["id"])?;
                let id = id.ok_or_else(|| syntax("a <node> has no id"))?;
                let link = self.link(&id, offset)?;
                if self.undeclared[link as usize].take().is_none() {
                    return Err(crate::GraphError::RepeatedName(id.into_owned()).into());
                }
                self.node = Some(link);
            }
            "edge" => {
                let [Some(a), Some(b)] = attributes(element, ["source", "target"])? else {
                    return Err(syntax("an <edge> lacks its source or its target"));
                };
                let (a, b) = (self.link(&a, offset)?, self.link(&b, offset)?);
                self.links.edge(a, b)?;
            }
            name if ["node", "edge"]
                .iter()
                .any(|known| name.eq_ignore_ascii_case(known)) =>
            {
                return Err(syntax(format!(
                    "{} must be in lower case",
                    Excerpt::from(name)
                )));
            }
            _ => {}
        }
        Ok(())
    }

    fn declare_key(&mut self, key: &BytesStart) -> Result<(), Problem> {
        let [id, owner, name] = attributes(key, ["id", "for", "attr.name"])?;
        let Some(name) = name else { return Ok(()) };
        let is_label = matches!(&*name.to_lowercase(), "name" | "label");
        if is_label && self.label_keys.len() < MAX_KEYS {
            self.label_keys.extend(id.map(Cow::into_owned));
        }
        // Drawing programs declare these two whether or not any edge has them.
        let is_used = !matches!(&*name, "url" | "description");
        if owner.as_deref() == Some("edge") && is_used && self.edge_keys.len() < MAX_KEYS {
            self.edge_keys.push(name.into_owned());
        }
        Ok(())
    }

    fn close(&mut self, name: &str) {
        if let (Some(node), Some(label)) = (self.node, self.label.take()) {
            self.links.label(node, &label);
        }
        self.data_depth.take_if(|depth| *depth == self.depth);
        if name == "node" && self.data_depth.is_none() {
            self.node = None;
        }
        self.depth = self.depth.saturating_sub(1);
    }

    fn link(&mut self, id: &str, offset: usize) -> Result<u32, Problem> {
        let link = self.links.link(id.trim())?;
        self.undeclared
            .resize(self.links.names().len(), Some(offset));
        Ok(link)
    }
}

/// The values of the wanted attributes, in one pass.
fn attributes<'a, const N: usize>(
    element: &'a BytesStart,
    wanted: [&str; N],
) -> Result<[Option<Cow<'a, str>>; N], Problem> {
    let mut values = [const { None }; N];
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(syntax)?;
        if let Some(at) = wanted.iter().position(|&key| key == attribute.key.as_ref()) {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            if values[at].replace(value.map_err(syntax)?).is_some() {
                return Err(syntax(format!("`{}` is given twice", wanted[at])));
            }
        }
    }
    Ok(values)
}

fn syntax(cause: impl Display) -> Problem {
    Problem::Syntax {
        format: "GraphML",
        cause: cause.to_string().chars().take(200).collect(),
    }
}
