//! The two ways to name a station.

/// A station of a network.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StationId(pub(crate) u32);

impl StationId {
    /// How many stations were added before it.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One end of a link.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Station {
    link: usize,
    is_receiver: bool,
}

impl Station {
    /// The station that sends the data of `link`.
    pub fn sender(link: usize) -> Self {
        Self {
            link,
            is_receiver: false,
        }
    }

    /// The station that receives the data of `link`.
    pub fn receiver(link: usize) -> Self {
        Self::sender(link).partner()
    }

    /// The other end of the link.
    pub fn partner(self) -> Self {
        Self {
            link: self.link,
            is_receiver: !self.is_receiver,
        }
    }

    /// The index of its link.
    pub fn link(self) -> usize {
        self.link
    }

    /// Whether it is its link's receiver.
    pub fn is_receiver(self) -> bool {
        self.is_receiver
    }
}
