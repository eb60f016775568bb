//! Graphviz's DOT language.
//!
//! Statements go straight into the graph, with no syntax tree, so the limits hold while reading.

use std::borrow::Cow;

use foldhash::HashMap;

use super::builder::Builder;
use super::dot_token::{Token, skip_blanks, token};
use super::preamble::note_directions;
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::text::line_at;
use crate::{Graph, GraphError, MAX_EDGES, MAX_LINKS};

const MAX_DEPTH: usize = 100;
/// Bounds the work of `{…} -- {…}` repeated, which adds many edges for few bytes.
const MAX_EDGES_GIVEN: usize = 4 * MAX_EDGES;

pub(crate) fn is_dot(text: &str) -> bool {
    let mut parser = Parser::new(text);
    // `graph x` and then `{}` is how networkx writes an edge.
    parser.header().is_ok() && parser.token != Token::Punctuation('}')
}

pub(crate) fn read(text: &str, notes: &mut Notes) -> Result<Graph, ReadError> {
    let mut parser = Parser::new(text);
    match parser.file() {
        Ok(()) => {
            let line = |from: &str| line_at(text, text.len() - from.len());
            let arcs = parser.links.edges_given();
            let graph = parser.links.finish()?;
            if let Some(from) = parser.from_digraph {
                note_directions(line(from), arcs, &graph, notes);
            }
            if let Some(from) = parser.from_first_weight {
                notes.add(line(from), Remark::Weights);
            }
            Ok(graph)
        }
        Err(problem) => {
            let from = match problem {
                Problem::Syntax { .. } => parser.from_token,
                _ => parser.from_previous,
            };
            Err(problem.at(line_at(text, text.len() - from.len())))
        }
    }
}

struct Parser<'a> {
    /// The next token to be used.
    token: Token<'a>,
    /// The text after that token, from its start, and from the start of the one before.
    rest: &'a str,
    from_token: &'a str,
    from_previous: &'a str,
    links: Builder,
    edges_given: usize,
    /// By the number of the enclosing block and the name. Opening one again adds to it.
    subgraphs: HashMap<(usize, Cow<'a, str>), Subgraph>,
    blocks: usize,
    /// The text from the word `digraph`, and from the first `weight`.
    from_digraph: Option<&'a str>,
    from_first_weight: Option<&'a str>,
}

struct Subgraph {
    number: usize,
    members: Vec<u32>,
}

/// The graph or a subgraph, while it is open.
#[derive(Clone, Copy)]
struct Block {
    number: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            token: Token::End,
            rest: text,
            from_token: text,
            from_previous: text,
            links: Builder::default(),
            edges_given: 0,
            subgraphs: HashMap::default(),
            blocks: 0,
            from_digraph: None,
            from_first_weight: None,
        }
    }

    fn file(&mut self) -> Result<(), Problem> {
        self.header()?;
        self.statements(Block {
            number: 0,
            depth: 0,
        })?;
        if self.token != Token::End {
            return Err(self.expected("the end of the file after one graph"));
        }
        Ok(())
    }

    /// `strict graph name {`
    fn header(&mut self) -> Result<(), Problem> {
        self.advance()?;
        self.accept(Token::Keyword("strict"))?;
        self.from_digraph = (self.token == Token::Keyword("digraph")).then_some(self.from_token);
        if !self.accept(Token::Keyword("graph"))? && !self.accept(Token::Keyword("digraph"))? {
            return Err(self.expected("`graph` or `digraph`"));
        }
        self.open_block().map(drop)
    }

    /// An optional name, and `{`.
    fn open_block(&mut self) -> Result<Option<Cow<'a, str>>, Problem> {
        let name = matches!(self.token, Token::Id(_))
            .then(|| self.id())
            .transpose()?;
        if self.accept(Token::Punctuation('{'))? {
            Ok(name)
        } else {
            Err(self.expected("`{`"))
        }
    }

    /// The statements of a block and its `}`. Returns the links that a subgraph holds.
    fn statements(&mut self, block: Block) -> Result<Vec<u32>, Problem> {
        if block.depth > MAX_DEPTH {
            return Err(Problem::TooDeep(MAX_DEPTH));
        }
        let (mut members, mut tails, mut heads) = (Vec::new(), Vec::new(), Vec::new());
        while !self.accept(Token::Punctuation('}'))? {
            if self.accept(Token::Punctuation(';'))? {
                continue;
            }
            if matches!(self.token, Token::Keyword("graph" | "node" | "edge")) {
                self.advance()?;
                if self.token != Token::Punctuation('[') {
                    return Err(self.expected("`[` (quote a link named graph, node or edge)"));
                }
                self.attributes()?;
                continue;
            }
            if matches!(self.token, Token::Id(_)) && self.is_assignment() {
                self.advance()?;
                self.advance()?;
                self.id()?;
                continue;
            }
            self.operand(block, false, &mut tails, &mut members)?;
            let is_node = self.token != Token::Edge;
            while self.accept(Token::Edge)? {
                self.operand(block, true, &mut heads, &mut members)?;
                self.join(&tails, &heads)?;
                std::mem::swap(&mut tails, &mut heads);
            }
            if let (Some(label), true, &[link]) = (self.attributes()?, is_node, &tails[..]) {
                self.links.label(link, &label);
            }
        }
        drop_repeats(&mut members);
        Ok(members)
    }

    fn is_assignment(&self) -> bool {
        let mut rest = self.rest;
        skip_blanks(&mut rest);
        rest.starts_with('=')
    }

    /// A subgraph or a list of nodes. Sets `links` to its links, and adds them to `members`.
    fn operand(
        &mut self,
        block: Block,
        follows_edge: bool,
        links: &mut Vec<u32>,
        members: &mut Vec<u32>,
    ) -> Result<(), Problem> {
        links.clear();
        let mut name = None;
        if self.accept(Token::Keyword("subgraph"))? || self.token == Token::Punctuation('{') {
            name = self.open_block()?;
            *links = self.subgraph(block, name.clone())?;
        } else {
            self.nodes(links)?;
        }
        if block.depth > 0 {
            members.extend_from_slice(links);
            if members.len() > 2 * MAX_LINKS {
                drop_repeats(members);
            }
        }
        // An edge joins all that a subgraph holds, from its earlier blocks too.
        let is_end_of_edge = follows_edge || self.token == Token::Edge;
        let key = name
            .filter(|_| is_end_of_edge)
            .map(|name| (block.number, name));
        if let Some(subgraph) = key.and_then(|key| self.subgraphs.get_mut(&key)) {
            drop_repeats(&mut subgraph.members);
            links.clone_from(&subgraph.members);
            self.spend(links.len())?;
        }
        Ok(())
    }

    /// The statements of a subgraph. Returns the links that they name.
    fn subgraph(&mut self, parent: Block, name: Option<Cow<'a, str>>) -> Result<Vec<u32>, Problem> {
        self.blocks += 1;
        let key = name.map(|name| (parent.number, name));
        let earlier = key.as_ref().and_then(|key| self.subgraphs.get(key));
        let number = earlier.map_or(self.blocks, |subgraph| subgraph.number);
        let depth = parent.depth + 1;
        let links = self.statements(Block { number, depth })?;
        if let Some(key) = key {
            self.spend(links.len() + 1)?;
            let members = Vec::new();
            let subgraph = self
                .subgraphs
                .entry(key)
                .or_insert(Subgraph { number, members });
            subgraph.members.extend_from_slice(&links);
        }
        Ok(links)
    }

    /// `a, b:port, c`
    fn nodes(&mut self, links: &mut Vec<u32>) -> Result<(), Problem> {
        loop {
            let name = self.id()?;
            links.push(self.links.link(name.trim())?);
            while self.accept(Token::Punctuation(':'))? {
                self.id()?;
            }
            if links.len() > MAX_LINKS {
                return Err(GraphError::TooManyLinks.into());
            }
            if !self.accept(Token::Punctuation(','))? {
                return Ok(());
            }
        }
    }

    /// Counts work against [`MAX_EDGES_GIVEN`].
    fn spend(&mut self, edges: usize) -> Result<(), Problem> {
        self.edges_given = self.edges_given.saturating_add(edges);
        if self.edges_given > MAX_EDGES_GIVEN {
            return Err(GraphError::TooManyEdges.into());
        }
        Ok(())
    }

    fn join(&mut self, tails: &[u32], heads: &[u32]) -> Result<(), Problem> {
        self.spend(tails.len().saturating_mul(heads.len()))?;
        for &a in tails {
            heads.iter().try_for_each(|&b| self.links.edge(a, b))?;
        }
        Ok(())
    }

    /// Any number of `[key=value, …]`. Returns the label among them.
    fn attributes(&mut self) -> Result<Option<Cow<'a, str>>, Problem> {
        let mut label = None;
        while self.accept(Token::Punctuation('['))? {
            while !self.accept(Token::Punctuation(']'))? {
                let key = self.id()?;
                if self.accept(Token::Punctuation('='))? {
                    let value = self.id()?;
                    match &*key {
                        "label" => label = Some(value),
                        // Where igraph keeps a node's name.
                        "name" => label = label.or(Some(value)),
                        "weight" => {
                            self.from_first_weight =
                                self.from_first_weight.or(Some(self.from_previous))
                        }
                        _ => {}
                    }
                }
                if matches!(self.token, Token::Punctuation(',' | ';')) {
                    self.advance()?;
                }
            }
        }
        Ok(label)
    }

    fn id(&mut self) -> Result<Cow<'a, str>, Problem> {
        let Token::Id(id) = &mut self.token else {
            return Err(self.expected("a name or a closing bracket"));
        };
        let id = std::mem::take(id);
        self.advance()?;
        Ok(id)
    }

    #[inline]
    fn accept(&mut self, wanted: Token) -> Result<bool, Problem> {
        let found = self.token == wanted;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn advance(&mut self) -> Result<(), Problem> {
        skip_blanks(&mut self.rest);
        self.from_previous = std::mem::replace(&mut self.from_token, self.rest);
        // Unquoted, `AP-1` would be the two nodes `AP` and `-1`.
        let glued = self.from_previous.len() - self.rest.len();
        let after_name = || self.from_previous[..glued].ends_with(char::is_alphanumeric);
        match token(&mut self.rest) {
            Ok(Token::Id(id)) if id.starts_with('-') && after_name() => {
                Err(self.expected("`--`, or quotes around a name with a hyphen,"))
            }
            Ok(token) => {
                self.token = token;
                Ok(())
            }
            Err(_) => Err(self.expected("a plain name, or one in closed quotes,")),
        }
    }

    fn expected(&self, what: &str) -> Problem {
        Problem::expected("DOT", what, self.from_token.lines().next().unwrap_or(""))
    }
}

fn drop_repeats(links: &mut Vec<u32>) {
    links.sort_unstable();
    links.dedup();
}
