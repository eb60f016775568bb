//! What the fixed point is told of a network.

use dcf_graph::Graph;

use super::neighbourhoods::Neighbourhoods;

/// One successful access to the medium.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Turn {
    /// All its frames and gaps, and the DIFS or AIFS after them: T.
    pub success_us: f64,
    /// Up to the end of the first frame that asks for an answer, which is the data or an RTS: D.
    pub opening_us: f64,
    /// The MSDUs that it carries. By default 1.
    pub msdus: u32,
    /// How long the sender then holds back while others may send. By default 0.
    pub pause_us: f64,
}

impl Turn {
    /// The turn of one MSDU with this T and D.
    pub fn new(success_us: f64, opening_us: f64) -> Self {
        Self {
            success_us,
            opening_us,
            msdus: 1,
            pause_us: 0.0,
        }
    }
}

/// One of a sender's queues.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// Its turn while the queue is full.
    pub full: Turn,
    /// Its turn with one MSDU. By default the same.
    pub single: Turn,
    /// The MSDUs that it is offered in a microsecond. By default `None`, which is saturation.
    pub offered: Option<f64>,
    /// Its claim on what its sender [shares out](Sharing), beside the other links'. By default 1.
    pub claim: f64,
}

impl Link {
    /// A saturated link.
    pub fn new(full: Turn) -> Self {
        Self {
            full,
            single: full,
            offered: None,
            claim: 1.0,
        }
    }
}

/// What a sender gives to those of its links that want more, in proportion to their claims.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sharing {
    /// Turns.
    Turns,
    /// Time on the air.
    Airtime,
    /// MSDUs.
    Msdus,
}

/// A backoff counter, with the links that it sends for.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sender {
    /// At least one.
    pub links: Vec<Link>,
    /// How they share its turns.
    pub sharing: Sharing,
    /// The first contention window.
    pub cw_min: u32,
    /// The largest.
    pub cw_max: u32,
    /// The attempts after which the window is reset.
    pub retry_limit: u32,
    /// Whether it counts as EDCA does, for which a slot that others interrupt is a slot too.
    pub is_edca: bool,
    /// σ.
    pub slot_us: f64,
    /// SIFS.
    pub sifs_us: f64,
    /// DIFS or AIFS. The model has no priorities, so those of neighbours should be equal.
    pub difs_us: f64,
    /// EIFS − DIFS; 0 if it never locks onto its neighbours' frames.
    pub eifs_delay_us: f64,
    /// How long it takes to notice a signal: δ.
    pub sensing_us: f64,
    /// The airtime of its ACK.
    pub ack_us: f64,
    /// From the end of its opening frame until it gives up on the answer.
    pub timeout_us: f64,
}

impl Sender {
    /// A sender of `links` under 802.11a's DCF, with ACKs at 24 Mbit/s.
    pub fn new(links: Vec<Link>) -> Self {
        Self {
            links,
            sharing: Sharing::Turns,
            cw_min: 15,
            cw_max: 1023,
            retry_limit: 7,
            is_edca: false,
            slot_us: 9.0,
            sifs_us: 16.0,
            difs_us: 34.0,
            eifs_delay_us: 60.0,
            sensing_us: 4.0,
            ack_us: 28.0,
            timeout_us: 45.0,
        }
    }

    fn is_usable(&self) -> bool {
        let is_time = |time: f64| time.is_finite() && time >= 0.0;
        let is_turn = |turn: Turn| {
            let times = [turn.success_us, turn.opening_us, turn.pause_us];
            times.into_iter().all(is_time)
                && turn.opening_us > 0.0
                && turn.success_us >= turn.opening_us
                && turn.msdus > 0
        };
        let is_link = |link: &Link| {
            is_turn(link.full)
                && is_turn(link.single)
                && link.offered.is_none_or(is_time)
                && link.claim.is_normal()
                && link.claim > 0.0
        };
        let waits = [self.slot_us, self.sifs_us, self.difs_us, self.eifs_delay_us];
        let answers = [self.sensing_us, self.ack_us, self.timeout_us];
        waits.into_iter().chain(answers).all(is_time)
            && self.slot_us > 0.0
            && self.cw_min <= self.cw_max
            && self.retry_limit > 0
            && !self.links.is_empty()
            && self.links.iter().all(is_link)
    }
}

/// Why the fixed point has no answer.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FixedPointError {
    /// The senders, a hidden pair or the solver do not fit the graph.
    #[error(
        "the senders, hidden pairs or solver are not those of the graph; give a sender for each vertex"
    )]
    OtherGraph,
    /// A sender's figures make no sense.
    #[error(
        "sender `{0}` cannot be used; give it a link, a slot, an attempt, a cw_max of at least \
         cw_min, and finite times of at least 0"
    )]
    BadSender(String),
    /// A sender that has rivals has a window of 0.
    #[error(
        "`{0}` has a window of 0, and so never gives the medium up; simulate the network instead"
    )]
    NoBackoff(String),
    /// Of a hidden pair with RTS, one has a neighbour that the other lacks.
    #[error(
        "`{0}` and `{1}` are hidden from each other and have different neighbours, whose frames can drown the CTS that one needs to hear; simulate the network instead"
    )]
    MaskedCts(String, String),
    /// The work of a round grows with the cube of the degree.
    #[error(
        "the graph is too dense, with hundreds of neighbours to a sender; use the product form, or simulate"
    )]
    TooDense,
    /// The rounds ran out.
    #[error("its equations do not settle on this network; simulate it instead")]
    NotSettled,
}

/// Senders, and who contends with whom.
#[derive(Debug, Clone)]
pub struct Network<'a> {
    pub(super) graph: &'a Graph,
    pub(super) senders: Vec<Sender>,
    /// The lower first, and sorted.
    pub(super) hidden: Vec<(usize, usize)>,
    /// For each sender, the others whose frames its own survive; sorted.
    spared_by: Vec<Vec<u32>>,
    pub(super) neighbourhoods: Neighbourhoods,
}

impl<'a> Network<'a> {
    /// The `senders` are the vertices of `graph`. Two that start together both fail.
    pub fn new(graph: &'a Graph, senders: Vec<Sender>) -> Result<Self, FixedPointError> {
        Self::with_hidden_pairs(graph, senders, &[])
    }

    /// The same, with pairs of senders that hear only each other's receivers.
    ///
    /// Where a CTS holds the other back, a pair must be an edge of the graph too, and have the same
    /// neighbours, as in one cell. Otherwise its turns must be single frames.
    pub fn with_hidden_pairs(
        graph: &'a Graph,
        senders: Vec<Sender>,
        hidden: &[(usize, usize)],
    ) -> Result<Self, FixedPointError> {
        let mut hidden = Vec::from_iter(hidden.iter().map(|&(a, b)| (a.min(b), a.max(b))));
        hidden.sort_unstable();
        hidden.dedup();
        if senders.len() != graph.len() || hidden.iter().any(|&(a, b)| a == b || b >= graph.len()) {
            return Err(FixedPointError::OtherGraph);
        }
        let name = |sender: usize| graph.names()[sender].clone();
        if let Some(sender) = senders.iter().position(|sender| !sender.is_usable()) {
            return Err(FixedPointError::BadSender(name(sender)));
        }
        let neighbours = (0..graph.len()).filter(|&sender| graph.degree(sender) > 0);
        let mut rivals = neighbours.chain(hidden.iter().flat_map(|&(a, b)| [a, b]));
        if let Some(sender) = rivals.find(|&sender| senders[sender].cw_min == 0) {
            return Err(FixedPointError::NoBackoff(name(sender)));
        }
        let neighbourhoods =
            Neighbourhoods::new(graph, &hidden).ok_or(FixedPointError::TooDense)?;
        let is_masked =
            |&&(a, b): &&(usize, usize)| graph.has_edge(a, b) && !neighbourhoods.are_twins(a, b);
        if let Some(&(a, b)) = hidden.iter().find(is_masked) {
            return Err(FixedPointError::MaskedCts(name(a), name(b)));
        }
        Ok(Self {
            neighbourhoods,
            spared_by: vec![Vec::new(); graph.len()],
            graph,
            senders,
            hidden,
        })
    }

    /// The same network with capture: `survives(i, j)` says whether a frame of i's gets through
    /// while its neighbour or hidden rival j sends.
    pub fn with_capture(mut self, survives: impl Fn(usize, usize) -> bool) -> Self {
        let apart = self
            .hidden
            .iter()
            .copied()
            .filter(|&(a, b)| !self.graph.has_edge(a, b));
        self.spared_by.iter_mut().for_each(Vec::clear);
        for (a, b) in self.graph.edges().chain(apart) {
            for (i, j) in [(a, b), (b, a)]
                .into_iter()
                .filter(|&(i, j)| survives(i, j))
            {
                self.spared_by[i].push(j as u32);
            }
        }
        self.spared_by
            .iter_mut()
            .for_each(|others| others.sort_unstable());
        self
    }

    pub(super) fn survives(&self, i: usize, j: usize) -> bool {
        self.spared_by[i].binary_search(&(j as u32)).is_ok()
    }

    pub(super) fn is_hidden(&self, i: usize, j: usize) -> bool {
        self.hidden.binary_search(&(i.min(j), i.max(j))).is_ok()
    }
}
