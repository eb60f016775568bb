"""The cases of wlan.json and radio.json, as scenarios and as options of ns-3 programs."""

import json
from typing import Any

from measure import ROOT

Case = dict[str, Any]

REFERENCE = ROOT / "crates" / "runner" / "reference"
NO_LIMIT = 2**32 - 1


def find(file: str, name: str) -> Case:
    cases: list[Case] = json.loads((REFERENCE / file).read_bytes())
    return next(case for case in cases if case["name"] == name)


def route(flow: Case) -> list[str]:
    stations: list[str] = flow.get("route", [flow["from"], flow["to"]])
    return stations


def wlan_scenario(case: Case) -> Case:
    """A null leaves a key at its default."""
    limits = case.get("txop_limit_us", {})
    links = [
        {
            "from": flow["from"],
            "to": flow["to"],
            "via": route(flow)[1:-1],
            "phy": {
                "data_rate_mbps": flow.get("rate_mbps"),
                "mcs": flow.get("mcs"),
                "streams": flow.get("streams"),
            },
            "mac": {"txop_limit_us": limits.get(flow.get("ac"))},
            "traffic": {
                "kind": flow["traffic"],
                "rate_mbps": flow.get("offered_mbps"),
                "payload_bytes": flow["msdu_bytes"],
                "access_category": flow.get("ac"),
            },
        }
        for flow in case["flows"]
    ]
    return {
        "topology": {
            "stations": case["stations"],
            "hears": case["hears"],
            "links": links,
        },
        "phy": {
            key: case.get(key)
            for key in ("standard", "basic_rates_mbps", "width_mhz", "guard_ns")
        },
        "mac": {
            "profile": "ns3",
            "access": case["access"],
            "rts": case["rts"],
            "short_retry_limit": case["short_retry_limit"] or NO_LIMIT,
            "long_retry_limit": case["long_retry_limit"] or NO_LIMIT,
            "ampdu_bytes": case.get("max_ampdu_bytes"),
            "ampdu_frames": case.get("block_ack_window"),
        },
        "radio": {"frame_error_rate": case["frame_error_rate"]},
        "traffic": {"queue_frames": case["queue_frames"]},
    }


def wlan_options(case: Case) -> dict[str, object]:
    """For ns3_wlan.cc."""
    fields = {
        "traffic": "traffic",
        "offered": "offered_mbps",
        "msdu": "msdu_bytes",
        "ac": "ac",
        "rate": "rate_mbps",
        "mcs": "mcs",
        "streams": "streams",
    }

    def describe(flow: Case) -> str:
        given = (f",{name}={flow[key]}" for name, key in fields.items() if key in flow)
        return f"route={'-'.join(route(flow))}{''.join(given)}"

    hears = case["hears"]
    limits = case.get("txop_limit_us", {})
    options = {
        "standard": case["standard"],
        "stations": " ".join(case["stations"]),
        "hears": hears if hears == "all" else " ".join(map("-".join, hears)),
        "flows": " ".join(map(describe, case["flows"])),
        "edca": int(case["access"] == "edca"),
        "txop": ",".join(f"{ac}={limit}" for ac, limit in limits.items()) or None,
        "rts": int(case["rts"]),
        "width": case.get("width_mhz"),
        "guard": case.get("guard_ns"),
        "ampduBytes": case.get("max_ampdu_bytes"),
        "window": case.get("block_ack_window"),
        "errorRate": case["frame_error_rate"],
        "queue": case["queue_frames"],
    }
    return {name: value for name, value in options.items() if value is not None}


def radio_scenario(case: Case) -> Case:
    links = [
        {
            "from": flow["from"],
            "to": flow["to"],
            "data_rate_mbps": flow["rate_mbps"],
            "payload_bytes": flow["msdu_bytes"],
        }
        for flow in case["flows"]
    ]
    same_keys = ("path_loss_exponent", "reference_loss_db", "tx_power_dbm")
    return {
        "topology": {"stations": case["stations"], "links": links},
        "phy": {key: case[key] for key in ("standard", "basic_rates_mbps")},
        "mac": {
            "profile": "ns3",
            "rts": case["rts"],
            # ns-3.37 never drops a frame for failed RTSs.
            "short_retry_limit": NO_LIMIT if case["rts"] else None,
        },
        "radio": {
            "path_loss": "log-distance",
            **{key: case["radio"][key] for key in same_keys},
        },
    }


def radio_options(case: Case) -> dict[str, object]:
    """For ns3_radio.cc."""
    station = "{name},{x},{y}"
    flow = "{from},{to},{rate_mbps},{msdu_bytes}"
    return {
        "stations": " ".join(map(station.format_map, case["stations"])),
        "flows": " ".join(map(flow.format_map, case["flows"])),
        "txPower": case["radio"]["tx_power_dbm"],
        "exponent": case["radio"]["path_loss_exponent"],
        "referenceLoss": case["radio"]["reference_loss_db"],
        "rts": int(case["rts"]),
    }
