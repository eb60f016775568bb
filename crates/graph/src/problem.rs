//! The causes for which a file is refused.

use crate::error::Excerpt;
use crate::{Format, GraphError, TextError};

/// Every cause, with its fix.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Problem {
    #[error(transparent)]
    Text(#[from] TextError),
    #[error(transparent)]
    Graph(#[from] GraphError),
    #[error(
        "this looks like {0}, which is not read as a graph; export an edge list, a CSV table, GraphML or DOT"
    )]
    ForeignFormat(&'static str),
    #[error(
        "this looks like LGL, which is not read as a graph; export an edge list, or if the lines with # are comments, give them more than one word"
    )]
    LglOrComments,
    #[error(
        "this looks like Matrix Market, whose matrices need not be graphs; if each entry is an edge, read it as edges below a line of counts"
    )]
    MatrixMarket,
    #[error(
        "this is a drawing, not a network; give the stations' places as a table station,x,y, and the drawing's walls as `topology.walls`, in a table x1,y1,x2,y2"
    )]
    Drawing,
    #[error(
        "this is a DXF drawing, which is not read; export the ends of its walls as a table x1,y1,x2,y2"
    )]
    DrawingAsWalls,
    #[error(
        "this is a scan of the networks heard at one spot, without places; give the APs' places as a table station,x,y, or what each station hears as from,to,rssi_dbm under `topology.signals`"
    )]
    Scan,
    #[error("a link has no name; give it one")]
    EmptyName,
    #[error(
        "the name {0} is over 4,096 bytes or spans lines; shorten it, or look for a stray quote"
    )]
    UnusableName(Excerpt),

    // Any table.
    #[error("a quote is never closed; close it, and write a quote inside quotes as \"\"")]
    UnclosedQuote,
    #[error("{0} could be a comment or a row; put a space after the #, or the name in quotes")]
    CommentOrRow(Excerpt),
    #[error(
        "the row has {found} cells but the header has {expected}; quote any cell that holds the separator, or name the extra columns"
    )]
    RowTooWide { found: usize, expected: usize },
    #[error("{0} could be a summary or a row of the table; remove a summary, or change the name")]
    Summary(Excerpt),
    #[error("two columns are headed {0}; remove or rename one")]
    RepeatedColumn(Excerpt),

    // Edge lists.
    #[error(
        "{0} is not two links and an optional weight, nor a matrix row of 0s and 1s; write one edge a line, quote names that hold spaces, start a title with #, or add a header such as source,target or station,x,y"
    )]
    NotAnEdge(Excerpt),
    #[error(
        "{0} is not two links and an optional weight, but could be an edge with more data, a link with its neighbours, or places; add a header such as source,target,weight,time or link,tx_x,tx_y,rx_x,rx_y"
    )]
    ManyNumbers(Excerpt),
    #[error(
        "{0} does not start exactly one row, as each node does in networkx's adjacency lists, so the names seem to hold spaces; write GraphML, or an edge list with commas"
    )]
    SplitNames(Excerpt),
    #[error(
        "{0} could be a title, a header or links; start a title with #, or put the header source,target above the first links"
    )]
    TitleOrLinks(Excerpt),
    #[error(
        "{0} could be one name or several; separate names the same way on every line, with spaces, commas, semicolons or tabs, and quote a name that holds one"
    )]
    MixedSeparators(Excerpt),
    #[error(
        "{0} could be a weight or a second neighbour; write one edge a line, with a weight on all lines or on none"
    )]
    WeightOrNeighbour(Excerpt),
    #[error("a weight of 0 could mean an edge or none; remove the row or the weight")]
    ZeroWeight,
    #[error(
        "{0} stands alone on a line again, as many words or numbers here do, so this is no list of edges; write two links a line, and a link without neighbours once"
    )]
    RepeatedLone(Excerpt),

    #[error("there is no line of counts; start the file with the numbers of links and of edges")]
    NoCounts,
    #[error(
        "{found} is not one of the {links} links declared, which are numbered from 1; correct the line or the count"
    )]
    NotALinkNumber { found: Excerpt, links: usize },

    // Tables that only look like edge lists.
    #[error(
        "the rows look like points with their coordinates, not edges; head points station,x,y, and edges source,target"
    )]
    LikePoints,
    #[error(
        "each row has a name and a number of its own, like a list of nodes and unlike edges; give the file of edges, or head these source,target"
    )]
    LikeNodes,
    #[error(
        "each row has a name and a power in dBm, like a log of one receiver's readings and unlike edges; head signals from,to,rssi_dbm and name them in a scenario with `topology: {{signals: FILE}}`"
    )]
    LikeReadings,
    #[error(
        "{0} heads coordinates, but is not separated as the rows below it are; use one separator throughout"
    )]
    HeaderSeparator(Excerpt),
    #[error(
        "the columns {0} and {1} look like coordinates; head them x and y, or head edges source,target"
    )]
    UnknownAxes(Excerpt, Excerpt),
    #[error(
        "the header names stations, but no columns x and y, as in an inventory without places; head their places so, in metres, or head edges source,target"
    )]
    NoPlaces,
    #[error(
        "the first column counts the rows, so these could be numbered edges, numbered points or weighted edges; add a header such as row,source,target or station,x,y"
    )]
    LikeNumberedRows,
    #[error(
        "each row starts with a name and a colon, as in an adjacency list or a file of settings; write one edge a line, without the colon"
    )]
    LikeAdjacencyList,
    #[error(
        "there are two long rows, as if each column were an edge; transpose the table, so that each row is one"
    )]
    Transposed,

    // Matrices.
    #[error("there is no matrix of 0s and 1s here; give one row and one column for each link")]
    NotAMatrix,
    #[error(
        "this could be a 2×2 matrix or one edge given twice; label the matrix, or give the edge once"
    )]
    MatrixOrEdges,
    #[error(
        "the matrix row has {found} cells where {expected} are expected; give one for each link"
    )]
    MatrixWidth { found: usize, expected: usize },
    #[error(
        "the matrix has {columns} columns but {rows} rows; give one row and one column for each link"
    )]
    NotSquare { rows: usize, columns: usize },
    #[error(
        "the matrix cell {0} is neither 0 nor 1; write 1 where two links sense each other and 0 elsewhere"
    )]
    NotABit(Excerpt),
    #[error("the matrix has {0} columns but more rows; give one row and one column for each link")]
    ExtraRow(usize),
    #[error("row {0} has no column of that name; label rows and columns alike")]
    UnknownRow(Excerpt),
    #[error(
        "the matrix is not symmetric: row {row} has 1 for {column}, but row {column} (line {other_line}) has 0 for {row}; make the two agree"
    )]
    Asymmetric {
        row: Excerpt,
        column: Excerpt,
        other_line: usize,
    },

    // Formats with a syntax.
    #[error("not valid {format}: {cause}; correct the file or export it again")]
    Syntax { format: &'static str, cause: String },
    #[error("the nesting is deeper than the limit of {0} levels; flatten it")]
    TooDeep(usize),
    #[error("{0} cannot be read; {1}")]
    Unsupported(&'static str, &'static str),
    #[error("an edge uses {0}, which no <node> declares; add the node or correct the edge")]
    UndeclaredNode(Excerpt),

    // One kind of table where another is wanted.
    #[error(
        "this is a table of positions, not a graph; name it in a scenario with `topology: {{positions: FILE}}`"
    )]
    PositionsAsGraph,
    #[error(
        "this table has one point a row, so it lists stations, not edges; name it in a scenario with `topology: {{stations: FILE}}`, or list edges under source,target"
    )]
    StationsAsGraph,
    #[error(
        "each row has two points, as walls do; name walls in a scenario with `topology: {{walls: FILE}}`, or head links link,tx_x,tx_y,rx_x,rx_y"
    )]
    WallsAsNetwork,
    #[error(
        "the rows have places and received powers but no names of their own, so they look like the points of a site survey, not stations; give the APs' places as station,x,y"
    )]
    SiteSurvey,

    // Tables of places and signals.
    #[error("there is no column {column}; the header needs {needed}")]
    MissingColumn {
        column: &'static str,
        needed: &'static str,
    },
    #[error("the columns {0} and {1} could both be {2}; remove or rename one")]
    RivalColumns(Excerpt, Excerpt, &'static str),
    #[error("the table has more than the limit of {0} columns; remove those that are not needed")]
    TooManyColumns(usize),
    #[error("more than the limit of {0}; split the network")]
    OverLimit(&'static str),
    #[error(
        "{column} of {owner} is {value}, which is not a finite number; give it in metres, such as 12.5"
    )]
    NotACoordinate {
        column: &'static str,
        owner: String,
        value: Excerpt,
    },
    #[error(
        "{0} is in degrees, but places are in metres; project them (to UTM, say), or measure x and y from a corner of the site"
    )]
    Degrees(Excerpt),
    #[error(
        "{0} is in pixels, whose size is not known; multiply by the plan's metres per pixel, and head the columns x and y"
    )]
    Pixels(Excerpt),
    #[error("the unit of {0} is not known; give lengths in m, cm, mm, km, ft, in or yd")]
    UnknownUnit(Excerpt),
    #[error(
        "{0} could have decimals or a thousands separator; write numbers without separators and with one kind of decimal mark, such as 1234 or 1.2340"
    )]
    DecimalOrThousands(Excerpt),

    // Link positions.
    #[error("there are {names} names but {ends} pairs of positions; give one pair for each link")]
    UnequalLengths { names: usize, ends: usize },
    #[error(
        "link {0} does not name both its stations; give `from` and `to` for every link or for none"
    )]
    UnnamedEnd(Excerpt),
    #[error("link {link} goes from {station} to itself; give it two stations")]
    LinkToItself { link: Excerpt, station: Excerpt },
    #[error(
        "link {link} puts station {station} elsewhere than link {other} does; give it one place, or name two stations"
    )]
    StationInTwoPlaces {
        station: Excerpt,
        link: Excerpt,
        other: Excerpt,
    },

    // Stations.
    #[error("there are no stations; give at least one")]
    NoStations,
    #[error("a station has no name; give it one")]
    UnnamedStation,
    #[error("two stations are named {0}; rename one")]
    RepeatedStation(Excerpt),
    #[error("station {0} has no place; give its x and y, or remove it")]
    Unplaced(Excerpt),
    #[error("{0} is not a role; write ap or client")]
    UnknownRole(Excerpt),
    #[error(
        "the AP of {station} is {ap}, but no station has that name; add it or correct the name"
    )]
    UnknownAp { station: Excerpt, ap: Excerpt },
    #[error("the AP of {station} is {ap}, which is a client; name an AP")]
    ApIsClient { station: Excerpt, ap: Excerpt },
    #[error("{station} is an AP but names the AP {ap}; leave its `ap` empty, or make it a client")]
    ApOfAp { station: Excerpt, ap: Excerpt },
    #[error("the node type {0} is not known; write 0 for an AP and 1 for a client")]
    NodeType(Excerpt),
    #[error("{heading} is {cell}; write {wanted}")]
    KomondorCell {
        heading: Excerpt,
        cell: Excerpt,
        wanted: &'static str,
    },
    #[error("WLAN {wlan} has {found}; give it one node of type 0")]
    WlanAps { wlan: Excerpt, found: &'static str },
    #[error("the clients' radius is {0}; give a positive number of metres")]
    ClientRadius(Excerpt),

    // Walls and signals.
    #[error("the loss of wall {0} is {1}; give what it takes away in dB, from 0 up, such as 7")]
    WallLoss(usize, Excerpt),
    #[error("there are no signals; give at least one")]
    NoSignals,
    #[error("the signal {0} is not a number; give it in dBm, such as -67")]
    NotASignal(Excerpt),
    #[error(
        "{0} looks like milliwatts, but signals are in dBm; convert with 10 log10(mW), which gives such values as -67"
    )]
    Milliwatts(Excerpt),
    #[error("{0} is not in dBm; give received powers in dBm, such as -67")]
    SignalUnit(Excerpt),
    #[error(
        "no station receives {0} dBm; look for a lost minus sign, or convert a percentage or an SNR to dBm, such as -67"
    )]
    SignalTooStrong(Excerpt),
    #[error("a signal goes from {0} to itself; remove the row")]
    SignalToItself(Excerpt),
}

impl Problem {
    /// A syntax error at the text `found`, which is empty at the end of the file.
    pub fn expected(format: &'static str, what: &str, found: &str) -> Self {
        let cause = match found {
            "" => format!("expected {what} but the file ends"),
            _ => format!("expected {what} at {}", Excerpt::from(found)),
        };
        Self::Syntax { format, cause }
    }

    /// The formats that would settle the doubt, if it is one.
    pub fn formats(&self) -> &'static [Format] {
        match self {
            Self::MatrixOrEdges => &[Format::Matrix, Format::Edges],
            Self::TitleOrLinks(_)
            | Self::LglOrComments
            | Self::LikeNodes
            | Self::LikeReadings
            | Self::UnknownAxes(..) => &[Format::Edges],
            Self::WeightOrNeighbour(_) | Self::ManyNumbers(_) => {
                &[Format::Edges, Format::AdjacencyList]
            }
            Self::NotAnEdge(_) | Self::LikeAdjacencyList | Self::SplitNames(_) => {
                &[Format::AdjacencyList]
            }
            Self::LikePoints => &[Format::Points, Format::Edges],
            Self::LikeNumberedRows => &[Format::IndexedEdges, Format::Points, Format::Edges],
            Self::MatrixMarket => &[Format::CountedEdges],
            Self::SiteSurvey => &[Format::Stations],
            Self::WallsAsNetwork => &[Format::Positions],
            _ => &[],
        }
    }
}
