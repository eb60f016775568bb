"""What the analyses return.

The attributes are the entries of the commands' JSON. A `Hashable` is a link or a sender,
as it was given. A table of links has them as its index.
"""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import pandas as pd

from ._picture import Plot
from ._record import Record, Result
from ._scenario import Scenario


class SenderState(Record):
    """One state of the product form."""

    senders: list[Hashable]
    """Those that send together."""
    probability: float
    """The share of the time spent so."""


class Boe(Result):
    """What `boe` counted."""

    mis_size: int
    """The size of the maximum independent sets."""
    mis_count: int
    """Their number."""
    independent_set_count: int
    """The number of all independent sets."""
    links: pd.DataFrame
    """Each link in BoE, and beside it in the product form."""
    maximal_sets: list[list[Hashable]] | None
    """The maximal sets of senders, if they are few."""
    maximum_sets: list[list[Hashable]] | None
    """The maximum ones, if they are few."""
    states: list[SenderState] | None
    """The product form's states with every sender saturated, if they are few."""
    c: float | None
    """The countdown overhead, if all senders have the same."""
    warnings: list[str]

    @cached_property
    def shares(self) -> "pd.Series[float]":
        """Each link's share of what it gets alone."""
        rows = self._data["links"]
        links = [self._names.node(row["link"]) for row in rows]
        index = pd.Index(links, name="link", tupleize_cols=False)
        return pd.Series([row["share"] for row in rows], index, name="share")


class Disturber(Record):
    """A station whose signal disturbs a link."""

    station: Hashable
    channel: int
    width_mhz: int
    power_dbm: float
    """Its power inside the link's channel, where it disturbs."""


class Cause(Record):
    """One reason for which a link gets little.

    Beside `kind`, it has only the attributes of its kind, which its `repr` shows.
    """

    kind: str
    """As in `surrounded`, `hidden`, `weak_signal`, `interferer` or `slow_client`."""
    senders: list[Hashable]
    rivals: list[Hashable]
    neighbours: int
    station: Hashable
    stations: list[Disturber]
    stronger_ap: Hashable | None
    links: list[Hashable] | int
    """The links to blame for a `slow_client` or `short_turns`; for a `shared_turn`, how many share it."""
    channel: int
    width_mhz: int
    power_dbm: float
    snr_db: float
    sinr_db: float
    walls: int
    floors: int
    rate_mbps: float | None
    narrower_mhz: int | None
    mbps_after: float
    """What the link gets with the remedy for `too_wide` or `spatial_reuse`."""
    total_mbps: float
    total_mbps_after: float
    cell_mbps: float
    cell_mbps_after: float
    lost_share: float
    rate: float
    """Of frame errors."""
    drops_per_s: float
    share: float
    """Of the time, that `beacons` need."""
    access_points: int
    ssids: int
    uses_rts: bool
    is_rate_too_high: bool
    is_margin_at_fault: bool
    is_beset: bool
    is_summed: bool
    is_leakage: bool
    spoils_acks: bool
    misses_preambles: bool
    share_its_cell: bool
    share_its_sender: bool


class Finding(Record):
    """A link that is badly served, and why."""

    link: Hashable
    throughput_mbps: float
    normalized: float
    boe: float | None
    """Its BoE share, where BoE applies."""
    blockers: list[Hashable]
    """The neighbours that can send together around it."""
    senders_lost: int
    """How many senders fewer the best state has when this one must be among them."""
    causes: list[Cause]
    reason: str
    """The causes in words."""


class WhatIf(Record):
    """The one sender whose removal helps the worst link most."""

    link: Hashable
    remove: Hashable
    boe_before: float | None
    boe_after: float
    product_form_after: float


class Island(Record):
    """Maximum independent sets that single handovers join."""

    sets: int
    active: list[Hashable]
    distance: int
    """The Hamming distance to the nearest other island."""


class IslandRegion(Record):
    """Senders that choose their pattern together, and have several islands."""

    links: list[Hashable]
    distance: int
    islands: list[Island]
    jain_index: float | None
    short_term_jain_index: float | None


class Diagnosis(Result):
    """What `diagnose` found."""

    jain_index: float | None
    """Jain's index of the normalized throughputs."""
    short_term_jain_index: float | None
    """Its mean within windows."""
    window_ms: float
    threshold: float | None
    what_if: WhatIf | None
    hidden_pairs: list[tuple[Hashable, Hashable]]
    """The senders that interfere without hearing each other."""
    island_regions: list[IslandRegion]
    sampled_regions: list[list[Hashable]]
    """The regions whose patterns are too many to list, and were sampled."""
    starved_for_spells: list[Hashable]
    """The links that starve for long spells although their average is fine."""
    shut_out: list[Hashable]
    """The links that had frames to send, and delivered none in a whole replication."""
    disagreements: list[Hashable]
    """The links on which BoE and the DCF disagree."""
    notes: list[str]
    warnings: list[str]
    links: pd.DataFrame
    """What each link gets in the DCF."""

    _svg: str

    @property
    def starved(self) -> list[Hashable]:
        """The links that starve, worst first."""
        return [self._names.node(found["link"]) for found in self._data["starved"]]

    @property
    def held_back(self) -> list[Hashable]:
        """The other links that something beside fair contention holds back."""
        return [self._names.node(found["link"]) for found in self._data["held_back"]]

    @cached_property
    def findings(self) -> dict[Hashable, Finding]:
        """The causes, for each link that starves or is held back."""
        entries = self._data["starved"] + self._data["held_back"]
        findings = [Finding(entry, self._names) for entry in entries]
        return {finding.link: finding for finding in findings}

    def plot(self) -> Plot:
        """Throughput over time, for the links that starve for spells or get least."""
        return Plot(self._svg)


class Snapshot(Record):
    """The simulated DCF before or after a change."""

    worst_link: Hashable | None
    worst_normalized: float | None
    worst_tenth_mbps: float
    """The mean of the tenth of the links that get least."""
    total_mbps: float
    jain_index: float | None
    starved: list[Hashable]
    links: pd.DataFrame
    """What each link gets, with its `cw_min` or `channel`."""


class Remedy(Result):
    """A changed scenario, and what the change does."""

    before: Snapshot
    after: Snapshot
    warnings: list[str]

    _scenario: Scenario

    @property
    def scenario(self) -> Scenario:
        """The scenario with the change."""
        return self._scenario


class Shortfall(Record):
    """Why a goal is missed. Beside `kind`, it has only the attributes of its kind."""

    kind: str
    """As in `ratios`, `starved`, `out_of_range` or `no_gain`."""
    link: Hashable
    links: list[Hashable]
    highest: Hashable
    lowest: Hashable
    factor: float
    """How many times more `highest` gets for its ratio than `lowest`."""
    share_a_sender: bool


class Tuning(Remedy):
    """What `tune` found."""

    goal: str
    goal_met: bool
    shortfall: str | None
    """Why the goal was not met."""
    shortfall_cause: Shortfall | None
    reached_work_limit: bool
    """Whether the bound on the work ended the search, so that better windows may exist."""
    min_window: int
    max_window: int
    power_of_two: bool

    @property
    def windows(self) -> "pd.Series[int]":
        """Each link's new `cw_min`."""
        return self.after.links["cw_min"]


class ChannelPlan(Remedy):
    """What `channels` found."""

    count: int
    are_real: bool
    """Whether the channels are real ones, whose overlap is simulated, or labels."""
    numbers: list[int]
    """The real channels that were on offer."""
    widths_mhz: list[int]
    """The widths that were on offer. Empty if the cells kept theirs."""
    cells: pd.DataFrame
    """Each cell's channel and worst link, before and after; its width too, if planned."""
    optimal: bool
    method: str
    worst_boe_share: float | None
    total_boe_share: float | None
    hidden_pairs_left: int

    @property
    def channels(self) -> "pd.Series[int]":
        """Each link's new channel."""
        return self.after.links["channel"]


class Access(Record):
    """One undisturbed channel access of a link."""

    phy: str
    profile: str
    msdu_bytes: int
    msdus: int
    parts: pd.DataFrame
    """Its gaps and frames, in order of time."""
    countdown_us: float
    transmission_us: float
    c: float
    """The countdown over the transmission."""
    nominal_c: float
    """The c of the analytic models, which pass over ns-2's timing."""
    alone_mbps: float


class Timing(Result):
    """What `timing` lays out."""

    phys: pd.DataFrame
    """Every PHY's slot, gaps and windows."""
    mcs_standard: str
    mcs_streams: int
    mcs_columns: list[tuple[int, int]]
    """The width in MHz and guard interval in ns of each rate in a row of `mcs`."""
    mcs: pd.DataFrame
    access: Access


class Differences(Record):
    """From the published NS2 figures, in normalized throughput."""

    worst: float
    mean: float


class Reproduction(Result):
    """What `reproduce` measured."""

    networks: list[dict[str, Any]]
    """Fig. 2 and Fig. A1, of which `links` is a table."""
    udp: Differences
    tcp: Differences
    figures: pd.DataFrame
    """The figures in the paper's text."""
    theory: dict[str, Any]
    """The theorems, the limit of the product form, and the DCF against Bianchi's model."""
    tolerances: pd.DataFrame
    testbed_fits: pd.DataFrame
    """The fits of one share of the time to the paper's rows from real hardware."""

    _passed: bool

    @property
    def passed(self) -> bool:
        """Whether every tolerance is met."""
        return self._passed

    @cached_property
    def links(self) -> pd.DataFrame:
        """Each link of Fig. 2 and Fig. A1: the paper's figures as `paper_…`, and ours."""
        rows = []
        for network in self._data["networks"]:
            for link in network["links"]:
                ours = {k: v for k, v in link.items() if k not in ("name", "paper")}
                paper = {
                    f"paper_{k}": v for k, v in link["paper"].items() if k != "case"
                }
                where = {"network": network["name"], "link": int(link["name"])}
                rows.append(where | paper | ours)
        return pd.DataFrame(rows).set_index(["network", "link"])
